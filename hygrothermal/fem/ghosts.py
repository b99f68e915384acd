"""Exchanging the values of nodes that ranks share."""

from __future__ import annotations

from typing import Any

import dolfinx

from ..base.arrays import Floats


class Ghosts:
    """For vectors with `block` values on each node: the owned nodes first, then the ghosts."""

    def __init__(self, index_map: Any, block: int = 1) -> None:
        self.owned: int = index_map.size_local * block
        self.local: int = self.owned + index_map.num_ghosts * block
        self._scratch = dolfinx.la.vector(index_map, block) if index_map.comm.size > 1 else None

    def extend(self, owned: Floats) -> Floats:
        """Extend a field to the nodes that other ranks own."""
        if self._scratch is None:
            return owned
        self._scratch.array[: self.owned] = owned
        self._scratch.scatter_forward()
        return self._scratch.array.copy()

    def collect(self, local: Floats) -> Floats:
        """Add what was assembled on ghosts to their owners."""
        if self._scratch is None:
            return local
        self._scratch.array[:] = local
        self._scratch.scatter_reverse(dolfinx.la.InsertMode.add)
        return self._scratch.array[: self.owned].copy()
