"""What the coldest point of a room's surface means for dew and mould (ISO 10211, ISO 13788)."""

from __future__ import annotations

from collections.abc import Mapping

from ..base.psychrometry import ice_saturation, saturation_pressure

MOULD = 0.8  # the surface humidity at which it begins


def weighted_temperature(weights: Mapping[str, float], air: Mapping[str, float]) -> float:
    """A point's temperature without sources, in °C, from each environment's weighting factor and air, in °C."""
    return sum(air[name] * weight for name, weight in weights.items())


def temperature_factor(surface: float, room: float, outdoors: float) -> float:
    """fRsi = (T_si - T_e) / (T_i - T_e), from temperatures in °C."""
    return (surface - outdoors) / (room - outdoors)


def mould_humidity(surface: float, room: float) -> float:
    """The room's relative humidity, up to 1, at which mould begins on a surface. Temperatures are in °C."""
    return MOULD * min(_saturation(surface) / _saturation(room), 1 / MOULD)


def dew_humidity(surface: float, room: float) -> float:
    """The room's relative humidity, up to 1, at which dew forms on a surface. Temperatures are in °C."""
    return min(_saturation(surface) / _saturation(room), 1.0)


def _saturation(temperature: float) -> float:
    """In Pa, by ISO 13788: over ice below 0 degrees Celsius."""
    temperature = max(temperature, -200)  # the formulas have poles below
    return float(saturation_pressure(temperature) * ice_saturation(temperature))
