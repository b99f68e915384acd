"""A weather file's relative humidity, checked against its dew point. Humidities are in percent here."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.psychrometry import ice_saturation, saturation_pressure
from .weather_formats.scales import LARGEST_FRACTION

_MOST_OVER_WATER = 110.0
_AGREEMENT = 5.0  # what rounding and the choice of a formula explain
_STRAY_SHARE = 0.02  # of the rows. Sound files have a few that disagree.
_COLD = -5.0  # degC: from here down, humidities over ice and over water differ by 5 % or more
_FEWEST_COLD_ROWS = 6


class Humidity(NamedTuple):
    values: Floats
    """NaN where neither column gives it."""
    by_dew_point: np.ndarray
    """Which rows come from the dew point, and so are over water whatever the others are."""
    over: str | None
    """What the file's humidity refers to in frost, if the dew point settles that."""
    remarks: list[str]


def checked_humidity(
    temperature: Floats, stated: Floats | None, dew_point: Floats | None, days: np.ndarray
) -> Humidity:
    """`days` numbers each row's day. Where the two columns contradict each other, the dew point counts."""
    nothing = np.full(len(temperature), np.nan)
    humidity = (nothing if stated is None else stated).copy()
    over_ice = ice_saturation(np.nan_to_num(temperature))
    humidity[(humidity == 0) | (humidity * over_ice > _MOST_OVER_WATER)] = np.nan
    fractions = _on_most_of_the_day(humidity <= LARGEST_FRACTION, days) & (humidity <= LARGEST_FRACTION)
    humidity[fractions] *= 100

    dew_point = nothing if dew_point is None else _living(dew_point, temperature, humidity, days)
    implied = 100 * saturation_pressure(dew_point) / saturation_pressure(temperature)
    # Below freezing, either column may refer to ice.
    frost_point = implied * ice_saturation(dew_point)
    misfits = np.abs(np.array([implied, implied / over_ice, frost_point, frost_point / over_ice]) - humidity)
    over = _reference(misfits[:, temperature < _COLD])
    wrong = _contradicted(misfits.min(axis=0), humidity, days)
    missing = np.isnan(humidity) & ~np.isnan(implied)
    in_frost = (temperature < 0) & ~np.isnan(implied) & (over == "ice")
    by_dew_point = wrong | missing | in_frost | (fractions & ~np.isnan(implied))

    remarks = []
    if fractions.any():
        cure = "The dew point was used" if by_dew_point[fractions].all() else "It was multiplied by 100"
        remarks.append(
            f"its relative humidity is a fraction, not a percentage, in {_share(fractions)}. {cure}."
        )
    if (wrong & ~fractions).any():
        remarks.append(
            f"its relative humidity contradicts its dew point in {_share(wrong)}. The dew point was used."
        )
    if missing.any() and stated is not None:
        remarks.append(f"its relative humidity is missing or 0 in {_share(missing)}. The dew point was used.")
    if in_frost.any():
        remarks.append("its dew point shows that its humidity is over ice in frost, so that was converted.")
    return Humidity(np.where(by_dew_point, implied, humidity), by_dew_point, over, remarks)


def looks_over_ice(temperature: Floats, humidity: Floats) -> bool:
    """Air in frost is seldom much beyond saturation over ice. Read as over water, such data often are."""
    cold = temperature < _COLD
    beyond = humidity[cold] > 104 * ice_saturation(temperature[cold])
    return bool(beyond.sum() >= _FEWEST_COLD_ROWS and beyond.mean() > 0.25)


def _living(dew_point: Floats, temperature: Floats, humidity: Floats, days: np.ndarray) -> Floats:
    """The dew point, less what only fills its column: zeros, a copy of the temperature, a stuck value."""
    if not np.nan_to_num(dew_point).any():
        return np.full(len(dew_point), np.nan)
    disagrees = (
        np.abs(100 * saturation_pressure(dew_point) / saturation_pressure(temperature) - humidity)
        > _AGREEMENT
    )
    moves = _changes_in_the_day(humidity, days) > 2
    stuck = (_changes_in_the_day(dew_point, days) == 0) & (moves | (dew_point == 0))
    copied = _on_most_of_the_day(dew_point == temperature, days)
    dead = (stuck | copied) & _on_most_of_the_day(disagrees, days)
    return np.where(dead | (dew_point > temperature + 2), np.nan, dew_point)


def _reference(misfits: Floats) -> str | None:
    """`misfits` are for humidity over water and over ice, first with a dew point and then with a frost point."""
    misfits = misfits[:, ~np.isnan(misfits[0])]
    if misfits.shape[1] < _FEWEST_COLD_ROWS:
        return None
    water, ice, _, all_ice = np.median(misfits, axis=1)
    if water < 1.5 and water <= min(ice, all_ice) + 0.1:
        return "water"
    return "ice" if ice < 1.5 and water > 3 else None


def _contradicted(misfit: Floats, humidity: Floats, days: np.ndarray) -> np.ndarray:
    """Whole days that disagree, rows that are far out, and all that disagree if they are too many for strays."""
    disagrees, clearly = misfit > _AGREEMENT, misfit > 2 * _AGREEMENT
    if np.mean(disagrees) > 0.5:
        return ~np.isnan(misfit)
    if np.mean(clearly) > _STRAY_SHARE:
        return disagrees
    far_out = (misfit > 8 * _AGREEMENT) | (disagrees & (humidity <= LARGEST_FRACTION))
    return far_out | (disagrees & _on_most_of_the_day(clearly, days))


def _on_most_of_the_day(holds: np.ndarray, days: np.ndarray) -> np.ndarray:
    return (2 * np.bincount(days, holds) > np.bincount(days))[days]


def _changes_in_the_day(values: Floats, days: np.ndarray) -> np.ndarray:
    changes = (np.abs(np.diff(values, prepend=values[0])) > 0) & (np.diff(days, prepend=-1) == 0)
    return np.bincount(days, changes)[days]


def _share(rows: np.ndarray) -> str:
    return f"{rows.sum():,} of {len(rows):,} rows"
