"""Sites: a node, as seen from one material. A material's laws are evaluated once for each."""

from __future__ import annotations

from functools import cached_property

import dolfinx
import numpy as np
import ufl

from ..base.arrays import Floats, Ints
from .compiling import compile_form
from .space import Space


class Sites:
    """For linear elements, on this rank's cells. Site i is on node i; those at joints follow after all nodes."""

    def __init__(self, space: Space, grain: Floats | None = None, whole_links: bool = False) -> None:
        """`grain` has a row for each material: the direction of its grain, or zeros.

        With `whole_links`, one rank has all the weight of a link that several share. A law that is not linear
        in the weight needs that.
        """
        self.space, self._grain, self._has_whole_links = space, grain, whole_links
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
        first, second, (weights, *_) = self._links
        return first, second, weights

    def link_weights(self, factors: Floats) -> Floats:
        """A row for each link, with its conductance for each of its material's `factors` along the grain."""
        first, _, (weights, *along) = self._links
        return weights[:, None] + sum(along, np.zeros(len(weights)))[:, None] * (
            factors[self.materials[first]] - 1
        )

    @cached_property
    def _links(self) -> tuple[Ints, Ints, list[Floats]]:
        """With the weights of the Laplacian, and then of its part along the grain if there is one."""
        space, width = self.space, self.corners.shape[1]
        trial, test = ufl.grad(ufl.TrialFunction(self._broken)), ufl.grad(ufl.TestFunction(self._broken))
        forms = [ufl.dot(trial, test)]
        if self._grain is not None:
            along = ufl.as_vector(
                [space.per_cell(part[space.domain.cell_material]) for part in self._grain.T]
            )
            forms.append(ufl.dot(along, trial) * ufl.dot(along, test))
        matrices = [dolfinx.fem.assemble_matrix(compile_form(form * space.dx, space.comm)) for form in forms]
        entries = [matrix.data.reshape(-1, width) for matrix in matrices]
        columns = self._of_dof[matrices[0].indices].reshape(-1, width)
        noise = 1e-10 * entries[0].max(axis=1)[:, None]
        is_coupled = np.any([np.abs(rows) > noise for rows in entries], axis=0)
        row, column = np.nonzero((self._of_dof[:, None] < columns) & is_coupled)
        keys, which = np.unique(
            self._of_dof[row] * len(self.nodes) + columns[row, column], return_inverse=True
        )
        weights = [-np.bincount(which, rows[row, column], len(keys)).astype(float) for rows in entries]
        first, second = np.divmod(keys, max(len(self.nodes), 1))
        if self._has_whole_links and space.comm.size > 1:
            weights = self._gathered(first, second, np.array(weights))
        return first, second, weights

    def _gathered(self, first: Ints, second: Ints, weights: Floats) -> list[Floats]:
        """Collective. The lowest rank that has a link gets the sum of its weights, and the others 0."""
        space, ends = self.space, self.nodes[np.array([first, second])]
        sharers = space.with_ghosts(space.collect(np.ones(len(space.global_nodes))))
        own = np.flatnonzero((sharers[ends] > 1).all(axis=0))
        names = np.column_stack(
            [*np.sort(space.global_nodes[ends[:, own]], axis=0), self.materials[first[own]]]
        )
        all_names, all_weights = zip(*space.comm.allgather((names, weights[:, own])), strict=True)
        _, keeper, which = np.unique(np.vstack(all_names), axis=0, return_index=True, return_inverse=True)
        places = sum(map(len, all_names[: space.comm.rank])) + np.arange(len(own))
        for row, shares in zip(weights, np.hstack(all_weights), strict=True):
            row[own] = np.bincount(which, shares)[which[places]] * (keeper[which[places]] == places)
        return list(weights)

    def at_nodes(self, per_volume: Floats) -> Floats:
        """Collective. The amount round each owned node of what the sites have per m3."""
        amounts = np.bincount(self.nodes, self.volumes * per_volume, len(self.space.global_nodes))
        return self.space.collect(amounts.astype(float))

    def function(self) -> dolfinx.fem.Function:
        """The doorway through which a form reads a quantity that is given at the sites."""
        return dolfinx.fem.Function(self._broken)

    def fill(self, function: dolfinx.fem.Function, by_site: Floats) -> None:
        function.x.array[:] = by_site[self._of_dof]
