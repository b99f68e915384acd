"""Gaps and overlaps between the parts of a drawing, and at the ends of its lines."""

import math

import pytest
from drafting import Sketch
from pytest import approx
from support import box

from hygrothermal.base.errors import InputError
from hygrothermal.geometry.groups import Slit


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)


@pytest.mark.parametrize("slip", [0.3, 0.01, -0.01, -0.3])
def test_the_thicker_part_takes_up_a_hairline(sketch, slip):
    sketch.box("foil", 0, -1, 200, 0)
    sketch.box("wool", 0, slip, 200, 50)
    found = sketch.measure("foil", "wool")
    assert found.areas == approx({"foil": 200, "wool": 10000})
    assert len(found.notes) == 1 and f"of {abs(slip):g} mm between" in found.notes[0]


def test_a_foil_keeps_its_thickness(sketch):
    sketch.box("wood", 0, -20, 200, -0.2)
    sketch.box("foil", 0, 0, 200, 0.02)
    sketch.box("wool", 0, 0.1, 200, 50)
    assert sketch.measure("foil", "wool", "wood").areas == approx({"foil": 4, "wool": 9996, "wood": 4000})


@pytest.mark.parametrize("core", ["foil", "wool"])
def test_a_thin_tube_is_no_copy_of_its_own_outline(sketch, core):
    sketch.space.add_circle((0, 0), 10.1, {"layer": "foil"})
    sketch.space.add_circle((0, 0), 10, {"layer": core})
    found = sketch.measure(*{"foil": 1, core: 1})
    assert found.areas["foil"] == approx(math.pi * (10.1**2 - 100), rel=1e-3)
    assert not found.notes


def test_the_play_round_an_insert_is_closed(sketch):
    sketch.outline("wood", [(0, 0), (100, 0), (100, 60), (70, 60), (70, 30, -1), (30, 30), (30, 60), (0, 60)])
    sketch.outline("steel", [(69.8, 60), (69.8, 30, -1), (30.2, 30), (30.2, 60)])
    found = sketch.measure("wood", "steel")
    assert sum(found.areas.values()) == approx(6000)
    assert len(found.notes) == 1 and "a gap of 0.2 mm" in found.notes[0]


@pytest.mark.parametrize("beneath", [[], [box("inside", [0, -50], [200, 90])]])
def test_an_environment_comes_up_to_the_material(sketch, beneath):
    sketch.box("wool", 0, 0, 200, 50)
    regions = [*beneath, box("outside", [0, -20], [200, -0.1]), box("inside", [0, 50], [200, 50.2])]
    found = sketch.measure("wool", "outside", "inside", regions=regions)
    assert found.areas == approx({"wool": 10000})
    assert found.surfaces == approx({"outside": 200, "inside": 200})


@pytest.mark.parametrize("beneath", ["outside", "steel"])
def test_what_lies_beneath_does_not_fill_a_hairline(sketch, beneath):
    sketch.box("wood", 0, 0, 200, 20)
    sketch.box("wool", 0, 20.2, 200, 70)
    found = sketch.measure("wood", "wool", beneath, regions=[box(beneath, [-10, -10], [210, 80])])
    assert (found.areas["wood"], found.areas["wool"]) == approx((4000, 10000))


def test_a_wider_gap_is_reported_and_the_snap_moves_the_limit(sketch):
    sketch.box("wood", 0, 0, 200, 20)
    sketch.box("wool", 0, 21, 200, 70)
    (note,) = sketch.measure("wood", "wool").notes
    assert isinstance(note, Slit) and 'a gap of 1 mm between "wood" and "wool" near (100, 20.5) mm' in note
    assert sketch.measure("wood", "wool", snap=1.5).areas["wool"] == approx(10000)
    assert not sketch.measure("wood", "wool", snap=0).notes


def test_a_wedge_that_opens_beyond_the_snap_is_reported(sketch):
    sketch.box("wood", 0, 0, 200, 20)
    sketch.outline("wool", [(0, 20), (200, 20.9), (200, 70), (0, 70)])
    assert isinstance(sketch.measure("wood", "wool").notes[0], Slit)


@pytest.mark.parametrize(("gap", "notes"), [(0.0, 0), (0.1, 1)])
def test_a_pipe_on_a_sheet_keeps_its_wedges(sketch, gap, notes):
    sketch.box("wood", 0, 0, 200, 20)
    sketch.space.add_circle((100, 30 + gap), 10, {"layer": "steel"})
    found = sketch.measure("wood", "steel")
    assert found.areas == approx({"wood": 4000, "steel": math.pi * 100}, rel=1e-4)
    assert len(found.notes) == notes


@pytest.mark.parametrize("first", [0.2, -0.2, 0.0])
@pytest.mark.parametrize("second", [0.3, -0.3])
def test_lines_that_miss_a_corner_are_made_to_meet_in_it(sketch, first, second):
    sketch.lines("steel", ((0, 0), (100 + first, 0)), ((100, second), (100, 40)))
    sketch.outline("steel", [(100, 40), (0, 40), (0, 0)], close=False)
    found = sketch.measure("steel")
    assert found.areas["steel"] == approx(4000, rel=1e-9)
    assert "at the end of a line" in found.notes[0]


def test_an_outline_that_does_not_close_is_refused_with_its_place(sketch):
    sketch.outline("steel", [(0, 0), (100, 0), (100, 40), (0, 40), (0, 2)], close=False)
    with pytest.raises(
        InputError, match=r'layer "steel" does not close.*\(0, 0\) mm and \(0, 2\) mm, 2 mm apart'
    ):
        sketch.measure("steel")
    assert sketch.measure("steel", snap=3).areas["steel"] == approx(4000)


def test_a_bent_foil_keeps_its_thickness(sketch):
    for layer, radius in (("wool", 30), ("foil", 20.01), ("steel", 20)):
        sketch.space.add_circle((0, 0), radius, {"layer": layer})
    found = sketch.measure("wool", "foil", "steel")
    assert found.areas["foil"] == approx(math.pi * (20.01**2 - 400), rel=1e-3)
