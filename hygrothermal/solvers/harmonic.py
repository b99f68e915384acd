"""(A + jB) u = f in real arithmetic, for symmetric A >= 0 and B > 0.

The real block system [[A, -B], [B, A]] is solved by flexible GMRES. Its preconditioner (PRESB:
Axelsson, Neytcheva and Ahmad, 2014) costs two solves with A + B, and puts every eigenvalue between
1/2 and 1 whatever the mesh and the frequency. So it scales as the steady solver does.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Floats, Ints
from ..fem.matrices import Matrix, Sparse
from .system import Inverse, NoConvergence


class _Shell:
    """A PETSc matrix or preconditioner made of a function of the real and the imaginary part."""

    def __init__(self, function: Callable[[Floats, Floats], list[Floats]]) -> None:
        self._function = function

    def apply(self, _: Any, given: PETSc.Vec, result: PETSc.Vec) -> None:
        result.array[:] = np.concatenate(self._function(*np.split(given.array_r, 2)))

    mult = apply


class HarmonicSolver:
    def __init__(self, summed: Sparse, mass: Matrix, frequency: float, held: Ints, linear: Inverse) -> None:
        """`summed` is A + B with the `held` unknowns cut out, and B is `frequency` times `mass`."""
        self.iterations, self._held = 0, held
        linear.use(summed)

        def inertia(values: Floats) -> Floats:
            product = frequency * (mass @ values)
            product[held] = 0
            return product

        def multiply(real: Floats, imaginary: Floats) -> list[Floats]:
            return [summed @ real - inertia(real + imaginary), summed @ imaginary + inertia(real - imaginary)]

        def precondition(real: Floats, imaginary: Floats) -> list[Floats]:
            both = linear.solve(real + imaginary, 3e-2)
            second = linear.solve(imaginary - inertia(both), 3e-2)
            return [both - second, second]

        comm, sizes = summed.mat.comm, (2 * summed.mat.getLocalSize()[0], None)
        self._operator = PETSc.Mat().createPython((sizes, sizes), _Shell(multiply), comm)
        self._ksp = PETSc.KSP().create(comm)
        self._ksp.setOperators(self._operator)
        self._ksp.setType("fgmres")
        self._ksp.setTolerances(rtol=1e-10, max_it=100)
        self._ksp.getPC().setType("python")
        self._ksp.getPC().setPythonContext(_Shell(precondition))

    def solve(self, right: np.ndarray) -> np.ndarray:
        """The complex solution, 0 on the held unknowns. Raises NoConvergence."""
        solution, given = self._operator.createVecs()
        right = right.copy()
        right[self._held] = 0
        given.array[:] = np.concatenate([right.real, right.imag])
        self._ksp.solve(given, solution)
        if self._ksp.getConvergedReason() < 0:
            raise NoConvergence("the harmonic solve did not converge", np.abs(right))
        self.iterations += self._ksp.getIterationNumber()
        real, imaginary = np.split(solution.array_r, 2)
        return real + 1j * imaginary
