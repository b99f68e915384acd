"""Heat, vapour and rain at the surfaces of the EN 15026 model, node by node.

water:   g = beta (p_air - p_v) + rain - run-off
energy:  the gain of the heat model + (L + c_w T) beta (p_air - p_v) + c_w (T_air rain - T run-off)
"""

from __future__ import annotations

import math

import numpy as np

from ...base.arrays import Floats
from ...base.constants import AIR_PERMEABILITY, LATENT_HEAT, WATER_SPECIFIC_HEAT
from ...physics import en15026, heat
from ...physics.porous import wetness_at
from ..held import HeldSurfaces
from ..problem import Problem
from .pores import HUMIDITY, PRESSURE, TEMPERATURE, PoreTables

# Rows of what a surface gives. Water counts by its latent heat.
ENERGY, MOISTURE, SENSIBLE, RAIN, RUN_OFF = range(5)
# kg/(m2 s) per unit of wetness over 0: the heaviest rain runs off at a few tens of pascals.
_DRAINAGE = 1e-2
_KEYS = (
    *heat.Exposure._fields,
    "vapour_transfer_coefficient",
    "relative_humidity",
    "vapour_pressure",
    "rain",
)


class WetSurfaces:
    def __init__(self, problem: Problem) -> None:
        space, environments = problem.space, list(problem.scenario.environments.values())
        areas = [space.local_vector(space.test * space.ds(name))() for name in problem.surface_nodes]
        nodes = [np.flatnonzero(area > 1e-9 * area.max(initial=0.0)) for area in areas]
        self.nodes = np.concatenate([np.empty(0, np.intp), *nodes])
        self.owners = np.repeat(np.arange(len(nodes)), [len(own) for own in nodes])
        self.areas = np.concatenate([[], *(area[own] for area, own in zip(areas, nodes, strict=True))])
        self._sums = self.areas[:, None] * (self.owners[:, None] == np.arange(len(nodes)))
        self._signals = [
            [problem.climate.signal(name, key).at for key in _KEYS] for name in problem.surface_nodes
        ]
        self._environments = environments
        soaked = [
            e.is_held and e.has_humidity and e.vapour_transfer_coefficient is None and not e.sd
            for e in environments
        ]
        open_ = [
            (e.has_humidity or e.has_rain) and not held for e, held in zip(environments, soaked, strict=True)
        ]
        self._drainage = _DRAINAGE * np.array(open_, dtype=float)[self.owners]
        # Rain runs off a coating, but condensate behind it cannot get out.
        sealed = [e.sd or e.vapour_transfer_coefficient == 0 or not e.has_humidity for e in environments]
        self._outlet = np.where(np.array(sealed, dtype=bool), 0.0, np.inf)[self.owners]
        owned = list(problem.surface_nodes.values())
        self._held = HeldSurfaces(owned, [e.is_held for e in environments]), HeldSurfaces(owned, soaked)
        self.held = np.concatenate([2 * self._held[0].nodes, 2 * self._held[1].nodes + 1])
        self._radiates = any(environment.emissivity for environment in environments)
        self._time = np.nan

    def held_values(self, time: float) -> Floats:
        if not len(self.held):
            return np.empty(0)
        self._expose(time)
        temperature, pressure = self._air[0], self._air[5]
        wetness = wetness_at(pressure / en15026.saturation_pressure(np.maximum(temperature, -200)))
        return np.concatenate([self._held[0].values(temperature), self._held[1].values(wetness)])

    def gains(self, pores: PoreTables, wetness: Floats, time: float) -> Floats:
        """Each row of what the surfaces give, per area, at each of `nodes`."""
        self._expose(time)
        temperature, pressure = pores.state[TEMPERATURE][self.nodes], pores.state[PRESSURE][self.nodes]
        vapour = self._transfer * (self._pressure - pressure)
        run_off = np.minimum(self._drainage * np.maximum(wetness.take(self.nodes), 0), self._most_run_off)
        water = vapour + self._rain - run_off
        sensible = (
            self._coupling * (self._exposure.temperature - temperature)
            + self._exposure.heat_flux
            + LATENT_HEAT * vapour
        )
        if self._radiates:
            sensible += heat.radiation(temperature, self._exposure.temperature, self._exposure.emissivity)
        energy = sensible + WATER_SPECIFIC_HEAT * temperature * water
        return np.array([energy, LATENT_HEAT * water, sensible, self._rain, run_off])

    def conductances(self, pores: PoreTables, wetness: Floats) -> Floats:
        """The fall of the energy and water gains with T and with the wetness, in the state last evaluated."""
        nodes = self.nodes
        temperature, pressure = pores.state[TEMPERATURE : PRESSURE + 1].take(nodes, axis=1)
        wet = wetness.take(nodes)
        by_temperature = self._transfer * pressure * en15026.saturation_growth(temperature)
        by_wetness = self._transfer * pores.slopes[HUMIDITY].take(nodes) * pores.saturation.take(nodes)
        water = by_wetness + self._drainage * (wet >= 0) * (self._drainage * wet < self._most_run_off)
        carried = WATER_SPECIFIC_HEAT * temperature
        thermal = (
            heat.surface_conductance(temperature, self._exposure) + (LATENT_HEAT + carried) * by_temperature
        )
        rows = [
            thermal,
            LATENT_HEAT * by_wetness + carried * water,
            LATENT_HEAT * by_temperature,
            LATENT_HEAT * water,
        ]
        return self.areas * rows

    def openness(self, count: int) -> tuple[Floats, Floats]:
        """For each of `count` nodes, its vapour transfer coefficient and its drainage, times its area."""
        transfer, drainage = (
            np.bincount(self.nodes, self.areas * v, count)
            for v in (self._transfer, self._drainage * (self._most_run_off > 0))
        )
        return transfer.astype(float), drainage.astype(float)

    def flows(self, gains: Floats, reaction: Floats) -> Floats:
        """This rank's share of each row, for each environment."""
        flows = gains @ self._sums
        if len(reaction):
            energy, moisture = np.split(reaction, [len(self._held[0].nodes)])
            energy, moisture = self._held[0].flows(energy), self._held[1].flows(moisture)
            flows[ENERGY] += energy
            flows[MOISTURE] += moisture
            flows[SENSIBLE] += energy - WATER_SPECIFIC_HEAT * self._air[0] * moisture / LATENT_HEAT
        return flows

    def _expose(self, time: float) -> None:
        if time == self._time:
            return
        self._time, rows = time, []
        for environment, signals in zip(self._environments, self._signals, strict=True):
            temperature, thermal, emissivity, flux, transfer, humidity, pressure, rain = (
                at(time) for at in signals
            )
            if environment.vapour_transfer_coefficient is None:
                transfer = en15026.LEWIS * thermal
            if environment.sd:
                bare = environment.is_held and environment.vapour_transfer_coefficient is None
                transfer = (
                    AIR_PERMEABILITY / environment.sd if bare else en15026.coated(transfer, environment.sd)
                )
            pressure += humidity and humidity * en15026.saturation_pressure(temperature, math.exp)
            rows.append(
                (temperature, thermal, emissivity, flux, transfer * environment.has_humidity, pressure, rain)
            )
        self._air = np.array(rows).reshape(-1, 7).T
        *exposure, self._transfer, self._pressure, self._rain = self._air.take(self.owners, axis=1)
        self._exposure = heat.Exposure(*exposure)
        self._most_run_off = self._rain + self._outlet
        # Rain cools a surface as convection does.
        self._coupling = self._exposure.heat_transfer_coefficient + WATER_SPECIFIC_HEAT * self._rain
