"""Making outlines share their corners exactly. THERM stores each polygon apart, in single precision. In mm."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...base.arrays import Floats, Ints
from ...readers.therm.model import Point

TOLERANCE = 0.02
"""THERM's own default for two points to be one."""
_NOISE = 1e-3
_DECIMALS = 4


def welded(rings: Sequence[Sequence[Point]], loose: Sequence[Point]) -> list[Floats]:
    """The closed rings, with near corners made one, and every corner or loose point on a side put into it."""
    sizes = [len(ring) for ring in rings]
    points = np.array([*(corner for ring in rings for corner in ring), *loose])
    points = np.column_stack([_levelled(values) for values in points.T])
    distinct, first, which = np.unique(points, axis=0, return_index=True, return_inverse=True)
    numbers = _leaders(distinct, np.argsort(first))[which.ravel()]
    used = np.unique(numbers)
    tree = shapely.STRtree(shapely.points(distinct[used]))
    return [
        distinct[_with_points_on_sides(ring, distinct, used, tree)]
        for ring in np.split(numbers, np.cumsum(sizes))[:-1]
    ]


def _levelled(values: Floats) -> Floats:
    """Coordinates that differ by noise alone become one, so that upright sides stay upright."""
    levels, which = np.unique(values, return_inverse=True)
    for index in range(1, len(levels)):
        if levels[index] - levels[index - 1] < _NOISE:
            levels[index] = levels[index - 1]
    return levels.round(_DECIMALS)[which] + 0.0


def _leaders(points: Floats, order: Ints) -> Ints:
    """For each point, the one that stands for it. Near points form no chain, so none moves far."""
    tree, leaders = KDTree(points), np.full(len(points), -1)
    for index in order:
        if leaders[index] < 0:
            near = np.array(tree.query_ball_point(points[index], TOLERANCE))
            leaders[near[leaders[near] < 0]] = index
    return leaders


def _with_points_on_sides(ring: Ints, points: Floats, used: Ints, tree: shapely.STRtree) -> list[int]:
    corners = []
    for start, end in zip(ring, np.roll(ring, -1), strict=True):
        if start == end:
            continue
        span = points[end] - points[start]
        side = shapely.LineString(points[[start, end]])
        near = np.setdiff1d(used[tree.query(side, "dwithin", TOLERANCE)], [start, end])
        shares = (points[near] - points[start]) @ span / (span @ span)
        is_between = (shares > 0) & (shares < 1)
        corners += [start, *near[is_between][np.argsort(shares[is_between])]]
    return corners


def without_straight_corners(corners: Sequence[Point]) -> list[Point]:
    """Drop the corners within an upright or level side. On a slope they stay, since they are rounded."""
    kept = list(corners[:1])
    for corner, following in zip(corners[1:], corners[2:], strict=False):
        if not any(kept[-1][axis] == corner[axis] == following[axis] for axis in (0, 1)):
            kept.append(corner)
    return [*kept, corners[-1]]
