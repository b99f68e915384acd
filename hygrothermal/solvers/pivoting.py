"""Linear systems with a saddle point: GMRES, preconditioned by the last matrix that MUMPS factorised."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Floats, Ints
from ..base.parallel import Comm
from .system import NoConvergence

_MOST_ITERATIONS = 300
_PATIENCE = {True: 8, False: 30}  # further iterations that cost as much as a factorisation, cheap or dear
_SPARE_ROOM = 100  # %, for delayed pivots


class _Product:
    """The matrix, and the terms that it does not hold."""

    matrix: PETSc.Mat
    scales: Floats
    rest: Callable[[Floats], Floats] | None = None

    def mult(self, _: Any, given: PETSc.Vec, result: PETSc.Vec) -> None:
        self.matrix.mult(given, result)
        if self.rest:
            result.array[:] += self.rest(self.scales * given.array_r)


class PivotingSolver:
    """Collective. It keeps a factorisation for as long as that is faster than to make another."""

    def __init__(self, comm: Comm, size: int, is_cheap: bool) -> None:
        """`size` is the count of this rank's unknowns. `is_cheap` says whether factorising is, as in 2D."""
        self._comm, self._sizes, self._is_cheap = comm, ((size, None), (size, None)), is_cheap
        self._product, self.has_pattern = _Product(), False
        self._is_stale, self._is_current, self._when_fresh = True, False, 0
        self.iterations = self.factorisations = 0

    def set_pattern(self, rows: Ints, columns: Ints, scales: Floats) -> None:
        """The place of each entry that `use` will give. Those in one place add up, and a negative one is left out.

        `scales` are typical sizes of this rank's unknowns, by which errors are weighed.
        """
        self._kept = np.flatnonzero((rows >= 0) & (columns >= 0))
        matrix = PETSc.Mat().create(self._comm)
        matrix.setSizes(self._sizes)
        matrix.setType(PETSc.Mat.Type.AIJ)
        matrix.setPreallocationCOO(*(part[self._kept].astype(PETSc.IntType) for part in (rows, columns)))
        self._product.matrix, self._product.scales, self.has_pattern = matrix, scales, True
        self._scales, self._right = matrix.createVecs()
        self._scales.array[:] = scales
        self._solution = self._right.duplicate()
        self._ksp = PETSc.KSP().create(self._comm)
        self._ksp.setType(PETSc.KSP.Type.GMRES)
        self._ksp.setGMRESRestart(_MOST_ITERATIONS // 3)
        self._ksp.setOperators(PETSc.Mat().createPython(self._sizes, self._product, self._comm), matrix)
        self._ksp.pc.setType(PETSc.PC.Type.LU)
        self._ksp.pc.setFactorSolverType(PETSc.Mat.SolverType.MUMPS)

    def use(self, entries: Floats, rest: Callable[[Floats], Floats] | None = None) -> None:
        """`rest` applies further terms, which are not factorised."""
        matrix, self._product.rest, self._is_current = self._product.matrix, rest, False
        matrix.setValuesCOO(entries[self._kept], PETSc.InsertMode.INSERT_VALUES)
        matrix.diagonalScale(R=self._scales)

    def distrust(self, is_certain: bool = False) -> None:
        """The next matrix is far from the last. Unless that is certain, a dear factorisation still gets a try."""
        self._is_stale |= is_certain or self._is_cheap

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """`tolerance` is relative. Raises NoConvergence."""
        self._right.array[:] = right
        may_serve = not (self._is_stale or self._is_current)
        if may_serve and self._iterate(tolerance, self._when_fresh + _PATIENCE[self._is_cheap]):
            return self._solution.array_r * self._product.scales
        if not self._is_current:
            self._factorise()
        if not self._iterate(tolerance, _MOST_ITERATIONS):
            self._is_stale = True
            raise NoConvergence("the linear solver did not converge")
        self._when_fresh = self._ksp.getIterationNumber()
        return self._solution.array_r * self._product.scales

    def _factorise(self) -> None:
        pc = self._ksp.pc
        if not self.factorisations:
            pc.setFactorSetUpSolverType()
            pc.getFactorMatrix().setMumpsIcntl(14, _SPARE_ROOM)
        pc.setReusePreconditioner(False)
        pc.setUp()
        pc.setReusePreconditioner(True)
        self._is_stale, self._is_current = False, True
        self.factorisations += 1

    def _iterate(self, tolerance: float, most: int) -> bool:
        self._ksp.setTolerances(rtol=tolerance, max_it=most)
        self._ksp.solve(self._right, self._solution)
        self.iterations += self._ksp.getIterationNumber()
        return bool(self._ksp.getConvergedReason() > 0)
