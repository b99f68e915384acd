"""Cutting groups of faces in two, again and again: first by their normals, then across their longest side."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...base.arrays import Floats, Ints
from .walls import Walls

_TIE = 1e-6  # keeps rounding from deciding on a regular grid
_SLACK = 0.2  # a group may be longer than wanted by this share


class Cuts(NamedTuple):
    """One round of cuts. A row for each group."""

    features: Ints
    """What is compared: a component of the normal or, after those, of the place."""
    limits: Floats
    """Infinite where the group stays whole."""
    renumbered: Ints
    """The number of the part up to the limit. The part beyond has the next."""


class Division(NamedTuple):
    groups: Ints
    """Of each face, in the end."""
    first_groups: Ints
    rounds: list[Cuts]


def divide(walls: Walls, lengths: Floats, spread: float) -> Division:
    """Until no group is longer than any of its faces wants, and no component of its normals spreads further."""
    dimension = walls.normals.shape[1]
    features = np.column_stack([walls.normals, walls.corners.mean(axis=1)])
    lows = np.column_stack([features, np.ptp(walls.corners, axis=1), lengths])
    edges = walls.corners.min(axis=1)
    first_groups: Ints = np.unique(walls.labels, return_inverse=True)[1]
    groups = first_groups
    faces, rounds = np.arange(len(groups)), list[Cuts]()
    while True:
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], np.arange(groups.max() + 1))
        low, high = np.minimum.reduceat(lows[order], starts), np.maximum.reduceat(features[order], starts)
        cuts = _cuts(low, high, spread)
        if np.isinf(cuts.limits).all():
            return Division(groups, first_groups, rounds)
        if dimension == 3:
            cuts = _along_edges(cuts, edges[order], groups[order], starts, low, high)
        rounds.append(cuts)
        groups = cuts.renumbered[groups] + (features[faces, cuts.features[groups]] > cuts.limits[groups])


def _cuts(low: Floats, high: Floats, spread: float) -> Cuts:
    """`high` has the greatest features of each group. `low` has the least, then the shortest sides and length."""
    dimension = high.shape[1] // 2
    ranges = high - low[:, : 2 * dimension]
    turns, spans = ranges[:, :dimension], ranges[:, dimension:]
    extents = spans + low[:, 2 * dimension : -1]
    # A group that is one face wide cannot be cut that way, however long the face.
    parts = np.where(spans > extents / 4, np.ceil(extents / low[:, -1:] - _SLACK - _TIE), 1)
    is_bent = turns.max(axis=1) > spread
    counts = np.where(is_bent, 2, np.maximum(parts.max(axis=1), 1))
    turns = turns + _TIE * np.arange(dimension)
    features = np.where(is_bent, turns.argmax(axis=1), dimension + parts.argmax(axis=1))
    each, is_cut = np.arange(len(low)), counts > 1
    limits = low[each, features] + (counts // 2 / counts + _TIE) * ranges[each, features]
    return Cuts(features, np.where(is_cut, limits, np.inf), each + np.cumsum(is_cut) - is_cut)


def _along_edges(cuts: Cuts, edges: Floats, groups: Ints, starts: Ints, low: Floats, high: Floats) -> Cuts:
    """Move each cut on to where a face begins, so that on a grid it goes through none. The faces are in order."""
    places = edges[np.arange(len(groups)), cuts.features[groups] % 3]
    misses = np.abs(places - cuts.limits[groups])
    is_nearest = misses == np.minimum.reduceat(misses, starts)[groups]
    limits = np.maximum.reduceat(np.where(is_nearest, places, -np.inf), starts)
    each = np.arange(len(starts))
    is_moved = (cuts.features >= 3) & np.isfinite(cuts.limits)
    is_moved &= (low[each, cuts.features] < limits) & (limits < high[each, cuts.features])
    return cuts._replace(limits=np.where(is_moved, limits, cuts.limits))


def connected_parts(corners: Floats, groups: Ints) -> Ints:
    """The parts of the groups whose faces hang together by their corners."""
    count, corner_count, dimension = corners.shape
    faces = np.repeat(np.arange(count), corner_count)
    keys = np.column_stack([np.floor(corners.reshape(-1, dimension) * 1e9 + 0.37), groups[faces]])
    order = np.lexsort(keys.T)
    is_shared = ~np.diff(keys[order], axis=0).any(axis=1)
    pairs = faces[order[:-1][is_shared]], faces[order[1:][is_shared]]
    graph = csr_array((np.ones(len(pairs[0])), pairs), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], int)
