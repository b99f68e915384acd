"""The direct solver for nodes in a line. In 1D, calling PETSc would cost more than the solve itself."""

from __future__ import annotations

import numpy as np
from mpi4py import MPI

from ..base.arrays import Floats
from ..fem.block_matrices import Chain


class ChainSolver:
    """Every rank solves the whole chain, and keeps its own rows."""

    is_direct = True

    def __init__(self, chain: Chain) -> None:
        self.iterations = self.factorisations = 0
        network = chain.network
        self._vector, self._comm = chain.vector, network.space.comm
        self._engine, self._loops, self._pointer = network.engine, network.loops, network.pointer
        self._is_shared = self._comm.size > 1

    def use(self, matrix: Chain) -> None:
        """Factorise the chain, in place."""
        self.factorisations += 1
        if self._is_shared:
            self._comm.Allreduce(MPI.IN_PLACE, matrix.blocks)
        self._loops.factorise_chain(self._engine)

    def distrust(self) -> None:
        """It takes no short cuts."""

    def solve(self, right: Floats, tolerance: float) -> Floats:
        solution = np.empty(len(right))
        if self._is_shared:
            self._vector[:] = 0.0
        self._loops.enter_chain(self._engine, self._pointer(right))
        if self._is_shared:
            self._comm.Allreduce(MPI.IN_PLACE, self._vector)
        self._loops.solve_chain(self._engine, self._pointer(solution))
        return solution
