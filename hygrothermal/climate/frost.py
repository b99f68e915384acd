"""Relative humidity below 0 degrees Celsius, which some sources give over ice. Ours is over water."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.psychrometry import ice_saturation
from ..readers.weather import Weather
from ..readers.weather_humidity import looks_over_ice
from .signals import Signal


def over_water(humidity: Signal, temperature: Signal) -> Signal:
    """A humidity over ice, converted at the temperature of each moment."""
    if temperature.low >= 0:
        return humidity
    return replace(
        humidity,
        at=lambda time: humidity.at(time) * ice_saturation(temperature.at(time)),
        low=float(humidity.low * ice_saturation(temperature.low)),
        high=float(humidity.high * ice_saturation(temperature.high)),
        kinks=np.union1d(humidity.kinks, temperature.kinks),
        jumps=np.union1d(humidity.jumps, temperature.jumps),
        peaks=np.union1d(humidity.peaks, temperature.peaks),
    )


def doubts_about_ice(table: str, weather: Weather, stated: str | None) -> list[str]:
    """Warnings where the file's humidity seems to refer to something else than the environment says."""
    temperature, humidity = weather.columns["temperature"], weather.columns["relative_humidity"]
    if stated == "ice" and weather.humidity_over == "water":
        return [
            f'{table}.humidity_over is "ice", but the humidity in {weather.path.name} is over water, by its format '
            "or its dew point. The air in frost comes out too dry; remove the key."
        ]
    if stated is None and weather.humidity_over is None and looks_over_ice(temperature, humidity):
        return [
            weather.note(
                "its humidity stays near 100 % in hard frost, as humidity over ice does, but was read as over "
                f'water. Set {table}.humidity_over to "ice", or to "water" if that is right.'
            )
        ]
    return []
