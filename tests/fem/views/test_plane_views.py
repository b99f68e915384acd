import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI
from view_shapes import MIRROR, SCREEN, SQUARE, WALL, assert_lawful, moved, traced, views_of

from hygrothermal.base.errors import InputError
from hygrothermal.fem.views.factors import find_views
from hygrothermal.fem.views.walls import Walls
from hygrothermal.studies.verification.enclosures import (
    arc,
    grey_flow,
    joined,
    label_factors,
    patch_labels,
    polygon,
    polyline,
)

SLIVERS = [0, 1e-5, 0.002, 0.3, 0.30001, 0.8, 1]


def layer(kinds, is_closed=True):
    corners = np.array([0.3, 0.1]).reshape(2, 1, 1)
    return Walls(
        corners, corners, np.array([[-1.0], [1.0]]), np.ones(2), np.array(kinds), np.zeros(2, int), is_closed
    )


def star(random, count, radii):
    turns = (np.arange(count) + random.uniform(0, 0.7, count)) * 2 * np.pi / count
    return random.uniform(*radii, (count, 1)) * np.column_stack([np.cos(turns), np.sin(turns)])


def turning(angle):
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


@pytest.mark.parametrize(
    ("kinds", "patches", "exchange"),
    [
        ([WALL, WALL], [0, 1], [[0, 1], [1, 0]]),
        ([MIRROR, WALL], [-1, 0], [[1]]),
        ([WALL, SCREEN], [0, -1], [[0]]),
        ([MIRROR, SCREEN], [-1, -1], []),
    ],
)
def test_a_layer_in_1d(kinds, patches, exchange):
    views = views_of(layer(kinds))
    assert (views.patches.tolist(), views.exchange.tolist()) == (patches, exchange)


def test_the_two_sides_of_a_slab_do_not_see_each_other():
    walls = layer([WALL, WALL], is_closed=False)
    assert not views_of(walls._replace(normals=-walls.normals)).exchange.any()


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(7, 24), st.integers(0, 3))
def test_random_concave_polygons_with_islands(seed, count, island_count):
    random = np.random.default_rng(seed)
    outlines = [star(random, count, (0.6, 2))]
    outlines += [star(random, 5, (0.03, 0.12))[::-1] + 0.2 * turning(2.1 * k)[0] for k in range(island_count)]
    labels = np.cumsum([0, *map(len, outlines)])

    def walls_with(cuts):
        return joined(
            *(polygon(points, cuts, label) for points, label in zip(outlines, labels, strict=False))
        )

    walls = walls_with(SLIVERS)
    views = views_of(walls)
    assert_lawful(walls, views, defect=1e-5)
    assert not np.diag(views.exchange).any()
    for label in random.choice(labels[-1], 2):
        assert label_factors(walls, views)[label] == pytest.approx(traced(walls_with(1), label), abs=3e-3)


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(3, 12))
def test_every_pair_of_a_convex_polygon_has_its_crossed_strings(seed, count):
    points = star(np.random.default_rng(seed), count, (1, 1)) * [1, 0.3]
    walls = polygon(points, SLIVERS)
    walls = walls._replace(labels=np.arange(len(walls.sizes)))
    a, b = (walls.corners @ [1, 1j]).T
    strings = abs(a - a[:, None]) + abs(b - b[:, None]) - abs(a - b[:, None]) - abs(b - a[:, None])
    expected = strings / 2 / walls.sizes[:, None] + np.eye(len(a))
    assert label_factors(walls, views_of(walls)) == pytest.approx(expected, abs=5e-3)


def test_the_view_round_a_corner_follows_the_taut_string():
    walls = polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], 9)
    factors = label_factors(walls, views_of(walls))
    assert factors[1, 4] == 0
    crossed, uncrossed = math.sqrt(8) + math.sqrt(5), 2 + (1 + math.sqrt(2))
    assert factors[1, 5] == pytest.approx((crossed - uncrossed) / 2, abs=2e-5)


def test_neither_the_sense_of_the_faces_nor_their_place_nor_the_unit_matters():
    walls = joined(polygon(SQUARE, 8), polygon([(0.2, 0.2), (0.3, 0.7), (0.6, 0.3)], 3, 4))
    corners = walls.corners.copy()
    corners[::3] = corners[::3, ::-1]
    other = moved(walls._replace(corners=corners), turning(0.4), 5e6)
    other = other._replace(
        corners=other.corners / 1000, middles=other.middles / 1000, sizes=other.sizes / 1000
    )
    assert_lawful(other, views := views_of(other), defect=1e-5)
    assert label_factors(other, views) == pytest.approx(label_factors(walls, views_of(walls)), abs=3e-5)


def test_a_slot_has_patches_as_long_as_it_is_wide_and_sees_its_far_end():
    walls = polygon([(0, 0), (0.2, 0), (0.2, 0.001), (0, 0.001)], 1000)
    views = views_of(walls)
    assert_lawful(walls, views)
    assert views.sizes.max() < 0.0013 and len(views.sizes) < 500
    assert label_factors(walls, views)[1, 3] == pytest.approx(math.hypot(1, 200) - 200, rel=0.03)


def test_a_finely_meshed_square_has_few_patches_and_converges():
    walls = polygon(SQUARE, np.linspace(0, 1, 700) ** 3)
    views = views_of(walls)
    assert len(views.sizes) < 100
    assert grey_flow(walls, views, {0: 0.9, 2: 0.9}, 0) == pytest.approx(0.59383, rel=3e-4)


def test_a_convex_wall_does_not_see_itself():
    walls = joined(arc(0.08, 480, 0, True), arc(0.14, 7, 1, False))
    views = views_of(walls)
    inner = patch_labels(walls, views) == 0
    assert not views.exchange[np.ix_(inner, inner)].any()
    assert_lawful(walls, views, defect=2e-3)


def test_an_open_corner_and_a_screen():
    corner = joined(polyline([(0, 1), (0, 0), (1, 0)], 5), is_closed=False)
    assert_lawful(corner, views := views_of(corner))
    assert label_factors(corner, views)[0, 1] == pytest.approx(1 - math.sqrt(0.5), abs=1e-5)
    screened = joined(corner, polyline([(0, 0), (0.3, 0.3)], 1, 2, SCREEN), is_closed=False)
    assert_lawful(screened, views := views_of(screened))
    expected = (2 * math.hypot(0.3, 0.7) - math.sqrt(2)) / 2
    assert label_factors(screened, views)[0, 1] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("angle", [0, 0.3])
@pytest.mark.parametrize(
    ("points", "kinds"),
    [
        ([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], [WALL, MIRROR, WALL, WALL, MIRROR, WALL]),
        ([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 2), (0, 2)], [WALL] * 6 + [MIRROR, WALL]),
        ([(1, 0), (3, 0), (3, 1.1), (1, 0.4)], [MIRROR, WALL, MIRROR, WALL]),
    ],
)
def test_mirrors_against_rays(points, kinds, angle):
    walls = moved(polygon(points, 6, kinds=kinds), turning(angle))
    assert_lawful(walls, views := views_of(walls))
    label = kinds.index(WALL)
    assert label_factors(walls, views)[label] == pytest.approx(traced(walls, label), abs=3e-3)


def test_a_rough_wall_is_gathered_within_the_limit():
    teeth = np.column_stack([np.linspace(0, 1, 4001), np.arange(4001) % 2 / 4000])
    walls = polygon([*teeth, (1, 1), (0, 1)])
    walls = walls._replace(labels=np.maximum(walls.labels - 3999, 0))
    assert_lawful(walls, views := views_of(walls))
    assert len(views.sizes) <= 1500
    assert label_factors(walls, views)[2, 0] == pytest.approx(math.sqrt(2) - 1, abs=2e-4)


def test_a_missing_face_shows_in_the_defect():
    views = views_of(polyline(SQUARE))
    assert views.defect == pytest.approx(math.sqrt(2) - 1, abs=1e-4)


@pytest.mark.parametrize(
    ("walls", "words"),
    [
        (polygon(SQUARE, 12_501), "at most 50,000"),
        (polygon(star(np.random.default_rng(0), 1600, (1, 2))), "limit of 1,500 patches"),
        (
            polygon([(0, 0), (1e-3, 0), (1e-3, 1), (0, 1)], kinds=[WALL, MIRROR] * 2),
            "longer between its cut ends",
        ),
    ],
)
def test_what_is_past_a_limit_is_refused(walls, words):
    with pytest.raises(InputError, match=words):
        find_views([polygon(SQUARE), walls], MPI.COMM_SELF)


@pytest.mark.parametrize("seed", range(4))
def test_islands_that_touch_at_corners_which_differ_by_rounding(seed):
    squares = [np.add(SQUARE[::-1], corner) for corner in [(1, 1), (2, 2), (3, 1), (1, 3)]]
    walls = joined(polygon(np.multiply(SQUARE, 5), 3), *(polygon(points, 3, 4) for points in squares))
    walls = moved(walls, turning(0.77), 1000.0)
    noise = np.random.default_rng(seed).integers(-2, 3, walls.corners.shape) * 2e-13
    assert_lawful(walls, views_of(walls._replace(corners=walls.corners + noise)), defect=1e-5)


@pytest.mark.parametrize("seed", [17, 31, 37, 117])
def test_among_equal_squares_a_reflected_beam_lands_on_the_right_ones(seed):
    """What is hidden there is often just as wide as what is seen elsewhere, and only reciprocity shows a mix-up."""
    is_air = np.pad(np.random.default_rng(seed).random((9, 9)) < 0.7, 1)
    faces = []
    for cell in np.argwhere(is_air):
        for side, step in enumerate([(0, -1), (1, 0), (0, 1), (-1, 0)]):
            x, y = cell + step
            if not is_air[x, y]:
                ends = cell + np.array([SQUARE[side], SQUARE[(side + 1) % 4]])
                faces.append(polyline(ends, 2, kinds=MIRROR if x == 0 or y == 10 else WALL))
    walls = moved(joined(*faces), turning(0.77))
    assert_lawful(walls, views_of(walls), defect=1e-5)
