"""The pressure of the wind on a surface: Cp rho v²/2."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.constants import AIR_DENSITY, DAY
from ..base.errors import reading
from ..scenario.environments import Environment
from ..scenario.model import Scenario
from .signals import Signal, constant, summed, tabulated

if TYPE_CHECKING:
    from .environments import Climate

_HEAD_ON = 0.6


def wall_coefficient(incidence: Any) -> Any:
    """The mean Cp of a wall of a low building that is square in plan, by Swami and Chandra (1987).

    `incidence` is the angle in degrees between where the wall faces and where the wind comes from.
    """
    angle = np.radians(np.abs((incidence + 180.0) % 360.0 - 180.0))
    sine, cosine = np.sin(angle / 2), np.cos(angle / 2)
    return _HEAD_ON * np.log(
        1.248 - 0.703 * sine - 1.175 * np.sin(angle) ** 2 + 0.769 * cosine + 0.717 * cosine**2
    )


def add_wind(climate: Climate, scenario: Scenario) -> None:
    """Add it to the signal `air_pressure` of each environment that has `wind`. Raises InputError."""
    for name, environment in scenario.environments.items():
        if environment.wind:
            with reading(f"environments.{name}.wind"):
                pressure = _pressure(climate, name, environment, scenario.analysis.weather_start)
            own = climate.signal(name, "air_pressure")
            climate.signals[name]["air_pressure"] = replace(
                summed(own, pressure), notes=(*own.notes, *pressure.notes)
            )


def _pressure(climate: Climate, name: str, environment: Environment, start: float) -> Signal:
    assert environment.wind
    coefficient, speed = (
        environment.wind.coefficient,
        climate.of_tables.get(f"environments.{name}.wind.speed"),
    )
    head = speed and speed.mapped(_head)
    if head and coefficient is not None:
        return _product(head, constant(coefficient))
    weather = climate.weather[name]
    read = ["wind_speed"] * (head is None) + ["wind_direction"] * (coefficient is None)
    columns, notes = {key: weather.need(key, "the wind's pressure") for key in read}, weather.notes(*read)
    for key, column in columns.items():
        if not column.any() and weather.period > 7 * DAY:
            notes.append(
                weather.note(
                    f"its {key.replace('_', ' ')} is 0 throughout, which decides the wind's pressure. Check it."
                )
            )
    values = _head(columns["wind_speed"]) if head is None else np.ones(len(weather.stamps))
    if coefficient is None:
        values = values * wall_coefficient(columns["wind_direction"] - (environment.azimuth or 0.0))
    else:
        values = values * coefficient
    signal = tabulated(weather.stamps - start, values, "linear", climate.end, weather.period)
    return replace(_product(signal, head) if head else signal, notes=tuple(notes))


def _head(speed: Any) -> Any:
    return AIR_DENSITY * speed**2 / 2


def _product(first: Signal, second: Signal) -> Signal:
    ends = np.outer([first.low, first.high], [second.low, second.high])
    return replace(
        summed(first, second), at=lambda t: first.at(t) * second.at(t), low=ends.min(), high=ends.max()
    )
