"""The EN 15026 model: its start, its readings and its balances."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Field, Floats, Memory
from ...base.constants import HOUR, LATENT_HEAT
from ...base.errors import InputError, SolverError
from ...base.parallel import largest, total
from ...physics import en15026, heat, porous
from ...scenario.checks import used_materials
from ...solvers.linear import LaggedSolver, LinearSolver
from ...solvers.newton import Newton, Patience
from ...solvers.stepping import Progress
from ...solvers.system import State
from ..heat.model import HeatModel
from ..model import Model, Readings, by_name, imbalance, join, surface_extremes
from ..problem import Problem
from .pores import FORM_ROWS, HUMIDITY, PRESSURE, TEMPERATURE, WATER
from .record import MoistureRecord
from .surfaces import ENERGY, MOISTURE, RAIN, RUN_OFF, SENSIBLE
from .system import MoistureSystem

DEFAULT_HUMIDITY = 0.8
_MIDDLE, _REACH = 25.0, 125.0  # degrees Celsius


class MoistureModel(Model):
    coupled_fields = 2
    memory_factor = 2.5

    @staticmethod
    def check(problem: Problem) -> None:
        scenario = problem.scenario
        for (name, material), laws in zip(scenario.materials.items(), problem.porous_laws, strict=True):
            if name in used_materials(scenario) and (material.initial_water_content or 0) > laws.saturation:
                key = f"materials.{name}.initial_water_content"
                raise InputError(key, f"is above saturation, {laws.saturation:.4g} kg/m³. Lower it.")

    def __init__(self, problem: Problem) -> None:
        self.problem, self.comm = problem, problem.comm
        self.laws = problem.porous_laws
        self.system = MoistureSystem(problem, self.laws)
        self.record = MoistureRecord(
            problem, self.system.sites, self.system.surfaces.nodes, self.system.surfaces.owners
        )

    def initial_values(self) -> Floats:
        """Where the materials start apart, a shared node takes the wetness that holds all their water."""
        sites, space = self.system.sites, self.problem.space
        starts = np.array([self._starting_wetness(name) for name in self.problem.scenario.materials])
        contents = [
            np.interp(start, porous.WETNESS, law.water_content)
            for start, law in zip(starts, self.laws, strict=True)
        ]

        def water_at_nodes(by_site: Floats) -> Floats:
            return space.collect(
                np.bincount(sites.nodes, sites.volumes * by_site, len(space.global_nodes)).astype(float)
            )

        wanted = water_at_nodes(np.array(contents)[sites.materials])
        low, high = np.full(space.size, starts.min()), np.full(space.size, starts.max())
        for _ in range(50 if np.ptp(starts) else 0):
            self.system.look_up(join(0 * low, middle := (low + high) / 2))
            too_dry = water_at_nodes(self.system.pores.state[WATER]) < wanted
            low, high = np.where(too_dry, middle, low), np.where(too_dry, high, middle)
        return join(self._starting_temperature(contents), high)

    def stage_solver(self) -> Newton:
        analysis, choice = self.problem.scenario.analysis, self.problem.linear_choice(stepping=True, fields=2)
        is_dear = choice.method == "direct" and choice.dimension > 1 and not choice.overrides
        linear = LaggedSolver(choice) if is_dear else LinearSolver(choice, symmetric=False)
        patience = Patience(slow=0.1, drift=0.02, wary=True, age=2)
        limit = analysis.max_iterations or (40 if analysis.iteration == "picard" else 15)
        return Newton(self.system, linear, 0.08, limit, patience, analysis.iteration)

    def stepped(self, state: State) -> None:
        beyond = np.abs(state.values[::2] - _MIDDLE) - _REACH
        if largest(self.comm, beyond.max(initial=0.0)) > 0:
            place = self.problem.place(self.problem.space.peak(beyond)[1])
            raise SolverError(
                f"at t = {state.time / HOUR:.6g} h the temperature near {place} left the range of this model, "
                f"{_MIDDLE - _REACH:g} to {_MIDDLE + _REACH:g} °C. Check the fluxes and sources."
            )
        self.system.look_up(state.values)
        self.record.add(state.time, self.system.pores.state)

    def memory(self) -> Memory:
        return self.record.memory()

    def restore(self, memory: Memory) -> None:
        self.record.restore(memory)

    def readings(self, state: State) -> Readings:
        problem, sites = self.problem, self.system.sites
        self.system.look_up(state.values)
        rows = self.system.pores.state
        at_probes = problem.probes.from_corners(rows, sites.corners)
        low, high = surface_extremes(problem, state.values[::2])
        flows = total(self.comm, state.flows[:-1]).reshape(5, -1)
        mould_at_probes, mould_on_surfaces = self.record.mould()
        probes = {
            "temperature": at_probes[TEMPERATURE],
            "relative_humidity": np.minimum(at_probes[HUMIDITY], 1),
            "vapour_pressure": at_probes[PRESSURE],
            "water_content": at_probes[WATER],
            "mould_index": mould_at_probes,
        }
        surfaces = {
            "heat_flow": flows[SENSIBLE],
            "min_surface_temperature": low,
            "max_surface_temperature": high,
            "moisture_flow": flows[MOISTURE] / LATENT_HEAT,
            "run_off": flows[RUN_OFF],
            "max_surface_humidity": np.minimum(surface_extremes(problem, rows[HUMIDITY])[1], 1),
            "surface_mould_index": mould_on_surfaces,
        }
        return {
            "probes": by_name(problem.probes.names, probes),
            "environments": by_name(problem.surface_nodes, surfaces),
            "materials": by_name(problem.scenario.materials, {"water": self.record.water(rows)}),
        }

    def fields(self, state: State) -> dict[str, Field]:
        system, owned = self.system, self.problem.space.size
        system.look_up(state.values)
        rows = system.pores.state
        system.sites.fill(system.function, rows[:FORM_ROWS])
        nodal = {"temperature": TEMPERATURE, "vapour_pressure": PRESSURE}
        return {name: Field(rows[row, :owned].copy()) for name, row in nodal.items()} | {
            "relative_humidity": Field(np.minimum(rows[HUMIDITY, :owned], 1)),
            "water_content": Field(rows[WATER][system.sites.corners].mean(axis=1), on_cells=True),
            "heat_flux": self._flux(),
        }

    def stored(self, values: Floats) -> Floats:
        return total(self.comm, self.system.evaluate(values, 0.0).storage.reshape(-1, 2).sum(axis=0))

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        stored = self.stored(progress.state.values)
        energy, water = stored - stored_at_start
        totals, turnover = (amounts[:-1].reshape(5, -1) for amounts in (progress.totals, progress.turnover))
        heats = [
            np.append(rows[ENERGY], every[-1])
            for rows, every in ((totals, progress.totals), (turnover, progress.turnover))
        ]
        warmer = self.stored(progress.state.values + np.tile([1e-3, 0], self.problem.space.size))[0]
        sums = {
            "total_moisture": totals[MOISTURE] / LATENT_HEAT,
            "total_rain": totals[RAIN],
            "total_run_off": totals[RUN_OFF],
        }
        found = self.record.findings()
        for name, amounts in by_name(self.problem.surface_nodes, sums).items():
            found["environments"][name] |= amounts
        balance = {
            "heat": imbalance(energy, heats[0], heats[1], warmer - stored[0]),
            "water": imbalance(water, totals[MOISTURE], turnover[MOISTURE], 1e-3 * stored[1]),
        }
        return found | {"balance": balance}

    @cached_property
    def _flux(self) -> Callable[[], Field]:
        pores = en15026.Pores(*self.system.function)
        return self.problem.display.vector_sampler(heat.heat_flux(pores.conductivity, pores.temperature))

    def _starting_wetness(self, name: str) -> float:
        scenario = self.problem.scenario
        material, law = scenario.materials[name], self.laws[scenario.fills.index(name)]
        if (content := material.initial_water_content) is not None:
            return float(np.interp(content, law.water_content, porous.WETNESS))
        choices = (material.initial_relative_humidity, scenario.initial.relative_humidity, DEFAULT_HUMIDITY)
        return float(porous.wetness_at(next(value for value in choices if value is not None)))

    def _starting_temperature(self, contents: list[Any]) -> Floats:
        scenario = self.problem.scenario
        if not isinstance(scenario.initial.temperature, str):
            return np.full(self.problem.space.size, scenario.initial.temperature)
        damp = {
            name: material.model_copy(
                update={"conductivity": material.conductivity + material.conductivity_per_water * water}
            )
            for (name, material), water in zip(scenario.materials.items(), contents, strict=True)
        }
        return HeatModel(
            replace(self.problem, scenario=scenario.model_copy(update={"materials": damp}))
        ).initial_values()
