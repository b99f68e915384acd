"""A Lagrange space on a domain, with its measures and assembly.

Solvers keep fields as plain arrays of the nodes that a rank owns. A Function is only the
doorway through which a form reads one.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import dolfinx
import dolfinx.fem.petsc
import numpy as np
import ufl

from ..base.arrays import Floats, Ints
from ..base.graphs import connected
from ..base.parallel import anywhere, largest
from ..geometry.domain import Domain
from .boxes import DiffusionForm, box_assembler
from .compiling import compile_form
from .ghosts import Ghosts
from .matrices import Diagonal, Matrix, Sparse


class Space:
    """On a tensor grid, integrals use the nodes as their points (Gauss-Lobatto quadrature).

    That keeps the order of accuracy, makes the mass matrix diagonal, and couples a node only to
    nodes on its own grid lines: a fifth of the entries of the usual matrix, and one that
    multigrid handles well however thin the cells are.
    """

    def __init__(self, domain: Domain, order: int) -> None:
        self.domain, self.order, self.mesh, self.comm = domain, order, domain.mesh, domain.comm
        self.functions = dolfinx.fem.functionspace(self.mesh, ("Lagrange", order))
        self.test, self.trial = ufl.TestFunction(self.functions), ufl.TrialFunction(self.functions)
        self.index_map = self.functions.dofmap.index_map
        self.size: int = self.index_map.size_local
        self.cell_nodes: Ints = self.functions.dofmap.list
        self.lumped = domain.aligned or (order == 1 and self.mesh.geometry.cmaps[0].degree == 1)
        ghosts = Ghosts(self.index_map)
        self.with_ghosts, self.collect = ghosts.extend, ghosts.collect

    @cached_property
    def dx(self) -> ufl.Measure:
        if self.domain.aligned:
            return ufl.Measure("dx", self.mesh, metadata=self._nodal_rule)
        return ufl.Measure("dx", self.mesh, metadata={"quadrature_degree": 2 * self.order})

    def ds(self, environment: str) -> ufl.Measure:
        """Every surface has the same tag, so that they all share one compiled form."""
        return self.ds_on([self.domain.faces(environment)])(1)

    def ds_on(self, groups: list[Ints]) -> ufl.Measure:
        """For groups of faces, tagged from 1. A face is a cell and its number there, and may lie within the mesh."""
        rule = self._nodal_rule if self.lumped else {"quadrature_degree": 2 * self.order + 2}
        faces = [(tag, group.astype(np.int32).ravel()) for tag, group in enumerate(groups, 1)]
        return ufl.Measure(
            "ds", self.mesh, subdomain_data=faces, metadata=rule if self.domain.dimension > 1 else {}
        )

    @property
    def _nodal_rule(self) -> dict[str, Any]:
        if self.mesh.ufl_cell().is_simplex and self.domain.dimension > 1:
            return {"quadrature_rule": "vertex", "quadrature_degree": 1}
        return {"quadrature_rule": "GLL", "quadrature_degree": 2 * self.order - 1}

    @cached_property
    def points(self) -> Floats:
        """The place of each owned node, then of each ghost."""
        return self.functions.tabulate_dof_coordinates()

    @cached_property
    def global_nodes(self) -> Ints:
        return np.concatenate([np.arange(*self.index_map.local_range), self.index_map.ghosts])

    @cached_property
    def pieces(self) -> Ints:
        """For each node, a label that it shares with all nodes that this rank's cells join it to."""
        return connected(self.cell_nodes, len(self.global_nodes))

    @cached_property
    def _per_cell(self) -> dolfinx.fem.FunctionSpace:
        return dolfinx.fem.functionspace(self.mesh, ("DG", 0))

    def per_cell(self, values: Floats | float, into: Any = None) -> dolfinx.fem.Function:
        """A function that is constant in each cell."""
        function = dolfinx.fem.Function(self._per_cell) if into is None else into
        function.x.array[self._per_cell.dofmap.list[:, 0]] = values
        return function

    def function(self) -> dolfinx.fem.Function:
        return dolfinx.fem.Function(self.functions)

    def constant(self, value: float = 0.0) -> dolfinx.fem.Constant:
        return dolfinx.fem.Constant(self.mesh, float(value))

    def nodes_on(self, facets: Ints) -> Ints:
        """Collective. The owned nodes on these facets."""
        nodes = dolfinx.fem.locate_dofs_topological(self.functions, self.domain.dimension - 1, facets)
        return nodes[nodes < self.size].astype(np.intp)

    def local_vector(self, form: ufl.Form) -> Callable[[], Floats]:
        """Compile a linear form. Calling the result assembles this rank's cells, ghosts included."""
        compiled, count = compile_form(form, self.comm), len(self.global_nodes)
        return lambda: dolfinx.fem.assemble_vector(np.zeros(count), compiled)

    def vector(self, form: ufl.Form) -> Floats:
        return self.collect(self.local_vector(form)())

    def matrix(self, form: ufl.Form) -> Callable[[], Sparse]:
        """Compile a bilinear form. Calling the result assembles it."""
        compiled = compile_form(form, self.comm)

        def assemble() -> Sparse:
            mat = dolfinx.fem.petsc.assemble_matrix(compiled)
            mat.assemble()
            return Sparse(mat)

        return assemble

    def mass(self, form: ufl.Form) -> Callable[[], Matrix]:
        """As `matrix`, for a form without derivatives, which is lumped where the space allows."""
        if not self.lumped:
            return self.matrix(form)
        row_sums = self.local_vector(ufl.replace(form, {self.trial: self.constant(1.0)}))
        return lambda: Diagonal(self.collect(row_sums()))

    def diffusion(self, form: DiffusionForm) -> Callable[[Floats], Sparse]:
        """As `matrix`, for a form in two gradients. The result takes each cell's coefficient: a number or a tensor.

        A form is compiled when it is first needed.
        """
        on_boxes = cache(lambda: box_assembler(self, form))
        on_any_cells = cache(lambda shape: self._general_assembler(form, shape))

        def assemble(by_cell: Floats) -> Sparse:
            if self.domain.aligned and by_cell.ndim == 1:
                return on_boxes()(by_cell)
            if self.domain.aligned and self._is_diagonal(by_cell):
                return on_boxes()(np.diagonal(by_cell, axis1=1, axis2=2))
            return on_any_cells(by_cell.shape[1:])(by_cell)

        return assemble

    def _is_diagonal(self, tensors: Floats) -> bool:
        """Collective. Whether they all are, on every rank."""
        off_diagonal = tensors[:, ~np.eye(self.domain.dimension, dtype=bool)]
        return not anywhere(self.comm, bool(off_diagonal.any()))

    def _general_assembler(self, form: DiffusionForm, shape: tuple[int, ...]) -> Callable[[Floats], Sparse]:
        """For a coefficient of that shape in each cell."""
        functions = dolfinx.fem.functionspace(self.mesh, ("DG", 0, shape)) if shape else self._per_cell
        coefficient = dolfinx.fem.Function(functions)
        assemble = self.matrix(form(coefficient, self.trial, self.test, self.dx))

        def with_coefficient(by_cell: Floats) -> Sparse:
            coefficient.x.array.reshape(-1, *shape)[functions.dofmap.list[:, 0]] = by_cell
            return assemble()

        return with_coefficient

    def peak(self, values: Floats, nodes: Ints | None = None) -> tuple[float, Floats]:
        """The largest of the values on all owned nodes, or on `nodes`, and its place. NaN counts as largest."""
        values = np.nan_to_num(values, nan=np.inf, posinf=np.inf)
        top = float(largest(self.comm, values.max(initial=-np.inf)))
        tied = np.flatnonzero(np.isclose(values, top, rtol=1e-9, atol=0))
        places = self.points[tied if nodes is None else nodes[tied], : self.domain.dimension].round(12)
        for axis in range(places.shape[1]):  # the same node on any number of ranks
            places = places[places[:, axis] == places[:, axis].min(initial=np.inf)]
        first = tuple(places[0]) if len(places) else (np.inf,)
        return top, np.array(min(self.comm.allgather(first))) + 0.0
