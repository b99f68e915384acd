"""The EN 15026 model: its readings and its balances."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ...assess.verdict import has_settled
from ...base.arrays import Field, Floats, Memory
from ...base.constants import HOUR, LATENT_HEAT
from ...base.errors import InputError, SolverError
from ...base.parallel import anywhere, total
from ...physics import en15026, heat, porous
from ...scenario.checks import used_materials
from ...solvers.compiled import CompiledSystem
from ...solvers.newton import Newton
from ...solvers.stepping import Progress
from ...solvers.system import State
from ..air.readings import AirReadings, ReadoutWithAir
from ..damage.followers import damage_followers, unjudged
from ..damage.frost import MoistCycles
from ..draughts import check_openings
from ..grain import stretch, stretched
from ..model import FromAir, Model, Readout, by_name, imbalance
from ..problem import Problem
from .findings import watched
from .floods import Floods
from .flows import Flows
from .migration import migrated
from .networks import make_network
from .readings import SiteReadout
from .start import initial_values
from .supplies import check_supplies
from .surfaces import WetSurfaces

_COLDEST, _HOTTEST = -100.0, 150.0  # degrees Celsius
_MOST_ITERATIONS = {"newton": 25, "picard": 40}


class MoistureModel(Model):
    coupled_fields = len(en15026.BALANCES.unknowns)
    memory_factor = 2.5

    @staticmethod
    def check(problem: Problem) -> None:
        scenario = problem.scenario
        for (name, material), laws in zip(scenario.materials.items(), problem.porous_laws, strict=True):
            if name in used_materials(scenario) and (material.initial_water_content or 0) > laws.most_water:
                raise InputError(
                    f"materials.{name}.initial_water_content",
                    f"is above saturation, and more than the pores hold: {laws.most_water:.4g} kg/m³. Lower it.",
                )
        check_supplies(problem)
        check_openings(problem)
        if scenario.analysis.type == "steady":
            humid = [name for name, environment in scenario.environments.items() if environment.has_humidity]
            problem.require_reach(humid, "environments", "humidity", "Give one a relative_humidity.")

    def __init__(self, problem: Problem) -> None:
        self.problem, self.comm = problem, problem.comm
        scenario = problem.scenario
        self.network = network = make_network(problem)
        self.flows = Flows(network, scenario)
        self._surfaces = WetSurfaces(problem, network, self.flows)
        self.system = CompiledSystem(
            network,
            self._surfaces,
            problem.linear_choice(stepping=True, fields=network.width),
            scenario.analysis.tolerance,
            scenario.analysis.iteration,
        )
        self.floods, self._readout = Floods(problem, network), SiteReadout(problem, network, self.flows)
        self.watch = self._readout.watch
        self._cycles, self._damage = MoistCycles(self.watch.spots), damage_followers(self.watch.spots)
        self.watch.followers += [self._cycles, *self._damage]
        self._watched = network.places(
            ("temperature", "humidity", "wetness"), np.arange(network.engine.nodes)
        )

    def initial_values(self) -> Floats:
        return initial_values(self.problem, self.system)

    def stage_solver(self) -> Newton:
        analysis = self.problem.scenario.analysis
        return self.system.newton(analysis.max_iterations or _MOST_ITERATIONS[analysis.iteration])

    def air_changed(self) -> None:
        self._surfaces.forget()

    def from_air(self, state: State) -> FromAir:
        vapour = self.flows.vapour(state.flows)
        imposed = self._surfaces.heat_fluxes * self.problem.areas * (self.comm.rank == 0)
        of_air = self.flows.of_air(state.flows)
        heat = (
            self.flows.heat(state.flows) + of_air.get("air_heat_flow", 0.0) - LATENT_HEAT * vapour - imposed
        )
        return FromAir(heat, vapour + self.flows.infiltrated(state.flows), of_air.get("air_flow", 0 * vapour))

    def allowed_kelvin(self, values: Floats) -> float:
        return self.problem.scenario.analysis.tolerance * en15026.KELVIN

    def stepped(self, state: State) -> None:
        self.system.look_up(state.values)
        (coldest, hottest), (_, wettest), *_ = self.network.ranges()
        if anywhere(self.comm, coldest < _COLDEST or hottest > _HOTTEST):
            raise self._out_of_range(state)
        self.watch.add(state.time, self.network.records.take(self._watched))
        if anywhere(self.comm, wettest > porous.SATURATED):
            self.floods.add(state.time, -self.flows.from_sources(state.flows, "water")["drainage"])
        else:
            self.floods.pass_dry(state.time)

    def has_settled(self) -> bool:
        return has_settled(self.problem.scenario, self.watch.evidence(self.floods.zones.worst()))

    def memory(self) -> Memory:
        nodal, numbers = self.watch.memory()
        return Memory(nodal, numbers | {"floods": self.floods.memory(), "flow_names": self.flows.names})

    def upgraded(self, memory: Memory) -> Memory:
        return migrated(memory, self.problem, self.system, self.flows.names)

    def restore(self, memory: Memory) -> None:
        self.watch.restore(memory)
        self.floods.restore(memory.numbers["floods"])

    def readout(self) -> Readout:
        if not self.problem.air_probes:
            return self._readout
        owned = self.problem.space.size
        return ReadoutWithAir(
            self._readout, AirReadings(self.problem), lambda: self.network.state.temperature[:owned]
        )

    def surface_flows(self, flows: Floats) -> dict[str, Floats]:
        named = self.flows.at_surfaces(flows)
        return {
            "heat_flow": self.flows.heat(flows),
            "moisture_flow": named["water"],
            "run_off": named["run_off"],
            **self.flows.of_air(flows),
        }

    def fields(self, state: State) -> dict[str, Field]:
        self.system.look_up(state.values)
        pores, owned = self.network.state, self.problem.space.size
        in_cells = {
            name: Field(getattr(pores, name)[self.network.sites.corners].mean(axis=1), on_cells=True)
            for name in ("water_content", "ice_content")
            if name in pores._fields
        }
        return {
            "temperature": Field(pores.temperature[:owned].copy()),
            "vapour_pressure": Field(pores.vapour_pressure[:owned].copy()),
            "relative_humidity": Field(pores.humidity[:owned].copy()),
            **in_cells,
            "heat_flux": self._heat_flux(),
            **(self._surfaces.draught.fields() if self._surfaces.draught else {}),
        }

    def stored(self, values: Floats) -> Floats:
        """Both in J: water counts by its latent heat."""
        storage = self.system.start(values, 0.0).storage
        return total(self.comm, storage.reshape(-1, self.network.width).sum(axis=0))

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        problem, totals = self.problem, self.flows.at_surfaces(progress.totals)
        sums = {
            "total_moisture": totals["water"],
            "total_rain": totals["rain"],
            "total_run_off": totals["run_off"],
        }
        if self._surfaces.draught:
            sums["total_air_moisture"] = totals["air_moisture_flow"]
        self.system.look_up(progress.state.values)
        found = watched(self.watch, self.network, self.floods.zones, totals["run_off"])
        for name, amounts in by_name(problem.surface_nodes, sums).items():
            found["environments"][name] |= amounts
        sources = self.flows.from_sources(progress.totals, "water")
        floods = self.floods.findings(drained=-sources["drainage"])
        for name, amounts in by_name(problem.scenario.materials, sources).items():
            given = {source: amount for source, amount in amounts.items() if amount}
            found["materials"][name] |= {"water_sources": given, **floods[name]}
        for name, cycles in zip(problem.scenario.materials, self._cycles.by_material(), strict=True):
            found["materials"][name]["freeze_thaw_cycles"] = cycles
        found["verdict"]["not_computed"] += unjudged(self.watch.spots, self._damage)
        return found | {
            "balance": self._balance(stored_at_start, progress) | self.air_balance(progress.state)
        }

    def overturned(self, values: Floats) -> Floats | None:
        """Collective. Where the air is unstable in these steady values, others to go on from. Raises NoConvergence."""
        return self._surfaces.draught.overturned(values) if self._surfaces.draught else None

    def air_balance(self, state: State) -> dict[str, float]:
        """Collective. Its line of the summary's balance, for the last state. It also warns of what is in doubt."""
        if not self._surfaces.draught:
            return {}
        self._surfaces.expose(state.time)
        self.system.look_up(state.values)
        return self._surfaces.draught.conclude(state.time)

    def _balance(self, stored_at_start: Floats, progress: Progress) -> dict[str, float]:
        def lines(balance: str) -> tuple[Floats, Floats]:
            return self.flows.into(progress.totals, balance), self.flows.into(progress.turnover, balance)

        warmed = progress.state.values.copy()
        warmed[:: self.network.width] += 1e-3
        stored, warmer = self.stored(progress.state.values), self.stored(warmed)
        gained = stored - stored_at_start
        return {
            "heat": imbalance(gained[0], *lines("energy"), floor=warmer[0] - stored[0]),
            "water": imbalance(
                gained[1] / LATENT_HEAT, *lines("water"), floor=1e-3 * stored[1] / LATENT_HEAT
            ),
        }

    def _out_of_range(self, state: State) -> SolverError:
        beyond = np.abs(state.values[:: self.network.width] - (_HOTTEST + _COLDEST) / 2)
        place = self.problem.place(self.problem.space.peak(beyond)[1])
        return SolverError(
            f"at t = {state.time / HOUR:.6g} h the temperature near {place} left the range of this model, "
            f"{_COLDEST:g} to {_HOTTEST:g} °C. Check the fluxes and sources."
        )

    @cached_property
    def _heat_flux(self) -> Callable[[], Field]:
        sites, pores = self.network.sites, self.network.state
        conductivity, temperature = sites.function(), sites.function()
        sample = self.problem.display.vector_sampler(heat.heat_flux(conductivity, temperature))
        grain = stretch(self.problem, "conductivity")

        def in_present_state() -> Field:
            sites.fill(conductivity, pores.conductivity)
            sites.fill(temperature, pores.temperature)
            return stretched(sample(), grain)

        return in_present_state
