"""A room's temperature and humidity through a run, as they follow the outdoor air."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from ..base.constants import HOUR
from ..base.errors import InputError
from ..base.psychrometry import saturation_pressure
from ..scenario.environments import Environment
from ..scenario.indoor_climates import IndoorClimate, humidity_class
from ..scenario.model import Scenario
from . import indoor_laws as laws
from .months import Calendar
from .roles import INDOORS, OUTDOORS
from .signals import Signal, tabulated

type Quantity = Callable[[Floats], Floats]


def followed_by(room: str, scenario: Scenario) -> str:
    """The environment that a room's indoor climate follows. Raises InputError unless there is one outdoor air."""
    others = {
        n: e
        for n, e in scenario.environments.items()
        if e.has_temperature and not e.given("indoor_climate", "zone")
    }
    candidates = (
        [name for name, environment in others.items() if environment.weather]
        or [name for name, environment in others.items() if environment.role == "outdoors"]
        or [n for n, e in others.items() if not e.role and OUTDOORS.search(n) and not INDOORS.search(n)]
        or list(others)
    )
    if len({_air_of(others[name]) for name in candidates}) != 1:
        raise InputError(
            f"environments.{room}.indoor_climate",
            'needs one outdoor climate to follow. Give one environment a weather file, or role = "outdoors".',
        )
    return candidates[0]


def _air_of(environment: Environment) -> str:
    """The same text for two faces in the same air."""
    keys = ("temperature", "temperature_amplitude", "lag", "relative_humidity", "vapour_pressure")
    return str(environment.weather or [getattr(environment, key) for key in keys])


def require_outdoor_humidity(room: str, outdoors: str, scenario: Scenario) -> None:
    """For an indoor climate that adds to the outdoor vapour."""
    if not scenario.environments[outdoors].has_humidity:
        raise InputError(
            f"environments.{outdoors}.relative_humidity",
            f"is missing, and environments.{room}.indoor_climate follows it. Add it, or a vapour_pressure.",
        )


@dataclass(frozen=True)
class Outdoors:
    """The air that an indoor climate follows, over a run from 0 to `end`."""

    signals: dict[str, Signal]
    end: float
    calendar: Calendar
    period: float | None
    """That of the weather file, if nothing else varies."""
    is_endless: bool
    """Whether it is known before and after the run as well."""

    def temperature(self, times: Floats) -> Floats:
        return self._at("temperature", times)

    def vapour_pressure(self, times: Floats) -> Floats:
        if "vapour_pressure" in self.signals:
            return self._at("vapour_pressure", times)
        saturation = saturation_pressure(np.maximum(self.temperature(times), -200.0))
        return np.asarray(self._at("relative_humidity", times) * saturation)

    def _at(self, key: str, times: Floats) -> Floats:
        return np.asarray(self.signals[key].at(times), dtype=float)

    def by_day(self, law: Callable[..., Floats], *quantities: Quantity) -> Signal:
        """A law of the quantities' means over the 24 hours around each hour."""
        end, period = self.end, self.period
        repeat = period if period and end > period else None
        times = np.arange(np.ceil((repeat or end) / HOUR) + (0 if repeat else 1)) * HOUR
        samples = np.arange(-12, len(times) + 11) * HOUR + HOUR / 2
        known: Floats = np.asarray(samples if period else np.clip(samples, 0, end), dtype=float)
        means = [np.convolve(quantity(known), np.full(24, 1 / 24), "valid") for quantity in quantities]
        return tabulated(times, law(*means), "linear", end, repeat)

    def by_month(self, law: Callable[..., Floats], *quantities: Quantity) -> Signal:
        """A law of their means over each calendar month, or over as much of it as is known."""
        edges = self.calendar.edges_around(self.end)
        known = edges if self.is_endless else np.clip(edges, 0, self.end)
        months = [_hours_between(start, stop) for start, stop in pairwise(known)]
        values = law(*(np.array([quantity(hours).mean() for hours in months]) for quantity in quantities))
        return tabulated(edges, np.append(values, values[-1]), "previous", self.end)


def _hours_between(start: float, stop: float) -> Floats:
    count = max(round((stop - start) / HOUR), 24)
    return start + (np.arange(count) + 0.5) * (stop - start) / count


def room_temperature(climate: IndoorClimate, outdoors: Outdoors) -> Signal:
    averaged = outdoors.by_month if humidity_class(climate) else outdoors.by_day
    return averaged(lambda mean: laws.indoor_temperature(climate, mean), outdoors.temperature)


def room_humidity(climate: IndoorClimate, outdoors: Outdoors, temperature: Signal) -> Signal:
    """The relative humidity of a room at that temperature."""
    if not laws.adds_to_outdoor_vapour(climate):
        return outdoors.by_day(lambda mean: laws.indoor_humidity(climate, mean), outdoors.temperature)
    averaged = outdoors.by_month if humidity_class(climate) else outdoors.by_day
    pressure = averaged(
        lambda mean, vapour: vapour + laws.vapour_excess(climate, mean),
        outdoors.temperature,
        outdoors.vapour_pressure,
    )
    return Signal(
        lambda time: laws.capped_humidity(climate, pressure.at(time), temperature.at(time)),
        low=float(laws.capped_humidity(climate, pressure.low, temperature.high)),
        high=float(laws.capped_humidity(climate, pressure.high, temperature.low)),
        kinks=np.union1d(pressure.kinks, temperature.kinks),
        jumps=np.union1d(pressure.jumps, temperature.jumps),
        peaks=temperature.peaks,
    )
