"""The heat model: its solvers, its readings and its balance."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Field, Floats
from ...base.parallel import total
from ...physics import heat
from ...solvers.iterates import ArrayIterate
from ...solvers.newton import Newton, Patience
from ...solvers.stepping import Progress
from ...solvers.system import NewtonInverse, State
from ..air.readings import AirReadings
from ..draughts import check_openings
from ..grain import stretched
from ..model import (
    EagerReadout,
    Forgetful,
    FromAir,
    Model,
    Readings,
    by_name,
    imbalance,
    surface_extremes,
)
from ..problem import Problem
from .equations import HeatEquations
from .sweeps import HeatSweeper


class HeatModel(HeatEquations, Forgetful, Model):
    @staticmethod
    def check(problem: Problem) -> None:
        check_openings(problem)

    def adopt(self, problem: Problem) -> None:
        super().adopt(problem)
        self.in_air = self.air_readings() if problem.air_probes else None

    def air_readings(self) -> AirReadings:
        """Collective. For the probes in a room's air."""
        return AirReadings(self.problem)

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
