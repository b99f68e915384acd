"""The heat model, assembled."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Field, Floats
from ...base.constants import ZERO_CELSIUS
from ...base.parallel import largest, total
from ...climate.environments import Climate
from ...fem.matrices import Matrix, Sparse
from ...physics import heat
from ...scenario.draughts import air_flows
from ...solvers.iterates import ArrayIterate
from ...solvers.newton import Newton, Patience
from ...solvers.stepping import Progress
from ...solvers.system import Evaluation, NewtonInverse, State
from ..air.readings import AirReadings
from ..draughts import check_openings
from ..grain import stretch, stretched
from ..held import HeldSurfaces
from ..model import (
    EagerReadout,
    Forgetful,
    FromAir,
    Model,
    Readings,
    by_name,
    error_norm,
    imbalance,
    surface_extremes,
)
from ..problem import Problem
from .surfaces import Film, Surface
from .sweeps import HeatSweeper
from .ventilation import Cavity, supplies

if TYPE_CHECKING:
    from ..draughts.heat import Draught

_SMALLEST_RANGE = 0.1  # K

type Slope = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From changes in the field and in the environments' temperatures, to those in the nodes' and their gains."""


class HeatModel(Forgetful, Model):
    """Its flows are each environment's heat flow, then what each one's air brings if air flows, then the sources'.

    Amounts are per m² in 1D and per m in 2D.
    """

    @staticmethod
    def check(problem: Problem) -> None:
        check_openings(problem)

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

    def air_readings(self) -> AirReadings:
        """Collective. For the probes in a room's air."""
        return AirReadings(self.problem)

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
        self.in_air = self.air_readings() if problem.air_probes else None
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

    def from_air(self, state: State) -> FromAir:
        imposed = self.climate.at("heat_flux", state.time) * self.problem.areas * (self.comm.rank == 0)
        none = np.zeros(len(imposed))
        heat = state.flows[: len(imposed)] - imposed
        if not self.draught:
            return FromAir(heat, none, none)
        air = self.draught.expose(state.values, self.climate, state.time)
        return FromAir(
            heat + self._carried(state.flows), air.vapour(self.climate, state.time), air.net_inflows()
        )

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

    def linear_solver(self, stepping: bool = False) -> NewtonInverse:
        if self.draught:
            return self.draught.linear_solver(stepping)
        return self.problem.linear_solver(stepping)

    def steady_solver(self) -> Newton:
        """Newton's method, to 1e-9 of the range of the temperatures; to 1e-6 where rounding allows no more."""
        if self.draught and self.draught.is_buoyant:
            from ..draughts.convection import Convection

            return Convection(self, self.draught)
        accuracy, iterate = (
            1e-9 / self.problem.scenario.analysis.tolerance,
            ArrayIterate(self, self.linear_solver()),
        )
        if self.is_linear:
            return Newton(iterate, accuracy, limit=4)
        return Newton(iterate, accuracy, limit=80, patience=Patience(noise=1e3 * accuracy))

    def first_guess(self) -> Floats:
        """A uniform field amid the driving temperatures, in °C."""
        return np.full(self.space.size, max(np.mean(self._limits), -100.0))

    def initial_values(self) -> Floats:
        """The given or the steady field at t = 0, in °C. Raises NoConvergence."""
        start = self.problem.scenario.initial.temperature
        if isinstance(start, str):
            return self.steady_solver().steady(self.first_guess()).values
        return np.full(self.space.size, start)

    def stage_solver(self) -> Newton:
        """For the implicit method."""
        limit = self.problem.scenario.analysis.max_iterations or 12
        return Newton(ArrayIterate(self, self.linear_solver(stepping=True)), limit=limit)

    def sweeper(self) -> HeatSweeper:
        """For the exponential method."""
        return HeatSweeper(self)

    def readout(self) -> EagerReadout:
        return EagerReadout(self.readings)

    def surface_flows(self, flows: Floats) -> dict[str, Floats]:
        carried = {"air_heat_flow": self._carried(flows)} if self.draught else {}
        return {"heat_flow": flows[..., : len(self.problem.surface_nodes)], **carried}

    def readings(self, state: State) -> Readings:
        """Collective. At the probes and on the surfaces, in the units of the summary."""
        problem = self.problem
        low, high = surface_extremes(problem, state.values)
        surfaces = {
            "heat_flow": total(self.comm, state.flows[: len(low)]),
            "min_surface_temperature": low,
            "max_surface_temperature": high,
        }
        if self.draught:
            surfaces |= self.draught.expose(state.values, self.climate, state.time).readings()
            surfaces["air_heat_flow"] = total(self.comm, self._carried(state.flows))
        probes = by_name(problem.probes.names, {"temperature": problem.probes(state.values)})
        probes |= self.in_air.at(state.values, state.time) if self.in_air else {}
        return {
            "probes": {name: probes[name] for name in problem.scenario.probes},
            "environments": by_name(problem.surface_nodes, surfaces),
        }

    def fields(self, state: State) -> dict[str, Field]:
        """The temperature in °C, and the heat flux in W/m²."""
        self._temperature.x.array[:] = self.space.with_ghosts(state.values)
        of_air = self.draught.expose(state.values, self.climate, state.time).fields() if self.draught else {}
        return {
            "temperature": Field(state.values),
            "heat_flux": stretched(self._flux(), self._stretch),
            **of_air,
        }

    def stored(self, values: Floats) -> Floats:
        """The heat held above 0 °C, in J, over all ranks."""
        return total(self.comm, [(self.capacity @ values).sum()])

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        """The balance of heat over the run."""
        (gained,) = self.stored(progress.state.values) - stored_at_start
        floor = 1e-4 * self.stored(np.ones(self.space.size))[0]
        balance = {"heat": imbalance(gained, progress.totals, progress.turnover, floor)}
        balance |= self.air_balance(progress.state)
        return {"balance": balance} | self.parts(progress.state.values)

    def air_balance(self, state: State) -> dict[str, float]:
        """Collective. Its line of the summary's balance, for the last state. It also warns of what is in doubt."""
        return self.draught.conclude(self, state) if self.draught else {}

    def parts(self, values: Floats) -> dict[str, Any]:
        """Collective. What the summary says of parts that the model treats in its own way."""
        return {}

    @cached_property
    def _flux(self) -> Callable[[], Field]:
        """As if there were no grain."""
        return self.problem.display.vector_sampler(
            heat.heat_flux(self._properties["conductivity"], self._temperature)
        )

    def _carried(self, flows: Floats) -> Floats:
        count = len(self.problem.surface_nodes)
        return flows[..., count : 2 * count]

    def _expose(self, values: Floats, time: float) -> None:
        self._temperature.x.array[:] = self.space.with_ghosts(values)
        if time != self._time:
            self._time = time
            for surface in self._surfaces.values():
                surface.expose(self.climate, time, evenly=surface.name in self.sheltered)
