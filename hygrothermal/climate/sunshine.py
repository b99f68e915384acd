"""The sunshine of a weather file. Global is direct plus diffuse, so each column checks the other two."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from ..readers.weather import MOST_MISSING, Weather, without_gaps
from ..readers.weather_formats.rows import Site
from .sunlight import LOWEST_SUN, Sun, diffuse_part, place_sun

_COLUMNS = ("global_radiation", "diffuse_radiation", "direct_radiation", "direct_normal_radiation")
_EPOCH = np.datetime64("2000-01-01T12")
_CLOCK_SLACK = 0.6  # h
_TRACE = 5.0  # W/m2
_LEAST_LOSS = 30 * HOUR  # J/m2 in a day
_AGREEMENT = 0.2  # of a day's sum
_LONGEST_DARK = 10 * DAY
_LONGEST_OVERCAST = 45 * DAY


class Sunshine(NamedTuple):
    """Irradiances in W/m2, for each step of the weather."""

    sun: Sun
    total: Floats
    """On the horizontal."""
    diffuse: Floats
    """On the horizontal."""
    beam: Floats
    """Facing the sun."""
    notes: list[str]


def sunshine(weather: Weather, site: Site) -> Sunshine:
    """With the sun at the middle of each step. Raises ValueError."""
    latitude, longitude, zone = site
    if weather.step > 3 * HOUR:
        raise ValueError(
            f"the sun needs rows at most 3 h apart, which {weather.path.name} lacks. Use an hourly file."
        )
    first_day = (np.datetime64(weather.first_day) - _EPOCH) / np.timedelta64(1, "D")

    def with_the_sun_at(times: Floats) -> Sunshine:
        return _reconciled(weather, place_sun(first_day + (times - zone * HOUR) / DAY, latitude, longitude))

    middles = weather.stamps - weather.step / 2
    found = with_the_sun_at(middles)
    early = _clock_error(middles - zone * HOUR + longitude * 240, found.total)
    if abs(early) > _CLOCK_SLACK and weather.period > 300 * DAY:
        found = with_the_sun_at(middles + early * HOUR)
        found.notes.append(
            f"its sunshine is {early:+.1f} h off its time zone, so the sun was placed by the sunshine."
        )
    return found._replace(notes=[*weather.remarks_on(*_COLUMNS), *map(weather.note, found.notes)])


def _clock_error(solar_times: Floats, total: Floats) -> float:
    """By how many hours the middle of the sunshine comes before noon."""
    if not total.any():
        return 0.0
    return float(-np.angle(-np.sum(total * np.exp(2j * math.pi * solar_times / DAY))) * 12 / math.pi)


def _reconciled(weather: Weather, sun: Sun) -> Sunshine:
    """What one column lacks comes from the others, and only what all lack from the days around."""
    cosine = np.maximum(np.cos(np.radians(sun.zenith)), 0)
    columns = _living_columns(weather, sun, cosine)
    total, diffuse, direct = _on_the_horizontal(columns, cosine)
    lost = np.isnan(total) & np.isnan(direct + diffuse)
    if lost.mean() > MOST_MISSING:
        if np.isnan(diffuse).all() and np.isnan(direct).all():
            weather.need("global_radiation", "the sun")
        raise ValueError(
            f"the sun needs global radiation, or direct and diffuse, and {weather.path.name} has neither in "
            f"{lost.sum():,} of {len(lost):,} rows. Use another file, or do without."
        )
    notes = _doubts(weather, total, diffuse, direct, cosine)
    for name, values in columns.items():
        unknown = np.isnan(values)
        if name not in weather.recorded or not unknown.any():
            continue
        if (unknown & ~lost & (cosine > 0)).any():
            source = "the direct and the diffuse" if name == "global_radiation" else "the other columns"
            notes.append(
                f"its {name.replace('_', ' ')} is missing, or 0 while the sun shines, in "
                f"{np.sum(unknown & ~lost & (cosine > 0)):,} rows of daylight. There it was worked out from {source}."
            )
        if (unknown & lost).any() and unknown.mean() <= MOST_MISSING:
            columns[name] = np.where(lost, without_gaps(name, values, weather.step), values)
            notes.append(f"{np.sum(unknown & lost)} missing values of {name} were filled.")

    total, diffuse, direct = _on_the_horizontal(columns, cosine)
    summed = direct + diffuse
    # Two columns on the horizontal add up exactly, where a beam's share depends on the sun's place.
    total = np.where(np.isnan(total) | ~np.isnan(columns["direct_radiation"] + diffuse), summed, total)
    total = without_gaps("global_radiation", total, weather.step)
    diffuse = _first_known(diffuse, np.maximum(total - direct, 0), diffuse_part(sun, total))
    rest = np.maximum(total - diffuse, 0) * (sun.zenith < LOWEST_SUN)
    beam = _first_known(columns["direct_normal_radiation"], np.minimum(rest / sun.height, sun.outside_air))
    return Sunshine(sun, total, diffuse, beam, notes)


def _living_columns(weather: Weather, sun: Sun, cosine: Floats) -> dict[str, Floats]:
    """All four columns, with NaN for what is not there, and for zeros that the other columns belie."""
    nothing = np.full(len(cosine), np.nan)
    columns = {name: np.maximum(weather.recorded.get(name, nothing), 0) for name in _COLUMNS}
    total, diffuse, direct = _on_the_horizontal(columns, cosine)
    parts = np.nan_to_num(direct) + np.nan_to_num(diffuse)
    whole = np.fmax(total, parts)
    total = columns["global_radiation"] = _without_dead(weather, total, parts, whole)
    diffuse = columns["diffuse_radiation"] = _without_dead(
        weather, diffuse, total - np.nan_to_num(direct), whole
    )
    expected = total - _first_known(diffuse, diffuse_part(sun, total))
    for name in ("direct_radiation", "direct_normal_radiation"):
        columns[name] = _without_dead(weather, columns[name], expected * (sun.zenith < LOWEST_SUN), whole)
    return columns


def _without_dead(weather: Weather, values: Floats, expected: Floats, whole: Floats) -> Floats:
    """A run of zeros is dead, from end to end, if it misses a good part of some day's sunshine."""
    zero, days = values == 0, weather.days
    belied = zero & (expected > _TRACE)
    loss = np.bincount(days, np.where(belied, expected, 0)) * weather.step
    bad_days = loss > np.maximum(_AGREEMENT * np.bincount(days, whole) * weather.step, _LEAST_LOSS)
    runs = np.cumsum(~zero)
    dead = zero & np.isin(runs, runs[belied & bad_days[days]])
    return np.where(dead & (whole > 0), np.nan, values)


def _doubts(weather: Weather, total: Floats, diffuse: Floats, direct: Floats, cosine: Floats) -> list[str]:
    """What is amiss and cannot be mended."""
    notes = []
    direct = _first_known(direct, np.maximum(total - diffuse, 0))
    known = ~np.isnan(total + diffuse + direct)
    stated, summed = (np.bincount(weather.days, np.where(known, one, 0)) for one in (total, diffuse + direct))
    apart = np.abs(stated - summed) * weather.step > np.maximum(
        _AGREEMENT * stated * weather.step, 3 * _LEAST_LOSS
    )
    if apart.mean() > 0.02:
        notes.append(
            f"its global radiation is over {_AGREEMENT:.0%} off direct plus diffuse on {apart.sum()} of "
            f"{len(apart)} days. Direct and diffuse were used; check them, and the site."
        )

    def stays_zero(values: Floats, longest: float) -> bool:
        """Whether it does for that long, or throughout, on days when the sun stands high."""
        high = (np.bincount(weather.days, cosine > 0.25) > 0)[weather.days]
        dark = np.bincount(np.cumsum(values != 0), (values == 0) & high).max()
        return bool(dark * weather.step > longest or (high.any() and np.all(values == 0)))

    if stays_zero(_first_known(total, diffuse + direct), _LONGEST_DARK):
        notes.append(
            "all its sunshine is 0 for days on end, so the surface gets no sun then. Check the file."
        )
    else:
        alone = np.isnan(total)
        for name, values, longest in (
            ("direct", direct, _LONGEST_OVERCAST),
            ("diffuse", diffuse, _LONGEST_DARK),
        ):
            if stays_zero(np.where(alone, values, np.nan), longest):
                notes.append(
                    f"its {name} radiation is 0 for days on end, and it has no global radiation to tell "
                    "whether that is right. Check the file."
                )
    return notes


def _on_the_horizontal(columns: dict[str, Floats], cosine: Floats) -> tuple[Floats, Floats, Floats]:
    """Global, diffuse and direct."""
    direct = _first_known(columns["direct_radiation"], columns["direct_normal_radiation"] * cosine)
    return columns["global_radiation"], columns["diffuse_radiation"], direct


def _first_known(values: Floats, *others: Floats) -> Floats:
    for other in others:
        values = np.where(np.isnan(values), other, values)
    return values
