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
_MUMPS_CONTROLS = {6: 0, 8: 7}  # each matrix gets a scaling of its own, as the first is of a fluid at rest
_LEAST_PIVOT = 1e-4  # over the largest entry in its column. GMRES makes up for the digits that this loses
_SPARE_ROOM = 50  # %, for delayed pivots
_OUT_OF_ROOM, _MOST_TRIES = (-8, -9, -17, -20), 6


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
        self._spare_room = _SPARE_ROOM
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
        self._ksp = self._new_solver()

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

    def _new_solver(self) -> PETSc.KSP:
        ksp = PETSc.KSP().create(self._comm)
        ksp.setType(PETSc.KSP.Type.GMRES)
        ksp.setGMRESRestart(_MOST_ITERATIONS // 3)
        ksp.setOperators(
            PETSc.Mat().createPython(self._sizes, self._product, self._comm), self._product.matrix
        )
        ksp.pc.setType(PETSc.PC.Type.LU)
        ksp.pc.setFactorSolverType(PETSc.Mat.SolverType.MUMPS)
        ksp.pc.setFactorSetUpSolverType()
        factors = ksp.pc.getFactorMatrix()
        for control, value in (_MUMPS_CONTROLS | {14: self._spare_room}).items():
            factors.setMumpsIcntl(control, value)
        factors.setMumpsCntl(1, _LEAST_PIVOT)
        return ksp

    def _factorise(self) -> None:
        for _ in range(_MOST_TRIES):
            pc = self._ksp.pc
            pc.setReusePreconditioner(False)
            pc.setUp()
            pc.setReusePreconditioner(True)
            if (error := pc.getFactorMatrix().getMumpsInfog(1)) >= 0:
                self._is_stale, self._is_current = False, True
                self.factorisations += 1
                return
            self._spare_room *= 2 if error in _OUT_OF_ROOM else 1
            self._ksp.destroy()  # one that has failed takes no further matrix
            self._ksp, self._is_stale = self._new_solver(), True
            if error not in _OUT_OF_ROOM:
                break
        raise NoConvergence(f"the direct solver stopped with MUMPS's error {error}")

    def _iterate(self, tolerance: float, most: int) -> bool:
        self._ksp.setTolerances(rtol=tolerance, max_it=most)
        self._ksp.solve(self._right, self._solution)
        self.iterations += self._ksp.getIterationNumber()
        return bool(self._ksp.getConvergedReason() > 0)
