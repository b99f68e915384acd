"""Zones under MPI, and across a checkpoint."""

import json

import pytest
from support import cli, numbers, run_cli, write

CELLAR = """
[geometry]
regions = [
  { fill = "outside", box = [[-0.1, 0], [0, 0.6]] },
  { fill = "brick", box = [[0, 0], [0.5, 0.6]] },
  { fill = "cellar", box = [[0.2, 0], [0.6, 0.25]] },
  { fill = "room", box = [[0.2, 0.35], [0.6, 0.6]] },
]
[mesh]
size = 0.1
min_size = 0.05
[materials.brick]
conductivity = 0.7
density = 1800
specific_heat = 880
sorption = "20 * phi"
vapour_resistance_factor = 10
[environments]
outside = { temperature = "5 * sin(t / 9000)", relative_humidity = 0.8, surface_resistance = 0.04 }
cellar = { zone = { volume = 1, air_changes = 0.3, supply = "room" }, surface_resistance = 0.17 }
[environments.room]
surface_resistance = 0.13
zone = { volume = 2, air_changes = 1, supply = "outside", thermostat = 20, moisture_source = "0.05 kg/d" }
[analysis]
type = "transient"
duration = "6 h"
output_interval = "1 h"
time_step = "20 min"
[initial]
relative_humidity = 0.5
"""


@pytest.mark.parametrize("model", ["heat", "en15026"])
def test_a_run_resumed_on_three_ranks_is_the_whole_run_on_one(tmp_path, model):
    path, chosen = write(tmp_path, CELLAR), f'analysis.model="{model}"'
    whole = run_cli(path, tmp_path / "whole", chosen)
    run_cli(path, tmp_path / "parts", chosen, 'analysis.duration="3 h"')
    settings = [f"--set={chosen}", "--set=output.pictures=false"]
    done = cli("run", path, "--out", tmp_path / "parts", "--resume", *settings, ranks=3)
    assert done.returncode == 0, done.stderr
    resumed = json.loads((tmp_path / "parts" / "summary.json").read_text("utf-8"))
    assert numbers(resumed) == pytest.approx(numbers(whole), rel=1e-3, abs=1e-9)
    assert max(*resumed["balance"].values(), *whole["balance"].values()) < 1e-6
    assert resumed["environments"]["room"]["mean_heating_power"] > 0
