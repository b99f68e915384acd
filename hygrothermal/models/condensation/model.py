"""The condensation model, assembled. A node's unknowns are T, p and h, side by side."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...assess.verdict import judge_moisture
from ...base.arrays import Field, Floats, Memory
from ...base.labels import label
from ...base.parallel import largest, total
from ...fem.sites import Sites
from ...physics.condensation import saturation_pressure
from ...solvers.stepping import Progress
from ...solvers.system import State
from ..held import HeldSurfaces
from ..model import EagerReadout, Model, Readings, by_name, error_norm, imbalance, join, split
from ..problem import Problem
from ..watch import Watch
from ..wet_zones import WetZones
from .fields import Vapour, Water, WetHeat
from .stages import CondensationStages
from .sweeps import CondensationSweeper

# The error allowed in a step is relative to the largest value of a field, but at least to these.
_SMALLEST_PRESSURE = 100.0  # Pa
_SMALLEST_WATER = 1.0  # kg/m3


class CondensationModel(Model):
    """Its flows are those of the heat, the vapour and the water, in turn."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.comm = problem, problem.comm
        humid = [environment.has_humidity for environment in problem.scenario.environments.values()]
        surfaces = HeldSurfaces(list(problem.surface_nodes.values()), humid)
        volumes = problem.material_volumes.sum(axis=0)
        self.heat = WetHeat(problem)
        self.vapour, self.water = Vapour(problem, volumes, surfaces), Water(problem, volumes, surfaces)
        count = len(humid)
        self._heat_flows, self._vapour_flows = slice(count + 1), slice(count + 1, 2 * count + 1)
        self._liquid_flows, self._moisture_flows = slice(2 * count + 1, -1), slice(count + 1, -1)
        self._liquid, self._sites = np.zeros(problem.space.size), Sites(problem.space)
        self._watch = Watch(problem, lambda: problem.material_volumes @ self._liquid, keeps_rows=False)
        self._zones = WetZones(problem, self._sites)

    @staticmethod
    def check(problem: Problem) -> None:
        """With no starting humidity the vapour starts steady, so a humid surface must reach every part."""
        scenario = problem.scenario
        if scenario.initial.relative_humidity is None:
            humid = [name for name, environment in scenario.environments.items() if environment.has_humidity]
            cure = "Give an environment there a relative_humidity, or set initial.relative_humidity."
            problem.require_reach(humid, "environments", "humidity", cure)

    @staticmethod
    def conserves(problem: Problem, quantity: str) -> bool:
        """The paper's form makes water from nothing."""
        return quantity != "water" or problem.scenario.analysis.conserve_vapour

    def initial_values(self) -> Floats:
        """Each node's T in °C, p in Pa and h in kg/m³. The materials start with no liquid."""
        temperature, humidity = self.heat.initial_values(), self.problem.scenario.initial.relative_humidity
        if humidity is not None:
            return join(temperature, humidity * saturation_pressure(temperature), 0 * temperature)
        vapour, pressure, linear = self.vapour, 0 * temperature, self.problem.linear_solver()
        pressure[vapour.held] = vapour.held_values(0.0)
        right = vapour.evaluate(pressure, 0.0).rate
        right[vapour.held] = 0
        linear.use(vapour.jacobian(pressure, 0.0, 0.0))
        return join(temperature, pressure + linear.solve(right, 1e-11), 0 * temperature)

    def stage_solver(self) -> CondensationStages:
        """For the implicit method."""
        return CondensationStages(self)

    def sweeper(self) -> CondensationSweeper:
        """For the exponential method."""
        return CondensationSweeper(self)

    def allowances(self, values: Floats) -> Floats:
        """The error allowed in one step, for each field."""
        temperature, pressure, water = split(values, 3)
        tops = largest(
            self.comm, [pressure.max(initial=_SMALLEST_PRESSURE), water.max(initial=_SMALLEST_WATER)]
        )
        # The water has a corner at the edge of the wet zone, where no step is of high order.
        return self.problem.scenario.analysis.tolerance * np.array(
            [self.heat.range(temperature), *(tops * [1, 5])]
        )

    def norm(self, change: Floats, values: Floats) -> float:
        """The size of a change in its worst field; 1 is the error allowed in one step."""
        sizes = [error_norm(self.comm, part) for part in split(change, 3)]
        return float(np.max(sizes / self.allowances(values)))

    def stepped(self, state: State) -> None:
        temperature, pressure, self._liquid = split(state.values, 3)
        humidity = pressure / saturation_pressure(temperature)
        nodal = np.array(
            [self.problem.space.with_ghosts(field) for field in (temperature, humidity, self._liquid)]
        )
        self._watch.add(state.time, nodal)
        amounts = total(self.comm, self.problem.material_volumes @ self._liquid)
        self._zones.add(state.time, amounts, nodal[2, self._sites.nodes])

    def memory(self) -> Memory:
        nodal, numbers = self._watch.memory()
        return Memory(nodal, numbers | {"zones": self._zones.memory()})

    def restore(self, memory: Memory) -> None:
        dry = {"years": [[0.0] * len(self.problem.scenario.materials)]}  # formats 1 and 2 have no years
        self._watch.restore(Memory(memory.nodal, dry | memory.numbers))
        self._zones.restore(memory.numbers.get("zones"))

    def readout(self) -> EagerReadout:
        return EagerReadout(self.readings)

    def surface_flows(self, flows: Floats) -> dict[str, Floats]:
        moisture = flows[..., self._vapour_flows] + flows[..., self._liquid_flows]
        return self.heat.surface_flows(flows) | {"moisture_flow": moisture}

    def readings(self, state: State) -> Readings:
        """Collective. At the probes, on the surfaces and in the materials, in the units of the summary."""
        problem = self.problem
        temperature, pressure, water = split(state.values, 3)
        readings = self.heat.readings(replace(state, values=temperature))
        at_temperature, at_pressure = problem.probes(temperature), problem.probes(pressure)
        probes = {
            "temperature": at_temperature,
            "vapour_pressure": at_pressure,
            "relative_humidity": at_pressure / saturation_pressure(at_temperature),
            "water_content": np.maximum(problem.probes(water), 0),
        }
        flows = total(self.comm, self.surface_flows(state.flows)["moisture_flow"])
        for surface, flow in zip(readings["environments"].values(), flows.tolist(), strict=True):
            surface["moisture_flow"] = flow
        held = total(self.comm, problem.material_volumes @ water)
        return readings | {
            "probes": by_name(problem.probes.names, probes),
            "materials": by_name(problem.scenario.materials, {"water": held}),
        }

    def fields(self, state: State) -> dict[str, Field]:
        """The heat model's, with the vapour pressure in Pa, the humidity, and the water content in kg/m³."""
        temperature, pressure, water = split(state.values, 3)
        self.heat.wet(water, 0 * water)
        return self.heat.fields(replace(state, values=temperature)) | {
            "vapour_pressure": Field(pressure),
            "relative_humidity": Field(pressure / saturation_pressure(temperature)),
            "water_content": Field(water),
        }

    def stored(self, values: Floats) -> Floats:
        """Heat, and water as vapour and liquid."""
        temperature, pressure, water = split(values, 3)
        moisture = (self.vapour.capacity @ pressure).sum() + self.water.volumes @ water
        return np.append(self.heat.stored(temperature), total(self.comm, moisture))

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        """The peaks, the verdict, the balances of heat and water, and the summary's `condensation`."""
        heat, water = self.stored(progress.state.values) - stored_at_start
        floors = 1e-4 * self.stored(np.tile([1.0, 1.0, 0.0], self.problem.space.size))
        totals, turnover = progress.totals, progress.turnover
        conserving = self.problem.scenario.analysis.conserve_vapour
        made = 0.0 if conserving else float(totals[-1])
        if made:
            self.problem.warnings.append(
                f"the paper's form does not conserve water: it made {made:.4g} "
                f"{label('water').unit_in(self.problem.space.domain.dimension)} from nothing. "
                "Set analysis.conserve_vapour = true for the conserving form."
            )
        liquid = split(progress.state.values, 3)[2]
        watch = self._watch
        evidence = watch.evidence(self._zones.worst())
        return {
            "materials": watch.materials(watch.spots.highest(watch.fullest[watch.spots.nodes])),
            "verdict": judge_moisture(self.problem.scenario, evidence),
            "balance": {
                "heat": imbalance(heat, totals[self._heat_flows], turnover[self._heat_flows], floors[0]),
                "water": imbalance(
                    water, totals[self._moisture_flows], turnover[self._moisture_flows], floors[1]
                ),
            },
            "condensation": {
                "conserve_vapour": conserving,
                "net_condensed": float(totals[-1]),
                "water_from_nothing": made,
                "peak_water_content": float(largest(self.comm, liquid.max(initial=0.0))),
            },
        }
