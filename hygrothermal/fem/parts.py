"""Finding the pieces of a construction that nothing joins."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from .space import Space


def unreached(space: Space, anchors: Ints) -> Floats | None:
    """A place in a piece that has none of the owned nodes `anchors`; None if every piece has one."""
    piece = _local_pieces(space.cell_nodes, len(space.global_nodes))
    reached = np.zeros(len(piece))
    reached[anchors] = 1
    count = -1
    while count != (count := space.comm.allreduce(int(reached[: space.size].sum()))):
        reached = np.isin(piece, piece[reached > 0]).astype(float)
        reached = space.with_ghosts(np.sign(space.collect(reached)))
    missing, place = space.peak(1 - reached[: space.size])
    return place if missing > 0 else None


def _local_pieces(cells: Ints, count: int) -> Ints:
    """The lowest node of each node's piece, by hooking roots together and jumping to them."""
    root = np.arange(count)
    while len(cells):
        roots = root[cells]
        lowest = roots.min(axis=1)
        split = roots.max(axis=1) > lowest
        cells = cells[split]
        np.minimum.at(root, roots[split].ravel(), np.repeat(lowest[split], roots.shape[1]))
        while not np.array_equal(root, above := root[root]):
            root = above
    return root
