"""Each way of drawing an area gives that area, measured on the mesh."""

import math

import numpy as np
import pytest
from drafting import Sketch, corners, measure
from pytest import approx
from support import SHARED, needs_shared

from hygrothermal.base.errors import InputError

DRAWINGS = SHARED / "inputs" / "drawings"
STEEL = {"layer": "steel"}


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)


def assert_clean(found, rel=1e-4, **areas):
    assert found.areas == approx(areas, rel=rel)
    assert not found.notes


def test_arcs_stay_round(sketch):
    sketch.space.add_circle((3, 4), 50, STEEL)
    sketch.outline("steel", [(-17, 4, 1), (23, 4, 1)])
    found = sketch.measure("steel")
    assert_clean(found, rel=1e-5, steel=math.pi * (50**2 - 20**2))
    radii = np.linalg.norm(found.mesh.points * 1e3 - [3, 4], axis=1)
    assert found.mesh.cells.shape[1] == 6
    assert (radii.min(), radii.max()) == approx((20, 50), abs=1e-7)


def test_a_polygon_of_many_sides_stays_one(sketch):
    angles = np.arange(60) * math.tau / 60
    sketch.outline("steel", np.column_stack([np.cos(angles), np.sin(angles)]) * 50)
    assert_clean(sketch.measure("steel"), rel=1e-9, steel=30 * 50**2 * math.sin(math.tau / 60))


def test_ellipses_and_splines(sketch):
    sketch.space.add_ellipse((0, 0), (30, 40), 0.3, dxfattribs=STEEL)
    sketch.space.add_open_spline([(100, 0), (130, 80), (160, 0)], 2, dxfattribs={"layer": "wood"})
    sketch.lines("wood", ((100, 0), (160, 0)))
    quarter = [(250, 0), (250, 50), (200, 50)]
    sketch.space.add_rational_spline(quarter, [1, 0.5**0.5, 1], 2, dxfattribs={"layer": "wool"})
    sketch.outline("wool", [(200, 50), (200, 0), (250, 0)], close=False)
    found = sketch.measure("steel", "wood", "wool")
    assert_clean(found, steel=math.pi * 50 * 15, wood=2 / 3 * 60 * 40, wool=math.pi * 50**2 / 4)


def test_a_closed_spline_through_fit_points(sketch):
    angles = np.arange(24) * math.tau / 24
    sketch.space.add_spline(
        np.column_stack([np.cos(angles), np.sin(angles)]) * 20, dxfattribs=STEEL
    ).closed = True
    assert_clean(sketch.measure("steel"), steel=math.pi * 400)


def test_loose_lines_share_edges_and_meet_in_t_joints(sketch):
    sketch.lines("steel", ((0, 0), (100, 0)), ((100, 0), (100, 40)), ((0, 40), (100, 40)), ((0, 0), (0, 40)))
    sketch.lines("steel", ((50, 0), (50, 40)), ((20, 0), (70, 0)))
    sketch.outline("steel", [(20, 40), (20, 60), (40, 60), (40, 40)], close=False)
    sketch.space.add_arc((75, 20), 10, 0, 200, dxfattribs=STEEL)
    sketch.space.add_arc((75, 20), 10, 200, 360, dxfattribs=STEEL)
    assert_clean(sketch.measure("steel"), steel=4400 - math.pi * 100)


def test_loose_lines_may_end_on_a_closed_outline(sketch):
    sketch.box("steel", 0, 0, 100, 40)
    sketch.lines("steel", ((50, 0), (50, 40)))
    sketch.space.add_arc((100, 20), 10, 270, 90, dxfattribs=STEEL)
    assert_clean(sketch.measure("steel"), steel=4000 + math.pi * 50)


@pytest.mark.parametrize(("style", "area"), [(0, 6400 - 3600 + 1600 - 400), (1, 6400 - 3600), (2, 6400)])
def test_a_hatch_follows_its_style(sketch, style, area):
    sketch.hatch("steel", *(corners(-n, -n, n, n) for n in (20, 40, 10, 30)), style=style)
    assert_clean(sketch.measure("steel"), steel=area)


def test_a_hatch_of_edges_with_a_text_in_it(sketch):
    hatch = sketch.hatch("steel")
    edges = hatch.paths.add_edge_path()
    edges.add_line((-20, 0), (-20, 30))
    edges.add_arc((0, 30), 20, 0, 180, ccw=False)
    edges.add_line((20, 30), (20, 0))
    edges.add_ellipse((0, 0), (20, 0), 0.5, 180, 360, ccw=False)
    hatch.paths.add_polyline_path(corners(-5, 10, 5, 15), flags=8)
    assert_clean(sketch.measure("steel"), steel=1200 + math.pi * (200 + 100))


@pytest.mark.parametrize("outlines", [(), (40,), (20,), (40, 20), (40, 40, 20, 20)])
def test_outlines_and_their_hatch_count_once(sketch, outlines):
    sketch.hatch("steel", corners(-40, -40, 40, 40), corners(-20, -20, 20, 20))
    for half in outlines:
        sketch.box("steel", -half, -half, half, half)
    assert_clean(sketch.measure("steel"), steel=4800)


def test_shapes_on_one_layer_unite_and_nest(sketch):
    for half in (40, 30, 20):
        sketch.box("steel", -half, -half, half, half)
    sketch.box("steel", 35, 0, 60, 10)
    sketch.space.add_solid([(60, 0), (70, 0), (60, 10), (70, 10)], STEEL)
    assert_clean(sketch.measure("steel"), steel=6400 - 3600 + 1600 + 200 + 100)


def test_an_inner_outline_paints_over_and_a_hole_shows_what_is_beneath(sketch):
    sketch.box("wood", 45, 45, 55, 55)
    sketch.box("steel", 20, 20, 80, 80)
    sketch.box("steel", 30, 30, 70, 70)
    sketch.box("WOOL", 0, 0, 100, 100)
    sketch.box("wood", 0, 0, 10, 100)
    assert_clean(sketch.measure("steel", "wool", "wood"), steel=2000, wood=1100, wool=6900)


def test_a_part_may_lie_across_two_outlines_of_one_layer(sketch):
    sketch.box("wool", 0, 0, 50, 40)
    sketch.box("wool", 50, 0, 100, 40)
    sketch.box("steel", 30, 10, 70, 20)
    assert_clean(sketch.measure("steel", "wool"), steel=400, wool=3600)


def test_a_partial_overlap_is_ambiguous(sketch):
    sketch.box("steel", 90, 10, 120, 20)
    sketch.box("wool", 0, 0, 100, 40)
    found = sketch.measure("steel", "wool")
    assert found.areas == approx({"steel": 300, "wool": 3900})
    assert '"steel" is put over "wool" near (95, 15) mm' in found.notes[0]


@pytest.mark.parametrize(
    ("outlines", "words"),
    [
        ([("steel", corners(0, 0, 9, 9)), ("wool", corners(0, 0, 9, 9))], "ambiguous"),
        ([("steel", corners(0, 0, 90, 90)), ("steel", corners(0, 20, 30, 40))], "notch"),
        ([("steel", [(0, 0), (90, 60), (90, 0), (0, 30)])], "crosses itself"),
    ],
)
def test_doubtful_outlines_get_a_warning(sketch, outlines, words):
    for layer, points in outlines:
        sketch.outline(layer, points)
    assert words in sketch.measure(*{layer: 1 for layer, _ in outlines}).notes[0]


def test_environments_give_way_to_the_materials_that_they_overlap(sketch):
    sketch.box("wool", 0, 0, 100, 40)
    sketch.box("Outside", -5, -5, 105, 3)
    sketch.space.add_circle((50, 20), 10, {"layer": "pipe"})
    found = sketch.measure("wool", "outside", "inside", groups={"PIPE": "inside"})
    assert_clean(found, wool=4000 - math.pi * 100)
    assert found.surfaces == approx({"outside": 106, "inside": math.pi * 20}, rel=2e-3)


def test_regions_lie_beneath_and_fill_the_holes(sketch):
    sketch.box("steel", 0, 0, 100, 40)
    sketch.box("steel", 10, 10, 90, 30)
    airs = [
        {"fill": "outside", "box": [[0, -1e6], [100, 20]]},
        {"fill": "inside", "box": [[0, 20], [100, 99]]},
    ]
    flooded = sketch.measure("steel", "outside", "inside", regions=airs)
    assert "closed holes" in flooded.notes[0] and "(50, 20) mm" in flooded.notes[0]
    core = {"fill": "wool", "box": [[5, 5], [95, 35]]}
    found = sketch.measure("steel", "wool", "outside", "inside", regions=[*airs, core])
    assert_clean(found, steel=2400, wool=1600)
    assert found.surfaces == approx({"outside": 100, "inside": 100})


def test_layers_that_are_left_out_are_listed(sketch):
    for number, layer in enumerate(["steel", "wool", "furniture", "sketches"]):
        sketch.box(layer, 20 * number, 0, 20 * number + 10, 10)
    sketch.document.layers.add("wool").off()
    sketch.document.layers.add("sketches").freeze()
    sketch.space.add_text("steel", dxfattribs={"layer": "words"})
    sketch.space.add_linear_dim((0, 20), (0, 0), (10, 0), dxfattribs=STEEL).render()
    sketch.space.add_3dface(corners(0, 20, 5, 25), STEEL)
    sketch.box("steel", 0, 0, 297, 210, on=sketch.document.paperspace())
    found = sketch.measure("steel", "wool")
    assert found.areas == approx({"steel": 100, "wool": 0})
    notes = " ".join(found.notes)
    assert all(word in notes for word in ('"furniture"', 'layers "wool"', "1 × 3DFACE", "materials.wool"))
    assert "words" not in notes and "sketches" not in notes
    assert sketch.measure("steel", "wool", groups={"wool": "wool"}).areas["wool"] == approx(100)


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        ({}, 'no layer gives an outline to any of "wool".*"Steel"'),
        ({"groups": {"stel": "wool"}}, 'groups.stel.*Did you mean "Steel"'),
        ({"groups": {"steel": "wool"}, "regions": [{"fill": "wool", "box": [[0] * 3, [1] * 3]}]}, "is 3D"),
    ],
)
def test_a_scenario_that_does_not_fit_its_drawing_is_refused(sketch, geometry, words):
    sketch.box("Steel", 0, 0, 10, 10)
    with pytest.raises(InputError, match=words):
        sketch.measure("wool", **geometry)


def test_a_heap_of_crossing_lines_is_refused(sketch):
    for n in range(400):
        sketch.lines("steel", ((n, -1), (n, 400)), ((-1, n), (400, n)))
    with pytest.raises(InputError, match="over 20,000 times"):
        sketch.measure("steel")


@needs_shared
@pytest.mark.parametrize(
    ("name", "layer", "area"),
    [
        ("simplelines_from_solidworks", "0", 1900),
        ("200ub22_R12dxf_linesandarcs", "200UB22", 2870.0),
        ("200x100x6", "200x100x6", 3373.59),
        ("section_holes_complex", "Layer 02", 159.44),
        ("tophat_circles_autocadlite", "0", 789.55 + 2 * 126.71),
    ],
)
def test_real_profiles_have_their_areas(name, layer, area):
    found = measure(DRAWINGS / f"{name}.dxf", "steel", unit="mm", groups={layer: "steel"})
    assert found.areas["steel"] == approx(area, rel=1e-3)
    assert len(found.mesh.cells) < 5000
    assert not found.notes or "all but touch" in found.notes[0]


@needs_shared
def test_a_real_hatch_with_overlapping_boundaries_gets_a_warning():
    found = measure(DRAWINGS / "clockwise_arcs_hatch.dxf", "hatch")
    assert "boundaries of a hatch overlap" in found.notes[0]


@pytest.mark.parametrize("is_hatched", [False, True])
@pytest.mark.parametrize("is_tube", [False, True])
def test_a_layer_starts_afresh_within_the_outline_of_another(sketch, is_hatched, is_tube):
    sketch.box("wool", 0, 0, 100, 100)
    sketch.box("steel", 20, 20, 80, 80)
    (sketch.hatch if is_hatched else sketch.outline)("wool", corners(30, 30, 70, 70))
    if is_tube:
        sketch.box("steel", 30, 30, 70, 70)
    assert_clean(sketch.measure("steel", "wool"), steel=2000, wool=8000)


@pytest.mark.parametrize("slip", [0.0, 0.1])
def test_a_hole_may_be_outlined_again_on_the_layer_that_fills_it(sketch, slip):
    sketch.box("steel", 20, 20, 80, 80)
    sketch.box("steel", 22, 22, 78, 78)
    sketch.box("wool", 22 + slip, 22, 78 + slip, 78)
    found = sketch.measure("steel", "wool")
    assert found.areas == approx({"steel": 3600 - 56**2, "wool": 56**2})
    assert len(found.notes) == (slip > 0)
