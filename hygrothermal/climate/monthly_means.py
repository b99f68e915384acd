"""An environment's air as twelve monthly means, whatever the analysis asks for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR, YEAR
from ..base.errors import InputError, reading
from ..base.psychrometry import ice_saturation, saturation_pressure
from ..readers.weather import Weather, read_weather
from ..scenario.environments import Environment
from ..scenario.fields import MONTHS, MonthlySignal, Section, SignalFile, measure_of
from ..scenario.model import Scenario
from . import indoor_laws as laws
from .frost import doubts_about_ice
from .indoor_signals import followed_by, require_outdoor_humidity
from .months import MONTH_DAYS, Calendar, year_of
from .signals import make_signal

_LEAST_COVER = 0.8  # of a month, by a weather file's rows
_COLDEST, _HOTTEST = -100.0, 100.0  # degrees Celsius, between which the saturation pressure holds


@dataclass(frozen=True)
class MonthlyAir:
    """Means from January, in degrees Celsius and Pa."""

    temperature: Floats
    vapour_pressure: Floats
    notes: tuple[str, ...] = ()

    @property
    def relative_humidity(self) -> Floats:
        """Over water, at the mean temperature."""
        return np.asarray(self.vapour_pressure / saturation_pressure(self.temperature))


class _Year:
    """The moments over which means are taken: a weather file's rows, or else every hour of a year."""

    def __init__(self, weather: Weather | None = None) -> None:
        if weather:
            calendar = Calendar(year=year_of([weather])).from_date(weather.first_day)
            # A row stamped 24:00 closes its day, and so belongs to it.
            times = weather.stamps - (weather.step / 2 if weather.stamps[0] > 0 else 0.0)
        else:
            calendar, times = Calendar(), np.arange(HOUR / 2, YEAR, HOUR)
        self.months = calendar.month_at(times)
        self.counts = np.bincount(self.months, minlength=len(MONTHS))
        self._since_january = np.minimum((times + calendar.start) % calendar.year, YEAR)

    def values(self, table: str, section: Section, key: str) -> Floats:
        """A key's value at each moment."""
        value = getattr(section, key)
        if isinstance(value, MonthlySignal):
            return np.array(value.monthly, dtype=float)[self.months]
        if isinstance(value, SignalFile):
            raise InputError(
                f"{table}.{key}",
                "is a column of a file, which a calculation by months does not read. "
                "Give { monthly = [...] }, or a year of temperature and humidity as `weather`.",
            )
        with reading(f"{table}.{key}"):
            signal = make_signal(value, measure_of(section, key), YEAR)
        return np.asarray(signal.at(self._since_january), dtype=float)

    def means(self, values: Floats) -> Floats:
        """Rounded, so that a value that holds all month comes back as it was given."""
        means = np.bincount(self.months, values, len(MONTHS)) / self.counts
        return np.array([float(f"{mean:.12g}") for mean in means])


def monthly_means(table: str, section: Section, key: str) -> Floats:
    """Of a key that has a value. A formula's t = 0 is 1 January. Raises InputError."""
    year = _Year()
    return year.means(year.values(table, section, key))


def monthly_air(scenario: Scenario, name: str) -> MonthlyAir:
    """The humidity is that of the mean vapour pressure. Raises InputError."""
    environment, table = scenario.environments[name], f"environments.{name}"
    if environment.zone:
        raise InputError(
            f"{table}.zone",
            "is not built for the Glaser method. Give a temperature and a humidity, or use hygrothermal run.",
        )
    if not environment.has_temperature:
        raise InputError(f"{table}.temperature", "is missing, and the Glaser method needs it. Add it.")
    if not environment.has_humidity:
        raise InputError(
            f"{table}.relative_humidity",
            "is missing, and the Glaser method needs it. Add it, a vapour_pressure, or for a room an indoor_climate.",
        )
    if environment.indoor_climate:
        return _room_air(scenario, name)
    weather = _whole_year(table, environment)
    year, notes = _Year(weather), weather.notes("temperature") if weather else []
    if weather and environment.temperature is None:
        temperature = weather.columns["temperature"]
    else:
        temperature = _own_temperature(table, environment, year)
    if weather and not environment.given("relative_humidity", "vapour_pressure"):
        with reading(f"{table}.weather"):
            humidity = weather.humidity("the Glaser method", environment.humidity_over)
        pressure = humidity * saturation_pressure(temperature)
        notes += weather.notes("relative_humidity") + doubts_about_ice(
            table, weather, environment.humidity_over
        )
    else:
        pressure = _own_pressure(table, environment, year, temperature)
    return MonthlyAir(year.means(temperature), year.means(pressure), tuple(notes))


def _room_air(scenario: Scenario, name: str) -> MonthlyAir:
    """The indoor climate's laws, applied to the outdoor means."""
    environment, table, year = scenario.environments[name], f"environments.{name}", _Year()
    climate, source = environment.indoor_climate, followed_by(name, scenario)
    assert climate
    if laws.adds_to_outdoor_vapour(climate):
        require_outdoor_humidity(name, source, scenario)
    outdoors = monthly_air(scenario, source)
    if environment.temperature is None:
        temperature = laws.indoor_temperature(climate, outdoors.temperature)
    else:
        temperature = year.means(_own_temperature(table, environment, year))
    if environment.given("relative_humidity", "vapour_pressure"):
        pressure = year.means(_own_pressure(table, environment, year, temperature[year.months]))
        return MonthlyAir(temperature, pressure, outdoors.notes)
    if laws.adds_to_outdoor_vapour(climate):
        uncapped = outdoors.vapour_pressure + laws.vapour_excess(climate, outdoors.temperature)
        humidity = laws.capped_humidity(climate, uncapped, temperature)
    else:
        humidity = laws.indoor_humidity(climate, outdoors.temperature)
    return MonthlyAir(temperature, humidity * saturation_pressure(temperature), outdoors.notes)


def _whole_year(table: str, environment: Environment) -> Weather | None:
    if not environment.weather:
        return None
    with reading(f"{table}.weather"):
        weather = read_weather(environment.weather)
    covered = _Year(weather).counts * weather.step / DAY
    for month, days, length in zip(MONTHS, covered, MONTH_DAYS, strict=True):
        if days < _LEAST_COVER * length:
            raise InputError(
                f"{table}.weather",
                f"{weather.path.name} holds {days:.3g} days of {month}, and the Glaser method needs every month. "
                "Use a file of a whole year, or give { monthly = [...] } values.",
            )
    return weather


def _own_temperature(table: str, environment: Environment, year: _Year) -> Floats:
    values = year.values(table, environment, "temperature")
    if values.min() < _COLDEST or values.max() > _HOTTEST:
        raise InputError(
            f"{table}.temperature",
            f"reaches {values[np.abs(values).argmax()]:g} °C, but the Glaser method holds from {_COLDEST:g} to "
            f'{_HOTTEST:g} °C. A bare temperature is in °C; for kelvin, write "293 K".',
        )
    return values


def _own_pressure(table: str, environment: Environment, year: _Year, temperature: Floats) -> Floats:
    if environment.vapour_pressure is not None:
        return year.values(table, environment, "vapour_pressure")
    to_water = ice_saturation(temperature) if environment.humidity_over == "ice" else 1.0
    humidity = year.values(table, environment, "relative_humidity") * to_water
    return np.asarray(humidity * saturation_pressure(temperature))
