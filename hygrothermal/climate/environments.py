"""Every environment's quantities, as signals over the length of the run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, YEAR
from ..base.errors import InputError, reading
from ..scenario.environments import Environment
from ..scenario.fields import MonthlySignal, Section, SignalFile, measure_of, varying_keys
from ..scenario.indoor_climates import humidity_class
from ..scenario.model import Scenario
from ..scenario.still_air import with_nominal_resistance
from ..scenario.zone_checks import humid_zones
from .indoor_laws import adds_to_outdoor_vapour
from .indoor_signals import Outdoors, followed_by, require_outdoor_humidity, room_humidity, room_temperature
from .months import Calendar, year_of
from .signals import Signal, constant, first_date, make_signal, swinging
from .wind import add_wind
from .zone_signals import ZoneAir, check_set_points, estimate, solved_signals

if TYPE_CHECKING:
    from ..readers.weather import Weather

_HEAT_SIGNALS = (
    "temperature", "heat_transfer_coefficient", "surface_resistance", "emissivity", "heat_flux", "air_pressure",
)  # fmt: skip
_HUMIDITY = ("relative_humidity", "vapour_pressure")
_ZERO = constant(0.0)


@dataclass(frozen=True)
class Climate:
    """Signals by environment and quantity. A surface resistance is given as its coefficient."""

    signals: dict[str, dict[str, Signal]]
    end: float
    origin: datetime | None = None
    """The date at t = 0: the first at which every dated file has begun."""
    weather: dict[str, Weather] = field(default_factory=dict)
    of_tables: dict[str, Signal] = field(default_factory=dict)
    """The signals of the materials, and of the tables within an environment, by their dotted keys."""
    calendar: Calendar = Calendar()
    """That of monthly values."""
    zones: dict[str, ZoneAir] = field(default_factory=dict)
    """What the signals of each zone's temperature and vapour pressure read."""

    def of_zone(self, name: str) -> dict[str, Signal]:
        """The signals of a zone's table and of its thermostat, by their own keys."""
        keys = ("heat_source", "moisture_source", "air_changes", "thermostat.heating", "thermostat.cooling")
        found = {
            key.rpartition(".")[2]: self.of_tables.get(f"environments.{name}.zone.{key}") for key in keys
        }
        return {key: signal for key, signal in found.items() if signal}

    def signal(self, environment: str, quantity: str) -> Signal:
        """The signal; zero where the environment does not have that quantity."""
        return self.signals[environment].get(quantity, _ZERO)

    def at(self, quantity: str, time: float) -> Floats:
        """One quantity of every environment."""
        return np.array([self.signal(name, quantity).at(time) for name in self.signals], dtype=float)

    @property
    def year(self) -> float:
        """365 days, or 366 under a leap year's weather."""
        return 366 * DAY if any(weather.period == 366 * DAY for weather in self.weather.values()) else YEAR

    def all(self) -> list[Signal]:
        """Every signal, and one that marks each year's end."""
        calendar = replace(_ZERO, kinks=np.arange(self.year, self.end, self.year)[:100_000])
        given = (signal for signals in self.signals.values() for signal in signals.values())
        return [calendar, *given, *self.of_tables.values()]


def read_climate(scenario: Scenario) -> Climate:
    """Read the files and check the formulas of every environment. Raises InputError."""
    analysis, environments = scenario.analysis, scenario.environments
    dates = []
    for key, value in _values(scenario):
        with reading(key):
            dates += [first_date(value)] if isinstance(value, SignalFile) else []
    origin, weather = max(filter(None, dates), default=None), _read_weather(scenario)
    calendar = Calendar(analysis.weather_start, year_of(list(weather.values())))
    climate = Climate({}, analysis.end, origin, weather, calendar=calendar)
    for name in environments:
        numeric = with_nominal_resistance(scenario, name)
        climate.signals[name] = _signals(f"environments.{name}", numeric, scenario, climate)
    for table, section in _other_tables(scenario):
        own = _read_signals(table, section, varying_keys(section), climate)
        climate.of_tables.update({f"{table}.{key}": signal for key, signal in own.items()})
    if weather:
        _add_weather(climate, scenario)
    # A weather file's own humidity has been converted row by row. A room's needs its temperature first,
    # and an indoor climate needs the converted humidity outdoors.
    for name in sorted(environments, key=lambda name: bool(environments[name].indoor_climate)):
        if environments[name].indoor_climate:
            _add_indoor_climate(climate, scenario, name)
        if environments[name].humidity_over == "ice" and environments[name].relative_humidity is not None:
            _refer_to_water(climate.signals[name])
    add_wind(climate, scenario)
    if scenario.zones:
        _add_zones(climate, scenario)
    return climate


def reads_humidity(scenario: Scenario) -> bool:
    """Whether the model, a zone or PMV needs the environments' humidity."""
    is_felt = scenario.comfort and any(
        e.radiation and e.has_humidity and not e.zone for e in scenario.environments.values()
    )
    return scenario.analysis.traits.carries_humidity or bool(humid_zones(scenario) or is_felt)


def monthly_keys(scenario: Scenario) -> list[str]:
    """The dotted keys that hold monthly values."""
    return [key for key, value in _values(scenario) if isinstance(value, MonthlySignal)]


def uses_weather_start(scenario: Scenario) -> bool:
    """Whether anything depends on the day of the year at which the run starts."""
    environments = scenario.environments.values()
    has_class = any(humidity_class(environment.indoor_climate) for environment in environments)
    return (
        any(environment.weather for environment in environments)
        or bool(monthly_keys(scenario))
        or (has_class and scenario.analysis.traits.carries_humidity)
    )


def _values(scenario: Scenario) -> Iterator[tuple[str, object]]:
    """Every value of the tables that may hold signals, with its dotted key."""
    environments = ((f"environments.{name}", section) for name, section in scenario.environments.items())
    for table, section in (*environments, *_other_tables(scenario)):
        for key, value in section:
            yield f"{table}.{key}", value


def _other_tables(scenario: Scenario) -> Iterator[tuple[str, Section]]:
    """Those that may hold signals, besides the environments themselves."""
    for name, material in scenario.materials.items():
        yield f"materials.{name}", material
        if material.ventilation:
            yield f"materials.{name}.ventilation", material.ventilation
    for name, environment in scenario.environments.items():
        if environment.wind:
            yield f"environments.{name}.wind", environment.wind
        if zone := environment.zone:
            yield f"environments.{name}.zone", zone
            if zone.thermostat:
                yield f"environments.{name}.zone.thermostat", zone.thermostat


def _read_signals(table: str, section: Section, keys: Sequence[str], climate: Climate) -> dict[str, Signal]:
    signals = {}
    for key in section.given(*keys):
        with reading(f"{table}.{key}"):
            signals[key] = make_signal(
                getattr(section, key), measure_of(section, key), climate.end, climate.origin, climate.calendar
            )
    return signals


def _signals(table: str, environment: Environment, scenario: Scenario, climate: Climate) -> dict[str, Signal]:
    analysis = scenario.analysis
    keys: Sequence[str] = (*_HEAT_SIGNALS, *(_HUMIDITY if reads_humidity(scenario) else ()))
    if analysis.traits.carries_humidity:
        keys = varying_keys(environment)
    signals, end = _read_signals(table, environment, keys, climate), analysis.end
    for key in ("temperature", "heat_flux"):
        mean, amplitude = signals.get(key, _ZERO), getattr(environment, f"{key}_amplitude")
        if end and amplitude and mean.is_constant:
            signals[key] = swinging(mean.low, amplitude, analysis.period, environment.lag, end)
    resistance = signals.pop("surface_resistance", None)
    if resistance and not environment.is_held:
        if resistance.low <= 0:
            raise InputError(
                f"{table}.surface_resistance",
                "reaches 0. Keep it positive, or remove it to hold the surface.",
            )
        signals["heat_transfer_coefficient"] = resistance.mapped(lambda value: 1 / value)
    return signals


def _refer_to_water(signals: dict[str, Signal]) -> None:
    from .frost import over_water

    if "relative_humidity" in signals:
        signals["relative_humidity"] = over_water(signals["relative_humidity"], signals["temperature"])


def _read_weather(scenario: Scenario) -> dict[str, Weather]:
    found = {}
    for name, environment in scenario.environments.items():
        if environment.weather:
            from ..readers.weather import read_weather

            with reading(f"environments.{name}.weather"):
                found[name] = read_weather(environment.weather)
    return found


def _add_weather(climate: Climate, scenario: Scenario) -> None:
    from .weather_signals import outdoor_signals

    for name, weather in climate.weather.items():
        climate.signals[name] = outdoor_signals(
            f"environments.{name}",
            scenario.environments[name],
            weather,
            scenario.analysis,
            climate.signals[name],
            reads_humidity(scenario),
        )


def _add_zones(climate: Climate, scenario: Scenario) -> None:
    analysis = scenario.analysis
    given = [signals["temperature"] for signals in climate.signals.values() if "temperature" in signals]
    for name, zone in scenario.zones.items():
        key = f"environments.{name}.zone.heat_source"
        mean = climate.of_tables.get(key, _ZERO)
        if analysis.end and zone.heat_source_amplitude and mean.is_constant:
            lag = scenario.environments[name].lag
            climate.of_tables[key] = swinging(
                mean.low, zone.heat_source_amplitude, analysis.period, lag, analysis.end
            )
        own = climate.of_zone(name)
        check_set_points(name, own, analysis.end)
        climate.zones[name] = air = ZoneAir(estimate(given, own, analysis.end))
        climate.signals[name] |= solved_signals(air, name in humid_zones(scenario))


def _add_indoor_climate(climate: Climate, scenario: Scenario, room: str) -> None:
    """Give the room what it does not give itself."""
    environment, own = scenario.environments[room], climate.signals[room]
    kind = environment.indoor_climate
    assert kind
    source = followed_by(room, scenario)
    if "temperature" not in own:
        own["temperature"] = room_temperature(kind, _outdoors(climate, scenario, source, ["temperature"]))
    if environment.given(*_HUMIDITY):
        return
    followed = ["temperature"]
    if adds_to_outdoor_vapour(kind):
        if not reads_humidity(scenario):  # the outdoor humidity has not been read
            return
        require_outdoor_humidity(room, source, scenario)
        followed += _HUMIDITY
    outdoors = _outdoors(climate, scenario, source, followed)
    own["relative_humidity"] = room_humidity(kind, outdoors, own["temperature"])


def _outdoors(climate: Climate, scenario: Scenario, name: str, keys: list[str]) -> Outdoors:
    """An environment as the air that a room follows by those keys. Its months are those of its own dates."""
    environment, weather, calendar = scenario.environments[name], climate.weather.get(name), climate.calendar
    own = [getattr(environment, key) for key in environment.given(*keys)]
    if weather:
        calendar = calendar.from_date(weather.first_day, scenario.analysis.weather_start)
    elif climate.origin and any(isinstance(value, SignalFile) for value in own):
        calendar = calendar.from_date(climate.origin)
    repeats = environment.temperature is None and all(isinstance(value, float) for value in own)
    return Outdoors(
        climate.signals[name],
        climate.end,
        calendar,
        period=weather.period if weather and repeats else None,
        is_endless=all(isinstance(value, float | MonthlySignal) for value in own),
    )
