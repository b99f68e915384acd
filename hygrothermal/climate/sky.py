"""The sky's long-wave radiation on the horizontal: the weather file's own, or else by a formula."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR, STEFAN_BOLTZMANN, ZERO_CELSIUS
from ..base.psychrometry import dew_point, saturation_pressure
from ..readers.weather import MOST_MISSING, Weather, without_gaps

_EMISSIVITIES = (0.35, 1.5)  # at the air's temperature; no sky is outside these
_LONGEST_BRIDGE = 6 * HOUR


def black_radiation(weather: Weather) -> Floats:
    """Of a black body at the air's temperature, in W/m2."""
    return STEFAN_BOLTZMANN * (weather.columns["temperature"] + ZERO_CELSIUS) ** 4


def sky_radiation(weather: Weather, humidity_over: str | None) -> tuple[Floats, list[str]]:
    """In W/m2, and the warnings. Short gaps are bridged, and long ones take the formula. Raises ValueError."""
    notes = weather.remarks_on("sky_radiation")
    if "sky_radiation" not in weather.recorded:
        if reason := weather.unusable.get("sky_radiation"):
            notes.append(weather.note(f"{reason}. The sky was worked out from the cloud cover."))
        estimate, more = _by_formula(weather, humidity_over)
        return estimate, notes + more
    sky = weather.recorded["sky_radiation"]
    emissivity = sky / black_radiation(weather)
    missing = ~((emissivity > _EMISSIVITIES[0]) & (emissivity < _EMISSIVITIES[1]))
    if not missing.any():
        return sky, notes
    sky = np.where(missing, np.nan, sky)
    longest_gap = np.bincount(np.cumsum(~missing), missing).max() * weather.step
    can_bridge = missing.mean() <= MOST_MISSING
    has_cloud = _cloud_cover(weather)[0] is not None and "relative_humidity" in weather.columns
    if can_bridge and (longest_gap <= _LONGEST_BRIDGE or not has_cloud):
        notes.append(weather.note(f"{missing.sum()} missing values of sky_radiation were filled."))
        return without_gaps("sky_radiation", sky, weather.step), notes
    estimate, more = _by_formula(weather, humidity_over)
    notes.append(
        weather.note(
            f"its sky radiation is missing, 0 or impossible in {missing.sum():,} of {len(sky):,} rows. "
            "There it was worked out from the cloud cover."
        )
    )
    return np.where(missing, estimate, sky), notes + more


def _by_formula(weather: Weather, humidity_over: str | None) -> tuple[Floats, list[str]]:
    """Clark and Allen's clear sky with Walton's factor for opaque cloud, as EnergyPlus has them."""
    cover, notes = _cloud_cover(weather)
    if cover is None:
        cover = weather.need("cloud_cover", "without sky radiation, exchange with the sky")
    if not cover.any() and weather.period > 30 * DAY:
        notes.append(weather.note("its cloud cover is 0 throughout, so the sky is always clear. Check it."))
    humidity = np.maximum(weather.humidity("exchange with the sky", humidity_over), 0.01)
    dew = dew_point(humidity * saturation_pressure(weather.columns["temperature"])) + ZERO_CELSIUS
    tenths = 10 * cover
    clouds = 1 + tenths * (0.0224 + tenths * (-0.0035 + 0.00028 * tenths))
    emissivity = np.minimum((0.787 + 0.764 * np.log(dew / 273)) * clouds, 1)
    return emissivity * black_radiation(weather), notes + weather.notes("relative_humidity")


def _cloud_cover(weather: Weather) -> tuple[Floats | None, list[str]]:
    """The opaque cover where the file has it, and else the total one. None if too much of both is missing."""
    nothing = np.full(len(weather.stamps), np.nan)
    total = weather.recorded.get("cloud_cover", nothing)
    opaque = weather.recorded.get("opaque_cloud_cover", nothing)
    notes = weather.remarks_on("cloud_cover", "opaque_cloud_cover")
    # Thin cloud alone does not last a fortnight, nor fill a whole file.
    runs = np.cumsum(opaque != 0)
    cloudy = np.bincount(runs, (opaque == 0) & (total > 0))
    dead = (opaque == 0) & ((cloudy * weather.step > 14 * DAY)[runs] | np.all(opaque == 0)) & (total > 0)
    if dead.any():
        notes.append(
            weather.note(f"its opaque cloud cover stays 0 in {dead.sum():,} cloudy rows. The total was used.")
        )
    cover = np.where(dead | np.isnan(opaque), total, opaque)
    missing = np.isnan(cover)
    if missing.mean() > MOST_MISSING:
        return None, notes
    if missing.any():
        notes.append(weather.note(f"{missing.sum()} missing values of cloud_cover were filled."))
    return without_gaps("cloud_cover", cover, weather.step), notes
