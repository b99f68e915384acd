"""Weather in a plain table, whose titles name the quantities."""

from __future__ import annotations

import re
from datetime import datetime

import numpy as np

from ...base.arrays import Floats
from ...base.constants import DAY, HOUR
from ...base.units import in_unit
from ..tables import Table
from .rows import COLUMNS, Remark, Rows
from .scales import cloud_fraction, settle_cloud, settle_fractions, settle_temperatures

_ALIASES = {
    "temperature": ("T", "temp", "temp_air", "air_temperature", "dry_bulb"),
    "relative_humidity": ("RH", "humidity"),
    "dew_point": ("dewpoint", "dew_point_temperature", "temp_dew", "Td", "Tdew"),
    "global_radiation": ("GHI",),
    "diffuse_radiation": ("DHI",),
    "direct_normal_radiation": ("DNI",),
    "cloud_cover": ("cloud", "clouds", "total_cloud_cover"),
    "rain": ("precipitation",),
}
# The units that may follow a name with no brackets, as in "temp_F", and our word for each.
_SPELLINGS = {
    "degF": r"([°º]|deg(rees?)?)?[ _]?f(ahrenheit)?",
    "degC": r"([°º]|deg(rees?)?)?[ _]?c(elsius)?",
    "K": r"([°º]|deg)?k(elvin)?",
    "%": r"%|percent|pct",
    "octas": r"o[ck]tas?|eighths|achtel|1/8|0-8",
    "tenths": r"tenths?|1/10|0-10",
}
_OUR_OWN = ("°", "deg", "l/m2", "0-1")  # other ways to write the unit that a column has anyway


def read_plain(table: Table) -> Rows:
    """Raises ValueError."""
    stamps, dates = table.times(), table.dates()
    if dates:
        first_day = datetime(dates[0].year, dates[0].month, dates[0].day)
        stamps = stamps + (dates[0] - first_day).total_seconds()
    else:
        first_day = datetime(2004 if np.ptp(stamps) > 365.5 * DAY else 2001, 1, 1)
    found = {name: place for name in COLUMNS if (place := _find(table, name))}
    units = {name: unit for name, (_, unit) in found.items()}
    if units.get("dew_point") == "":
        units["dew_point"] = units.get("temperature", "")
    elif units.get("temperature") == "":
        units["temperature"] = units.get("dew_point", "")
    rows = Rows(stamps, first_day, {})
    rows.remarks += [Remark("temperature", note) for note in table.notes]
    for name, (index, _) in found.items():
        values = table.numbers(index)
        try:
            rows.columns[name] = _converted(name, values, units[name], stamps)
        except ValueError as error:
            raise table.error(f'column "{table.header[index]}": {error}') from None
    used = {*table.time_columns, *(index for index, _ in found.values())}
    rows.ignored = [title for index, title in enumerate(table.header) if title and index not in used]
    if not units.get("temperature"):
        settle_temperatures(table.path, rows)
    settle_fractions(rows)
    for name in ("cloud_cover", "opaque_cloud_cover"):
        if not units.get(name):
            settle_cloud(rows, name)
    return rows


def _find(table: Table, name: str) -> tuple[int, str] | None:
    """The place of a quantity's column, and its unit."""
    names = (name, *_ALIASES.get(name, ()))
    any_name = "|".join(names).replace("_", "[ _-]?")
    with_unit = re.compile(
        rf"(?:{any_name})(?:[\s_/]+|(?=[°%\[(]))(?:in[ _])?[\[(]?(.+?)[\])]?", re.IGNORECASE
    )
    matches = (with_unit.fullmatch(title) for title in table.header)
    units = {index: unit for index, match in enumerate(matches) if match and (unit := _spelt(match[1]))}
    for title in names:
        index = table.find(title)
        if index is not None and index not in table.time_columns:
            unit = units.get(index) or table.unit(index).strip("-")
            return index, _spelt(unit) or unit
    return next(iter(units.items()), None)


def _spelt(unit: str) -> str:
    """Our word for one of the units that have many spellings; empty for any other."""
    return next((ours for ours, words in _SPELLINGS.items() if re.fullmatch(words, unit.casefold())), "")


def _converted(name: str, values: Floats, unit: str, stamps: Floats) -> Floats:
    if name == "rain" and unit == "mm/h":
        return values * np.median(np.diff(stamps)) / HOUR
    if name.endswith("cloud_cover") and unit in ("octas", "tenths"):
        return cloud_fraction(values, unit)
    return in_unit(values, "" if unit in _OUR_OWN else unit, COLUMNS[name].unit)
