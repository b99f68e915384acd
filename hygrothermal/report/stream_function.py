"""Streamlines of a flow on a plane, as the contours of its stream function.

Traced lines drift, and so spiral in a closed cell and run into walls. Contours cannot: psi has one value
all along a wall. It is fitted to the velocity by least squares, with u = d psi / dy and v = -d psi / dx.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.graphs import connected


class StreamFunction(NamedTuple):
    values: Floats
    """At each point, in m²/s."""
    bodies: Ints
    """For each triangle, the connected body of air that it lies in, counted from 0."""
    misfits: Floats
    """For each body, the share of the velocity that it leaves unexplained."""


class Pieces(NamedTuple):
    """Straight pieces of streamlines."""

    ends: Floats
    """The upstream and the downstream end of each."""
    triangles: Ints


def doubled_areas(corners: Floats) -> Floats:
    """Of triangles; positive for those that run anticlockwise."""
    return np.linalg.det(corners[:, 1:] - corners[:, :1])


def fit_stream_function(points: Floats, triangles: Ints, velocity: Floats, walls: Ints) -> StreamFunction:
    """`velocity` is the mean in each anticlockwise triangle, and `walls` are the edges that nothing crosses."""
    from scipy import sparse  # late, as few results have a flow
    from scipy.sparse.linalg import spsolve

    corners = points[triangles]
    doubled = doubled_areas(corners)
    # The curl of a corner's hat function runs along the opposite side.
    curls = (np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)) / doubled[:, None, None]
    unknowns = np.unique(connected(walls, len(points)), return_inverse=True)[1]
    bodies = np.unique(connected(triangles, len(points))[triangles[:, 0]], return_inverse=True)[1]
    weights = np.sqrt(doubled)
    rows = np.broadcast_to(np.arange(2 * len(triangles)).reshape(-1, 1, 2), curls.shape)
    columns = np.broadcast_to(unknowns[triangles][:, :, None], curls.shape)
    curl = sparse.csc_array(
        ((curls * weights[:, None, None]).ravel(), (rows.ravel(), columns.ravel())),
        (2 * len(triangles), unknowns.max() + 1),
    )
    anchors = unknowns[triangles[np.unique(bodies, return_index=True)[1], 0]]
    free = np.setdiff1d(unknowns[triangles], anchors)
    wanted, solution = (velocity * weights[:, None]).ravel(), np.zeros(curl.shape[1])
    if len(free):
        solution[free] = spsolve((curl[:, free].T @ curl[:, free]).tocsc(), curl[:, free].T @ wanted)
    left, whole = (np.bincount(np.repeat(bodies, 2), part**2) for part in (curl @ solution - wanted, wanted))
    return StreamFunction(solution[unknowns], bodies, np.sqrt(left / np.maximum(whole, 1e-300)))


def contours(points: Floats, triangles: Ints, values: Floats, count: int) -> Pieces:
    """At even steps of a stream function, so that the same flow passes between any two."""
    at_corners = values[triangles]
    levels = at_corners.min() + np.ptp(at_corners) * (np.arange(count) + 0.49) / count  # 0.5 may be a wall's
    ends, crossed = [], []
    for level in levels:
        is_above = at_corners > level
        is_next_above = np.roll(is_above, -1, axis=1)
        own = np.flatnonzero((is_above != is_next_above).any(axis=1))
        # The flow has the higher values on its left.
        sides = np.column_stack(
            [(is_above & ~is_next_above)[own].argmax(1), (~is_above & is_next_above)[own].argmax(1)]
        )
        first, second = (triangles[own[:, None], side % 3] for side in (sides, sides + 1))
        shares = (level - values[first]) / (values[second] - values[first])
        ends.append(points[first] + shares[:, :, None] * (points[second] - points[first]))
        crossed.append(own)
    return Pieces(np.concatenate(ends), np.concatenate(crossed))
