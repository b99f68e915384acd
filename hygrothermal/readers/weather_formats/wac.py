"""WUFI's .wac files."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.constants import DAY, HOUR, YEAR
from ..dates import is_date
from ..layout import split_rows
from ..tables import Table
from .rows import Line, Remark, Rows, as_number, calendar, site_if_valid, table_of, titled_columns
from .scales import settle_cloud, settle_fractions, settle_temperatures

_TITLES = {
    "temperature": "TA", "relative_humidity": "HREL", "global_radiation": "ISGH", "direct_radiation": "ISDH",
    "diffuse_radiation": "ISD", "sky_radiation": "ILAH", "cloud_cover": "CI", "wind_direction": "WD",
    "wind_speed": "WS", "rain": "RN",
}  # fmt: skip
_ON_A_SURFACE = {
    "ISM": ("global_radiation", "heat_flux"),
    "ILM": ("sky_radiation", "heat_flux"),
    "RM": ("rain", "rain"),
}
_TIME_TITLES = ("DATE", "DATUM", "TIME", "ZEIT")
# The lines above the titles, in their usual order, and the words by which each is known.
_LABELS = {
    "longitude": r"\blon|länge|laenge",
    "latitude": r"\blat|breite",
    "height": r"height|altitude|elevation|höhe|hoehe",
    "zone": r"zone|utc",
    "step": r"step|schritt|interval",
    "rows": r"lines|rows|records|zeilen",
    "columns": r"columns|spalten",
}
_NUMBER = re.compile(r"(?<![\w.,])[-+\u2212]?\d+(?:[.,]\d+)?")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?\s*([AaPp][Mm])?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


def read_wac(path: Path, text: list[str]) -> Rows:
    """Raises ValueError."""
    start = next((index for index, line in enumerate(text) if _holds_titles(line)), None)
    if start is None:
        raise ValueError(f"{path.name}: no line gives the columns' titles, such as TA and HREL. Add it.")
    header = _header(text[:start])
    lines, separator = split_rows([""] * start + text[start:])
    titles = [title.upper() for title in lines[0][1]]
    data = [line for line in lines[1:] if not line[1][0].startswith("#")]
    if data and "TIME" in titles:
        _join_date_and_clock(titles, data)
    table = table_of(path, titles, data, separator, least=len(list(filter(None, titles))))

    # WV is the wind's mean as a vector, which serves where the scalar mean is not given.
    wanted = _TITLES | ({"wind_speed": "WV"} if table.find("WS") is None else {})
    rows = _timed(table, header.get("step"), titled_columns(table, wanted))
    if header.get("rows", len(data)) != len(data):
        count = f"it has {len(data):,} rows, but its header says {header['rows']:,.0f}"
        rows.remarks.append(Remark("temperature", f"{count}. The rows were read as they are."))
    zone = header.get("zone", np.nan)
    rows.site = site_if_valid(
        header.get("latitude", np.nan), header.get("longitude", np.nan), zone - 24 if 14 < zone < 24 else zone
    )
    used = {table.find(title) for title in (*wanted.values(), *_TIME_TITLES)}
    rows.ignored = [title for index, title in enumerate(titles) if title and index not in used]
    for title, (column, key) in _ON_A_SURFACE.items():
        if table.find(title) is not None:
            rows.measured_on_a_surface(title, column, key)
    settle_temperatures(path, rows)
    settle_fractions(rows)
    settle_cloud(rows)
    return rows


def _holds_titles(line: str) -> bool:
    words = re.sub(r"\[.*?\]|\(.*?\)", "", line.upper()).replace('"', "")
    titles = re.findall(r"[^\s,;]+", words)
    known = [title for title in titles if title in (*_TITLES.values(), *_ON_A_SURFACE, *_TIME_TITLES)]
    return "TA" in known and 3 * len(known) >= len(titles)


def _header(text: list[str]) -> dict[str, float]:
    """Each number by its label, or by its place among the last seven where the label is strange."""
    numbered = [line.casefold() for line in text if _NUMBER.search(line)]
    numbered = [line for line in numbered if not re.search(r"wufi.*wac|(line|zeilen)\W*offset", line)]
    places = {}
    for place, line in enumerate(numbered):
        label = next((label for label, words in _LABELS.items() if re.search(words, line)), None)
        if label:  # the last one counts, since a comment above may use the same word
            places[label] = place
    first_place = len(numbered) - len(_LABELS)
    if first_place >= 0 and not all(label in places for label in ("longitude", "latitude", "zone", "step")):
        for place, label in enumerate(_LABELS, first_place):
            if place not in places.values() and places.get(label, -1) < first_place:
                places[label] = place
    header = {}
    for label, place in places.items():
        line = numbered[place]
        header[label] = as_number(_NUMBER.findall(line)[0])
        if re.search(r"(west|south)( is)? positive", line):
            header[label] *= -1
        if label == "step" and (unit := re.search(r"[\[(](min|s)\w*[\])]", line)):
            header[label] /= 60 if unit[1] == "min" else HOUR
    return header


def _join_date_and_clock(titles: list[str], data: list[Line]) -> None:
    """Where spaces separate the cells, they also split the TIME."""
    at, first = titles.index("TIME"), data[0][1]
    extra = len(list(filter(None, first))) - len(list(filter(None, titles)))
    if extra > 0 and is_date(" ".join(first[at : at + extra + 1])):
        for _, cells in data:
            cells[at : at + extra + 1] = [" ".join(cells[at : at + extra + 1])]


def _timed(table: Table, stated_step: float | None, columns: dict[str, Floats]) -> Rows:
    """The rows, at the times that they give themselves, or else from 1 January on."""
    places = [index for title in _TIME_TITLES if (index := table.find(title)) is not None]
    texts = [" ".join(cells[index] for index in places).strip() for _, cells in table.rows]
    dates = _dates(table, texts, stated_step or 1.0)
    if dates:
        month, day, hour = np.array(
            [(d.month, d.day, d.hour + d.minute / 60 + d.second / HOUR) for d in dates]
        ).T
        rows = Rows(*calendar(table, month, day, hour), columns)
    elif stated_step is None or not 0 < stated_step <= 24:
        raise table.error("it has no dates, and its header gives no time step of up to 24 h. Add the step.")
    else:
        first = stated_step
        if _CLOCK.fullmatch(texts[0]):
            (clock,) = _parsed(table, [f"2001-01-01 {texts[0]}"])
            first = (clock - datetime(2001, 1, 1)) / timedelta(hours=1)
        length = len(texts) * stated_step * HOUR
        stamps = (first + stated_step * np.arange(len(texts), dtype=float)) * HOUR
        rows = Rows(stamps, datetime(2004 if length == 366 * DAY else 2001, 1, 1), columns)
        if length < YEAR:
            remark = (
                "it has no dates, so the sun is that from 1 January on. Add a column TIME if it starts later."
            )
            rows.remarks.append(Remark("global_radiation", remark))
    step = float(np.median(np.diff(rows.stamps))) / HOUR if len(texts) > 1 else 1.0
    if stated_step and abs(step / stated_step - 1) > 0.05:
        remark = (
            f"its dates are {step:g} h apart, but its header says {stated_step:g} h. The dates were used."
        )
        rows.remarks.append(Remark("temperature", remark))
    if "rain" in columns:
        columns["rain"] *= step  # given per hour
    return rows


def _dates(table: Table, texts: list[str], step: float) -> list[datetime] | None:
    """None where the rows have no time, a clock alone, or only a count."""
    if not texts[0] or _CLOCK.fullmatch(texts[0]):
        return None
    if all(re.fullmatch(r"(19|20)\d{6}[ T]?\d\d(:?\d\d)?", text) for text in texts):
        digits = [re.sub(r"\D", "", text).ljust(12, "0") for text in texts]
        texts = [f"{d[:4]}-{d[4:6]}-{d[6:8]} {d[8:10]}:{d[10:]}" for d in digits]
    elif np.isfinite(as_number(texts[0])):
        return _from_numbers(table, np.array([as_number(text) for text in texts]), step)
    try:
        return _parsed(table, texts)
    except ValueError:
        if dates := _in_the_order_that_runs_evenly(table, texts):
            return dates
        raise


def _parsed(table: Table, texts: list[str]) -> list[datetime]:
    """The texts as the dates of the table's first rows."""
    lines = [(number, [text]) for (number, _), text in zip(table.rows, texts, strict=False)]
    dates = Table(table.path, ["date"], lines, table.separator).dates() if is_date(texts[0]) else None
    if dates is None:
        raise table.error(
            f'line {lines[0][0]}: "{texts[0][:30]}" is not a date. Write it as 2024-01-31 13:00.'
        )
    return dates


def _from_numbers(table: Table, times: Floats, step: float) -> list[datetime] | None:
    """A spreadsheet's days, or hours of the year. None for a count from the start, which tells nothing."""
    if times[0] <= max(step, 1):
        return None
    if times[0] > 1e4 and np.allclose(np.diff(times) * 24, step, rtol=0.3):
        return [_SPREADSHEET_EPOCH + timedelta(minutes=round(days * 1440)) for days in times]
    if times[0] * HOUR < YEAR and np.allclose(np.diff(times), step, rtol=0.05):
        return [datetime(2001, 1, 1) + timedelta(minutes=round(hours * 60)) for hours in times]
    raise table.error(
        f"line {table.rows[0][0]}: the time {times[0]:g} is neither a date nor the first of evenly spaced "
        "hours of the year. Write it as 2024-01-31 13:00."
    )


def _in_the_order_that_runs_evenly(table: Table, texts: list[str]) -> list[datetime] | None:
    """Of 01/07 and 02/07, only one reading has the second day follow the first."""
    readings = []
    for order in (r"\1.\2.", r"\2.\1."):
        try:
            dates = _parsed(table, [re.sub(r"^(\d\d?)[-/](\d\d?)[-/]", order, text) for text in texts])
        except ValueError:
            continue
        if all(abs(later - date) <= timedelta(days=2) for date, later in zip(dates, dates[1:], strict=False)):
            readings.append(dates)
    return readings[0] if len(readings) == 1 else None
