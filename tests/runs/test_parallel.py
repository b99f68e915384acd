"""Any number of ranks gives one answer, and an error on one ends all."""

import sys

import pytest
from support import SCENARIOS, assert_refused, cli, launcher, numbers, process, run_cli, write

PIPE = """
[geometry]
regions = [
  { fill = "air", box = [[0, 1], [0.3, 2]] },
  { fill = "soil", box = [[0, 0], [6, 1]] },
  { fill = "pipe", circle = { center = [0.3, 0.5], radius = 0.05 } },
]
[materials]
soil = { conductivity = 1.5, density = 1800, specific_heat = 1000 }
[environments]
air = { temperature = "5*sin(t)", heat_transfer_coefficient = 10, emissivity = 0.9 }
pipe = { temperature = 40 }
[analysis]
type = "transient"
duration = "6 h"
[probes]
near = [0.3, 0.55]
corner = [0, 1]
"""


@pytest.mark.parametrize(
    ("scenario", "settings", "tolerance"),
    [
        ("pipe", [], 1e-6),
        ("wall", ["mesh.size=400", "mesh.min_size=400"], 1e-9),  # two cells: a rank has none
        ("iso10211-case1", [], 1e-9),
        ("iso10211-case4", [], 1e-7),
        ("room", ["mesh.min_size=0.3", "analysis.duration=2 h"], 1e-4),
    ],
)
def test_one_two_and_three_ranks_agree(tmp_path, scenario, settings, tolerance):
    written = {"pipe": write(tmp_path, PIPE, "pipe.toml"), "wall": write(tmp_path)}
    path = written.get(scenario, SCENARIOS / f"{scenario}.toml")
    serial = run_cli(path, tmp_path / "1", *settings)
    for ranks in (2, 3):
        parallel = run_cli(path, tmp_path / str(ranks), *settings, ranks=ranks)
        assert (parallel["ranks"], parallel["unknowns"]) == (ranks, serial["unknowns"])
        assert numbers(parallel) == pytest.approx(numbers(serial), rel=tolerance, abs=tolerance)


def test_a_gmsh_error_on_rank_0_ends_all(tmp_path):
    write(tmp_path, "Line(", "bad.geo")
    assert_refused(
        cli("run", write(tmp_path), "--set", 'geometry={file="bad.geo"}', ranks=3, cwd=tmp_path), "bad.geo"
    )


def test_a_crash_on_one_rank_ends_all(tmp_path):
    script = f"""
        import hygrothermal
        from hygrothermal.models.heat.model import HeatModel
        from mpi4py import MPI
        if MPI.COMM_WORLD.rank == 1:
            HeatModel.evaluate = None
        hygrothermal.run(hygrothermal.load({str(write(tmp_path))!r}))
    """
    done = process(
        [*launcher(3), sys.executable, write(tmp_path, script, "crash.py")], cwd=tmp_path, timeout=60
    )
    assert done.returncode != 0
    assert not (tmp_path / "results/wall/summary.json").exists()
