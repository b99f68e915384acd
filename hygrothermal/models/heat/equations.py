"""The heat model's equations, assembled."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Floats
from ...base.constants import ZERO_CELSIUS
from ...base.parallel import largest
from ...climate.environments import Climate
from ...fem.matrices import Matrix, Sparse
from ...physics import heat
from ...scenario.draughts import air_flows
from ...solvers.system import Evaluation
from ..grain import stretch
from ..held import HeldSurfaces
from ..model import (
    error_norm,
)
from ..problem import Problem
from .surfaces import Film, Surface
from .ventilation import Cavity, supplies

if TYPE_CHECKING:
    from ..draughts.heat import Draught

_SMALLEST_RANGE = 0.1  # K

type Slope = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From changes in the field and in the environments' temperatures, to those in the nodes' and their gains."""


class HeatEquations:
    """Its flows are each environment's heat flow, then what each one's air brings if air flows, then the sources'.

    Amounts are per m² in 1D and per m in 2D.
    """

    def __init__(self, problem: Problem) -> None:
        space, environments = problem.space, problem.scenario.environments
        self.comm, self.space = problem.comm, space
        self._temperature = space.function()
        self._properties = {
            key: space.per_cell(0.0) for key in ("conductivity", "heat_capacity", "heat_source")
        }
        _, capacity, source = self._properties.values()
        self._assemble_conductance = space.diffusion(lambda *parts: -heat.conduction(*parts))
        self._assemble_capacity = space.mass(heat.stored_heat(capacity, space.trial, space.test, space.dx))
        self._assemble_source = space.local_vector(source * space.test * space.dx)
        is_held = [environment.is_held for environment in environments.values()]
        self.held_surfaces = HeldSurfaces(list(problem.surface_nodes.values()), is_held)
        self.held = self.held_surfaces.nodes
        self._surfaces = {
            index: Surface(space, name, self._temperature, self.films(problem, name))
            for index, name in enumerate(environments)
            if not is_held[index]
        }
        self.ventilated: dict[str, Cavity] = {}
        self.sheltered: Collection[str] = ()
        self.adopt(problem)

    def films(self, problem: Problem, environment: str) -> list[Film]:
        """Collective. The faces on which an environment acts."""
        return [Film(problem.space.domain.faces(environment), problem.film_factors.get(environment))]

    def cell_values(self, problem: Problem, key: str) -> Floats:
        """A property of each cell, as the matrices are to hold it."""
        return problem.cell_values(key)

    def make_draught(self, problem: Problem) -> Draught | None:
        """Collective. The air that flows through its materials, if any does."""
        if not air_flows(problem.scenario):
            return None
        from ..draughts.heat import Draught  # late, as few runs have it

        return Draught(problem)

    def adopt(self, problem: Problem) -> None:
        """Take the materials and climate of a problem on the same mesh. New values alone compile no form."""
        self.problem, self.climate = problem, problem.climate
        for key, function in self._properties.items():
            self.space.per_cell(self.cell_values(problem, key), into=function)
        conductivity, self._stretch = (
            self.cell_values(problem, "conductivity"),
            stretch(problem, "conductivity"),
        )
        if self._stretch is not None:
            conductivity = conductivity[:, None, None] * self._stretch
        self.conductance = self._assemble_conductance(conductivity)
        self.ventilated = {
            name: self.ventilated.get(name) or Cavity(problem, name) for name, _ in supplies(problem.scenario)
        }
        for cavity in self.ventilated.values():
            cavity.adopt(problem)
        self.draught = self.make_draught(problem)
        self.capacity = self._assemble_capacity()
        self._source = self.space.collect(self._assemble_source())
        self._jacobian = self.conductance.copy()
        self._time = np.nan
        drivers = [
            signals["temperature"] for signals in self.climate.signals.values() if "temperature" in signals
        ]
        self._limits = [value for signal in drivers for value in (signal.low, signal.high)]
        if not isinstance(start := problem.scenario.initial.temperature, str):
            self._limits.append(start)

    @contextmanager
    def passive_under(self, climate: Climate, sheltered: Collection[str] = ()) -> Iterator[None]:
        """For a while, have no sources, and other signals.

        The coefficient of a `sheltered` environment then holds on all its faces, and includes their radiation.
        """
        usual = self.climate, self._source, self.sheltered
        self.climate, self._source, self.sheltered, self._time = climate, 0 * self._source, sheltered, np.nan
        try:
            yield
        finally:
            (self.climate, self._source, self.sheltered), self._time = usual, np.nan

    @property
    def is_linear(self) -> bool:
        return self.has_linear_surfaces

    @property
    def has_linear_surfaces(self) -> bool:
        """Whether no surface radiates, no air flows, and no coefficient or rate of air changes varies in time."""
        signal = self.climate.signal
        if self.draught:
            return False
        return all(cavity.air_changes.is_constant for cavity in self.ventilated.values()) and all(
            signal(name, "emissivity").high == 0 and signal(name, "heat_transfer_coefficient").is_constant
            for name in self.climate.signals
        )

    def held_values(self, time: float) -> Floats:
        """The temperatures of the held nodes in °C, at a time in s."""
        return self.held_surfaces.values(self.climate.at("temperature", time))

    def volume_gain(self, time: float) -> Floats:
        """What the sources give each node, in W."""
        return self._source

    def conduction_gain(self, values: Floats) -> Floats:
        """What conduction brings each node, in W, for temperatures in °C."""
        return -(self.conductance @ values)

    def evaluate(self, values: Floats, time: float) -> Evaluation:
        """The heat at each node in J, and its rate in W, for temperatures in °C at a time in s."""
        self._expose(values, time)
        gains = np.zeros(len(self.climate.signals) + 1)
        from_surfaces = np.zeros(len(self.space.global_nodes))
        for index, surface in self._surfaces.items():
            local = surface.gain()
            gains[index] = local.sum()
            from_surfaces += local
        source = self.volume_gain(time)
        gains[-1] = source.sum()
        rate = source + self.space.collect(from_surfaces) + self.conduction_gain(values)
        for cavity in self.ventilated.values():
            from_air = cavity.gain(values, self.climate.at("temperature", time), time)
            gains[cavity.environment] += from_air.sum()
            rate += from_air
        if self.draught:
            at_nodes, carried = self.draught.expose(values, self.climate, time).gain()
            rate, gains = rate + at_nodes, np.insert(gains, -1, carried)
        return Evaluation(self.capacity @ values, rate, gains)

    def surface_conductances(self, values: Floats, time: float) -> dict[int, Matrix]:
        """For each environment that is not held, the fall of its gain with the temperatures."""
        self._expose(values, time)
        return {index: surface.conductance() for index, surface in self._surfaces.items()}

    def further_slope(self, about: Floats, time: float) -> Slope:
        """That of the terms which no matrix holds."""
        return lambda field, ambient: (np.zeros(len(field)), np.zeros(len(ambient)))

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        """shift * d storage / du - d rate / du, with `shift` in 1/s and the held nodes cut out."""
        matrix = self._jacobian
        matrix.assign(self.conductance)
        for conductance in self.surface_conductances(values, time).values():
            matrix.add(conductance)
        for cavity in self.ventilated.values():
            cavity.add_conductance(matrix, time)
        matrix.add(self.capacity, shift)
        if self.draught:
            return self.draught.expose(values, self.climate, time).added_to(matrix, self.held)
        matrix.isolate(self.held)
        return matrix

    def flows(self, gains: Floats, reaction: Floats) -> Floats:
        """Add to `gains` what had to be put into the held nodes, in W."""
        flows = gains.copy()
        flows[: len(self.climate.signals)] += self.held_surfaces.flows(reaction)
        return flows

    def air_changed(self) -> None:
        self._time = np.nan

    def norm(self, change: Floats, values: Floats) -> float:
        """The size of a change in K over all ranks; 1 is the error allowed in one step."""
        return error_norm(self.comm, change) / self.allowed_kelvin(values)

    def allowed_kelvin(self, values: Floats) -> float:
        return self.problem.scenario.analysis.tolerance * self.range(values)

    def range(self, values: Floats) -> float:
        """The span of the temperatures in the field and of those that drive it."""
        ends = [
            np.max(values, initial=max(self._limits, default=-np.inf)),
            -np.min(values, initial=min(self._limits, default=np.inf)),
        ]
        return max(float(largest(self.comm, ends).sum()), _SMALLEST_RANGE)

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        """values + change, in °C, kept above absolute zero where that matters."""
        if self.is_linear:
            return values + change
        # The fourth power has a second, false root below absolute zero.
        return values + np.maximum(change, -0.9 * (values + ZERO_CELSIUS))

    def _expose(self, values: Floats, time: float) -> None:
        self._temperature.x.array[:] = self.space.with_ghosts(values)
        if time != self._time:
            self._time = time
            for surface in self._surfaces.values():
                surface.expose(self.climate, time, evenly=surface.name in self.sheltered)
