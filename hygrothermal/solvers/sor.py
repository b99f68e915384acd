"""Successive over-relaxation, through PETSc's SOR."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Floats, Ints
from ..base.parallel import total
from ..fem.matrices import Sparse
from .linear import LinearChoice, LinearSolver
from .system import NoConvergence

_BATCH = 10  # sweeps between looks at the residual


class Relaxation:
    """Stands in for a LinearSolver. `order` lists this rank's free unknowns in the order of a sweep."""

    def __init__(self, choice: LinearChoice, order: Ints, factor: float | None, limit: int | None) -> None:
        self.choice, self.order, self.factor = choice, order, factor
        self.limit = limit or 200 * int(math.sqrt(choice.unknowns)) + 10_000
        self.iterations = 0

    def use(self, matrix: Sparse) -> None:
        comm = self.choice.comm
        rows = PETSc.IS().createGeneral(
            (self.order + matrix.mat.getOwnershipRange()[0]).astype(PETSc.IntType), comm
        )
        self._matrix = swept = matrix.mat.createSubMatrix(rows, rows)
        self.factor = self.factor or self._best_factor(Sparse(swept))
        if comm.size > 1:
            # A rank sees its neighbours' values one sweep late, which makes a factor over 1.6 diverge.
            # Half of each cut link, added to the diagonal, damps just those nodes enough.
            ones = np.ones(len(self.order))
            cut = np.abs(Sparse(swept) @ ones - Sparse(swept.getDiagonalBlock()) @ ones)
            swept, extra = swept.copy(), swept.createVecRight()
            extra.array[:] = self.factor * cut / 2
            swept.setDiagonal(extra, PETSc.InsertMode.ADD_VALUES)
        self._swept = swept

    def solve(self, right: Floats, tolerance: float) -> Floats:
        solution, given = self._matrix.createVecs()
        given.array[:] = right[self.order]
        residual, goal, sweeps = given.copy(), tolerance * given.norm(), 0
        while not residual.norm() <= goal:
            if sweeps >= self.limit:
                raise NoConvergence(
                    f"SOR with the factor {self.factor:.4f} did not converge in {sweeps} sweeps"
                )
            self._sweep(given, solution, residual)
            sweeps += _BATCH
            self._matrix.mult(solution, residual)
            residual.axpy(-1.0, given)
        self.iterations += sweeps
        values = np.zeros_like(right)
        values[self.order] = solution.array_r
        return values

    def _sweep(self, given: PETSc.Vec, solution: PETSc.Vec, work: PETSc.Vec) -> None:
        kind = PETSc.Mat.SORType
        if self._swept is self._matrix:
            self._matrix.SOR(given, solution, self.factor, kind.LOCAL_FORWARD_SWEEP, its=_BATCH)
            return
        change = work.duplicate()
        for _ in range(_BATCH):
            self._matrix.mult(solution, work)
            work.aypx(-1.0, given)
            self._swept.SOR(work, change, self.factor, kind.LOCAL_FORWARD_SWEEP | kind.ZERO_INITIAL_GUESS)
            solution.axpy(1.0, change)
        change.destroy()

    def _best_factor(self, matrix: Sparse) -> float:
        """Young's 2 / (1 + sqrt(1 - mu^2)). Inverse iteration finds mu, the spectral radius of Jacobi's method."""
        comm, diagonal = self.choice.comm, matrix.mat.getDiagonal().array.copy()
        if not total(comm, len(diagonal)):
            return 1.0
        linear = LinearSolver(replace(self.choice, requested="multigrid"))
        linear.use(matrix)
        mode = np.ones(len(diagonal))
        for _ in range(4):
            mode = linear.solve(diagonal * mode, 1e-1)
        energy, weight = total(comm, [mode @ (matrix @ mode), mode @ (diagonal * mode)])
        gap = 0.97 * min(energy / weight, 1.0)  # a Rayleigh quotient is a little high
        return float(2 / (1 + math.sqrt(gap * (2 - gap))))
