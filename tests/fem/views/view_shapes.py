"""Walls for the tests of view factors, and a plain ray tracer to judge them by."""

import numpy as np
from mpi4py import MPI
from scipy.spatial import Delaunay
from scipy.stats import qmc

from hygrothermal.fem.views.factors import find_views
from hygrothermal.fem.views.walls import Kind, Walls
from hygrothermal.studies.verification.enclosures import box, joined

WALL, MIRROR, SCREEN = Kind
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def views_of(walls):
    return find_views([walls], MPI.COMM_SELF)[0]


def assert_lawful(walls, views, defect=1e-3):
    radiates = walls.kinds == WALL
    assert ((views.patches >= 0) == radiates).all()
    assert np.allclose(views.sizes, np.bincount(views.patches[radiates], walls.sizes[radiates]), 1e-13, 0)
    assert len(set(zip(views.patches[radiates], walls.labels[radiates], strict=True))) == len(views.sizes)
    assert (views.exchange == views.exchange.T).all()
    assert (views.exchange >= 0).all()
    sums = views.exchange.sum(axis=1) / views.sizes
    assert sums.max() < 1 + 1e-12
    if walls.is_closed and SCREEN not in walls.kinds:
        assert sums.min() > 1 - 1e-12
    assert views.defect < defect


def moved(walls, matrix, shift=0.0):
    """`matrix` is orthogonal."""
    corners, middles = walls.corners @ matrix + shift, walls.middles @ matrix + shift
    return walls._replace(corners=corners, middles=middles, normals=walls.normals @ matrix)


def block(low, high, cuts=1, label=6):
    """A solid, with the air outside."""
    walls = box(low, high, cuts, label)
    return walls._replace(normals=-walls.normals)


def ragged_box(high, cuts, kinds=WALL):
    """As `box`, but of irregular triangles."""
    random = np.random.default_rng(0)
    points = np.stack(np.meshgrid(*[np.linspace(0, 1, cuts + 1)] * 2), axis=-1).reshape(-1, 2)
    is_inner = ((points > 0) & (points < 1)).all(axis=1)
    points[is_inner] += random.uniform(-0.4, 0.4, (is_inner.sum(), 2)) / cuts
    shares = points[Delaunay(points).simplices]
    whole, sides = box([0, 0, 0], high, 1, kinds=kinds), []
    for side, (a, b, _, d) in enumerate(whole.corners):
        corners = a + shares @ [b - a, d - a]
        sizes = np.linalg.norm(np.cross(*(corners[:, k] - corners[:, 0] for k in (1, 2))), axis=1) / 2
        middles, each = (corners + np.roll(corners, -1, axis=1)) / 2, np.full(len(sizes), side)
        sides.append(Walls(corners, middles, whole.normals[each], sizes, whole.kinds[each], each, True))
    return joined(*sides)


def traced(walls, label, count=2**14):
    """The view factors from one label to each, by rays. The faces are segments or rectangles."""
    faces = np.flatnonzero(walls.labels == label)
    samples = qmc.Sobol(5, seed=0).random(count)
    shares = np.cumsum(walls.sizes[faces]) / walls.sizes[faces].sum()
    face = faces[np.searchsorted(shares, samples[:, 0])]
    origins = walls.corners[:, 0]
    sides = (walls.corners - origins[:, None])[:, [1] if origins.shape[1] == 2 else [1, 3]]
    starts = origins[face] + np.einsum("rs,rsx->rx", samples[:, 1 : 1 + sides.shape[1]], sides[face])
    tangents = sides[face] / np.linalg.norm(sides[face], axis=2, keepdims=True)
    if sides.shape[1] == 1:
        across = 2 * samples[:, 3:4] - 1
    else:
        turn = 2 * np.pi * samples[:, 4:]
        across = np.sqrt(samples[:, 3:4]) * np.hstack([np.cos(turn), np.sin(turn)])
    rays = np.einsum("rs,rsx->rx", across, tangents)
    rays += np.sqrt(1 - (across**2).sum(axis=1, keepdims=True)) * walls.normals[face]
    counts = np.zeros(walls.labels.max() + 1)
    while len(rays):
        slopes = rays @ walls.normals.T
        distances = ((origins * walls.normals).sum(axis=1) - starts @ walls.normals.T) / slopes
        for side in sides.transpose(1, 0, 2):
            along = starts @ side.T + distances * (rays @ side.T) - (origins * side).sum(axis=1)
            distances[(along < 0) | (along > (side**2).sum(axis=1)) | (distances < 1e-10)] = np.inf
        met, distance = distances.argmin(axis=1), distances.min(axis=1)
        slope = slopes[np.arange(len(met)), met]
        is_front = np.isfinite(distance) & (slope < 0)
        np.add.at(counts, walls.labels[met[is_front & (walls.kinds[met] == WALL)]], 1)
        on = is_front & (walls.kinds[met] == MIRROR)
        starts = starts[on] + distance[on, None] * rays[on]
        rays = rays[on] - 2 * slope[on, None] * walls.normals[met[on]]
    return counts / count
