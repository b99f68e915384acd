"""Sun, sky and rain on a surface of any orientation: a mean for each step of the weather."""

from __future__ import annotations

import math

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR, STEFAN_BOLTZMANN, ZERO_CELSIUS
from ..readers.weather import Weather
from ..scenario.environments import DrivingRain
from .sunlight import LOWEST_SUN, diffuse_part, on_tilted, place_sun

_TERRAIN = {
    "I": (0.17, 0.01, 2),
    "II": (0.19, 0.05, 4),
    "III": (0.22, 0.3, 8),
    "IV": (0.24, 1.0, 16),
}  # K_R, z_0, z_min
_EPOCH = np.datetime64("2000-01-01T12")
_CLOCK_SLACK = 0.6  # h


def sun(
    weather: Weather, site: tuple[float, float, float], azimuth: float, tilt: float, albedo: float
) -> tuple[Floats, list[str]]:
    """Short-wave irradiance in W/m2 by the Hay-Davies sky, with the sun at the middle of each step."""
    latitude, longitude, zone = site
    columns, notes = {name: np.maximum(values, 0) for name, values in weather.columns.items()}, []
    if weather.step > 3 * HOUR:
        raise ValueError(
            f"the sun needs rows at most 3 h apart, which {weather.path.name} lacks. Use an hourly file."
        )
    if {"direct_radiation", "diffuse_radiation"} <= columns.keys():
        total = columns["direct_radiation"] + columns["diffuse_radiation"]
    else:
        total = np.maximum(weather.need("global_radiation", "the sun"), 0)
    middles = weather.stamps - weather.step / 2
    early = _clock_error(middles - zone * HOUR + longitude * 240, total)
    if abs(early) > _CLOCK_SLACK and weather.period > 300 * DAY:
        middles = middles + early * HOUR
        notes.append(
            f"{weather.path.name}: its sunshine is {early:+.1f} h off its time zone, so the sun was placed by the sunshine."
        )
    first_day = (np.datetime64(weather.first_day) - _EPOCH) / np.timedelta64(1, "D")
    placed = place_sun(first_day + (middles - zone * HOUR) / DAY, latitude, longitude)
    diffuse = columns.get("diffuse_radiation")
    if diffuse is None:
        diffuse = diffuse_part(placed, total)
    beam = columns.get("direct_normal_radiation")
    if beam is None:
        direct = np.maximum(total - diffuse, 0) * (placed.zenith < LOWEST_SUN)
        beam = np.minimum(direct / placed.height, placed.outside_air)
    return on_tilted(placed, beam, diffuse, albedo * total, azimuth, tilt), notes


def _clock_error(solar_times: Floats, total: Floats) -> float:
    """By how many hours the middle of the sunshine comes before noon."""
    if not total.any():
        return 0.0
    return float(-np.angle(-np.sum(total * np.exp(2j * math.pi * solar_times / DAY))) * 12 / math.pi)


def sky_deficit(weather: Weather, tilt: float) -> Floats:
    """Long-wave irradiance less that of black surroundings at the air's temperature, in W/m2.

    The ground is taken at the air's temperature. Where the file gives no sky radiation, it follows
    from the dew point and the cloud cover by Clark and Allen's formula.
    """
    temperature = weather.columns["temperature"]
    black = STEFAN_BOLTZMANN * (temperature + ZERO_CELSIUS) ** 4
    if "sky_radiation" in weather.columns:
        sky = weather.columns["sky_radiation"]
    else:
        tenths = 10 * weather.need("cloud_cover", "without sky radiation, exchange with the sky")
        humidity = np.maximum(weather.need("relative_humidity", "exchange with the sky"), 1) / 100
        magnus = np.log(humidity) + 17.269 * temperature / (237.3 + temperature)
        dew_point = 237.3 * magnus / (17.269 - magnus) + ZERO_CELSIUS
        clouds = 1 + tenths * (0.0224 + tenths * (-0.0035 + 0.00028 * tenths))
        sky = np.minimum((0.787 + 0.764 * np.log(dew_point / 273)) * clouds, 1) * black
    return (1 + math.cos(math.radians(tilt))) / 2 * (sky - black)


def driving_rain(weather: Weather, wall: DrivingRain, azimuth: float, tilt: float) -> Floats:
    """By ISO 15927-3, in kg/(m2 s). What falls below 0 degrees Celsius is snow, and is left out."""
    hourly = (
        weather.need("rain", "driving rain") * HOUR / weather.step * (weather.columns["temperature"] >= 0)
    )
    absorbed = 0.7 if wall.absorbed is None else wall.absorbed
    falling = hourly * max(math.cos(math.radians(tilt)), 0.0) * (tilt != 90)
    if tilt == 0:
        return absorbed * falling / HOUR
    speed, direction = (weather.need(name, "driving rain") for name in ("wind_speed", "wind_direction"))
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
    return absorbed * (driven + falling) / HOUR
