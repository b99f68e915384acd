"""What the summary and the series say of zones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...base.constants import AIR_HEAT_CAPACITY, HOUR, LATENT_HEAT
from ...physics.zone import Gains, saturation
from ..model import imbalance
from .balances import Zones, airs_in, gains_in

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
    balance: dict[str, float], zones: Zones, gained: Floats, totals: Floats, turnover: Floats
) -> dict[str, float]:
    """The construction's `balance`, or a zone's where that is worse. It warns where much water falls out as fog.

    `gained` is the change in the zones' storage. The others are amounts: the construction's, then the zones'.
    """
    balance, count = dict(balance), zones.flow_count
    # A sealed attic passes heat on, and its own terms show only what stays.
    passing = {
        key: amounts.sum() / 2 for key, amounts in zones.model.surface_flows(turnover[:-count]).items()
    }
    for n, (net, moved) in enumerate(
        zip(gains_in(totals[-count:]), gains_in(turnover[-count:]), strict=True)
    ):
        volume = zones.tables[n].volume
        least = max(AIR_HEAT_CAPACITY * _LEAST_WARMING * volume, passing["heat_flow"])
        own = imbalance(gained[2 * n], np.array(net.of_heat), np.array(moved.of_heat), least)
        balance["heat"] = max(balance["heat"], own)
        if zones.is_humid[n]:
            least = max(_LEAST_VAPOUR * volume, passing.get("moisture_flow", 0.0))
            own = imbalance(
                gained[2 * n + 1] / LATENT_HEAT, np.array(net.of_water), np.array(moved.of_water), least
            )
            balance["water"] = max(balance.get("water", 0.0), own)
            if moved.fog > _MOST_FOG * sum(moved.of_water) + _LEAST_VAPOUR * volume:
                _warn_of_fog(zones, zones.names[n])
    return balance


def with_steady_imbalances(balance: dict[str, float], zones: Zones, flows: Floats) -> dict[str, float]:
    """As over an hour in which nothing is stored."""
    return with_imbalances(balance, zones, np.zeros(len(zones.nudges)), HOUR * flows, HOUR * np.abs(flows))


def _warn_of_fog(zones: Zones, name: str) -> None:
    zones.problem.flaws.append("a zone's air is saturated")
    zones.problem.warnings.append(
        f"environments.{name}: its air becomes saturated. What then falls out as fog is dropped, though it would wet "
        "the construction. Check zone.moisture_source, zone.air_changes and the supply."
    )
