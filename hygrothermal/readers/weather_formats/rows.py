"""What every format is read into, and the steps of reading that they share."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import DAY, HOUR
from ..tables import Table

type Line = tuple[int, list[str]]  # its number, its cells
type Site = tuple[float, float, float]  # latitude, longitude east, hours ahead of UTC


class Column(NamedTuple):
    """A quantity's unit, and the range outside which a value is a code for "missing"."""

    unit: str
    low: float
    high: float


COLUMNS = {
    "temperature": Column("degC", -90, 70),
    "relative_humidity": Column("%", 0, 160),  # over ice it can be well above 100
    "dew_point": Column("degC", -90, 70),
    "global_radiation": Column("W/m^2", -20, 1600),  # on the horizontal, like the next two
    "diffuse_radiation": Column("W/m^2", -20, 1600),
    "direct_radiation": Column("W/m^2", -20, 1600),
    "direct_normal_radiation": Column("W/m^2", -20, 1600),
    "sky_radiation": Column("W/m^2", 30, 700),
    "cloud_cover": Column("", 0, 1),
    "opaque_cloud_cover": Column("", 0, 1),
    "wind_speed": Column("m/s", 0, 90),
    "wind_direction": Column("degree", 0, 360),
    "rain": Column("mm", 0, 400),  # in the step that ends at the row's time
    "rain_hours": Column("", 1, 24),  # over which that rain was gathered
}


class Remark(NamedTuple):
    """A warning, for the runs that use the column. One on the temperature reaches every run."""

    column: str
    text: str


@dataclass
class Rows:
    """A file's rows as they are. NaN marks what is missing."""

    stamps: Floats
    """The end of each row's step, in s from the midnight before the first."""
    first_day: datetime
    """That midnight, in a year with the file's length of February."""
    columns: dict[str, Floats]
    site: Site | None = None
    remarks: list[Remark] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)
    """Why a quantity that the file seems to have is not among the columns."""
    ignored: list[str] = field(default_factory=list)
    """The titles of the file's other columns."""
    humidity_over: str | None = None
    """Where the format itself says so."""

    def measured_on_a_surface(self, title: str, column: str, key: str) -> None:
        """Report a column that holds for one surface, whose orientation the file does not give."""
        reason = f"{title} was measured on a surface of unknown orientation, and can only be given as {key}"
        if column in self.columns or (column == "global_radiation" and "direct_radiation" in self.columns):
            self.remarks.append(Remark(column, f"{reason}. It was left out."))
        else:
            self.unusable[column] = reason


def table_of(path: Path, header: list[str], lines: list[Line], separator: str, least: int) -> Table:
    """A table whose rows have at least that many cells, and none beyond the header."""
    table = Table(path, header, lines, separator)
    if not lines:
        raise table.error("it has no rows of weather. Download or export it again.")
    for number, cells in lines:
        if len(cells) < least or any(cells[len(header) :]):
            raise table.error(
                f"line {number} has {len(cells)} cells, not {len(header)}. Repair it, or export the file again."
            )
        cells.extend([""] * (len(header) - len(cells)))
    return table


def numbers(table: Table, index: int) -> Floats:
    """A column's values. Those that a program wrote with decimal points are converted at once."""
    if table.separator in (",", " "):
        with suppress(ValueError):
            values = np.array([cells[index] for _, cells in table.rows], dtype=float)
            if np.isfinite(values).all():
                return values
    return table.numbers(index)


def titled_columns(table: Table, titles: dict[str, str]) -> dict[str, Floats]:
    """Those columns that the table has, by our names for them."""
    places = {name: table.find(title) for name, title in titles.items()}
    return {name: numbers(table, index) for name, index in places.items() if index is not None}


def as_number(text: str) -> float:
    """A number in a header; NaN if it is none."""
    try:
        return float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return np.nan


def site_if_valid(latitude: float, longitude: float, zone: float) -> Site | None:
    """None unless the three are in range."""
    valid = abs(latitude) <= 90 and abs(longitude) <= 360 and abs(zone) <= 14
    return (latitude, longitude, zone) if valid else None


def calendar(table: Table, month: Floats, day: Floats, hour: Floats) -> tuple[Floats, datetime]:
    """The stamps and the first day.

    The year is not used: a typical year joins months of different years, and long series often
    leave out 29 February.
    """
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour >= 0) & (hour <= 24)
    if not valid.all():
        row = np.flatnonzero(~valid)[0]
        raise table.error(f"line {table.rows[row][0]} has no valid month, day and hour. Repair it.")
    years = np.cumsum(np.diff(month, prepend=month[0]) < -6)
    within_the_day = (hour > 0) | (not hour.any())  # 00:00 ends the day before
    leap = np.bincount(years, (month == 2) & (day == 29) & within_the_day) > 0
    before = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])[month.astype(int) - 1]
    days = np.cumsum([0, *(365 + leap)])[years] + before + (leap[years] & (month > 2)) + day - 1
    first_day = datetime(2004 if leap[0] else 2001, 1, 1) + timedelta(days=int(days[0]))
    return (days - days[0]) * DAY + hour * HOUR, first_day
