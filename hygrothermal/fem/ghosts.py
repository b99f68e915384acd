"""Exchanging the values of nodes that ranks share."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import dolfinx
from petsc4py import PETSc

from ..base.arrays import Floats


class Ghosts:
    """For vectors with `block` values on each node: the owned nodes first, then the ghosts."""

    def __init__(self, index_map: Any, block: int = 1) -> None:
        self.owned: int = index_map.size_local * block
        self.local: int = self.owned + index_map.num_ghosts * block
        self._scratch = dolfinx.la.vector(index_map, block) if index_map.comm.size > 1 else None
        self._index_map, self._block = index_map, block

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

    def greatest(self, local: Floats) -> Floats:
        """For each owned entry, the greatest value that any rank has."""
        with self._ghosted.localForm() as form:
            form.array[:] = local
        self._ghosted.ghostUpdate(PETSc.InsertMode.MAX_VALUES, PETSc.ScatterMode.REVERSE)
        return self._ghosted.array_r.copy()

    @cached_property
    def _ghosted(self) -> PETSc.Vec:
        """DOLFINx's own vectors can only add or insert."""
        ghosts = self._index_map.ghosts.astype(PETSc.IntType)
        return PETSc.Vec().createGhost(ghosts, (self.owned, None), self._block, self._index_map.comm)
