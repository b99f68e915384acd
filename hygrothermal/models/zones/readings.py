"""What the summary and the series say of zones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...base.constants import HOUR, LATENT_HEAT
from ...physics.zone import AIR_CAPACITY, Gains, saturation
from ..model import imbalance
from .balances import Zones, airs_in

_MOST_FOG = 0.01  # of all the water that moves
_LEAST_WARMING, _LEAST_VAPOUR = 1e-3, 1e-6  # K, and kg/m3: amounts too small to matter


def readings(
    zones: Zones, values: Floats, gains: Sequence[Gains], coldest: Sequence[float]
) -> dict[str, dict[str, float]]:
    """By zone and quantity. `coldest` is each one's lowest surface temperature."""
    found = flow_readings(zones, gains)
    for n, (name, air) in enumerate(zip(zones.names, airs_in(values), strict=True)):
        state = {"air_temperature": air.temperature}
        if zones.is_humid[n]:
            state["relative_humidity"] = min(air.vapour_pressure / saturation(air.temperature), 1.0)
        if zones.is_humid[n] and not zones.problem.scenario.analysis.traits.carries_humidity:
            state["max_surface_humidity"] = min(air.vapour_pressure / saturation(coldest[n]), 1.0)
        found[name] = state | found[name]
    return found


def flow_readings(zones: Zones, gains: Sequence[Gains]) -> dict[str, dict[str, float]]:
    """Those that are flows. From the gains' totals over a time, they are totals too."""
    found: dict[str, dict[str, float]] = {name: {} for name in zones.names}
    for name, table, own in zip(zones.names, zones.tables, gains, strict=True):
        if table.thermostat and table.thermostat.given("heating"):
            found[name]["heating_power"] = own.heating
        if table.thermostat and table.thermostat.given("cooling"):
            found[name]["cooling_power"] = -own.cooling + 0.0
        if table.supply is not None:
            found[name]["supply_heat_flow"] = own.supply_heat
    return found


def with_imbalances(
    balance: dict[str, float],
    zones: Zones,
    gained: Floats,
    totals: Sequence[Gains],
    turnover: Sequence[Gains],
) -> dict[str, float]:
    """The construction's `balance`, or a zone's where that is worse. `gained` is the change in their storage.

    It warns of a zone from which much water falls out as fog.
    """
    balance = dict(balance)
    for n, table in enumerate(zones.tables):
        heat, water = gained[2 * n], gained[2 * n + 1] / LATENT_HEAT
        lines = {"heat": (heat, totals[n].of_heat, turnover[n].of_heat, AIR_CAPACITY * _LEAST_WARMING)}
        if zones.is_humid[n]:
            lines["water"] = (water, totals[n].of_water, turnover[n].of_water, _LEAST_VAPOUR)
            if abs(turnover[n].fog) > _MOST_FOG * np.abs(turnover[n].of_water).sum():
                _warn_of_fog(zones, zones.names[n])
        for key, (stored, amounts, moved, least) in lines.items():
            own = imbalance(stored, np.array(amounts), np.abs(moved), least * table.volume)
            balance[key] = max(balance.get(key, 0.0), own)
    return balance


def with_steady_imbalances(
    balance: dict[str, float], zones: Zones, gains: Sequence[Gains]
) -> dict[str, float]:
    """As over an hour in which nothing is stored."""
    amounts = [Gains._make(HOUR * np.array(own)) for own in gains]
    return with_imbalances(balance, zones, np.zeros(len(zones.nudges)), amounts, amounts)


def _warn_of_fog(zones: Zones, name: str) -> None:
    zones.problem.flaws.append("a zone's air is saturated")
    zones.problem.warnings.append(
        f"environments.{name}: its air becomes saturated. What then falls out as fog is dropped, though it would wet "
        "the construction. Check zone.moisture_source, zone.air_changes and the supply."
    )
