"""Sun, sky and rain on a surface of any orientation: a mean for each step of the weather."""

from __future__ import annotations

import math

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from ..readers.weather import Weather
from ..readers.weather_formats.rows import Site
from ..scenario.environments import DrivingRain
from .sky import black_radiation, sky_radiation
from .sunlight import on_tilted
from .sunshine import sunshine

_TERRAIN = {
    "I": (0.17, 0.01, 2),
    "II": (0.19, 0.05, 4),
    "III": (0.22, 0.3, 8),
    "IV": (0.24, 1.0, 16),
}  # K_R, z_0, z_min
# WUFI's help gives 1 for a horizontal surface, onto which the splashes fall back, and 0.7 for a wall.
# It has no figure in between. Keeping 1 for every roof up to 60 degrees errs on the wet side.
_ABSORBED_BY_TILT = {60.0: 1.0, 90.0: 0.7}


def sun(weather: Weather, site: Site, azimuth: float, tilt: float, albedo: float) -> tuple[Floats, list[str]]:
    """Short-wave irradiance in W/m2 by the Hay-Davies sky, and the warnings."""
    light = sunshine(weather, site)
    return on_tilted(light.sun, light.beam, light.diffuse, albedo * light.total, azimuth, tilt), light.notes


def sky_deficit(weather: Weather, tilt: float, humidity_over: str | None = None) -> tuple[Floats, list[str]]:
    """Long-wave irradiance less that of black surroundings at the air's temperature, in W/m2, and the warnings.

    The ground is taken at the air's temperature.
    """
    sky, notes = sky_radiation(weather, humidity_over)
    return (1 + math.cos(math.radians(tilt))) / 2 * (sky - black_radiation(weather)), notes


def driving_rain(
    weather: Weather, wall: DrivingRain, azimuth: float, tilt: float
) -> tuple[Floats, list[str]]:
    """By ISO 15927-3, in kg/(m2 s), and the warnings. What falls below 0 degrees Celsius is snow, and is left out."""
    hourly = (
        weather.need("rain", "driving rain") * HOUR / weather.step * (weather.columns["temperature"] >= 0)
    )
    absorbed = wall.absorbed
    if absorbed is None:
        absorbed = float(np.interp(tilt, list(_ABSORBED_BY_TILT), list(_ABSORBED_BY_TILT.values())))
    falling = hourly * max(math.cos(math.radians(tilt)), 0.0) * (tilt != 90)
    if tilt == 0:
        return absorbed * falling / HOUR, weather.notes("rain")
    speed, direction = (weather.need(name, "driving rain") for name in ("wind_speed", "wind_direction"))
    notes = weather.notes("rain", "wind_speed", "wind_direction")
    for name, values in (("speed", speed), ("direction", direction)):
        if not values.any() and weather.period > 7 * DAY:
            notes.append(
                weather.note(f"its wind {name} is 0 throughout, which decides the driving rain. Check it.")
            )
    factor, roughness, lowest = _TERRAIN[wall.terrain]
    exposure = (
        factor
        * math.log(max(wall.height, lowest) / roughness)
        * wall.topography
        * wall.obstruction
        * wall.wall_factor
    )
    facing = np.maximum(np.cos(np.radians(direction - azimuth)).round(12), 0)
    driven = 2 / 9 * speed * hourly ** (8 / 9) * facing * exposure * math.sin(math.radians(tilt))
    return absorbed * (driven + falling) / HOUR, notes
