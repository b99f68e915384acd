"""Connected pieces of a graph."""

from __future__ import annotations

import numpy as np

from .arrays import Ints


def connected(cells: Ints, count: int) -> Ints:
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
