"""Air flow from the command line: on several ranks, and resumed."""

import json

import pytest
from support import cli, numbers, run_cli, write

LEAK = """
[geometry]
regions = [
  { fill = "inside", box = [[-0.1, 0, 0], [0, 0.3, 0.4]] },
  { fill = "outside", box = [[0.2, 0, 0], [0.3, 0.3, 0.4]] },
  { fill = "wool", polygon = [[0, 0], [0.2, 0], [0.2, 0.3], [0, 0.3]], extrude = { range = [0, 0.4] } },
  { fill = "board", box = [[0, 0, 0], [0.05, 0.3, 0.25]] },
]
[mesh]
size = 0.15
min_size = 0.1
[materials]
wool = { conductivity = 0.04, density = 30, specific_heat = 1000, air_permeability = 1e-8 }
board = { conductivity = 0.2, density = 600, specific_heat = 1000 }
[environments]
inside = { temperature = 20, surface_resistance = 0.13, air_pressure = 1 }
outside = { temperature = 0, air_pressure = 0 }
[probes]
middle = [0.15, 0.1, 0.2]
"""
ROOF = """
[geometry]
regions = [
  { fill = "inside", box = [[0, -0.1], [0.4, 0]] },
  { fill = "outside", box = [[0, 0.2], [0.4, 0.3]] },
  { fill = "wool", box = [[0, 0], [0.4, 0.2]] },
  { fill = "foil", box = [[0.02, 0], [0.4, 0.001]] },
]
[mesh]
size = 0.05
min_size = 0.02
[materials]
wool = { library = "cellulose", air_permeability = 5e-9 }
foil = { sd = 50 }
[environments]
inside = { temperature = 20, relative_humidity = 0.5, surface_resistance = 0.1, air_pressure = "4 * sin(t / 2)" }
outside = { temperature = 0, relative_humidity = 0.8, surface_resistance = 0.04, air_pressure = 0 }
[analysis]
type = "transient"
model = "en15026"
duration = "8 h"
output_interval = "1 h"
time_step = "30 min"
tolerance = 1e-7
[initial]
relative_humidity = 0.5
[probes]
middle = [0.03, 0.1]
"""


def test_one_and_three_ranks_agree_on_tetrahedra(tmp_path):
    path = write(tmp_path, LEAK)
    one, three = (run_cli(path, tmp_path / str(ranks), ranks=ranks) for ranks in (1, 3))
    assert numbers(three) == pytest.approx(numbers(one), rel=1e-7, abs=1e-12)
    assert max(three["balance"].values()) < 1e-8


def test_a_moist_run_resumes_on_three_ranks(tmp_path):
    path, out = write(tmp_path, ROOF), tmp_path / "parts"
    whole = run_cli(path, tmp_path / "whole")
    run_cli(path, out, "analysis.duration=4 h")
    done = cli("run", path, "--out", out, "--resume", "--set=output.pictures=false", ranks=3)
    assert done.returncode == 0, done.stderr
    resumed = json.loads((out / "summary.json").read_text())
    assert numbers(resumed) == pytest.approx(numbers(whole), rel=1e-4, abs=1e-12)
    assert max(resumed["balance"].values()) < 1e-6
