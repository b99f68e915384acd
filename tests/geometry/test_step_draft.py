"""The scenario that is drafted for a STEP or BREP file."""

import pytest
from cad_files import WALL, export
from painted import COARSE, around
from support import solve

from hygrothermal.importing.step import draft


def test_it_runs_once_its_list_is_done(tmp_path):
    path = export(tmp_path / "wall.step", products=["Solid Brick", "Fluff (2)"], bodies=["Body1", "Body1"])
    found = draft(path)
    tables = found.tables
    assert tables["geometry"] == {"file": path, "unit": "mm"}
    assert tables["materials"] == {"Solid Brick": {"library": "solid_brick"}, "Fluff": {}}
    assert "100 × 1000 × 1000 mm from (200, 0, 0) mm" in found.comments["materials", "Fluff"]
    conductivity, points = found.to_do
    assert '"Fluff"' in conductivity and "around" in points
    tables["materials"] = {"Solid Brick": {"conductivity": 0.8}, "Fluff": {"conductivity": 0.04}}
    tables["geometry"]["regions"] = [around("inside", -50, 500, 500), around("outside", 350, 500, 500)]
    summary = solve(**tables, mesh=COARSE).summary
    assert summary["environments"]["inside"]["heat_flow"] == pytest.approx(20 / 2.92)


def test_solids_without_names_go_by_number(tmp_path):
    found = draft(export(tmp_path / "wall.brep", [WALL[0], (150, 0, 0, 100, 1000, 1000)]))
    assert found.tables["geometry"]["groups"] == {"1": "solid_1", "2": "solid_2"}
    assert found.tables["geometry"]["unit"] == "mm" and "guess" in found.to_do[0]
    assert "overlap within 50 × 1000 × 1000 mm" in found.to_do[-1]
