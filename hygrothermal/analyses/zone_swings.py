"""The swing of the zones' air in a periodic run, from the construction's response to each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.constants import AIR_HEAT_CAPACITY
from ..models.zones.balances import Zones, airs_in
from ..physics.zone import Drawn, Gains


class ZoneSwings(NamedTuple):
    """Complex, for each zone."""

    temperatures: np.ndarray
    powers: np.ndarray
    """Of the thermostat: that which cools, if it cools in the mean state, and else that which heats."""


def zone_swings(
    zones: Zones,
    mean: Sequence[Gains],
    frequency: float,
    given: np.ndarray,
    drawn: np.ndarray,
    slopes: np.ndarray,
) -> ZoneSwings:
    """A thermostat that works in the mean state holds its air, and any other stays off.

    `given` is the swing of every environment that is no zone. `drawn` is what the construction then takes from
    each zone's air, and `slopes` has a column of the same for a unit swing of each zone.
    """
    environments, count = zones.problem.scenario.environments, len(zones.names)
    ventilation = AIR_HEAT_CAPACITY * np.array(zones.supply_flows([Drawn(0.0, 0.0, 0.0)] * count, 0.0))
    volumes = np.array([table.volume for table in zones.tables])
    matrix, gains = slopes + np.diag(1j * frequency * AIR_HEAT_CAPACITY * volumes + ventilation), -drawn
    for n, (name, table, supplier) in enumerate(zip(zones.names, zones.tables, zones.suppliers, strict=True)):
        gains[n] += table.heat_source_amplitude * np.exp(-1j * frequency * environments[name].lag)
        if supplier is not None:
            matrix[n, supplier] -= ventilation[n]
        elif table.supply is not None:
            gains[n] += ventilation[n] * given[list(environments).index(table.supply)]
    is_free = ~_is_held(zones, mean)
    temperatures = np.zeros(count, dtype=complex)
    temperatures[is_free] = np.linalg.solve(matrix[np.ix_(is_free, is_free)], gains[is_free])
    heating = np.where(is_free, 0.0, matrix @ temperatures - gains)
    return ZoneSwings(temperatures, heating * [-1 if own.cooling else 1 for own in mean])


def switching(zones: Zones, values: Floats, mean: Sequence[Gains], swings: ZoneSwings) -> Iterator[str]:
    """A warning for each thermostat that would not stay as it is in the mean state."""
    for n, (air, own, setting) in enumerate(zip(airs_in(values), mean, zones.settings(0.0), strict=True)):
        control, swing, power = setting.control, abs(swings.temperatures[n]), abs(swings.powers[n])
        if own.heating:
            switches = power > min(own.heating, control.max_heating - own.heating)
            switches |= swing > 0 and air.temperature + swing > control.heating
        elif own.cooling:
            switches = power > min(-own.cooling, control.max_cooling + own.cooling)
            switches |= swing > 0 and air.temperature - swing < control.cooling
        else:
            switches = air.temperature - swing < control.heating or air.temperature + swing > control.cooling
        if switches and control.heating != control.cooling:
            yield (
                f"environments.{zones.names[n]}.zone.thermostat would switch or reach its limit within the period, "
                'which one harmonic cannot show, so the swings and means are off. Set analysis.type = "transient".'
            )


def _is_held(zones: Zones, mean: Sequence[Gains]) -> np.ndarray:
    controls = [setting.control for setting in zones.settings(0.0)]
    return np.array(
        [
            (own.heating or own.cooling or control.heating == control.cooling)
            and own.heating < control.max_heating
            and -own.cooling < control.max_cooling
            for own, control in zip(mean, controls, strict=True)
        ],
        dtype=bool,
    )
