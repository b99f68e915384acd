"""geometry.chambers."""

import pytest
from drafting import AIRS, Sketch
from support import box, build

from hygrothermal import InputError
from hygrothermal.runs.runner import check_scenario


def areas(tmp_path, *regions, chambers="air"):
    """A profile with two holes and a groove, and a lid that all but closes a recess."""
    sketch = Sketch(tmp_path)
    groove = [(40, 0), (40, 3), (35, 3), (35, 13), (50, 13), (50, 3), (45, 3), (45, 0)]
    sketch.outline(
        "pvc", [(0, 0), *groove, (60, 0), (60, 40), (50, 40), (50, 30), (30, 30), (30, 40), (0, 40)]
    )
    sketch.box("pvc", 5, 5, 25, 15)
    sketch.box("pvc", 5, 20, 15, 35)
    sketch.box("lid", 0, 40.1, 60, 44)
    airs = [{"fill": "outside", "around": [30, -20]}, {"fill": "inside", "around": [30, 60]}]
    materials = {"pvc": {"conductivity": 0.17}, "lid": {"conductivity": 1}, "air": {"cavity": "unventilated"}}
    scenario = build(
        geometry={"file": sketch.save(), "regions": [*regions, *airs], "chambers": chambers},
        materials=materials | {"groove": {"cavity": "slightly ventilated"}},
        environments=AIRS | {region["fill"]: {"temperature": 40} for region in regions if "around" in region},
    )
    return dict(
        zip(scenario.materials, 1e6 * check_scenario(scenario).material_volumes.sum(axis=1), strict=True)
    )


def test_holes_and_spaces_between_parts_are_filled_and_a_groove_is_not(tmp_path):
    found = areas(tmp_path)
    assert found["air"] == pytest.approx(200 + 150 + 20 * 10.1, abs=2.1)  # the hairline may go to either
    assert found["groove"] == 0


def test_a_box_across_its_mouth_makes_the_whole_groove_a_cavity(tmp_path):
    assert areas(tmp_path, box("groove", [39, 0], [46, 2]))["groove"] == pytest.approx(15 + 150)


def test_a_hole_round_an_environments_point_is_left_to_it(tmp_path):
    assert areas(tmp_path, {"fill": "pipe", "around": [10, 10]})["air"] == pytest.approx(150 + 202, abs=2.1)


def test_chambers_need_a_material(tmp_path):
    with pytest.raises(InputError, match='Did you mean "air"'):
        areas(tmp_path, chambers="aire")
