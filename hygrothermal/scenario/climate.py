"""Every environment's quantities, as signals over the length of the run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError, reading
from .environments import Environment
from .fields import measure_of
from .model import Scenario
from .signals import Signal, constant, make_signal, swinging

_SIGNALS = (
    "temperature",
    "heat_transfer_coefficient",
    "surface_resistance",
    "emissivity",
    "heat_flux",
    "relative_humidity",
    "vapour_pressure",
)
_ZERO = constant(0.0)


@dataclass(frozen=True)
class Climate:
    """Signals by environment and quantity. A surface resistance is given as its coefficient."""

    signals: dict[str, dict[str, Signal]]

    def signal(self, environment: str, quantity: str) -> Signal:
        """The signal; zero where the environment does not have that quantity."""
        return self.signals[environment].get(quantity, _ZERO)

    def at(self, quantity: str, time: float) -> Floats:
        """One quantity of every environment."""
        return np.array([self.signal(name, quantity).at(time) for name in self.signals], dtype=float)

    def all(self) -> list[Signal]:
        return [signal for signals in self.signals.values() for signal in signals.values()]


def read_climate(scenario: Scenario) -> Climate:
    """Read the files and check the formulas of every environment. Raises InputError."""
    end = scenario.analysis.end
    period = scenario.analysis.period
    return Climate(
        {
            name: _signals(f"environments.{name}", given, end, period)
            for name, given in scenario.environments.items()
        }
    )


def _signals(table: str, environment: Environment, end: float, period: float) -> dict[str, Signal]:
    signals = {}
    for key in environment.given(*_SIGNALS):
        with reading(f"{table}.{key}"):
            signals[key] = make_signal(getattr(environment, key), measure_of(environment, key), end)
    for key in ("temperature", "heat_flux"):
        mean, amplitude = signals.get(key, _ZERO), getattr(environment, f"{key}_amplitude")
        if end and amplitude and mean.is_constant:
            signals[key] = swinging(mean.low, amplitude, period, environment.lag, end)
    resistance = signals.pop("surface_resistance", None)
    if resistance and not environment.is_held:
        if resistance.low <= 0:
            raise InputError(
                f"{table}.surface_resistance",
                "reaches 0. Keep it positive, or remove it to hold the surface.",
            )
        signals["heat_transfer_coefficient"] = resistance.mapped(np.reciprocal)
    return signals
