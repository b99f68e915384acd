"""Whole runs of drawings: frames, units, survey coordinates, ranks and `check`."""

import math

import numpy as np
import pytest
from drafting import AIRS, Sketch, corners, tables
from pytest import approx
from support import assert_refused, box, build, cli, numbers, run_cli, solve, write

from hygrothermal.base.errors import InputError
from hygrothermal.runs.runner import check_scenario
from hygrothermal.scenario.loading import changed

# Frames D.4 and D.7 of ISO 10077-2:2012, with their cavities' equivalent conductivities. The parts do not overlap,
# but for those that lie within another.
WOOD_FRAME = [
    (
        0.13,
        [(0, 0), (110, 0), (110, 15), (90, 15), (90, 49), (110, 49), (110, 83), (26, 83), (26, 66), (0, 66)],
    ),
    (0.035, corners(95, 18, 300, 46)),
    (0.25, corners(26, 66, 42, 69)),
    (0.25, corners(48, 15, 63, 18)),
    (0.25, corners(95, 15, 110, 18)),
    (0.25, corners(95, 46, 110, 49)),
    (0.2050, corners(42, 15, 48, 69)),
    (0.1304, corners(90, 15, 95, 49)),
    (0.1428, corners(63, 0, 68, 18)),
]
WOOD_AIRS = [
    ("outside", 0.04, corners(0, -9, 300, 30)),
    ("inside", 0.13, corners(0, 30, 300, 99)),
    ("corner", 0.2, corners(9, 60, 30, 83)),
    ("corner", 0.2, corners(100, 40, 140, 83)),
]
PVC_FRAME = [
    (
        0.17,
        [
            (0, 0),
            (0, 99),
            (31, 99),
            (31, 87),
            (48, 87),
            (48, 62),
            (36, 62),
            (36, 32),
            (48, 32),
            (48, 29),
            (31, 0),
        ],
    ),
    (0.25, [(31, 62), (31, 68), (21, 68), (21, 74), (31, 74), (31, 87), (48, 87), (48, 62)]),
    (0.25, corners(36, 32, 48, 35)),
    (0.25, corners(36, 59, 48, 62)),
    (0.035, corners(36, 35, 238, 59)),
    (0.1187, [(3, 65), (3, 96), (28, 96), (28, 80), (15, 80), (15, 65)]),
    (0.0450, [(18, 68), (18, 77), (28, 77), (28, 74), (21, 74), (21, 68)]),
    (0.0815, corners(33, 65, 45, 84)),
    (0.0789, [(3, 49), (3, 62), (28, 62), (28, 43), (21, 43), (21, 49)]),
    (0.1156, corners(31, 32, 36, 62)),
    (0.1283, [(3, 11), (3, 46), (18, 46), (18, 35), (9, 11)]),
    (0.1183, [(9, 3), (9, 8), (12, 8), (21, 35), (21, 40), (28, 40), (28, 29), (45, 29), (28, 3)]),
    (0.0899, corners(3, 0, 6, 8)),
]
PVC_AIRS = [
    ("outside", 0.04, corners(0, -9, 238, 45)),
    ("inside", 0.13, corners(0, 45, 238, 110)),
    ("corner", 0.2, corners(30, 80, 43, 99)),
    ("corner", 0.2, corners(45, 50, 76, 87)),
]
WALL = """
[geometry]
file = "detail.dxf"
[materials]
wool = { conductivity = 0.04 }
steel = { conductivity = 50 }
[environments]
outside = { temperature = 0, surface_resistance = 0.04 }
inside = { temperature = 20, surface_resistance = 0.13 }
"""


@pytest.mark.parametrize(
    ("parts", "airs", "l2d"), [(WOOD_FRAME, WOOD_AIRS, 0.346), (PVC_FRAME, PVC_AIRS, 0.285)]
)
def test_a_drawn_frame_gives_the_result_of_the_painted_one(tmp_path, parts, airs, l2d):
    sketch = Sketch(tmp_path)
    for conductivity, points in reversed(parts):
        sketch.outline(f"m{conductivity}", points)
    common = {
        "materials": {f"m{value}": {"conductivity": value} for value, _ in parts},
        "environments": {
            name: {"temperature": 20 * (name != "outside"), "surface_resistance": value}
            for name, value, _ in airs
        },
    }
    beneath = [{"fill": name, "polygon": points} for name, _, points in airs]
    painted = [{"fill": f"m{value}", "polygon": points} for value, points in parts]
    drawn = solve(geometry={"file": sketch.save(), "regions": beneath}, **common)
    twin = solve(geometry={"unit": "mm", "regions": beneath + painted}, **common)
    assert not drawn.summary["warnings"]
    assert flow(drawn) == approx(flow(twin), rel=1e-3)
    assert flow(drawn) / 20 == approx(l2d, rel=0.01)


def flow(outcome):
    return abs(outcome.summary["environments"]["outside"]["heat_flow"])


def pipe(folder, centre=(0.0, 0.0), units=4, size=1.0):
    """Lagging from a radius of 20 to one of 50, between two airs."""
    sketch = Sketch(folder, units)
    for layer, radius in (("inside", 20), ("wool", 50), ("outside", 70)):
        sketch.space.add_circle(centre, radius * size, {"layer": layer})
    return sketch.save()


def pipe_flow(inner, outer):
    return 20 * math.tau / (0.13 / inner + math.log(outer / inner) / 0.04 + 0.04 / outer)


@pytest.mark.parametrize(("units", "metres"), [(4, 1e-3), (6, 1.0), (1, 0.0254), (2, 0.3048)])
def test_the_file_gives_the_unit(tmp_path, units, metres):
    path = pipe(tmp_path, units=units, size=1e-3 / metres)
    outcome = solve(**tables(path, "wool", *AIRS))
    assert flow(outcome) == approx(pipe_flow(0.02, 0.05), rel=1e-4)
    assert not outcome.summary["warnings"]


def test_the_scenario_overrules_the_unit_of_the_file_with_a_warning(tmp_path):
    scenario = changed(build(**tables(pipe(tmp_path, size=1e-3), "wool", *AIRS, unit="m")), {"title": "copy"})
    problem = check_scenario(scenario)
    assert problem.space.domain.bounds[1] == approx([0.05, 0.05], rel=1e-2)
    assert 'geometry.unit is "m", but detail.dxf says that it is in mm' in problem.warnings[0]


def test_a_unit_that_is_not_built_is_refused(tmp_path):
    with pytest.raises(ValueError, match="in yards"):
        build(**tables(pipe(tmp_path, units=10), "wool"))


def test_survey_coordinates_stay_the_drawings_own(tmp_path):
    x, y = 4.5e9 + 0.25, 5.6e8
    probes = {"face": [x + 30, y + 40], "middle": [x, y - 35]}
    given = tables(pipe(tmp_path, (x, y)), "wool", *AIRS)
    outcome = solve(**given, probes=probes)
    expected = pipe_flow(0.02, 0.05)
    assert flow(outcome) == approx(expected, rel=1e-4)
    face = expected / math.tau * 0.04 / 0.05
    middle = face + expected / math.tau * math.log(50 / 35) / 0.04
    assert [outcome.summary["probes"][name]["temperature"] for name in probes] == approx(
        [face, middle], abs=5e-3
    )
    assert build(**given).geometry.place(np.array([x, y]) / 1e3) == "(4500000000.25, 560000000) mm"


def test_a_slit_leaves_a_pass_in_doubt(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.box("wool", 0, 0, 100, 200)
    sketch.box("steel", 101, 0, 120, 200)
    regions = [box("outside", [0, -9], [120, 0]), box("inside", [0, 200], [120, 209])]
    scenario = build(**tables(sketch.save(), "wool", "steel", *AIRS, regions=regions), mesh={"size": 20})
    problem = check_scenario(scenario)
    assert "the drawing has a narrow gap" in problem.flaws
    assert not any("not used" in warning for warning in problem.warnings)


def test_an_environment_with_no_layer_is_refused(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.box("wool", 0, 0, 100, 200)
    with pytest.raises(InputError, match="touches no material.*on a layer of its name"):
        check_scenario(build(**tables(sketch.save(), "wool", "inside")))


def stud_wall(folder, close=True):
    sketch = Sketch(folder)
    sketch.box("outside", 0, -10, 300, 0)
    sketch.box("inside", 0, 100, 300, 110)
    sketch.box("wool", 0, 0, 300, 100)
    sketch.outline("steel", [(140, 10), (160, 10), (160, 80, 1), (140, 80), (140, 13)], close=close)
    sketch.save()
    return write(folder, WALL)


def test_ranks_agree(tmp_path):
    one, two = (run_cli(stud_wall(tmp_path), tmp_path / str(ranks), ranks=ranks) for ranks in (1, 2))
    assert numbers(two) == approx(numbers(one), rel=1e-7, abs=1e-9)


def test_check_draws_the_loose_ends(tmp_path):
    done = cli("check", stud_wall(tmp_path, close=False), "--out", tmp_path / "out", ranks=2)
    picture = tmp_path / "out" / "loose_ends.png"
    assert_refused(done, "wall.toml", 'layer "steel"', "(140, 13) mm", str(picture))
    assert picture.stat().st_size > 8000


def test_lines_and_points_place_environments_far_from_the_origin(tmp_path):
    x, y, sketch = 4.5e9, 5.6e9, Sketch(tmp_path)
    sketch.box("wool", x, y, x + 300, y + 100)
    given = tables(
        sketch.save(),
        "wool",
        *AIRS,
        regions=[{"fill": "inside", "around": [x + 150, y + 150]}],
        surfaces=[{"fill": "outside", "along": [[x, y], [x + 123, y]]}],
    )
    assert check_scenario(build(**given)).areas == approx([0.123, 0.3], rel=1e-6)
