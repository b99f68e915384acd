"""One scenario over many values."""

import csv
import json

import pytest
from support import (
    assert_refused,
    cli,
    write,
)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_sweep_keeps_the_cases_that_worked(tmp_path, ranks):
    varied = [
        "--vary",
        "materials.wool.conductivity=0.04,-1,0.02",
        "--vary",
        "geometry.layers[2].thickness=100,20 cm",
    ]
    done = cli("sweep", write(tmp_path), *varied, cwd=tmp_path, ranks=ranks)
    assert done.returncode == 2 and "case 3: " in done.stderr and "Traceback" not in done.stderr
    with open(tmp_path / "results/wall-sweep/sweep.csv") as file:
        rows = list(csv.DictReader(file))
    assert [bool(row["error"]) for row in rows] == [False, False, True, True, False, False]
    assert float(rows[5]["inside.outside.coupling"]) == pytest.approx(1 / (0.17 + 0.3 / 0.7 + 10))
    assert json.loads((tmp_path / "results/wall-sweep/case-001/summary.json").read_text())["ranks"] == 1
    assert (tmp_path / "results/wall-sweep/sweep.png").stat().st_size > 10_000
    assert_refused(cli("sweep", write(tmp_path), "--vary", "mesh.sise=1,2", cwd=tmp_path), "mesh.sise")
