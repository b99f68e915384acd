"""PETSc's linear solvers, chosen by the size of the problem."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from petsc4py import PETSc

from ..base.arrays import Floats
from ..base.errors import InputError, SolverError
from ..base.parallel import Comm
from ..fem.matrices import Sparse
from .system import NoConvergence

_prefixes = count()
_REASONS = {v: k for k, v in vars(PETSc.KSP.ConvergedReason).items() if isinstance(v, int)}
_OUT_OF_MEMORY = 55
_PRINTING = re.compile(r"monitor|view|converged_(reason|rate)")
# By dimension, the most unknowns for which factorising beats iterating.
_DIRECT_UP_TO = {1: 10**9, 2: 1_000_000, 3: 12_000}
_DIRECT_ON_TETRAHEDRA_UP_TO = 100_000
_DIRECT_WHEN_COUPLED_UP_TO = 2_000  # in 2D and 3D: the matrix of coupled fields changes in every iteration
_OWN_FACTORISATION_UP_TO = {1: 10**9, 2: 60_000, 3: 3_000}  # beyond it, MUMPS is faster than PETSc's
_ONE_LEVEL_UP_TO = 1_000_000  # in time steps, whose mass term keeps the condition number down


@dataclass(frozen=True)
class LinearChoice:
    """What decides the solver."""

    comm: Comm
    unknowns: int
    dimension: int
    aligned: bool = False
    """Whether the mesh is a tensor grid, whose matrices suit iterative solvers best."""
    stepping: bool = False
    requested: str = "auto"
    overrides: dict[str, Any] = field(default_factory=dict)
    fields: int = 1

    @property
    def method(self) -> str:
        if self.requested != "auto":
            return self.requested
        # A scenario's PETSc options were written for the general choice below.
        is_coupled = self.stepping and self.fields > 1 and self.dimension > 1 and not self.overrides
        if is_coupled and self.unknowns <= _ONE_LEVEL_UP_TO:
            return "direct" if self.unknowns <= _DIRECT_WHEN_COUPLED_UP_TO else "iterative"
        if self.unknowns <= _DIRECT_UP_TO[self.dimension]:
            return "direct"
        if not self.aligned:
            return "direct" if self.unknowns <= _DIRECT_ON_TETRAHEDRA_UP_TO else "multigrid"
        return "iterative" if self.stepping and self.unknowns <= _ONE_LEVEL_UP_TO else "multigrid"

    @property
    def can_factorise(self) -> bool:
        """Whether a complete factorisation is affordable, if not the fastest."""
        return self.unknowns <= max(_DIRECT_UP_TO[self.dimension], _DIRECT_ON_TETRAHEDRA_UP_TO)

    def options(self, symmetric: bool) -> dict[str, Any]:
        factorisation, incomplete = ("cholesky", "icc") if symmetric else ("lu", "ilu")
        krylov = {"ksp_type": "cg" if symmetric else "gmres", "ksp_max_it": 5000}
        if self.method == "iterative":
            return krylov | {"pc_type": "bjacobi", "sub_pc_type": incomplete}
        if self.method == "multigrid" and self.fields > 1:
            split = {
                f"fieldsplit_{n}_{key}": value
                for n in range(self.fields)
                for key, value in _MULTIGRID.items()
            }
            split |= {f"fieldsplit_{n}_ksp_type": "preonly" for n in range(self.fields)}
            return krylov | split | {"pc_type": "fieldsplit", "pc_fieldsplit_block_size": self.fields}
        if self.method == "multigrid":
            return krylov | (_MULTIGRID if symmetric else _MULTIGRID_IN_A_STREAM)
        direct = {"ksp_type": "preonly", "pc_type": factorisation}
        if self.comm.size == 1 and self.unknowns <= _OWN_FACTORISATION_UP_TO[self.dimension]:
            return direct | {"pc_factor_mat_ordering_type": "rcm" if self.dimension == 1 else "nd"}
        # These matrices need no pivoting, and the search for it can make MUMPS ten times slower.
        return direct | {
            "pc_factor_mat_solver_type": "mumps",
            "mat_mumps_icntl_14": 60,
            "mat_mumps_cntl_1": 0.0,
        }


# Smoothed aggregation fills in badly on stretched cells, and spends far more on its set-up than it
# saves. Plain aggregates along the strong links cost little, and a W-cycle keeps their iterations level.
_MULTIGRID = {
    "pc_type": "gamg",
    "pc_gamg_threshold": 0.06,
    "pc_gamg_agg_nsmooths": 0,
    "pc_gamg_aggressive_coarsening": 20,
    "pc_gamg_coarse_eq_limit": 1000,
    "pc_mg_cycle_type": "w",
    "mg_levels_ksp_type": "chebyshev",  # SOR is no faster, and diverges across ranks on quadratic cells
    "mg_levels_ksp_max_it": 2,
    "mg_levels_pc_type": "jacobi",
}
# Chebyshev's smoother needs real eigenvalues.
_MULTIGRID_IN_A_STREAM = _MULTIGRID | {
    "mg_levels_ksp_type": "richardson",
    "mg_levels_ksp_max_it": 1,
    "mg_levels_pc_type": "sor",
}


class LinearSolver:
    """Keeps its factorisation or preconditioner until it is given a matrix again."""

    def __init__(
        self, choice: LinearChoice, symmetric: bool = True, operator: PETSc.Mat | None = None
    ) -> None:
        """With an `operator`, that is what is solved for, and the matrices only precondition it."""
        self._operator = operator
        self.iterations = self.factorisations = 0
        self._overrides = _for_petsc(choice.overrides)
        self._options = choice.options(symmetric)
        if self._overrides.keys() & {"ksp_type", "pc_type"}:
            self._options = _compatible(self._options, self._overrides, symmetric)
        self._options |= self._overrides
        self.is_direct = self._options["ksp_type"] == "preonly" and self._options["pc_type"] in (
            "lu",
            "cholesky",
        )
        self._symmetric = symmetric
        self._ksp = PETSc.KSP().create(choice.comm)
        self._ksp.setOptionsPrefix(f"hygrothermal{next(_prefixes)}_")
        self._matrix: Sparse | None = None

    def use(self, matrix: Sparse) -> None:
        """Factorise or precondition the matrix as it is now."""
        self.factorisations += 1
        if self._symmetric:
            matrix.mat.setOption(PETSc.Mat.Option.SPD, True)
        if matrix is not self._matrix:  # otherwise PETSc sees by itself that the values have changed
            self._ksp.setOperators(self._operator or matrix.mat, matrix.mat)
        if self._matrix is None:
            self._solution, self._right = matrix.mat.createVecs()
            self._output, self._input = self._solution.array, self._right.array
            with self._options_in_force():
                self._ksp.setFromOptions()
                self._ksp.setUp()
                self._ksp.setUpOnBlocks()
        self._matrix = matrix

    def distrust(self) -> None:
        """Newton's method is in trouble: take no short cut with the next matrix."""

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """`tolerance` is relative, and applies to iterative solvers. Raises NoConvergence."""
        if not self.is_direct and "ksp_rtol" not in self._overrides:
            self._ksp.setTolerances(rtol=tolerance)
        self._input[:] = right
        self._right.stateIncrease()
        self._ksp.solve(self._right, self._solution)
        if (reason := self._ksp.getConvergedReason()) < 0:
            raise NoConvergence(f"the linear solver stopped with {_REASONS[reason]}", right)
        if not self.is_direct:
            self.iterations += self._ksp.getIterationNumber()
        return self._output.copy()

    @contextmanager
    def _options_in_force(self) -> Iterator[None]:
        database = PETSc.Options(self._ksp.getOptionsPrefix())
        for key, value in self._options.items():
            database[key] = value
        PETSc.Sys.pushErrorHandler("python")
        try:
            yield
            unused = [
                key for key in self._overrides if not PETSc.Options().used(self._ksp.getOptionsPrefix() + key)
            ]
        except PETSc.Error as error:
            if error.ierr == _OUT_OF_MEMORY:
                raise SolverError(
                    'the linear solver ran out of memory. Set solver.linear = "multigrid".'
                ) from None
            if not self._overrides:
                raise
            cause = str(error).splitlines()[-1].split("] ", 1)[-1]
            raise InputError("solver.petsc_options", f"PETSc refuses them: {cause}. Correct them.") from None
        finally:
            PETSc.Sys.popErrorHandler()
            for key in self._options:
                del database[key]
        if unused:
            raise InputError(
                f"solver.petsc_options.{unused[0]}",
                f'PETSc has no use for it with ksp_type = "{self._options["ksp_type"]}" and '
                f'pc_type = "{self._options["pc_type"]}". Check its spelling, or remove it.',
            )


def _for_petsc(overrides: dict[str, Any]) -> dict[str, Any]:
    """A flag is on when it has no value. One that prints would take "true" or "false" for the name of a file."""
    return {
        key.lstrip("-"): None if value is True else value
        for key, value in overrides.items()
        if not (value is False and _PRINTING.search(key))
    }


def _compatible(options: dict[str, Any], overrides: dict[str, Any], symmetric: bool) -> dict[str, Any]:
    """Another preconditioner needs a Krylov method round it, and not the options of ours."""
    preconditioner = overrides.get("pc_type", options["pc_type"])
    if preconditioner == options["pc_type"]:
        return options
    if preconditioner in ("lu", "cholesky"):
        return {"ksp_type": "preonly", "pc_factor_mat_solver_type": "mumps"}
    return {"ksp_type": "cg" if symmetric else "gmres", "ksp_max_it": 10000}
