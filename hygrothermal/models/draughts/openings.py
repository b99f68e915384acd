"""Where air can enter the construction, and the pressures that it meets there."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import total
from ...fem.links import pieces_of
from ...fem.network import SurfacePoints
from ...physics import darcy
from ...scenario.draughts import may_rise
from ..problem import Problem


class Openings:
    """Collective. A node on several open surfaces takes the mean of their pressures, and they share its flow."""

    def __init__(self, problem: Problem) -> None:
        space, scenario = problem.space, problem.scenario
        self.space, self.points = space, SurfacePoints(space, scenario.environments)
        self.permeabilities = problem.cell_values("air_permeability")
        """Of each cell."""
        self.is_buoyant = may_rise(scenario) and space.domain.dimension > 1
        self.heights = np.full(len(space.global_nodes), scenario.analysis.stack_height)
        """Of each node, above the level at which the given pressures hold."""
        if self.is_buoyant:
            up = space.domain.dimension - 1
            self.heights += space.points[:, up] - space.domain.bounds[:, up].mean()
        weights = self._weights(problem)
        whole = self.at_nodes(weights)
        self.is_open = whole > 0
        """For each node, ghosts too."""
        self.shares = weights / np.where(self.is_open, whole, 1.0)[self.points.nodes]
        """Each surface point's part in its node."""

    @cached_property
    def pieces(self) -> np.ndarray:
        """Collective. For each node, the label of its permeable piece; -1 where it is tight."""
        return pieces_of(self.space, self.permeabilities > 0)

    @cached_property
    def pieces_reached(self) -> list[set[int]]:
        """Collective. For each environment, the labels of the pieces that are open to it."""
        points, comm = self.points, self.space.comm
        labels = self.pieces[points.nodes]
        own = (
            np.unique(labels[(points.environments == index) & (self.shares > 0)]).tolist()
            for index in range(points.environment_count)
        )
        return [set().union(*comm.allgather(found)) for found in own]

    @cached_property
    def open_pieces(self) -> set[int]:
        """Collective. The labels of those that are open to any environment."""
        return set().union(*self.pieces_reached)

    def mixed(self, inflow: Floats, contents: Floats) -> Floats:
        """Collective. At each surface point, the mean of the environments' contents in the air that enters its piece."""
        labels, entering = self.pieces[self.points.nodes], darcy.entering(inflow)
        pieces = np.array([-1, *sorted(self.open_pieces)])
        rows = np.where(self.shares > 0, np.searchsorted(pieces, labels), 0)
        amounts = entering * contents[self.points.environments]
        air, brought = total(
            self.space.comm, [np.bincount(rows, part, len(pieces)) for part in (entering, amounts)]
        )
        return (brought / np.where(air > 0, air, 1.0))[rows]

    def pressures(self, given: Floats, temperatures: Floats) -> Floats:
        """At each surface point, in Pa. From each environment's `air_pressure` and temperature."""
        owners = self.points.environments
        return given[owners] - darcy.excess_weight(temperatures)[owners] * self.heights[self.points.nodes]

    def at_nodes(self, at_points: Floats) -> Floats:
        """Collective. The sum over all ranks' points, for each node and ghost."""
        own = np.bincount(self.points.nodes, at_points, len(self.heights)).astype(float)
        return self.space.with_ghosts(self.space.collect(own))

    def by_environment(self, at_points: Floats) -> Floats:
        """This rank's sums."""
        return np.bincount(self.points.environments, at_points, self.points.environment_count).astype(float)

    def totals(self, at_points: Floats) -> Floats:
        """Collective. The sums of all ranks."""
        return total(self.space.comm, self.by_environment(at_points))

    def _weights(self, problem: Problem) -> Floats:
        """The area at each surface point times its permeability; 0 where the environment is closed."""
        space, points = self.space, self.points
        permeability, weights = space.per_cell(self.permeabilities), np.zeros(len(points.nodes))
        for index, (name, environment) in enumerate(problem.scenario.environments.items()):
            if environment.pressure_keys:
                own = points.environments == index
                at_nodes = space.local_vector(permeability * space.test * space.ds(name))()[points.nodes[own]]
                weights[own] = at_nodes * np.isin(points.nodes[own], self._on_permeable_faces(name))
        return weights

    def _on_permeable_faces(self, environment: str) -> np.ndarray:
        """By the mesh's own numbers: rounding would open a tight face at its corner."""
        space, faces = self.space, self.space.domain.faces(environment)
        cells, numbers = faces[self.permeabilities[faces[:, 0]] > 0].T
        corners = space.functions.element.basix_element.entity_closure_dofs[space.domain.dimension - 1]
        return space.cell_nodes[cells[:, None], np.array(corners)[numbers]]
