"""Layers along a line, and repeats."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from painted import MATERIALS, areas, around, domain_of, sizes, tables
from support import box, build, solve, write

import hygrothermal
from hygrothermal import InputError
from hygrothermal.scenario.loading import changed
from hygrothermal.scenario.membranes import membrane_thickness

LAYERS = [
    {"fill": "inside"},
    {"fill": "brick", "thickness": 200},
    {"fill": "wool", "thickness": "10 cm"},
    {"fill": "outside"},
]
U = 1 / (0.13 + 0.2 / 0.8 + 0.1 / 0.04 + 0.04)
SLOPE = [[0, 0], [1600, 1200]]


def stack(line, side="left", layers=LAYERS, **keys):
    return {"stack": {"line": line, "side": side, "layers": layers, **keys}}


def flow(regions, **others):
    summary = solve(**tables(regions, **others)).summary
    assert [warning for warning in summary["warnings"] if "moisture" not in warning] == []
    return summary["environments"]["inside"]["heat_flow"]


@pytest.mark.parametrize("line", [SLOPE, [[0, 0], [0, 2000]], [[0, 0], [-500, 0], [-2000, 0]]])
def test_a_straight_stack_has_the_u_value_of_its_layers(line):
    assert flow([stack(line)]) == pytest.approx(2 * 20 * U, rel=1e-9)


def test_extruded():
    regions = [stack(SLOPE) | {"extrude": {"axis": "y", "range": [0, 500]}}]
    assert flow(regions, mesh={"size": 2000, "min_size": 2000}) == pytest.approx(20 * U, rel=1e-9)
    assert domain_of(regions).bounds == pytest.approx(np.array([[-0.18, 0, 0], [1.6, 0.5, 1.44]]))


def test_along_the_axes_it_is_a_tensor_grid_even_round_corners():
    ring = domain_of([stack([[0, 0], [1000, 0], [1000, 500], [0, 500], [0, 0]], "right")])
    assert ring.aligned and sizes(ring) == pytest.approx({"inside": 3000, "outside": 5400})
    assert areas(ring) == pytest.approx([1400 * 900 - 1000 * 500, 1600 * 1100 - 1400 * 900])
    assert domain_of([stack([[0, 0], [0, 900]]) | {"extrude": {"range": [0, 500]}}]).aligned


def test_sides_and_plumb_cuts():
    for line in (SLOPE, SLOPE[::-1]):
        roof = domain_of([stack(line, "above", ends=["vertical", "vertical"])])
        assert roof.bounds == pytest.approx(np.array([[0, 0], [1.6, 1.2 + 0.3 / 0.8]]))
    assert domain_of([stack(SLOPE, "below")]).bounds[0, 1] == pytest.approx(-0.24)


def test_its_environments_do_not_paint_over_earlier_parts():
    rib = box("brick", [-100, 400], [0, 600])
    assert areas(domain_of([rib, stack([[0, 0], [0, 1000]], "right")]))[0] == pytest.approx(220_000)


@pytest.mark.parametrize("line", [SLOPE, [[0, 0], [2000, 0]]])
def test_membranes_and_air_layers_take_their_thickness_from_it(line):
    materials = MATERIALS | {"air": {"air_layer": True}, "foil": {"sd": "20 m"}, "sheet": {"sd": "1 m"}}
    more = [{"fill": "foil"}, {"fill": "air", "thickness": 25}, {"fill": "sheet", "thickness": 0.5}]
    regions = [stack(line, layers=[*LAYERS[:2], *more, *LAYERS[2:]])]
    scenario = build(**tables(regions, materials))
    assert [membrane_thickness(scenario, name) for name in ("foil", "sheet")] == pytest.approx([1e-5, 5e-4])
    of_air = 0.025 / scenario.materials["air"].conductivity
    assert of_air == pytest.approx(0.18, abs=0.005)  # ISO 6946's table
    assert flow(regions, materials=materials) == pytest.approx(
        40 / (1 / U + of_air + 0.00051 / 0.2), rel=1e-7
    )


@settings(max_examples=12, derandomize=True, deadline=None, database=None)
@given(st.floats(0, 6.28), st.lists(st.integers(-70, 70), max_size=2), st.sampled_from(["left", "right"]))
def test_mitred_layers_have_the_area_of_their_middle_lines(heading, turns, side):
    turns = np.radians([turn for turn in turns if abs(turn) > 5])
    headings = heading + np.cumsum([0, *turns])
    line = np.cumsum([[0, 0], *(1000 * np.column_stack([np.cos(headings), np.sin(headings)]))], axis=0)

    def length(offset):
        return 1000 * len(headings) - (2 if side == "left" else -2) * offset * np.tan(turns / 2).sum()

    domain = domain_of([stack(line.tolist(), side)])
    assert areas(domain) == pytest.approx([200 * length(100), 100 * length(250)])
    assert sizes(domain) == pytest.approx({"inside": length(0), "outside": length(300)})


def test_repeats_are_the_regions_written_out():
    wall, stud = stack([[0, 0], [1800, 0]]), box("brick", [270, 200], [330, 300])
    by_hand = [box("brick", [x, 200], [x + 60, 300]) for x in (270, 870, 1470)]
    repeated = stud | {"repeat": {"count": 3, "step": ["60 cm", 0]}}
    assert flow([wall, repeated]) == pytest.approx(flow([wall, *by_hand]), rel=1e-9)


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(st.integers(10, 60), st.integers(1, 4))
def test_battens_along_a_slope_with_rounded_coordinates(pitch, count):
    way = np.array([math.cos(math.radians(pitch)), math.sin(math.radians(pitch))])

    def at(distance):
        return (distance * way).round(2).tolist()

    batten = stack([at(100), at(150)], layers=[{"fill": "wool", "thickness": 40}])
    domain = domain_of([stack([[0, 0], at(2000)]), batten | {"repeat": {"count": count, "step": at(400)}}])
    assert areas(domain)[1] == pytest.approx(200_000 + count * 2000, rel=1e-3)


def test_any_shape_repeats_in_3d():
    pipe = {"fill": "pipe", "circle": {"center": [100, 100], "radius": 20}, "extrude": {"range": [0, 100]}}
    slab = box("brick", [0, 0, 0], [400, 200, 200])
    repeated = pipe | {"repeat": {"count": 2, "step": [200, 0, 100]}}
    domain = domain_of([slab, repeated, around("inside", 200, 300, 100)])
    assert sizes(domain)["pipe"] == pytest.approx(2 * math.pi * (40 * 100 + 400), rel=0.03)


def test_set_reaches_a_layer_and_the_scenario_keeps_its_form(tmp_path):
    text = """
        [geometry]
        unit = "mm"
        regions = [{ stack = { line = [[0, 0], [0, 900]], side = "right", layers = [{ fill = "wool", thickness = 1 }] } }]
        [materials]
        wool = { conductivity = 0.04 }
    """
    scenario = hygrothermal.load(write(tmp_path, text), {"geometry.regions[0].stack.layers[0].thickness": 80})
    saved = scenario.model_dump(mode="json", exclude_none=True)
    assert saved["geometry"]["regions"][0]["stack"]["layers"] == [{"fill": "wool", "thickness": 80}]
    assert build(**saved).geometry == changed(scenario, {}).geometry == scenario.geometry


STUD = box("brick", [0, 0], [60, 100])
MANY = {"repeat": {"count": 1000, "step": [100, 0]}}


@pytest.mark.parametrize(
    ("region", "key", "words"),
    [
        (stack([[0, 0], [0, 0], [5, 5]]), "stack.line", "twice in a row"),
        (stack([[0, 0], [900, 0], [100, 10]]), "stack.line", "turns back on itself at (900, 0) mm"),
        (stack([[0, 0], [900, 0], [900, 400], [0, 400]]), "stack.line", "too short from (900, 0) mm"),
        (stack([[0, 0], [3000, 0], [3000, 2000], [1000, 2000], [1000, -900]]), "stack.line", "crosses"),
        (stack([[0, 0], [0, 900]], "above"), "stack.side", '"left" or "right"'),
        (stack([[0, 0], [0, 900]], ends=["vertical", "square"]), "stack.ends", "runs along"),
        (stack(SLOPE, layers=[{"fill": "wool"}]), "stack.layers[0].thickness", "is missing"),
        (stack(SLOPE, layers=[{"fill": "wol", "thickness": 9}]), "stack.layers[0].fill", '"wool"'),
        (stack(SLOPE) | {"fill": "wool"}, "fill", "together with stack"),
        ({"box": STUD["box"]}, "fill", "is missing"),
        (STUD | {"repeat": {"count": 2, "step": [0, 0]}}, "repeat.step", "no length"),
        (STUD | {"repeat": {"count": 2, "step": [600]}}, "repeat.step", "2 coordinates"),
        (STUD | {"repeat": {"count": 10**9, "step": [600, 0]}}, "repeat.count", "1000"),
        (stack(SLOPE) | MANY, "", "limit of 2,000"),
    ],
)
@pytest.mark.parametrize("materials", [MATERIALS, MATERIALS | {"air": {"air_layer": True}}])
def test_refusals_name_the_entry(region, key, words, materials):
    with pytest.raises(InputError, match=re.escape(words)) as error:
        changed(build(**tables([STUD, stack(SLOPE)], materials)), {"geometry.regions[1]": region})
    assert error.value.key == f"geometry.regions[1].{key}".rstrip(".")
