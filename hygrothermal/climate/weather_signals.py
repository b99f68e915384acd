"""An environment's signals from a weather file."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY
from ..base.errors import InputError, reading
from ..readers.weather import Weather
from ..scenario.analysis import Analysis
from ..scenario.environments import Environment
from . import exposure
from .frost import doubts_about_ice
from .signals import Signal, summed, tabulated


def outdoor_signals(
    table: str,
    environment: Environment,
    weather: Weather,
    analysis: Analysis,
    own: dict[str, Signal],
    is_humid: bool,
) -> dict[str, Signal]:
    """`own` are the signals that the environment gives itself. They replace the file's, or add to its sun and rain."""
    times, end = weather.stamps - analysis.weather_start, analysis.end
    notes = weather.notes("temperature")
    if weather.period < 365 * DAY and end > times[-1] + weather.step:
        notes.append(
            f"{weather.path.name}: it covers only {weather.period / DAY:g} days, which are repeated."
        )

    def signal(values: Floats, interpolation: str = "linear") -> Signal:
        return tabulated(times, values, interpolation, end, weather.period)

    def from_means(values: Floats) -> Signal:
        """A line through the mean of the two steps at each stamp keeps both the sum and the time of day."""
        return signal((values + np.roll(values, -1)) / 2)

    found = {"temperature": signal(weather.columns["temperature"])}
    if is_humid and not environment.given("relative_humidity", "vapour_pressure"):
        with reading(f"{table}.weather"):
            found["relative_humidity"] = signal(
                weather.humidity("a moisture model", environment.humidity_over)
            )
        notes += weather.notes("relative_humidity") + doubts_about_ice(
            table, weather, environment.humidity_over
        )
    azimuth, tilt, gains = environment.azimuth or 0.0, environment.tilt, np.zeros(len(times))
    if environment.solar_absorptance:
        site = environment.site and (
            environment.site.latitude,
            environment.site.longitude,
            environment.site.time_zone,
        )
        if not (site := site or weather.site):
            raise InputError(
                f"{table}.site",
                f"is missing, and {weather.path.name} gives no valid latitude, longitude and time zone. "
                "Add latitude, longitude and time_zone.",
            )
        with reading(f"{table}.solar_absorptance"):
            irradiance, more = exposure.sun(weather, site, azimuth, tilt, environment.ground_reflectance)
        gains, notes = gains + environment.solar_absorptance * irradiance, notes + more
    if environment.emissivity:
        with reading(f"{table}.emissivity"):
            deficit, more = exposure.sky_deficit(weather, tilt, environment.humidity_over)
        gains, notes = gains + own["emissivity"].high * deficit, notes + more
    additions = {"heat_flux": from_means(gains)} if gains.any() else {}
    if environment.driving_rain and analysis.traits.takes_rain:
        with reading(f"{table}.driving_rain"):
            rain, more = exposure.driving_rain(weather, environment.driving_rain, azimuth, tilt)
            additions["rain"], notes = signal(rain, "next"), notes + more
    found = (
        found
        | own
        | {key: summed(value, own[key]) if key in own else value for key, value in additions.items()}
    )
    return found | {"temperature": replace(found["temperature"], notes=(*found["temperature"].notes, *notes))}
