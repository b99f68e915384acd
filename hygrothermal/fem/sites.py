"""Sites: a node, as seen from one material. A material's laws are evaluated once for each."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import dolfinx
import numpy as np
import ufl

from ..base.arrays import Floats, Ints
from .compiling import compile_form
from .space import Space


class Sites:
    """For linear elements, on this rank's cells. Site i is on node i; those at joints follow after all nodes."""

    def __init__(self, space: Space) -> None:
        self.space = space
        materials = int(space.domain.cell_material.max(initial=0)) + 1
        keys, corners = np.unique(
            space.cell_nodes.astype(np.int64) * materials + space.domain.cell_material[:, None],
            return_inverse=True,
        )
        order = np.argsort(np.diff(keys // materials, prepend=-1) == 0, kind="stable")
        self.nodes, self.materials = np.divmod(keys[order], materials)
        self.corners: Ints = np.argsort(order)[corners].reshape(space.cell_nodes.shape)
        """The site at each corner of each cell."""
        self._broken = dolfinx.fem.functionspace(space.mesh, ("DG", 1))
        self._of_dof = np.empty(self.corners.size, dtype=np.intp)
        self._of_dof[self._broken.dofmap.list] = self.corners

    @cached_property
    def volumes(self) -> Floats:
        form = compile_form(ufl.TestFunction(self._broken) * self.space.dx, self.space.comm)
        shares = dolfinx.fem.assemble_vector(np.zeros(len(self._of_dof)), form)
        return np.bincount(self._of_dof, shares, len(self.nodes)).astype(float)

    @cached_property
    def links(self) -> tuple[Ints, Ints, Floats]:
        """Pairs of sites, and the conductance between them for a coefficient of 1."""
        laplacian = ufl.dot(
            ufl.grad(ufl.TrialFunction(self._broken)), ufl.grad(ufl.TestFunction(self._broken))
        )
        matrix = dolfinx.fem.assemble_matrix(compile_form(laplacian * self.space.dx, self.space.comm))
        width = self.corners.shape[1]
        rows, columns = matrix.data.reshape(-1, width), self._of_dof[matrix.indices].reshape(-1, width)
        row, column = np.nonzero(
            (self._of_dof[:, None] < columns) & (np.abs(rows) > 1e-10 * rows.max(axis=1)[:, None])
        )
        keys, which = np.unique(
            self._of_dof[row] * len(self.nodes) + columns[row, column], return_inverse=True
        )
        return *np.divmod(keys, max(len(self.nodes), 1)), -np.bincount(
            which, rows[row, column], len(keys)
        ).astype(float)

    def function(self, quantities: int) -> dolfinx.fem.Function:
        """The doorway through which a form reads several quantities given at the sites."""
        return dolfinx.fem.Function(dolfinx.fem.functionspace(self.space.mesh, ("DG", 1, (quantities,))))

    def fill(self, function: dolfinx.fem.Function, rows: np.ndarray) -> None:
        """`rows` has one row for each quantity."""
        function.x.array.reshape(-1, len(rows))[function.function_space.dofmap.list] = rows.T[self.corners]

    def assembler(
        self, form: ufl.Form, function: dolfinx.fem.Function, size: int
    ) -> Callable[[Floats], Floats]:
        """Compile a linear form in `function` alone. The result assembles it from rows of site values.

        Packing the site numbers once shows where DOLFINx wants each value, which saves it packing again.
        """
        compiled = compile_form(form, self.space.comm)
        quantities = function.function_space.dofmap.bs
        self.fill(function, np.arange(quantities * len(self.nodes)).reshape(quantities, -1))
        packed: dict[Any, Floats] = dolfinx.fem.pack_coefficients(compiled)
        constants = dolfinx.fem.pack_constants(compiled)
        (target,) = packed.values()
        sources = target.astype(np.intp)
        assemble = dolfinx.fem.assemble_vector.dispatch(np.ndarray)

        def from_sites(rows: Floats) -> Floats:
            rows.take(sources, out=target, mode="clip")
            return assemble(np.zeros(size), compiled, constants, packed)

        return from_sites
