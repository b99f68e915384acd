"""The linear solver for a network in 2D and 3D."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import anywhere
from ..fem.block_matrices import SparseBlocks
from .linear import LinearChoice, LinearSolver
from .system import NoConvergence

_FINEST_TOLERANCE = 2e-3  # Newton's method needs no more
_DRIFT = 4.0  # the most by which a diagonal entry may differ from the one that was factorised
# In iterations: what it costs to hand the matrix to PETSc and to factorise it, and the most for one solve.
_COST = {"direct": 30, "iterative": 8}
_MOST_ITERATIONS = {"direct": 25, "iterative": 200}
_WHEN_EXTENDED = {"ksp_max_it": 300, "ksp_gmres_restart": 100}
_FILL = {1: 0, 2: 2, 3: 1}  # levels of an incomplete factorisation, by dimension


class LaggedSolver:
    """GMRES on the blocks as they are, preconditioned by older factors for as long as those serve.

    Where incomplete factors fail and complete ones are affordable, it goes on with those.
    """

    is_direct = False

    def __init__(self, choice: LinearChoice, blocks: SparseBlocks, is_extended: bool = False) -> None:
        """Blocks that are extended take more iterations, since the factors know nothing of the rest."""
        self._blocks, self._is_extended = blocks, is_extended
        self.iterations = self.factorisations = 0
        self._is_fresh = False
        self._usual = 0  # the iterations that the factors took when they were new
        self._wasted = 0  # those that they have taken beyond that since
        self._diagonal: Floats | float = 0.0
        self._adopt(choice)

    def use(self, matrix: SparseBlocks) -> None:
        matrix.cut_out_held_rows()
        diagonal = np.abs(matrix.diagonal())
        # GMRES judges its error through the factors, so it is blind to a node that was far stiffer then.
        has_moved = np.any((diagonal > _DRIFT * self._diagonal) | (self._diagonal > _DRIFT * diagonal))
        self._is_fresh = self._wasted >= _COST[self._choice.method] or anywhere(
            self._choice.comm, bool(has_moved)
        )
        if self._is_fresh:
            self._solver.use(matrix.assembled())
            self.factorisations += 1
            self._wasted, self._usual, self._diagonal = 0, 0, diagonal

    def distrust(self) -> None:
        self._wasted = _COST[self._choice.method]

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """Raises NoConvergence."""
        before = self._solver.iterations
        try:
            solution = self._solver.solve(right, max(tolerance, _FINEST_TOLERANCE))
        except NoConvergence:
            if self._is_fresh:
                if self._choice.method == "direct" or not self._choice.can_factorise:
                    raise
                self._adopt(replace(self._choice, requested="direct"))
            self.distrust()
            self.use(self._blocks)
            return self.solve(right, tolerance)
        taken = self._solver.iterations - before
        self.iterations += taken
        self._usual = self._usual or max(taken, 2)
        self._wasted += max(taken - self._usual, 0)
        return solution

    def _adopt(self, choice: LinearChoice) -> None:
        self._choice = choice
        options = {"ksp_type": "gmres", "ksp_max_it": _MOST_ITERATIONS[choice.method]}
        options |= _WHEN_EXTENDED if self._is_extended else {}
        incomplete = {"pc_type": "asm", "pc_asm_overlap": 1, "sub_pc_factor_levels": _FILL[choice.dimension]}
        if choice.comm.size == 1:
            incomplete = {"pc_type": "ilu", "pc_factor_levels": _FILL[choice.dimension]}
        options |= incomplete if choice.method == "iterative" else {}
        self._solver = LinearSolver(replace(choice, overrides=options), False, self._blocks.operator)
        self._wasted = _COST[choice.method]
