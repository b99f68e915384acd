"""Linear systems that are a sparse matrix and a little more, such as radiation across a cavity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from petsc4py import PETSc

from ..base.arrays import Floats
from ..fem.matrices import Sparse
from .linear import LinearChoice, LinearSolver

_FINEST_TOLERANCE = 2e-2  # Newton's method gains no more in an iteration, as convection lags behind
_MOST_ITERATIONS = 1000
_SLOW = 20  # iterations in one solve, after which the preconditioner is renewed


class Extended(Sparse):
    """`mat` is near enough to the whole to precondition it. `rest` applies the difference."""

    def __init__(self, near: Sparse, rest: Callable[[Floats], Floats]) -> None:
        super().__init__(near.mat)
        self._near, self._rest = near, rest

    def __matmul__(self, values: Floats) -> Floats:
        return self._near @ values + self._rest(values)


class _Product:
    matrix: Sparse

    def mult(self, _: Any, given: PETSc.Vec, result: PETSc.Vec) -> None:
        result.array[:] = self.matrix @ given.array_r


class ExtendedSolver:
    """GMRES on an Extended matrix. A steady solve keeps its first preconditioner for as long as that serves."""

    is_direct = False

    def __init__(self, choice: LinearChoice, size: int, symmetric: bool = True) -> None:
        """`size` is the count of this rank's unknowns. `symmetric` is said of the matrix that preconditions."""
        self._product, self._is_stepping = _Product(), choice.stepping
        operator = PETSc.Mat().createPython(((size, None), (size, None)), self._product, choice.comm)
        krylov = {"ksp_type": "gmres", "ksp_max_it": _MOST_ITERATIONS, "ksp_gmres_restart": 60}
        self._solver = LinearSolver(replace(choice, overrides=choice.overrides | krylov), symmetric, operator)
        self._near: Sparse | None = None
        self._is_stale = True
        self.iterations = self.factorisations = 0

    def use(self, matrix: Sparse) -> None:
        self._product.matrix = matrix
        if self._near is None:
            self._near = matrix.copy()
        if self._is_stale or self._is_stepping:
            self._near.assign(matrix)
            self._solver.use(self._near)
            self._is_stale = False
            self.factorisations += 1

    def distrust(self) -> None:
        """Newton's method takes many iterations here, whatever the preconditioner."""

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """Raises NoConvergence."""
        solution = self._solver.solve(right, max(tolerance, _FINEST_TOLERANCE))
        self._is_stale = self._solver.iterations - self.iterations > _SLOW
        self.iterations = self._solver.iterations
        return solution
