"""Gathering faces into patches, whose size follows the width of the air before them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from .walls import Walls

_FINEST = {2: 1 / 16, 3: 1 / 10}  # a patch's length by the width of the air, where that many are affordable
_SPREAD = {2: 0.26, 3: 0.35}  # of any component of the normals in a patch: about 15 and 20 degrees
_TIE = 1e-6  # keeps rounding from deciding on a regular grid


class Allowance(NamedTuple):
    usual: int
    """About as many patches as are made, unless they would then be longer than the air is wide."""
    most: int


def gather(walls: Walls, widths: Floats, allowance: Allowance) -> Ints:
    """The patch of each face. All of these radiate, and `widths` says how far each looks straight ahead."""
    dimension = walls.normals.shape[1]
    widths = _bounded(widths, walls.sizes)
    squares = float((walls.sizes / widths ** (dimension - 1)).sum())

    def share_for(count: float) -> float:
        return float((squares / count) ** (1 / (dimension - 1)))

    share = max(_FINEST[dimension], min(share_for(allowance.usual), 1.0), share_for(2 * allowance.most))
    labels = np.unique(walls.labels, return_inverse=True)[1]
    spread = _SPREAD[dimension]
    while True:
        patches = _divided(walls, labels, share * widths, spread)
        connected = _connected(walls.corners, patches)
        if connected.max() < allowance.most:
            return connected
        # Only on a rough wall do faces that do not touch have to share a patch.
        if patches.max() < allowance.most // 2:
            return patches
        if share * widths.min() > 2:
            break
        share *= 1.15 if patches.max() < 2 * allowance.most else 1.6
        spread = min(1.1 * spread, 2 * _SPREAD[dimension])
    if patches.max() < allowance.most:
        return patches
    raise InputError(
        "geometry",
        f"the walls round a body of air need {patches.max() + 1:,} patches for their radiation, one for each "
        f"surface and direction, and the limit is {allowance.most:,}. Simplify the walls, or divide the air.",
    )


def _bounded(widths: Floats, sizes: Floats) -> Floats:
    """The end of a slot counts as no wider than the rest, and the tip of a wedge as not endlessly narrow."""
    widths = np.minimum(widths, 1.0)
    mean = float(np.average(widths, weights=sizes))
    return np.clip(widths, mean / 100, mean)


def _divided(walls: Walls, groups: Ints, lengths: Floats, spread: float) -> Ints:
    """Cut the groups in two, again and again: first by their normals, then across their longest side."""
    dimension = walls.normals.shape[1]
    centres = walls.corners.mean(axis=1)
    features = np.column_stack([walls.normals, centres])
    lows = np.column_stack([features, walls.corners.min(axis=1), lengths])
    highs = np.column_stack([features, walls.corners.max(axis=1), lengths])
    faces = np.arange(len(groups))
    while True:
        order = np.argsort(groups, kind="stable")
        starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
        low, high = np.minimum.reduceat(lows[order], starts), np.maximum.reduceat(highs[order], starts)
        turns, spans, extents, _ = np.split(high - low, dimension * np.arange(1, 4), axis=1)
        # A group that is one face wide cannot be cut that way, however long the face.
        parts = np.where(spans > extents / 4, np.ceil(extents / low[:, -1:] - _TIE), 1)
        is_bent = turns.max(axis=1) > spread
        is_cut = is_bent | (parts.max(axis=1) > 1)
        if not is_cut.any():
            return groups
        bias = _TIE * np.arange(dimension)
        feature = np.where(is_bent, (turns + bias).argmax(axis=1), dimension + parts.argmax(axis=1))
        count = np.where(is_bent, 2, np.maximum(parts.max(axis=1), 2))
        each = np.arange(len(starts))
        cuts = low[each, feature] + (count // 2 / count + _TIE) * (high - low)[each, feature]
        is_beyond = is_cut[groups] & (features[faces, feature[groups]] > cuts[groups])
        groups = (each + np.cumsum(is_cut) - is_cut)[groups] + is_beyond
        if len(np.unique(groups)) <= groups.max():  # rounding left a half empty
            return np.unique(groups, return_inverse=True)[1]


def _connected(corners: Floats, patches: Ints) -> Ints:
    """The parts of the patches whose faces hang together by their corners."""
    count, corner_count, dimension = corners.shape
    faces = np.repeat(np.arange(count), corner_count)
    keys = np.column_stack([np.floor(corners.reshape(-1, dimension) * 1e9 + 0.37), patches[faces]])
    order = np.lexsort(keys.T)
    is_shared = ~np.diff(keys[order], axis=0).any(axis=1)
    pairs = faces[order[:-1][is_shared]], faces[order[1:][is_shared]]
    graph = csr_array((np.ones(len(pairs[0])), pairs), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], int)
