"""EnergyPlus's EPW, and the TMY3 files from which many of those were made."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

import numpy as np

from ...base.units import in_unit
from ..layout import split_rows
from .rows import Line, Rows, Site, as_number, calendar, numbers, site_if_valid, table_of, titled_columns
from .scales import cloud_fraction, settle_temperatures

_EPW = {
    "temperature": 6, "dew_point": 7, "relative_humidity": 8, "sky_radiation": 12, "global_radiation": 13,
    "direct_normal_radiation": 14, "diffuse_radiation": 15, "wind_direction": 20, "wind_speed": 21,
    "cloud_cover": 22, "opaque_cloud_cover": 23, "rain": 33, "rain_hours": 34,
}  # fmt: skip
_EPW_FIELDS = 35
_PRESSURE_FIELD = 9
_LATITUDE_FIELD = 6  # of the 10 in the line LOCATION
_TMY3 = {
    "temperature": "Dry-bulb", "dew_point": "Dew-point", "relative_humidity": "RHum", "global_radiation": "GHI",
    "direct_normal_radiation": "DNI", "diffuse_radiation": "DHI", "wind_direction": "Wdir", "wind_speed": "Wspd",
    "cloud_cover": "TotCld", "opaque_cloud_cover": "OpqCld", "rain": "Lprecip depth",
    "rain_hours": "Lprecip quantity",
}  # fmt: skip


def read_epw(path: Path, text: list[str]) -> Rows:
    """Raises ValueError."""
    lines, separator = split_rows(text)
    last_of_header = next((number for number, cells in lines[:60] if cells[0].upper() == "DATA PERIODS"), 0)
    data = [line for line in lines if line[0] > last_of_header and re.fullmatch(r"\d{1,4}", line[1][0])]
    table = table_of(path, [f"{index + 1}" for index in range(_epw_width(data))], data, separator, least=22)
    month, day, hour, minute = (numbers(table, index) for index in range(1, 5))
    if len(hour) > 1 and hour[0] == hour[1]:  # several rows an hour
        hour = hour - 1 + np.where(minute == 0, 60, minute) / 60
    columns = {name: numbers(table, index) for name, index in _EPW.items()}
    location = next((cells for _, cells in lines[:60] if cells[0].upper() == "LOCATION"), [])
    return _settled(path, Rows(*calendar(table, month, day, hour), columns, _epw_site(location)))


def _epw_width(data: list[Line]) -> int:
    """Fields may be added at the end of the rows. Decimal commas add some too, but move the pressure."""
    widths = Counter(len(cells) for _, cells in data)
    usual = max(widths, key=widths.__getitem__, default=0)
    if usual <= _EPW_FIELDS:
        return _EPW_FIELDS
    moved = [0 < as_number(cells[_PRESSURE_FIELD]) < 300 for _, cells in data if len(cells) == usual]
    return _EPW_FIELDS if np.mean(moved) > 0.5 else usual


def _epw_site(cells: list[str]) -> Site | None:
    """Latitude, longitude and zone follow the station's number, however many fields are before and after."""
    values = [as_number(cell) for cell in cells]
    sites = {}
    for index in range(1, len(cells) - 2):
        site = site_if_valid(*values[index : index + 3])
        follows_a_fraction = re.fullmatch(r"-?\d{1,3}[.,]\d+", cells[index - 1]) and values[index - 1]
        if site and not follows_a_fraction and not re.fullmatch(r"\d{3,}", cells[index]):
            sites[index] = site
    if _LATITUDE_FIELD in sites and not any(cells[_LATITUDE_FIELD + 4 :]):
        return sites[_LATITUDE_FIELD]
    # A station with the number 0 could pass for the equator.
    for index in sorted(sites, key=lambda index: cells[index] == "0"):
        _, longitude, zone = sites[index]
        hours_off = (longitude / 15 - zone + 12) % 24 - 12
        if index == _LATITUDE_FIELD or zone == 0 or abs(hours_off) < 4:
            return sites[index]
    return None


def read_tmy3(path: Path, text: list[str]) -> Rows:
    """Raises ValueError."""
    lines, separator = split_rows(text)
    start = next(index for index, (_, cells) in enumerate(lines) if cells[0].upper().startswith("DATE"))
    table = table_of(path, lines[start][1], lines[start + 1 :], separator, least=2)
    stamps = []
    for number, cells in table.rows:
        stamp = re.fullmatch(r"(\d+)/(\d+)/\d+ (\d+):(\d+)(?::\d+)?", " ".join(cells[:2]))
        if stamp is None:
            raise table.error(
                f"line {number} does not start with MM/DD/YYYY and HH:MM. Export the file again."
            )
        stamps.append(stamp.groups())
    month, day, hour, minute = np.array(stamps, dtype=float).T
    columns = titled_columns(table, _TMY3)
    for name in columns.keys() & {"temperature", "dew_point"}:
        columns[name] = in_unit(columns[name], table.unit(table.index(_TMY3[name])), "degC")
    site = _tmy3_site(lines[start - 1][1]) if start else None
    return _settled(path, Rows(*calendar(table, month, day, hour + minute / 60), columns, site))


def _tmy3_site(cells: list[str]) -> Site | None:
    """Zone, latitude and longitude are the first numbers after the station's own."""
    values = [as_number(cell) for cell in cells]
    for index in range(1, len(values) - 2):
        zone, latitude, longitude = values[index : index + 3]
        if np.isfinite([zone, latitude, longitude]).all():
            return site_if_valid(latitude, longitude, zone)
    return None


def _settled(path: Path, rows: Rows) -> Rows:
    for name in rows.columns.keys() & {"cloud_cover", "opaque_cloud_cover"}:
        rows.columns[name] = cloud_fraction(rows.columns[name], "tenths")
    settle_temperatures(path, rows)
    return rows
