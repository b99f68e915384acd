"""The sun's place, and its light on a tilted surface. Angles are in degrees, and irradiances in W/m2.

pvlib has all of this, and the tests compare with it. But loading it takes longer than a wall's solve.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

_SOLAR_CONSTANT = 1366.1  # W/m2
LOWEST_SUN = 87.0  # from the zenith


class Sun(NamedTuple):
    zenith: Floats
    """As it appears through the air."""
    azimuth: Floats
    """0 is north and 90 is east."""
    outside_air: Floats
    """The irradiance above the atmosphere, facing the sun."""

    @property
    def height(self) -> Floats:
        """The cosine of the zenith angle. What is divided by it would blow up under a lower sun than the limit."""
        return _cos(np.minimum(self.zenith, LOWEST_SUN))


def place_sun(days: Floats, latitude: float, longitude: float) -> Sun:
    """By the Astronomical Almanac's short formulas. `days` count from noon UTC on 1 January 2000."""
    anomaly = 357.528 + 0.9856003 * days
    ecliptic = 280.460 + 0.9856474 * days + 1.915 * _sin(anomaly) + 0.020 * _sin(2 * anomaly)
    obliquity = 23.439 - 4e-7 * days
    ascension = np.degrees(np.arctan2(_cos(obliquity) * _sin(ecliptic), _cos(ecliptic)))
    declination = np.degrees(np.arcsin(_sin(obliquity) * _sin(ecliptic)))
    hour_angle = 280.46061837 + 360.98564736629 * days + longitude - ascension
    east = -_cos(declination) * _sin(hour_angle)
    north = _cos(latitude) * _sin(declination) - _sin(latitude) * _cos(declination) * _cos(hour_angle)
    up = _sin(latitude) * _sin(declination) + _cos(latitude) * _cos(declination) * _cos(hour_angle)
    elevation = np.degrees(np.arctan2(up, np.hypot(east, north)))
    distance = 1.00014 - 0.01671 * _cos(anomaly) - 0.00014 * _cos(2 * anomaly)  # astronomical units
    return Sun(
        zenith=90 - elevation - _refraction(elevation),
        azimuth=np.degrees(np.arctan2(east, north)) % 360,
        outside_air=_SOLAR_CONSTANT / distance**2,
    )


def diffuse_part(sun: Sun, total: Floats) -> Floats:
    """Of the global irradiance on the horizontal, by the correlation of Erbs, Klein and Duffie (1982)."""
    clearness = np.clip(total / (sun.outside_air * np.maximum(_cos(sun.zenith), 0.065)), 0, 1)
    share = np.select(
        [sun.zenith > LOWEST_SUN, clearness <= 0.22, clearness <= 0.8],
        [1.0, 1 - 0.09 * clearness, np.polyval([12.336, -16.638, 4.388, -0.1604, 0.9511], clearness)],
        0.165,
    )
    return share * total


def on_tilted(
    sun: Sun, beam: Floats, diffuse: Floats, reflected: Floats, azimuth: float, tilt: float
) -> Floats:
    """By the sky of Hay and Davies (1980). `beam` faces the sun; the others are on the horizontal."""
    sideways = np.sqrt(1 - sun.height**2) * _cos(sun.azimuth - azimuth)
    facing = np.maximum(_cos(tilt) * sun.height + _sin(tilt) * sideways, 0)
    round_the_sun, sky_view = beam / sun.outside_air, (1 + _cos(tilt)) / 2
    sky = diffuse * (round_the_sun * facing / sun.height + np.maximum(1 - round_the_sun, 0) * sky_view)
    return beam * facing + sky + reflected * (1 - sky_view)


def _refraction(elevation: Floats) -> Floats:
    """Saemundsson's formula."""
    above = np.maximum(elevation, -1.0)
    return np.where(elevation > -1, 1.02 / 60 / np.tan(np.radians(above + 10.3 / (above + 5.11))), 0.0)


def _sin(degrees: Floats | float) -> Floats:
    return np.sin(np.radians(degrees))


def _cos(degrees: Floats | float) -> Floats:
    return np.cos(np.radians(degrees))
