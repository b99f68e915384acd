"""One vector for the temperature everywhere, and the velocity and the pressure in the fluid."""

from __future__ import annotations

import basix.ufl
import dolfinx
import numpy as np

from ...base.arrays import Floats, Ints
from ...fem.ghosts import Ghosts
from .bodies import NO_BODY, Bodies

TEMPERATURE, VELOCITY, PRESSURE = 0, slice(1, -1), -1
"""The columns of a table with a row for each node."""
NO_UNKNOWN = -1


class Unknowns:
    """Collective. Taylor and Hood's elements: the velocity at the temperature's nodes, the pressure at corners.

    A rank's vector starts with the temperatures of its nodes. A velocity on a wall is 0, and no unknown.
    """

    def __init__(self, bodies: Bodies) -> None:
        space, dimension = bodies.space, bodies.dimension
        self.comm, self.nodes, self._columns = space.comm, space.size, dimension + 2
        self._ghosts = Ghosts(space.index_map, self._columns)
        corners = space.mesh.ufl_cell().num_vertices
        is_unknown = np.ones((len(bodies.points), self._columns), dtype=bool)
        is_unknown[:, VELOCITY] = ((bodies.of_nodes != NO_BODY) & ~bodies.is_wall)[:, None]
        is_unknown[:, PRESSURE] = bodies.touched(bodies.cell_nodes[:, :corners].ravel())
        columns, nodes = np.nonzero(is_unknown[: space.size].T)
        self._places = nodes * self._columns + columns
        self.size = len(self._places)
        self._starts = np.cumsum([0, *self.comm.allgather(self.size)])
        self._node_starts = np.cumsum([0, *self.comm.allgather(space.size)])
        self.count = int(self._starts[-1])
        """Over all ranks."""
        self.numbers: Ints = self._starts[self.comm.rank] + np.arange(self.size)
        """Of this rank's among all."""
        cell = space.mesh.basix_cell()
        shapes = [(2, None), (2, (dimension,)), (1, None), (1, None)]
        elements = [basix.ufl.element("Lagrange", cell, degree, shape=shape) for degree, shape in shapes]
        self.functions = dolfinx.fem.functionspace(space.mesh, basix.ufl.mixed_element(elements))
        """That of physics.boussinesq.Flow. The forms know it only in the fluid's cells."""
        firsts = space.cell_nodes * self._columns
        of_velocity = (firsts[:, :, None] + 1 + np.arange(dimension)).reshape(-1, firsts.shape[1] * dimension)
        index_map = self.functions.dofmap.index_map
        self._of_dofs = np.zeros(index_map.size_local + index_map.num_ghosts, dtype=np.intp)
        self._of_dofs[self.functions.dofmap.list] = np.hstack(
            [firsts, of_velocity, firsts[:, :corners] + self._columns - 1, firsts[:, :corners]]
        )

    def table(self, vector: Floats) -> Floats:
        """Collective. A row for each owned node and each ghost."""
        owned = np.zeros(self._ghosts.owned)
        owned[self._places] = vector
        return self._ghosts.extend(owned).reshape(-1, self._columns)

    def vector(self, table: Floats) -> Floats:
        return table.ravel()[self._places]

    def by_kind(
        self, temperature: Floats | float, velocity: Floats | float, pressure: Floats | float
    ) -> Floats:
        """A vector from a number, or one for each owned node, for each kind of unknown."""
        table = np.zeros((self.nodes, self._columns))
        table[:, TEMPERATURE], table[:, PRESSURE] = temperature, pressure
        table[:, VELOCITY] = np.reshape(velocity, (-1, 1))
        return self.vector(table)

    def to_dofs(self, table: Floats) -> Floats:
        """As a function of `functions` has them."""
        return table.ravel()[self._of_dofs]

    def collect(self, by_dof: Floats) -> Floats:
        """Collective. The vector of what this rank and the others have assembled."""
        return self._ghosts.collect(np.bincount(self._of_dofs, by_dof, self._ghosts.local))[self._places]

    def dof_numbers(self, held: Ints) -> Ints:
        """Collective. The number among all of each dof of `functions`; NO_UNKNOWN for a held temperature too."""
        counted = self.numbers.astype(np.float64) + 1
        counted[held] = 0
        return self.to_dofs(self.table(counted)).astype(np.int64) + NO_UNKNOWN

    def temperature_numbers(self, global_nodes: Ints) -> Ints:
        ranks = np.searchsorted(self._node_starts, global_nodes, side="right") - 1
        return global_nodes + (self._starts - self._node_starts)[ranks]
