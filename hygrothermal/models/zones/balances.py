"""The balances of all zones of a problem, as the border of its model's equations."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import HOUR, LATENT_HEAT
from ...base.parallel import total
from ...climate.zone_signals import ZoneAir
from ...physics import zone
from ...physics.zone import Air, Control, Drawn, Gains
from ...scenario.draughts import air_flows
from ...scenario.zone_checks import humid_zones, supplies
from ...solvers.bordered import Stage
from ...solvers.system import Evaluation, State
from ..model import Model

ALL, TEMPERATURES, PRESSURES = slice(None), slice(0, None, 2), slice(1, None, 2)
_NUDGES = Air(temperature=1e-3, vapour_pressure=1e-2)
_FINE = 1e-3  # of those, for the slopes of the zones' own equations, which have corners
_LONGEST_MOVE = 100.0  # K
_ENOUGH = 1e-3  # of the first residual: whoever asks for a move goes on iterating
_MOST_ITERATIONS, _MOST_HALVINGS = 30, 30
_HUMIDITY_SCALE = 10.0  # the error allowed in a step's relative humidity, over analysis.tolerance


class Setting(NamedTuple):
    """What a zone's signals say at one time."""

    sources: tuple[float, float]
    asked_flow: float
    control: Control
    supply: Air
    """Unless that is another zone's."""


class Zones:
    """Their values are each zone's temperature and vapour pressure in turn. Water counts by its latent heat."""

    def __init__(self, model: Model) -> None:
        self.model, self.problem = model, model.problem
        scenario = self.problem.scenario
        self.tables, self.names = list(scenario.zones.values()), list(scenario.zones)
        self.rows = [list(scenario.environments).index(name) for name in self.names]
        """Their places among the environments."""
        self.is_humid = [name in humid_zones(scenario) for name in self.names]
        self.suppliers = [self.names.index(t.supply) if t.supply in self.names else None for t in self.tables]
        """The zone from which each gets its air."""
        self.nudges = np.tile(_NUDGES, len(self.names))
        self.are_felt = [True, scenario.analysis.traits.carries_humidity or air_flows(scenario)] * len(
            self.names
        )
        self.flow_count = len(Gains._fields) * len(self.names)
        self._airs: list[ZoneAir] = [self.problem.climate.zones[name] for name in self.names]
        self._downstream_first = sorted(
            range(len(self.names)), key=lambda n: -len(supplies(scenario, self.names[n]))
        )
        self._time = math.nan

    @property
    def values(self) -> Floats:
        """Those last imposed."""
        return np.array([(air.temperature, air.vapour_pressure) for air in self._airs]).ravel()

    def impose(self, values: Floats) -> None:
        for air, (temperature, pressure) in zip(self._airs, values.reshape(-1, 2).tolist(), strict=True):
            air.temperature, air.vapour_pressure = temperature, pressure
        self.model.air_changed()

    def loads(self, state: State) -> Floats:
        return total(self.problem.comm, np.array(self.model.from_air(state)).T[self.rows].ravel())

    def evaluate(self, values: Floats, loads: Floats, time: float) -> Evaluation:
        airs = airs_in(values)
        gains = self.gains(airs, drawn_in(loads), time)
        rate = [part for own in gains for part in (sum(own.of_heat), LATENT_HEAT * sum(own.of_water))]
        return Evaluation(self.storage(values), np.array(rate), np.array(gains).ravel())

    def storage(self, values: Floats) -> Floats:
        stored = (
            zone.stored(table.volume, air) for table, air in zip(self.tables, airs_in(values), strict=True)
        )
        return np.array([part for heat, water in stored for part in (heat, LATENT_HEAT * water)])

    def gains(self, airs: Sequence[Air], drawn: Sequence[Drawn], time: float) -> list[Gains]:
        settings, flows, found = self.settings(time), self.supply_flows(drawn, time), []
        for n, (table, setting, supplier) in enumerate(
            zip(self.tables, settings, self.suppliers, strict=True)
        ):
            supply = setting.supply if supplier is None else airs[supplier]
            found.append(
                zone.gains(
                    table.volume, airs[n], setting.sources, flows[n], supply, drawn[n], setting.control
                )
            )
        return found

    def supply_flows(self, drawn: Sequence[Drawn], time: float) -> list[float]:
        """Into each zone, in m³/s."""
        settings, flows, passed_on = self.settings(time), [0.0] * len(drawn), [0.0] * len(drawn)
        for n in self._downstream_first:
            flows[n] = zone.supply_flow(settings[n].asked_flow, drawn[n], passed_on[n])
            if (supplier := self.suppliers[n]) is not None:
                passed_on[supplier] += flows[n]
        return flows

    def settings(self, time: float) -> list[Setting]:
        if time != self._time:
            self._time, self._settings = time, [self._setting(n, time) for n in range(len(self.names))]
        return self._settings

    def fresh_air(self, index: int) -> Air:
        """That from which a zone's supply comes in the first place, at t = 0."""
        while (supplier := self.suppliers[index]) is not None:
            index = supplier
        return self.settings(0.0)[index].supply

    def move(self, values: Floats, loads: Floats, slopes: Floats, stage: Stage, free: slice = ALL) -> Floats:
        """By Newton's method, with steps cut back at the corners of the thermostat and of fog.

        Only the `free` values move, and only their balances count.
        """

        def residual_after(change: Floats) -> Floats:
            storage, rate, _ = self.evaluate(values + change, loads + slopes @ change, stage.time)
            return (rate - stage.shift * (storage - stage.base))[free]

        change, nudges = np.zeros(len(values)), _FINE * self.nudges
        directions, residual = np.diag(nudges)[free], residual_after(change)
        enough = _ENOUGH * np.abs(residual).max()
        for _ in range(_MOST_ITERATIONS):
            jacobian = np.array([residual_after(change + nudge) - residual for nudge in directions]).T
            step = self._restrained(values + change, -_solved(jacobian, residual) @ directions)
            for _ in range(_MOST_HALVINGS):
                after = residual_after(change + step)
                if after @ after <= residual @ residual or np.all(np.abs(step) < nudges):
                    break
                step /= 2
            change, residual = change + step, after
            if np.abs(residual).max() <= enough or np.all(np.abs(step) < nudges):
                break
        return change

    def norm(self, change: Floats, many: Floats) -> float:
        kelvin = self.model.allowed_kelvin(many)
        share = _HUMIDITY_SCALE * self.problem.scenario.analysis.tolerance
        return max(
            max(
                abs(own.temperature) / kelvin,
                abs(own.vapour_pressure) / (share * zone.saturation(air.temperature)),
            )
            for own, air in zip(airs_in(change), self._airs, strict=True)
        )

    def _restrained(self, values: Floats, step: Floats) -> Floats:
        """No far leap in temperature, and none over the corner at saturation."""
        step = step * min(1.0, _LONGEST_MOVE / (np.abs(step[TEMPERATURES]).max() + 1e-300))
        for n, (before, after) in enumerate(zip(airs_in(values), airs_in(values + step), strict=True)):
            if before.vapour_pressure < zone.saturation(before.temperature):
                most = zone.saturation(after.temperature) * (1 + 1e-9)
                step[2 * n + 1] = min(after.vapour_pressure, most) - before.vapour_pressure
        return step

    def _setting(self, index: int, time: float) -> Setting:
        name, table, climate = self.names[index], self.tables[index], self.problem.climate
        at = {key: float(signal.at(time)) for key, signal in climate.of_zone(name).items()}
        control = Control()
        if table.thermostat:
            given = dict(table.thermostat) | at
            control = Control(**{key: given[key] for key in table.thermostat.given(*Control._fields)})
        supply = Air(0.0, 0.0)
        if table.supply is not None:
            temperature, humidity, pressure = (
                float(climate.signal(table.supply, key).at(time))
                for key in ("temperature", "relative_humidity", "vapour_pressure")
            )
            supply = Air(
                temperature, (pressure + humidity * zone.saturation(temperature)) * self.is_humid[index]
            )
        sources = at.get("heat_source", 0.0), at.get("moisture_source", 0.0)
        return Setting(sources, at.get("air_changes", 0.0) * table.volume / HOUR, control, supply)


def _solved(matrix: Floats, right: Floats) -> Floats:
    try:
        return np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:  # nothing acts on one of the values
        return np.linalg.lstsq(matrix, right)[0]


def airs_in(values: Floats) -> list[Air]:
    return list(map(Air._make, values.reshape(-1, len(Air._fields)).tolist()))


def drawn_in(loads: Floats) -> list[Drawn]:
    return list(map(Drawn._make, loads.reshape(-1, len(Drawn._fields)).tolist()))


def gains_in(flows: Floats) -> list[Gains]:
    """The zones' part of a model's flows, or of their totals, by name."""
    return list(map(Gains._make, flows.reshape(-1, len(Gains._fields)).tolist()))
