import math
import pickle
import sys

import numpy as np
import pytest
from mpi4py import MPI
from scipy.spatial.transform import Rotation
from support import launcher, process
from view_shapes import (
    MIRROR,
    SCREEN,
    SQUARE,
    WALL,
    assert_lawful,
    block,
    moved,
    ragged_box,
    traced,
    views_of,
)

from hygrothermal.fem.views.factors import find_views
from hygrothermal.studies.verification.enclosures import (
    arc,
    box,
    extruded,
    joined,
    label_factors,
    patch_labels,
    polygon,
    rectangle,
    sphere,
)
from hygrothermal.studies.verification.view_factors import adjoining_rectangles, facing_rectangles

ASKEW = Rotation.from_rotvec([0.3, 0.5, 0.7]).as_matrix()


def between_mirrors(profile, height, ends):
    """`ends` are rectangles that cover the profile, each by its low corner and its sides."""
    label, parts = profile.labels.max() + 1, [extruded(profile, [0, height / 3, height])]
    for x, y, a, b in ends:
        parts.append(rectangle([x, y, 0], [a, 0, 0], [0, b, 0], 2, label, MIRROR))
        parts.append(rectangle([x, y, height], [0, b, 0], [a, 0, 0], 2, label, MIRROR))
    return joined(*parts)


def test_a_room_of_irregular_triangles_askew_and_far_away():
    walls = moved(ragged_box([4, 3, 2.5], 40), ASKEW, 300.0)
    assert_lawful(walls, views := views_of(walls))
    assert len(views.sizes) < 1500
    factors = label_factors(walls, views)
    assert not np.diag(factors).any()
    assert factors[4, 5] == pytest.approx(facing_rectangles(4, 3, 2.5), rel=1e-3)
    assert factors[0, 1] == pytest.approx(facing_rectangles(3, 2.5, 4), rel=1e-3)
    assert factors[4, 0] == pytest.approx(adjoining_rectangles(4, 2.5, 3), rel=1e-3)


def test_each_patch_of_a_ragged_floor_has_its_own_view_of_the_ceiling():
    walls = ragged_box([1, 1, 1], 30)
    views = views_of(walls)
    floor, labels = walls.labels == 4, patch_labels(walls, views)
    centres = walls.corners[floor].mean(axis=1)
    at_points = 0  # the closed form from a point to a rectangle with a corner above it
    for x in (centres[:, 0], 1 - centres[:, 0]):
        for y in (centres[:, 1], 1 - centres[:, 1]):
            p, q = np.hypot(1, x), np.hypot(1, y)
            at_points += (x / p * np.arctan(y / p) + y / q * np.arctan(x / q)) / (2 * np.pi)
    expected = np.bincount(views.patches[floor], at_points * walls.sizes[floor], len(labels))
    assert views.exchange[labels == 4][:, labels == 5].sum(axis=1) == pytest.approx(
        expected[labels == 4], rel=0.015
    )


def test_furniture_casts_its_shadows():
    def room(cuts):
        table = block([0.5, 0.5, 0.7], [2.5, 1.5, 0.72], cuts)
        chest = moved(block([-0.3, -0.4, -0.5], [0.3, 0.4, 0.5], cuts, 12), ASKEW, [2.7, 2, 1.4])
        return joined(box([0, 0, 0], [4, 3, 2.5], 2 * cuts), table, chest)

    assert_lawful(walls := room(2), views := views_of(walls))
    for label in (4, 6, 11, 13):
        assert label_factors(walls, views)[label] == pytest.approx(traced(room(1), label), abs=4e-3)


def test_open_surfaces_are_shaded_by_screens_and_by_backs():
    floor = rectangle([0, 0, 0], [2, 0, 0], [0, 2, 0], 3, 0)
    ceiling = rectangle([0, 0, 1], [0, 2, 0], [2, 0, 0], 2, 1)
    shelf = rectangle([0.2, 0.2, 0.4], [0.7, 0, 0], [0, 1, 0], 1, 2)
    screen = rectangle([1.2, 0.5, 0.6], [0, 1, 0], [0.5, 0, 0], 1, 3, SCREEN)
    mirror = rectangle([0, 0, 0], [0, 2, 0], [0, 0, 1], 2, 4, MIRROR)
    walls = joined(floor, ceiling, shelf, screen, mirror, is_closed=False)
    assert_lawful(walls, views := views_of(walls))
    for label in range(3):
        assert label_factors(walls, views)[label] == pytest.approx(traced(walls, label), abs=4e-3)


@pytest.mark.parametrize("height", [0.1, 2.0])
def test_an_extruded_profile_between_mirrors_has_its_factors_in_2d(height):
    profile = polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], 2)
    walls = moved(between_mirrors(profile, height, [(0, 0, 2, 1), (0, 1, 1, 1)]), ASKEW)
    assert_lawful(walls, views := views_of(walls))
    expected = label_factors(profile, views_of(profile))
    assert label_factors(walls, views)[:6, :6] == pytest.approx(expected, abs=3e-4)


def test_curved_quadrilaterals():
    profile = joined(arc(0.08, 16, 0, True), arc(0.14, 16, 1, False))
    walls = between_mirrors(profile, 0.2, [(-0.14, -0.14, 0.28, 0.28)])
    assert_lawful(walls, views := views_of(walls))
    factors = label_factors(walls, views)
    assert factors[0, 0] == 0
    assert factors[1, 1] == pytest.approx(1 - 0.08 / 0.14, rel=1e-3)


def test_the_creases_between_triangles_give_a_convex_patch_no_view_of_itself():
    pipe = extruded(arc(1, 24, 0, True), np.linspace(0, 0.6, 5))
    turns = 0.7 * np.stack([pipe.corners, pipe.middles])[..., 2]
    points = np.stack([pipe.corners, pipe.middles])
    twisted = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * turns)
    points[..., 0], points[..., 1] = twisted.real, twisted.imag
    walls = pipe._replace(corners=points[0], middles=points[1], normals=points[1].mean(axis=1) * [1, 1, 0])
    views = views_of(walls._replace(is_closed=False))
    assert not np.diag(views.exchange).any()
    assert views.exchange.sum() < 2e-3 * views.sizes.sum()


def test_a_mirror_with_air_behind_its_plane():
    stub = block([0.3, 0.3, 0.3], [0.7, 0.7, 0.6], 2)
    stub = stub._replace(kinds=np.where(stub.labels == 11, MIRROR, WALL))
    walls = joined(box([0, 0, 0], [1, 1, 1], 2, kinds=[MIRROR] + [WALL] * 5), stub)
    assert_lawful(walls, views := views_of(walls))
    assert label_factors(walls, views)[5] == pytest.approx(traced(walls, 5), abs=4e-3)


def test_a_large_face_before_many_small_ones():
    ball = moved(sphere(0.2, 3, 6, True), np.eye(3), 0.5)
    walls = joined(ragged_box([1, 1, 1], 1), ball)
    # The ball's flat triangles have 1 % less area than it has, which the large faces see before the fit.
    assert_lawful(walls, views := views_of(walls), defect=1e-2)
    factors = label_factors(walls, views)
    assert factors[6, :6] == pytest.approx(1 / 6, rel=1e-3)
    assert factors[0, 6] == pytest.approx(4 * math.pi * 0.2**2 / 6, rel=1e-3)


ON_RANKS = """
import pickle, sys
import hygrothermal.base.stack
from mpi4py import MPI
from hygrothermal.base.errors import InputError
from hygrothermal.fem.views.factors import find_views

comm = MPI.COMM_WORLD
good, bad = pickle.load(open("walls.pickle", "rb"))
try:
    find_views(bad, comm)
except InputError as error:
    pickle.dump((find_views(good, comm), str(error)), open(f"{comm.rank}.pickle", "wb"))
"""


def test_every_rank_gets_the_views_of_one_rank_and_the_same_error(tmp_path):
    duct = box([0, 0, 0], [1, 2, 1], 2, kinds=[MIRROR] + [WALL] * 5)
    good = [polygon(SQUARE, 5), duct, polygon(SQUARE[:3], 9), box([0, 0, 0], [1, 2, 3], 3)]
    crowded = polygon(SQUARE, 400)
    bad = [good[0], crowded._replace(labels=np.arange(1600))]
    (tmp_path / "walls.pickle").write_bytes(pickle.dumps((good, bad)))
    done = process([*launcher(3), sys.executable, "-c", ON_RANKS], cwd=tmp_path, timeout=120)
    assert done.returncode == 0, done.stderr
    expected = find_views(good, MPI.COMM_SELF)
    for rank in range(3):
        found, error = pickle.loads((tmp_path / f"{rank}.pickle").read_bytes())
        assert "patches" in error
        for views, alone in zip(found, expected, strict=True):
            assert all(np.array_equal(*pair) for pair in zip(views, alone, strict=True))
