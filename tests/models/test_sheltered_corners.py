"""`surface_resistance = "iso10077"`, against the edges that the frames of ISO 10077-2, annex D, give 0.2."""

import math

import numpy as np
import pytest
from mpi4py import MPI
from support import box, build

from hygrothermal.analyses.simulate import make_problem

# The room's side in mm, from left to right, and the stretches of it that are sheltered.
D4 = [(0, 66), (26, 66), (26, 83), (110, 83), (110, 46), (300, 46)]
D4_SHELTERED = [[(9, 66), (26, 66), (26, 83)], [(110, 83), (110, 46), (140, 46)]]
FRAMES = {
    "D.1": (
        [(0, 53), (40, 53), (40, 63), (110, 63), (110, 38), (300, 38)],
        [[(30, 53), (40, 53), (40, 63)], [(110, 63), (110, 38), (135, 38)]],
    ),
    "D.4": (D4, D4_SHELTERED),
    "D.5": (
        [(19, 144), (59, 144), (59, 95), (93, 95), (93, 88), (108, 88), (108, 32), (298, 32)],
        [[(59, 144), (59, 95), (89, 95)], [(93, 95), (93, 88), (100, 88)], [(108, 88), (108, 32), (138, 32)]],
    ),
    "D.7": (
        [(0, 99), (31, 99), (31, 87), (48, 87), (48, 59), (238, 59)],
        [[(31, 99), (31, 87), (43, 87)], [(48, 87), (48, 59), (76, 59)]],
    ),
}
AIRS = {
    "inside": {"temperature": 20, "surface_resistance": "ISO 10077"},
    "outside": {"temperature": 0, "surface_resistance": 0.04},
}


def turning(degrees, mirrored=False):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.diag([-1 if mirrored else 1, 1]) @ [[cos, sin], [-sin, cos]]


def prepared(regions, size=12, environments=AIRS):
    scenario = build(
        geometry={"unit": "mm", "regions": regions},
        mesh={"size": size, "min_size": size, "order": 1},
        materials={"wood": {"conductivity": 0.13}},
        environments=environments,
    )
    return make_problem(scenario, MPI.COMM_SELF)


def profile(side, turn=None, **extra):
    left, right = side[0][0], side[-1][0]
    outlines = {
        "outside": [(left, -20), (right, -20), (right, 0), (left, 0)],
        "inside": [*side, (right, 200), (left, 200)],
        "wood": [*side, (right, 0), (left, 0)],
    }
    turn = np.eye(2) if turn is None else turn
    return [{"fill": fill, "polygon": (np.array(p) @ turn).tolist(), **extra} for fill, p in outlines.items()]


def faces(problem, name="inside"):
    """The corners of each face in mm, and the share of it that has 0.2 in place of 0.13."""
    import dolfinx

    domain = problem.space.domain
    nodes = dolfinx.mesh.entities_to_geometry(domain.mesh, domain.dimension - 1, domain.surfaces[name])
    corners = 1000 * domain.mesh.geometry.x[nodes][:, :, : domain.dimension]
    factors = problem.film_factors.get(name, np.ones(len(corners)))
    return corners, (1 - factors) / (1 - 0.13 / 0.2)


def sheltered_length(problem, name="inside"):
    corners, shares = faces(problem, name)
    return shares @ np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)


def assert_sheltered(problem, stretches, turn):
    import shapely

    corners, shares = faces(problem)
    listed = shapely.MultiLineString(stretches).buffer(1e-5, cap_style="flat")
    segments = shapely.linestrings(corners[:, :2] @ turn.T)
    expected = shapely.length(shapely.intersection(segments, listed)) / shapely.length(segments)
    assert shares == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", FRAMES)
def test_the_frames_of_annex_d_get_their_listed_edges(name):
    side, stretches = FRAMES[name]
    problem = prepared(profile(side))
    assert_sheltered(problem, stretches, np.eye(2))
    assert not problem.warnings


@pytest.mark.parametrize(("degrees", "mirrored"), [(0, True), (90, False), (45, False), (197.3, True)])
def test_a_frame_may_be_turned_and_mirrored(degrees, mirrored):
    side, stretches = FRAMES["D.5"]
    turn = turning(degrees, mirrored)
    assert_sheltered(prepared(profile(side, turn)), stretches, turn)


@pytest.mark.parametrize(("run", "expected"), [(10, math.hypot(10, 20) + 20), (20, 0), (30, 0)])
def test_a_slope_is_a_step_if_it_is_steeper_than_45_degrees(run, expected):
    side = [(0, 60), (80, 60), (80 + run, 40), (300, 40)]
    assert sheltered_length(prepared(profile(side))) == pytest.approx(expected)


def test_a_rounded_step_counts_up_to_where_it_slopes_by_45_degrees():
    arc = [(80 + 10 * math.sin(a), 50 + 10 * math.cos(a)) for a in np.linspace(0, math.pi / 2, 9)]
    face, depth = 10 + 4 * 20 * math.sin(math.pi / 32), 10 + 10 * math.sin(math.pi / 4)
    side = [(0, 60), *arc, (90, 40), (300, 40)]
    assert sheltered_length(prepared(profile(side))) == pytest.approx(face + depth)


def test_the_floor_of_a_groove_is_sheltered_from_both_sides_but_only_once():
    side = [
        (0, 60),
        (80, 60),
        (80, 50),
        (95, 50),
        (95, 60),
        (150, 60),
        (150, 56),
        (161, 56),
        (161, 60),
        (300, 60),
    ]
    assert sheltered_length(prepared(profile(side), size=20)) == pytest.approx(10 + 15 + 10 + 4 * 4)


def test_a_side_with_no_foot_is_no_corner():
    regions = [
        box("inside", [-20, 30], [320, 100]),
        box("outside", [0, -20], [300, 0]),
        box("wood", [0, 0], [300, 60]),
    ]
    assert not prepared(regions).film_factors


def test_a_room_in_two_environments_is_sheltered_as_one():
    regions = profile(D4)
    regions.insert(2, box("edge", [110, 40], [300, 200]))
    problem = prepared(regions, environments=AIRS | {"edge": AIRS["inside"]})
    assert sheltered_length(problem) == pytest.approx(17 + 17)
    assert sheltered_length(problem, "edge") == pytest.approx(37 + 30)


@pytest.mark.parametrize("is_boxes", [True, False])
def test_an_extruded_profile_is_sheltered_as_its_section(is_boxes):
    regions = profile(D4, extrude={"range": [0, 50]})
    if is_boxes:
        parts = [("outside", 0, 300, -20, 0), ("inside", 0, 300, 20, 200), ("wood", 0, 110, 0, 66)]
        parts += [("wood", 26, 110, 66, 83), ("wood", 110, 300, 0, 46)]
        regions = [box(fill, [x0, y0, 0], [x1, y1, 50]) for fill, x0, x1, y0, y1 in parts]
    corners, shares = faces(prepared(regions, size=25))
    spanned = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    assert shares @ spanned / (1 if is_boxes else 2) == pytest.approx(50 * (17 + 17 + 37 + 30))


def test_a_corner_of_two_walls_has_no_plane():
    regions = [
        box("outside", [-20, -20], [500, 500]),
        box("wood", [0, 0], [500, 500]),
        box("inside", [60, 60], [500, 500]),
    ]
    assert any("window in one plane" in text for text in prepared(regions, size=50).warnings)


def test_a_hairline_ledge_parts_neither_a_step_nor_its_foot():
    side = [(0, 83), (110, 83), (110, 50), (110.05, 50), (110.05, 46), (120, 46), (120, 46.05), (300, 46.05)]
    assert sheltered_length(prepared(profile(side))) == pytest.approx(37 + 30, abs=0.2)
