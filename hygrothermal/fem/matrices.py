"""Distributed matrices that act on NumPy arrays of the entries that a rank owns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Floats, Ints


class Sparse:
    """A PETSc matrix."""

    def __init__(self, mat: PETSc.Mat) -> None:
        self.mat = mat
        self._right, self._left = mat.createVecs()
        self._input, self._output = self._right.array, self._left.array

    def __matmul__(self, values: Floats) -> Floats:
        self._input[:] = values
        self._right.stateIncrease()
        self.mat.mult(self._right, self._left)
        return self._output.copy()

    def copy(self) -> Sparse:
        return Sparse(self.mat.copy())

    def assign(self, other: Sparse) -> None:
        """Take the values of a matrix with the same pattern."""
        other.mat.copy(self.mat, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)

    def add(self, other: Sparse | Diagonal, factor: float = 1.0) -> None:
        """Add a matrix whose pattern lies within this one's."""
        if isinstance(other, Sparse):
            self.mat.axpy(factor, other.mat, PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN)
        else:
            self._input[:] = factor * other.values
            self.mat.setDiagonal(self._right, PETSc.InsertMode.ADD_VALUES)

    def isolate(self, rows: Ints, diagonal: float = 1.0) -> None:
        """Cut these local rows and their columns out of the system."""
        self.mat.zeroRowsColumns((rows + self.mat.getOwnershipRange()[0]).astype(PETSc.IntType), diagonal)


@dataclass(frozen=True)
class Diagonal:
    """A lumped matrix."""

    values: Floats

    def __matmul__(self, values: Floats) -> Floats:
        return np.multiply(self.values, values)


type Matrix = Sparse | Diagonal
