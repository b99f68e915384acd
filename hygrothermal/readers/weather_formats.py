"""EPW, TMY3, WAC and plain CSV, read into columns with one set of names and units."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from ..base.units import in_unit
from .tables import MAX_MEGABYTES, Table, read_table, split_rows
from .text import read_text

# Each column's unit, and the range outside which a value is a code for "missing".
COLUMNS = {
    "temperature": ("degC", -90, 70),
    "relative_humidity": ("%", 0, 110),
    "global_radiation": ("W/m^2", -20, 1600),  # on the horizontal, like the next two
    "diffuse_radiation": ("W/m^2", -20, 1600),
    "direct_radiation": ("W/m^2", -20, 1600),
    "direct_normal_radiation": ("W/m^2", -20, 1600),
    "sky_radiation": ("W/m^2", 30, 700),
    "cloud_cover": ("", 0, 1),
    "wind_speed": ("m/s", 0, 90),
    "wind_direction": ("degree", 0, 360),
    "rain": ("mm", 0, 400),  # in the step that ends at the row's time
    "rain_hours": ("", 1, 24),  # over which that rain was gathered
}
_EPW = {
    "temperature": 6, "relative_humidity": 8, "sky_radiation": 12, "global_radiation": 13,
    "direct_normal_radiation": 14, "diffuse_radiation": 15, "wind_direction": 20, "wind_speed": 21,
    "cloud_cover": 22, "rain": 33, "rain_hours": 34,
}  # fmt: skip
_TMY3 = {
    "temperature": "Dry-bulb", "relative_humidity": "RHum", "global_radiation": "GHI",
    "direct_normal_radiation": "DNI", "diffuse_radiation": "DHI", "wind_direction": "Wdir",
    "wind_speed": "Wspd", "cloud_cover": "TotCld", "rain": "Lprecip depth", "rain_hours": "Lprecip quantity",
}  # fmt: skip
_WAC = {
    "temperature": "TA", "relative_humidity": "HREL", "global_radiation": "ISGH", "direct_radiation": "ISDH",
    "diffuse_radiation": "ISD", "sky_radiation": "ILAH", "cloud_cover": "CI", "wind_direction": "WD",
    "wind_speed": "WS", "rain": "RN",
}  # fmt: skip
_ALIASES = {
    "temperature": ("T", "temp", "temp_air"), "relative_humidity": ("RH", "humidity"), "global_radiation": ("GHI",),
    "diffuse_radiation": ("DHI",), "direct_normal_radiation": ("DNI",), "rain": ("precipitation",),
}  # fmt: skip


@dataclass(frozen=True)
class Rows:
    """A file's rows as they are. NaN marks what is missing."""

    stamps: Floats
    """The end of each row's step, in s from the midnight before the first."""
    first_day: datetime
    """That midnight, in a year with the file's length of February."""
    columns: dict[str, Floats]
    site: tuple[float, float, float] | None = None
    """Latitude, longitude east, and hours ahead of UTC."""


def read_rows(path: Path) -> Rows:
    """The format is told by the content. Raises ValueError."""
    lines = read_text(path, MAX_MEGABYTES).split("\n")
    head = "\n".join(lines[:12]).upper()
    try:
        if re.search(r'^"?LOCATION"?[,;\t]', head, re.MULTILINE):
            rows = _epw(path, lines)
        elif re.search(r"^WUFI.*WAC", head, re.MULTILINE):
            rows = _wac(path, lines)
        elif "DATE (MM/DD/YYYY)" in head:
            rows = _tmy3(path, lines)
        else:
            rows = _plain(read_table(path))
    except (IndexError, StopIteration, OverflowError):
        raise ValueError(
            f"{path.name}: its header or its rows are cut short. Download or export it again."
        ) from None
    for name, values in rows.columns.items():
        _, low, high = COLUMNS[name]
        values[(values < low) | (values > high)] = np.nan
    return rows


def _epw(path: Path, lines: list[str]) -> Rows:
    rows, separator = split_rows(lines)
    data = [row for row in rows if re.fullmatch(r"\d{1,4}", row[1][0])]
    table = _table(path, [f"{index + 1}" for index in range(35)], data, separator, least=22)
    location = next(row for row in rows if row[1][0].upper() == "LOCATION")
    month, day, hour, minute = (table.numbers(index) for index in range(1, 5))
    if len(hour) > 1 and hour[0] == hour[1]:  # several rows an hour
        hour = hour - 1 + np.where(minute == 0, 60, minute) / 60
    columns = {name: table.numbers(index) for name, index in _EPW.items()}
    columns["cloud_cover"] /= 10
    return _dated(
        table,
        month,
        day,
        hour,
        columns,
        _site(table, location[0], [cell for cell in location[1] if cell][-4:-1]),
    )


def _tmy3(path: Path, lines: list[str]) -> Rows:
    rows, separator = split_rows(lines)
    start = next(index for index, (_, cells) in enumerate(rows) if cells[0].upper().startswith("DATE"))
    table = _table(path, rows[start][1], rows[start + 1 :], separator, least=2)
    stamps = [
        re.fullmatch(r"(\d+)/(\d+)/\d+ (\d+):(\d+)(?::\d+)?", " ".join(cells[:2])) for _, cells in table.rows
    ]
    for (line, _), stamp in zip(table.rows, stamps, strict=True):
        if stamp is None:
            raise table.error(f"line {line} does not start with MM/DD/YYYY and HH:MM. Export the file again.")
    month, day, hour, minute = np.array([stamp.groups() for stamp in stamps if stamp], dtype=float).T
    columns = _named(table, _TMY3)
    columns["cloud_cover"] = columns.get("cloud_cover", np.nan * hour) / 10
    line, cells = rows[start - 1]
    return _dated(
        table, month, day, hour + minute / 60, columns, _site(table, line, [cells[4], cells[5], cells[3]])
    )


def _wac(path: Path, lines: list[str]) -> Rows:
    start = next(
        index for index, line in enumerate(lines) if {"TA", "HREL"} <= set(re.split(r"[\s,;]+", line.upper()))
    )
    rows, separator = split_rows([""] * start + lines[start:])
    table = _table(path, rows[0][1], rows[1:], separator, least=len(list(filter(None, rows[0][1]))))
    # The seven lines above the titles: longitude, latitude, height, zone, step, rows and columns.
    above = [re.split(r"[\s;]+", line.strip())[0] for line in lines[:start] if line.strip()][-7:]
    step, count = (_header_number(table, start, text) for text in above[4:6])
    if count != len(table.rows):
        raise table.error(f"it has {len(table.rows)} rows, but its header says {count:g}. Export it again.")
    columns = _named(table, _WAC)
    if "rain" in columns:
        columns["rain"] *= step  # given per hour
    _to_percent(table, columns)
    first_day = datetime(2004 if count * step == 8784 else 2001, 1, 1)
    return Rows(
        np.arange(1, count + 1) * step * HOUR,
        first_day,
        columns,
        _site(table, start, [above[1], above[0], above[3]]),
    )


def _plain(table: Table) -> Rows:
    stamps, dates = table.times(), table.dates()
    first_day = (
        datetime(dates[0].year, dates[0].month, dates[0].day)
        if dates
        else datetime(2004 if np.ptp(stamps) > 365.5 * DAY else 2001, 1, 1)
    )
    columns = {}
    for name, (unit, _, _) in COLUMNS.items():
        found = (table.find(title) for title in (name, *_ALIASES.get(name, ())))
        index = next((i for i in found if i is not None and i not in table.time_columns), None)
        if index is not None:
            given = table.unit(index)
            if name == "rain" and given == "mm/h":
                columns[name] = table.numbers(index) * np.median(np.diff(stamps)) / HOUR
            else:
                columns[name] = in_unit(
                    table.numbers(index), "" if given in ("°", "deg", "l/m2") else given, unit
                )
    _to_percent(table, columns)
    return Rows(stamps + ((dates[0] - first_day).total_seconds() if dates else 0.0), first_day, columns)


def _table(
    path: Path, header: list[str], rows: list[tuple[int, list[str]]], separator: str, least: int
) -> Table:
    table = Table(path, header, rows, separator)
    if not rows:
        raise table.error("it has no rows of weather. Download or export it again.")
    for line, cells in rows:
        if len(cells) < least or any(cells[len(header) :]):
            raise table.error(
                f"line {line} has {len(cells)} cells, not {len(header)}. Repair it, or export the file again."
            )
        cells.extend([""] * (len(header) - len(cells)))
    return table


def _named(table: Table, titles: dict[str, str]) -> dict[str, Floats]:
    return {
        name: table.numbers(index)
        for name, title in titles.items()
        if (index := table.find(title)) is not None
    }


def _to_percent(table: Table, columns: dict[str, Floats]) -> None:
    """No climate stays under 1.5 % all the time, so such a column is in fractions."""
    humidity = columns.get("relative_humidity", np.empty(0))
    if np.mean(humidity[humidity >= 0] <= 1.5) > 0.9 if (humidity >= 0).any() else False:
        humidity *= 100


def _header_number(table: Table, line: int, text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        raise table.error(
            f'near line {line}, "{text[:20]}" in the header is not a number. Repair it.'
        ) from None


def _site(table: Table, line: int, texts: list[str]) -> tuple[float, float, float]:
    latitude, longitude, zone = (_header_number(table, line, text) for text in texts)
    if not (abs(latitude) <= 90 and abs(longitude) <= 360 and abs(zone) <= 14):
        raise table.error(
            f"near line {line}, the header's latitude, longitude or time zone is out of range. Repair it."
        )
    return latitude, longitude, zone


def _dated(
    table: Table,
    month: Floats,
    day: Floats,
    hour: Floats,
    columns: dict[str, Floats],
    site: tuple[float, float, float],
) -> Rows:
    """A typical year joins months of different years, so the year column is not used."""
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour >= 0) & (hour <= 24)
    if not valid.all():
        row = np.flatnonzero(~valid)[0]
        raise table.error(f"line {table.rows[row][0]} has no valid month, day and hour. Repair it.")
    years = np.cumsum(np.diff(month, prepend=month[0]) < -6)
    leap = np.bincount(years, (month == 2) & (day == 29)) > 0
    before = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])[month.astype(int) - 1]
    days = np.cumsum([0, *(365 + leap)])[years] + before + (leap[years] & (month > 2)) + day - 1
    first_day = datetime(2004 if leap[0] else 2001, int(month[0]), min(int(day[0]), 28 + 2 * (month[0] != 2)))
    return Rows((days - days[0]) * DAY + hour * HOUR, first_day, columns, site)
