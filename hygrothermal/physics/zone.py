"""A zone: well-mixed air of volume V, at the temperature T and the vapour pressure p.

    rho c V dT/dt = Q + P + rho c F (T_s - T) - q
      d(V c)/dt   = G + F (c_s - c) - g - fog              c = p / (R_v T),  c_s = p_s / (R_v T)

Q and G are the sources, and P is the thermostat's power. F is the flow of supply air, measured in the zone:
air keeps its vapour pressure as it warms. q and g go to the construction. Whatever air the construction or
another zone draws is made up from the supply, and the rest of F is exhausted. Vapour beyond saturation
falls out as fog, whose latent heat is left out.

All values are plain numbers in SI units, with temperatures in degrees Celsius.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..base.constants import AIR_HEAT_CAPACITY
from ..base.psychrometry import saturation_pressure, vapour_density

# A thermostat brings the air to a new set point with this time constant, so its power stays finite.
RESPONSE_TIME = 60.0  # s
_FOG_TIME = 1.0  # s
_COLDEST = -200.0  # degrees Celsius: the formula for saturation has a pole below


class Air(NamedTuple):
    temperature: float
    vapour_pressure: float


class Control(NamedTuple):
    """A thermostat at one time. With these defaults it does nothing."""

    heating: float = -math.inf
    cooling: float = math.inf
    max_heating: float = math.inf
    max_cooling: float = math.inf


class Drawn(NamedTuple):
    """What the construction takes from the air."""

    heat: float
    """W. That which air carries counts from 0 degrees Celsius."""
    vapour: float
    """kg/s."""
    air: float
    """m3/s."""


class Gains(NamedTuple):
    """The terms of a zone's balances: of heat in W, and of water in kg/s. Each is a gain."""

    heat_source: float
    supply_heat: float
    construction_heat: float
    heating: float
    cooling: float
    moisture_source: float
    supply_vapour: float
    construction_vapour: float
    fog: float

    @property
    def of_heat(self) -> tuple[float, ...]:
        return self.heat_source, self.supply_heat, self.construction_heat, self.heating, self.cooling

    @property
    def of_water(self) -> tuple[float, ...]:
        return self.moisture_source, self.supply_vapour, self.construction_vapour, self.fog


def saturation(temperature: float) -> float:
    """The vapour pressure at which fog forms, in Pa."""
    return saturation_pressure(max(temperature, _COLDEST), math.exp)


def stored(volume: float, air: Air) -> tuple[float, float]:
    """The heat above 0 degrees Celsius in J, and the water in kg."""
    water = volume * vapour_density(air.vapour_pressure, air.temperature)
    return AIR_HEAT_CAPACITY * volume * air.temperature, water


def supply_flow(asked: float, drawn: Drawn, passed_on: float) -> float:
    """F in m3/s: the air changes that are asked for, or what the construction and other zones take."""
    return max(asked, drawn.air + passed_on)


def thermostat(
    volume: float, temperature: float, control: Control, other_gains: float
) -> tuple[float, float]:
    """The gains by heating and by cooling, in W."""
    stiffness = AIR_HEAT_CAPACITY * volume / RESPONSE_TIME
    heating = stiffness * (control.heating - temperature) - other_gains
    cooling = stiffness * (control.cooling - temperature) - other_gains
    return min(max(heating, 0.0), control.max_heating), max(min(cooling, 0.0), -control.max_cooling)


def gains(
    volume: float,
    air: Air,
    sources: tuple[float, float],
    flow: float,
    supply: Air,
    drawn: Drawn,
    control: Control,
) -> Gains:
    """`sources` are Q and G, and `flow` is F."""
    temperature, pressure = air
    per_pascal = vapour_density(1.0, temperature)
    supply_heat = AIR_HEAT_CAPACITY * flow * (supply.temperature - temperature)
    # Air that leaves through the construction changes the zone's state no more than the exhaust does.
    construction_heat = AIR_HEAT_CAPACITY * drawn.air * temperature - drawn.heat
    heating, cooling = thermostat(volume, temperature, control, sources[0] + supply_heat + construction_heat)
    return Gains(
        heat_source=sources[0],
        supply_heat=supply_heat,
        construction_heat=construction_heat,
        heating=heating,
        cooling=cooling,
        moisture_source=sources[1],
        supply_vapour=flow * per_pascal * (supply.vapour_pressure - pressure),
        construction_vapour=drawn.air * per_pascal * pressure - drawn.vapour,
        fog=-volume * per_pascal * max(pressure - saturation(temperature), 0.0) / _FOG_TIME,
    )
