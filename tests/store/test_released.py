"""What released versions saved must go on opening. Never write `released/` again: add to it."""

import shutil

import pytest
import pyvista
from support import ROOT

import hygrothermal
from hygrothermal.scenario.loading import changed
from hygrothermal.studies.verification.moisture import drying_series

RELEASED = ROOT / "tests/released"


def test_format_1_opens_whole():
    result = hygrothermal.open_result(RELEASED / "format-1")
    assert list(result.series["time_h"]) == [0, 100]
    assert result.scenario.analysis.model == "en15026"
    assert pyvista.get_reader(RELEASED / "format-1/fields.xdmf").time_values == [0, 100]


def test_a_checkpoint_of_format_1_resumes(tmp_path):
    shutil.copytree(RELEASED / "format-1", tmp_path / "out")
    scenario = hygrothermal.load(RELEASED / "format-1.toml", {"analysis.duration": "1000 h"})
    result = hygrothermal.run(scenario, tmp_path / "out", resume=True)
    assert result.series["middle.water_content"][:2] == pytest.approx(
        hygrothermal.open_result(RELEASED / "format-1").series["middle.water_content"]
    )
    assert result.summary["probes"]["middle"]["water_content"] == pytest.approx(
        drying_series(0.1, 1000)[0], rel=5e-3
    )
    assert result.summary["balance"]["water"] < 1e-6
    assert result.statistics["time_h"][0] == 200
    assert "from 100 h on" in result.summary["verdict"]["criteria"][2]["reason"]


def test_a_flooded_checkpoint_of_format_1_resumes_within_the_pores(tmp_path):
    shutil.copytree(RELEASED / "format-1-flooded", tmp_path / "out")
    saved = hygrothermal.open_result(tmp_path / "out").summary
    assert saved["probes"]["cold"]["water_content"] > 990
    scenario = hygrothermal.load(RELEASED / "format-1-flooded.toml", {"analysis.duration": "9 d"})
    resumed = hygrothermal.run(scenario, tmp_path / "out", resume=True).summary
    # Format 1 let radiation carry vapour too, in the days that it ran.
    transfer = {
        "environments.inside.vapour_transfer_coefficient": "7e-9 / 0.13 * where(t <= 192, 1, 3.5 / 8)"
    }
    unbroken = hygrothermal.run(changed(scenario, transfer), tmp_path / "unbroken").summary
    assert resumed["probes"]["cold"]["water_content"] == pytest.approx(940, abs=0.01)
    assert resumed["materials"]["wool"]["water"] == pytest.approx(
        unbroken["materials"]["wool"]["water"], rel=0.02
    )
    assert resumed["balance"]["water"] < 1e-6
    assert resumed["balance"]["heat"] < 1e-6


def test_a_checkpoint_with_a_hairline_goes_on_with_its_own_mesh(tmp_path):
    shutil.copytree(RELEASED / "format-1-hairline", tmp_path / "out")
    for hours in (4, 6):
        scenario = hygrothermal.load(RELEASED / "format-1-hairline.toml", {"analysis.duration": f"{hours} h"})
        resumed = hygrothermal.run(scenario, tmp_path / "out", resume=True)
    as_drawn = hygrothermal.run(changed(scenario, {"geometry.snap": 0}), tmp_path / "as drawn")
    assert resumed.series["inside.heat_flow"] == pytest.approx(as_drawn.series["inside.heat_flow"], rel=1e-3)
    assert list(resumed.statistics["time_h"]) == [4, 6]
