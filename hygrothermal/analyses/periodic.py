"""The state that repeats each period: a mean, and one harmonic about it.

A swing of amplitude A and lag L is A cos(omega (t - L)), held as the complex number A exp(-j omega L).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from ..base.arrays import Field, Floats
from ..base.constants import HOUR
from ..base.errors import SolverError
from ..base.parallel import total
from ..models.heat.model import HeatModel
from ..models.heat.response import LinearResponse
from ..models.model import by_name, imbalance
from ..solvers.harmonic import HarmonicSolver
from ..solvers.system import NoConvergence, State
from .frames import Frame, among_seen, merged, seen
from .steady import SteadyAnalysis
from .zone_swings import switching, zone_swings


class PeriodicAnalysis:
    def __init__(self, model: HeatModel) -> None:
        self.model, self.problem = model, model.problem
        self.unknowns = 2 * model.space.index_map.size_global
        self.period = self.problem.scenario.analysis.period
        self.frequency = 2 * math.pi / self.period
        self.steady = SteadyAnalysis(model)
        self._of_zones: dict[str, dict[str, float]] = {}

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        mean = self._mean()
        self._mean_values = mean.values
        try:
            swing, flows = self._harmonic(mean)
        except NoConvergence as failure:
            raise SolverError(
                f"{failure}. Check [solver], and the materials' densities and specific heats."
            ) from None
        swings = {
            "probes": self._at_probes(swing),
            "environments": self._named(self.problem.surface_nodes, {"heat_flow_": flows}),
        }
        readings = merged(self.steady.readings(mean), swings, {"environments": self._of_zones})
        readings = seen(readings, self.problem.unseen)
        fields = {"amplitude": Field(np.abs(swing)), "lag_h": Field(self._lag(swing))}
        yield Frame(0.0, lambda: readings, lambda: self.model.fields(mean) | fields)

    def findings(self) -> dict[str, Any]:
        found = (
            self.steady.findings()
            if self.problem.has_steady_state
            else {"balance": {"heat": 0.0}, "solver": {}} | self.model.parts(self._mean_values)
        )
        found["balance"]["heat"] = max(found["balance"]["heat"], self._imbalance)
        found["solver"]["harmonic_iterations"] = self._solver.iterations
        environments = self.problem.scenario.environments.values()
        radiates = any(environment.emissivity or environment.radiation for environment in environments)
        radiates |= self.model.has_linear_surfaces and not self.model.is_linear
        if radiates:
            self.problem.warnings.append(
                "radiation is linearised about the mean temperatures: large swings are approximate."
            )
        periodic = {
            "period_h": self.period / HOUR,
            "radiation_linearised": radiates,
            # With air flow they would leave out what the air carries.
            "conductances": {} if self.model.draught else among_seen(self._conductances, self.problem.unseen),
        }
        self.problem.warnings.extend(self._response.doubts())
        return found | {"periodic": periodic}

    def _at_probes(self, swing: np.ndarray) -> dict[str, dict[str, float]]:
        probes, air_probes = self.problem.probes, self.problem.air_probes
        found = self._named(probes.names, {"": probes(swing.real) + 1j * probes(swing.imag)})
        if air_probes and self.model.in_air:
            air, radiant, operative = self.model.in_air.swings(self._mean_values, swing, self._of_airs)
            swings = {"": air, "mean_radiant_temperature_": radiant, "operative_temperature_": operative}
            found |= self._named(air_probes.names, swings)
        return found

    def _named(self, names: Iterable[str], swings: dict[str, np.ndarray]) -> dict[str, dict[str, float]]:
        """The amplitudes and the lags of complex swings, which are given by the start of their keys."""
        figures: dict[str, Floats] = {}
        for prefix, values in swings.items():
            figures |= {f"{prefix}amplitude": np.abs(values), f"{prefix}lag_h": self._lag(values)}
        return by_name(names, figures)

    def _mean(self) -> State:
        if self.problem.has_steady_state:
            return self.steady.solve()
        start = self.problem.scenario.initial.temperature
        level = 0.0 if isinstance(start, str) else start
        self.problem.warnings.append(
            f"no environment fixes the mean temperature, so it is shown as {level:g} °C."
        )
        return self.steady.newton.start(np.full(self.model.space.size, level), 0.0)

    def _harmonic(self, mean: State) -> tuple[np.ndarray, np.ndarray]:
        """The complex swing of the field and of each heat flow, summed from unit swings."""
        model, environments = self.model, self.problem.scenario.environments
        self._response = LinearResponse(model, mean.values)
        matrix = model.jacobian(mean.values, 0.0, self.frequency)
        self._solver = HarmonicSolver(
            matrix, model.capacity, self.frequency, model.held, model.linear_solver(stepping=True)
        )
        phases = np.exp(
            -1j * self.frequency * np.array([environment.lag for environment in environments.values()])
        )
        fluxes = phases * [environment.heat_flux_amplitude for environment in environments.values()]
        unit = np.eye(len(environments))
        swing, flows = self._solve(0 * unit[0], fluxes)
        driving = {name: index for index, (name, e) in enumerate(environments.items()) if e.has_temperature}
        self._conductances: dict[str, dict[str, Any]] = {name: {} for name in driving}
        given = phases * [environment.temperature_amplitude for environment in environments.values()]
        by_zone, self._of_airs = [], given.copy()
        for name, index in driving.items():
            own_swing, own_flows = self._solve(unit[index], 0 * fluxes)
            swing, flows = swing + given[index] * own_swing, flows + given[index] * own_flows
            by_zone += [(own_swing, own_flows)] if environments[name].zone else []
            for other, row in driving.items():
                self._conductances[other][name] = self._polar(own_flows[row] * (1 if other == name else -1))
        if by_zone:
            unit_swings, unit_flows = map(np.array, zip(*by_zone, strict=True))
            air = self._swing_of_zones(given, flows - fluxes * self.problem.areas, unit_flows)
            swing, flows = swing + air @ unit_swings, flows + air @ unit_flows
            self._of_airs[[environment.zone is not None for environment in environments.values()]] = air
        stored = (
            1j
            * self.frequency
            * complex(*total(model.comm, [(model.capacity @ p).sum() for p in (swing.real, swing.imag)]))
        )
        lines = np.append(flows, self._response.carried(swing, given))
        self._imbalance = imbalance(stored, lines, np.abs(lines), 0.0)
        return swing, flows

    def _swing_of_zones(self, given: np.ndarray, from_air: np.ndarray, unit_flows: np.ndarray) -> np.ndarray:
        """From what each environment's air gives while theirs is still, and its change by a unit swing of each."""
        zones, mean = self.steady.zones, self.steady.zone_gains
        assert zones
        swings = zone_swings(
            zones, mean, self.frequency, given, from_air[zones.rows], unit_flows[:, zones.rows].T
        )
        self.problem.warnings.extend(switching(zones, zones.values, mean, swings))
        for name, table, air, power in zip(zones.names, zones.tables, *swings, strict=True):
            own = {"air_temperature_": np.array([air])}
            if table.thermostat:
                own["thermostat_"] = np.array([power])
            self._of_zones |= self._named([name], own)
        return swings.temperatures

    def _solve(self, ambient: Floats, fluxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        model, response = self.model, self._response
        loads = [flux * response.areas(index) if flux else np.zeros(1) for index, flux in enumerate(fluxes)]

        def balance(field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            (real, real_gains), (imaginary, gains) = (
                response.rate(field.real, ambient),
                response.rate(field.imag, 0 * ambient),
            )
            stored = model.capacity @ field.real + 1j * (model.capacity @ field.imag)
            return real + 1j * (imaginary - self.frequency * stored) + sum(loads), real_gains + 1j * gains

        field = response.lifted(ambient).astype(complex)
        field += self._solver.solve(balance(field)[0])
        rate, gains = balance(field)
        gains += [load.sum() for load in loads]
        real, imaginary = (
            total(model.comm, part(gains) - model.held_surfaces.flows(part(rate)[model.held]))
            for part in (np.real, np.imag)
        )
        return field, real + 1j * imaginary

    def _lag(self, values: np.ndarray) -> Floats:
        """In hours, from 0 up to the period. A lag that is zero but for rounding is not a whole period."""
        turns = np.where(values == 0, 0.0, -np.angle(values) / (2 * math.pi)) % 1
        return np.where(turns > 1 - 1e-9, 0.0, turns) * self.period / HOUR

    def _polar(self, value: complex) -> dict[str, float]:
        lag = float(self._lag(np.array(value)))
        return {
            "real": float(value.real),
            "imaginary": float(value.imag),
            "modulus": float(abs(value)),
            "lag_h": lag,
        }
