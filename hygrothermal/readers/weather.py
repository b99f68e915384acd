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
from ..base.psychrometry import ice_saturation
from .text import require_file
from .weather_formats import read_rows
from .weather_formats.ccd import ccd_files, climate_files, is_ccd
from .weather_formats.rows import COLUMNS, Remark, Rows, Site
from .weather_humidity import checked_humidity

MOST_MISSING = 0.1  # of a column
_VERY_WET = 2000.0  # mm a year


@dataclass
class Weather:
    path: Path
    stamps: Floats
    """The end of each step, in s. The file repeats after as many steps as it has."""
    step: float
    first_day: datetime
    site: Site | None
    columns: dict[str, Floats] = field(default_factory=dict)
    """The usable ones. Sums and radiation are for the step that ends at the stamp."""
    filled: dict[str, int] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)
    recorded: dict[str, Floats] = field(default_factory=dict)
    """Every column, usable or not, with NaN in its gaps."""
    remarks: list[Remark] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    humidity_over: str | None = None
    """What the humidity refers to in frost, where the format or the dew point settles that."""
    by_dew_point: np.ndarray | bool = False
    """The rows whose humidity comes from the dew point."""

    @property
    def days(self) -> np.ndarray:
        """For each row, the number of the day that its step lies in."""
        days = np.ceil(self.stamps / DAY).astype(int)
        return days - days[0]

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

    def humidity(self, purpose: str, over: str | None) -> Floats:
        """The relative humidity over water, as a fraction. `over` is what the file's refers to in frost."""
        humidity = self.need("relative_humidity", purpose)
        if over != "ice":
            return humidity / 100
        uncapped = np.fmax(humidity, self.recorded["relative_humidity"])
        converted = np.minimum(uncapped * ice_saturation(self.columns["temperature"]), 100)
        return np.where(self.by_dew_point, humidity, converted) / 100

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
            "ignored_columns": self.ignored,
        }

    def notes(self, *columns: str) -> list[str]:
        """The warnings about these columns, for a run that uses them."""
        gaps = [
            f"{self.filled[name]} missing values of {name} were filled."
            for name in columns
            if name in self.filled
        ]
        return [self.note(gap) for gap in gaps] + self.remarks_on(*columns)

    def remarks_on(self, *columns: str) -> list[str]:
        """The same without the count of gaps, for a run that fills those in its own way."""
        return [self.note(remark.text) for remark in self.remarks if remark.column in columns]

    def note(self, text: str) -> str:
        """A warning that names the file."""
        return f"{self.path.name}: {text}"


def read_weather(path: Path) -> Weather:
    """`path` is a file, or a folder of .ccd files. Raises ValueError."""
    if not (path.is_dir() and is_ccd(path)):
        require_file(path, 100)
    files = ccd_files(path) if is_ccd(path) else [path]
    return _read(path, *((file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in files))


def weather_files(path: Path) -> list[Path]:
    """The files that make up the weather at `path`. Raises ValueError."""
    return sorted(climate_files(path).values()) if is_ccd(path) else [path]


@lru_cache(maxsize=2)
def _read(path: Path, *versions: tuple[str, int, int]) -> Weather:
    rows = read_rows(path)
    weather = _evenly_spaced(path, rows)
    recorded = weather.recorded
    if "temperature" in recorded and recorded.keys() & {"relative_humidity", "dew_point"}:
        humidity = checked_humidity(
            recorded["temperature"],
            recorded.get("relative_humidity"),
            recorded.get("dew_point"),
            weather.days,
        )
        recorded["relative_humidity"], weather.by_dew_point = humidity.values, humidity.by_dew_point
        weather.humidity_over = rows.humidity_over or humidity.over
        weather.remarks += [Remark("relative_humidity", text) for text in humidity.remarks]
    for name, values in recorded.items():
        if name not in ("dew_point", "opaque_cloud_cover"):  # these only ever refine another column
            _admit(weather, name, values)
    weather.need("temperature", "weather")
    # A few wet days say nothing of a year, so a short file may have a whole season's share.
    if (weather.yearly_rain or 0) * min(4 * weather.period / YEAR, 1) > _VERY_WET:
        remark = f"its rain comes to {weather.yearly_rain:,.0f} mm a year, which few places get. Check it."
        weather.remarks.append(Remark("rain", remark))
    return weather


def _evenly_spaced(path: Path, rows: Rows) -> Weather:
    """The weather as recorded, with a row for every step and NaN for whatever is out of range."""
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
    weather.remarks, weather.unusable, weather.ignored = rows.remarks, rows.unusable, rows.ignored
    spread = {name: np.full(count, np.nan) for name in rows.columns}
    for name, values in rows.columns.items():
        in_range = (values >= COLUMNS[name].low) & (values <= COLUMNS[name].high)
        spread[name][places[in_range]] = values[in_range]
    if "rain" in spread:
        _spread_rain(spread["rain"], spread.pop("rain_hours", np.ones(count)) * HOUR / step)
    spread.pop("rain_hours", None)
    weather.recorded = {name: values[: count - closed] for name, values in spread.items()}
    return weather


def _spread_rain(rain: Floats, steps: Floats) -> None:
    """A gauge read every six hours gives all six in one row, after five empty ones."""
    for row in np.flatnonzero((steps > 1.5) & (rain >= 0)):
        span = slice(max(row + 1 - round(steps[row]), 0), row + 1)
        if not np.nansum(rain[span][:-1]):
            rain[span] = rain[row] / len(rain[span])


def _admit(weather: Weather, name: str, values: Floats) -> None:
    missing = np.isnan(values)
    if missing.mean() > MOST_MISSING:
        weather.unusable[name] = f"it is missing or out of range in {missing.sum():,} of {len(values):,} rows"
        return
    if name == "rain" and not np.nansum(values):
        weather.unusable[name] = "it is 0 throughout"
        return
    if missing.any():
        weather.filled[name] = int(missing.sum())
        values = without_gaps(name, values, weather.step)
    weather.columns[name] = np.minimum(values, 100) if name == "relative_humidity" else values


def without_gaps(name: str, values: Floats, step: float) -> Floats:
    """A copy of the column with that name, with a value in place of each NaN."""
    missing, whole = np.isnan(values), values.copy()
    whole[missing] = _filling(name, values, missing, round(DAY / step))
    return whole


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
