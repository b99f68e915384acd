"""The flow of air along the links of the permeable materials. Its matrix is constant, and is factorised once."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import AIR_VISCOSITY
from ...base.errors import SolverError
from ...base.parallel import largest, total
from ...fem.links import LinkMatrix, Links
from ...fem.sites import Sites
from ...physics import darcy
from ...solvers.linear import LinearSolver
from ...solvers.system import NoConvergence
from ..problem import Problem
from .openings import Openings

_MOST_ROUNDS = 12
_CONSERVED = 1e-10  # what the nodes may leave over in all, as a share of the largest flow
_ROUNDING = 1e-22  # of the flows before the first round, for air that ends up still
_SEED = 0.02


class Flow(NamedTuple):
    along: Floats
    """Each of the paths' links, in m³/s."""
    inflow: Floats
    """At each surface point, in m³/s."""
    pressure: Floats
    """At each node and ghost, in Pa. In a closed piece its level means nothing."""


class AirPaths:
    """Every method is collective. `sites` must have whole links."""

    def __init__(self, problem: Problem, sites: Sites) -> None:
        self.problem, self.space, self.openings = problem, problem.space, Openings(problem)
        first, second, weights = sites.links
        materials = problem.scenario.materials.values()
        permeabilities = np.array([m.air_permeability or 0.0 for m in materials])[sites.materials[first]]
        along_grain = sites.link_weights(np.full((len(materials), 1), 2.0))[:, 0]
        self.chosen = np.flatnonzero((permeabilities > 0) & (np.abs(weights) > 1e-9 * np.abs(along_grain)))
        """The places of its links among those of the sites."""
        self.materials = sites.materials[first[self.chosen]]
        self.links = Links(self.space, sites.nodes[first[self.chosen]], sites.nodes[second[self.chosen]])
        self.conductances = (permeabilities * weights)[self.chosen] / AIR_VISCOSITY
        self._drops = self.links.fall(self.openings.heights)
        self._seeds = self._seed() if problem.scenario.analysis.end and self.openings.is_buoyant else 0.0
        self._factorise()

    def flow(self, given: Floats, ambient: Floats, temperatures: Floats) -> Flow:
        """From the environments' pressures and temperatures, and those of the nodes and ghosts."""
        weights = darcy.excess_weight(temperatures)
        top_heavy = np.maximum(self.links.fall(weights) * np.sign(self._drops), 0.0)
        pull = (self.links.mean(weights) + self._seeds * top_heavy) * self._drops
        return self.driven_by(self.openings.pressures(given, ambient), pull)

    def change(self, of_weights: Floats, of_ambient_weights: Floats) -> Flow:
        """That of the flow, for changes in `excess_weight` at the nodes and ghosts, and in the environments."""
        points, heights = self.openings.points, self.openings.heights
        at_points = -of_ambient_weights[points.environments] * heights[points.nodes]
        return self.driven_by(at_points, self.links.mean(of_weights) * self._drops)

    def driven_by(self, at_points: Floats, pull: Floats | float = 0.0) -> Flow:
        """By pressures at the surface points, and by a pull along each link, both in Pa. Raises SolverError.

        Each round corrects the flows themselves. As differences of the pressure, those in an open material
        beside a tight one would have few digits left.
        """
        space, links, openings = self.space, self.links, self.openings
        pressure = openings.at_nodes(openings.shares * at_points)
        along = self.conductances * (links.fall(pressure) + pull)
        floor = _ROUNDING * float(largest(space.comm, np.abs(along).max(initial=0.0)))
        for _ in range(_MOST_ROUNDS):
            surplus = space.collect(links.gain(along))
            left = total(space.comm, np.abs(surplus[self._is_free]).sum())
            if left <= _CONSERVED * largest(space.comm, np.abs(along).max(initial=0.0)) + floor:
                inflow = -space.with_ghosts(surplus)[openings.points.nodes] * openings.shares
                return Flow(along, inflow, pressure)
            if not np.isfinite(left):  # so are the temperatures, which their own solver will notice
                return Flow(along, 0 * at_points, pressure)
            try:
                rise = space.with_ghosts(self._scales * self._solver.solve(self._scales * surplus, 1e-7))
            except NoConvergence:
                break
            pressure, along = pressure + rise, along + self.conductances * links.fall(rise)
        raise self._failure()

    def imbalance(self, flow: Flow) -> float:
        """The air that the nodes gain or lose in all, as a share of what enters or of the largest flow within."""
        space, links = self.space, self.links
        gain = space.collect(links.gain(flow.along) + links.at_nodes(self.openings.points.nodes, flow.inflow))
        lost, entering = total(space.comm, [np.abs(gain).sum(), darcy.entering(flow.inflow).sum()])
        within, widest = largest(
            space.comm, [np.abs(flow.along).max(initial=0.0), self.conductances.max(initial=0.0)]
        )
        return float(lost / max(entering, within, 1e-10 * widest, 1e-300))

    def _factorise(self) -> None:
        """Scaled to a diagonal of 1. One node of each closed piece fixes its level."""
        space, links, openings, conductances = self.space, self.links, self.openings, self.conductances
        is_closed = ~np.isin(openings.pieces, list(openings.open_pieces))
        is_pinned = is_closed & (openings.pieces == space.global_nodes)
        is_free = (openings.pieces >= 0) & ~openings.is_open & ~is_pinned
        own = links.at_nodes(links.first, conductances) + links.at_nodes(links.second, conductances)
        scales = is_free / np.sqrt(np.where(is_free, space.with_ghosts(space.collect(own)), 1.0))
        self._is_free, self._scales = is_free[: space.size], scales[: space.size]
        coupling = -conductances * scales[links.first] * scales[links.second]
        is_owned = np.arange(len(scales)) < space.size
        choice = replace(self.problem.linear_choice(), overrides={})
        self._solver = LinearSolver(
            replace(choice, requested="direct" if choice.can_factorise else "multigrid")
        )
        self._solver.use(LinkMatrix(links).filled(is_owned.astype(float), coupling, coupling))

    def _seed(self) -> Floats:
        """Cold air over warm starts to sink only where it is a little uneven, and long steps would damp rounding.

        So there a link's density leans to one end, by a share that varies with the place at every wavelength.
        """
        low, high = self.space.domain.bounds[:, :-1]
        across = (self.space.points[:, : len(low)] - low) / (high - low)
        return _SEED * self.links.mean(np.cos(2 * across + 40 * across**3).mean(axis=1))

    def _failure(self) -> SolverError:
        materials = self.problem.scenario.materials
        given = {name: m.air_permeability for name, m in materials.items() if m.air_permeability}
        tightest = min(given, key=given.__getitem__)
        return SolverError(
            f"the flow of air could not be balanced, with permeabilities from {given[tightest]:.2g} to "
            f"{max(given.values()):.2g} m². Remove materials.{tightest}.air_permeability, which makes it tight."
        )
