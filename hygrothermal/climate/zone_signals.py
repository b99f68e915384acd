"""A zone's air as signals, whose values the solver sets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError
from ..base.psychrometry import saturation_pressure
from .signals import Signal

_LIVED_IN = 20.0  # degrees Celsius


@dataclass(slots=True)
class ZoneAir:
    """The state that the solver has reached. Before it starts, this is an estimate."""

    temperature: float
    vapour_pressure: float = 0.0


def estimate(given: list[Signal], own: dict[str, Signal], end: float) -> float:
    """A zone's temperature, well enough to tell which way heat flows.

    `given` are the other environments' temperatures, and `own` the signals of the zone and its thermostat.
    """
    times = np.linspace(0, end, 1009)
    means = {key: float(np.mean(signal.at(times))) for key, signal in own.items()}
    around = [float(np.mean(signal.at(times))) for signal in given] or [_LIVED_IN]
    floating = (min(around) + max(around)) / 2
    if means.get("heat_source", 0.0) > 0 and "heating" not in means:
        floating = max(floating + 1, _LIVED_IN)
    return min(max(floating, means.get("heating", -np.inf)), means.get("cooling", np.inf))


def solved_signals(air: ZoneAir, is_humid: bool) -> dict[str, Signal]:
    """They have the same value at any time. Their ranges are the estimate's, and only say that they vary."""
    signals = {
        "temperature": Signal(lambda t: air.temperature + 0.0 * t, air.temperature, air.temperature + 1e-6)
    }
    if is_humid:
        air.vapour_pressure = half = float(saturation_pressure(max(air.temperature, -100.0))) / 2
        signals["vapour_pressure"] = Signal(lambda t: air.vapour_pressure + 0.0 * t, half, half * (1 + 1e-6))
    return signals


def check_set_points(name: str, own: dict[str, Signal], end: float) -> None:
    """Raises InputError for a thermostat that would heat and cool at once."""
    times = np.linspace(0, end, 10007)
    if {"heating", "cooling"} <= own.keys() and np.any(own["heating"].at(times) > own["cooling"].at(times)):
        raise InputError(
            f"environments.{name}.zone.thermostat.cooling",
            "lies below heating, so both would work at once. Give the higher temperature to cooling.",
        )
