"""A weather file made whole: evenly spaced, with its gaps filled and an account of them."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR, YEAR
from .text import require_file
from .weather_formats import read_rows

_MOST_MISSING = 0.1  # of a column
_VERY_WET = 2000.0  # mm a year


@dataclass
class Weather:
    path: Path
    stamps: Floats
    """The end of each step, in s. The file repeats after as many steps as it has."""
    step: float
    first_day: datetime
    site: tuple[float, float, float] | None
    columns: dict[str, Floats] = field(default_factory=dict)
    """The usable ones. Sums and radiation are for the step that ends at the stamp."""
    filled: dict[str, int] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)

    @property
    def period(self) -> float:
        """The time after which the file repeats, in s."""
        return len(self.stamps) * self.step

    @property
    def yearly_rain(self) -> float | None:
        """In mm. For a file of about a year, simply its sum."""
        years = self.period / YEAR
        return (
            float(self.columns["rain"].sum() / (round(years) if abs(years - 1) < 0.01 else years))
            if "rain" in self.columns
            else None
        )

    def need(self, name: str, purpose: str) -> Floats:
        """A column that `purpose` cannot do without. Raises ValueError."""
        if name not in self.columns:
            raise ValueError(
                f"{purpose} needs {name.replace('_', ' ')}, and {self.path.name} has none that is usable: "
                f"{self.unusable.get(name, f'there is no {name} column')}. Use another file, or do without."
            )
        return self.columns[name]

    def summary(self) -> dict[str, Any]:
        """Its entry in the summary's `weather`."""
        temperature = self.columns["temperature"]
        return {
            "file": self.path.name,
            "days": self.period / DAY,
            "temperature": {
                "min": float(temperature.min()),
                "mean": float(temperature.mean()),
                "max": float(temperature.max()),
            },
            "yearly_rain_mm": self.yearly_rain,
            "gaps_filled": self.filled,
            "unusable": self.unusable,
        }

    def notes(self) -> list[str]:
        """Warnings about what the file holds."""
        notes = [f"{count} missing values of {name} were filled." for name, count in self.filled.items()]
        if (self.yearly_rain or 0) > _VERY_WET:
            notes.append(
                f"its rain comes to {self.yearly_rain:,.0f} mm a year, which few places get. Check it."
            )
        return [f"{self.path.name}: {note}" for note in notes]


def read_weather(path: Path) -> Weather:
    """Raises ValueError."""
    require_file(path, 100)
    status = path.stat()
    return _read(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=2)
def _read(path: Path, *version: int) -> Weather:
    rows = read_rows(path)
    gaps = np.diff(rows.stamps)
    step = float(np.median(gaps)) if len(gaps) else 0.0
    if (
        not 1 <= step <= DAY
        or np.any(gaps < step / 2)
        or np.any(np.abs(gaps / step - np.round(gaps / step)) > 0.02)
    ):
        raise ValueError(
            f"{path.name}: the rows must be evenly spaced, at most a day apart, each time once. "
            "Use standard time all year, and remove doubled rows."
        )
    places = np.round((rows.stamps - rows.stamps[0]) / step).astype(int)
    count = int(places[-1]) + 1
    if count > 2 * len(places):
        raise ValueError(
            f"{path.name}: more than half of the rows between its first and last time are missing. Complete it."
        )
    closed = (count - 1) * step % DAY == 0 and step < DAY  # the last row is the first of the next round
    weather = Weather(
        path, rows.stamps[0] + step * np.arange(count - closed), step, rows.first_day, rows.site
    )
    spread = {name: np.full(count, np.nan) for name in rows.columns}
    for name, values in rows.columns.items():
        spread[name][places] = values
    if "rain" in spread:
        _spread_rain(spread["rain"], spread.pop("rain_hours", np.ones(count)) * HOUR / step)
    spread.pop("rain_hours", None)
    for name, values in spread.items():
        _admit(weather, name, values[: count - closed])
    weather.need("temperature", "weather")
    return weather


def _spread_rain(rain: Floats, steps: Floats) -> None:
    """A gauge read every six hours gives all six in one row, after five empty ones."""
    for row in np.flatnonzero((steps > 1.5) & (rain >= 0)):
        span = slice(max(row + 1 - round(steps[row]), 0), row + 1)
        if not np.nansum(rain[span][:-1]):
            rain[span] = rain[row] / len(rain[span])


def _admit(weather: Weather, name: str, values: Floats) -> None:
    missing = np.isnan(values)
    if missing.mean() > _MOST_MISSING:
        weather.unusable[name] = f"it is missing or out of range in {missing.sum():,} of {len(values):,} rows"
        return
    if name == "rain" and not np.nansum(values):
        weather.unusable[name] = "it is 0 throughout"
        return
    if missing.any():
        weather.filled[name] = int(missing.sum())
        values[missing] = _filling(name, values, missing, round(DAY / weather.step))
    weather.columns[name] = np.minimum(values, 100) if name == "relative_humidity" else values


def _filling(name: str, values: Floats, missing: np.ndarray, per_day: int) -> Floats:
    """No rain; sun as at that hour on the days around; anything else on a straight line."""
    rows = np.arange(len(values))
    if name == "rain":
        return np.zeros(missing.sum())
    if name.endswith("radiation") and name != "sky_radiation":
        rows = rows % per_day * 4 * len(values) + rows
    series = np.exp(1j * np.radians(values)) if name == "wind_direction" else values
    order = np.argsort(rows[~missing])
    filled = np.interp(rows[missing], rows[~missing][order], series[~missing][order])
    return np.degrees(np.angle(filled)) % 360 if name == "wind_direction" else filled
