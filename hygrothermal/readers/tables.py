"""Tables of numbers against time, in CSV files as people save them."""

from __future__ import annotations

import csv
import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from ..base.errors import suggest
from .dates import CLOCK, is_date, parse_dates
from .text import read_text

MAX_MEGABYTES = 100

type _Row = tuple[int, list[str]]  # line number, cells

_MISSING = {"", "-", "--", "—", "–", "na", "n/a", "#n/a", "nan", "null", "none", "#н/д", "#nv"}
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,\s'’]*([eE][-+]?\d+)?")
_PLAIN = re.compile(r"-?[0-9]{1,15}(\.[0-9]*)?")
_UNIT_CELL = re.compile(r"[\[(].*[\])]|°.*|deg ?[CF]|[CKhsd%-]|min|Pa|hPa|mm(/h)?|m/s|(W|kg)/.*|W|")
_LABELLED = re.compile(r"(.*?)\s*(?:[\[(](.*)[\])]|,\s*(\S+))")
_SECONDS = {
    **dict.fromkeys(("s", "sec", "second", "seconds", "с"), 1.0),
    **dict.fromkeys(("min", "minute", "minutes", "мин"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours", "ч", "час"), HOUR),
    **dict.fromkeys(("d", "day", "days", "сут"), DAY),
}
_TIME_NAME = re.compile(r"(?:time|t|zeit|время|elapsed(?: time)?)[\s_/,]*[\[(]?([^\W\d_]*)[\])]?")


@dataclass(frozen=True)
class Table:
    """A header and the rows under it. Every method raises ValueError with the file and the line."""

    path: Path
    header: list[str]
    rows: list[_Row]
    separator: str
    decimal: str | None = None

    def find(self, name: str) -> int | None:
        """The column with that name: as written, else in any letter case, else without its unit."""
        for form in (str, _folded, lambda text: _folded(_split_label(text)[0])):
            found = [index for index, title in enumerate(self.header) if form(title) == form(name)]
            if len(found) > 1:
                raise self.error(f'{len(found)} columns are called "{name}". Rename all but one.')
            if found:
                return found[0]
        return None

    def index(self, name: str) -> int:
        """The place of the column with this title. Raises ValueError."""
        index = self.find(name)
        if index is None:
            raise self.error(f'there is no column "{name}". {suggest(name, filter(None, self.header))}')
        return index

    def unit(self, index: int) -> str:
        """The unit in a column's title, as in "T [K]"; empty if there is none."""
        return _split_label(self.header[index])[1]

    def numbers(self, index: int) -> Floats:
        """A column's values, with NaN where a cell is empty or marked as missing."""
        return np.array([self._number(cells[index], line, index) for line, cells in self.rows])

    @cached_property
    def time_columns(self) -> list[int]:
        """The column that holds the time; or two, where the date and the clock are apart."""
        first = self.rows[0][1]
        for index, title in enumerate(self.header):
            if _seconds_per_unit(title, index) and not is_date(first[index]):
                return [index]
        for index, cell in enumerate(first):
            if is_date(cell):
                clocks = [other for other, text in enumerate(first) if CLOCK.fullmatch(text)]
                return [index, *clocks[:1]]
        raise self.error(
            f'no column gives the time and its unit (the first is "{self.header[0]}", and holds "{first[0][:30]}"). '
            'Call it "time_h" or "time_s", or give dates such as 2024-01-31 13:00.'
        )

    def dates(self) -> list[datetime] | None:
        """Each row's date, or None if the time column holds numbers."""
        if not is_date(self.rows[0][1][self.time_columns[0]]):
            return None
        texts = [" ".join(cells[index] for index in self.time_columns) for _, cells in self.rows]
        try:
            return parse_dates(texts, [line for line, _ in self.rows])
        except ValueError as error:
            raise self.error(str(error)) from None

    def times(self, origin: datetime | None = None) -> Floats:
        """Each row's time in s, never falling. Dates count from `origin`, or from the first row."""
        if dates := self.dates():
            times = np.array([(date - (origin or dates[0])).total_seconds() for date in dates])
        else:
            (index,) = self.time_columns
            times = self.numbers(index) * _seconds_per_unit(self.header[index], index)
        missing = np.flatnonzero(np.isnan(times))
        if missing.size:
            raise self.error(f"line {self.rows[missing[0]][0]} has no time. Fill it in or delete the row.")
        backwards = np.flatnonzero(np.diff(times) < 0)
        if backwards.size:
            row = backwards[0]
            raise self.error(f"line {self.rows[row + 1][0]}: the time runs backwards. Sort the rows by time.")
        return times

    def error(self, message: str) -> ValueError:
        """An error to raise, which names the file."""
        return ValueError(f"{self.path.name}: {message}")

    @cached_property
    def _decimal_mark(self) -> str:
        """The mark that the file's own numbers prove; empty where they prove none."""
        if self.decimal:
            return self.decimal
        marks: set[str] = set()
        for cell in {cell for _, cells in self.rows for cell in cells if "," in cell or "." in cell}:
            mark = max(".,", key=cell.rfind)
            if mark in marks or cell.count(mark) != 1:
                continue
            if _NUMERIC.fullmatch(cell) and not is_date(cell) and not _is_grouped(cell, mark):
                marks.add(mark)
        return marks.pop() if len(marks) == 1 else "both" if marks else ""

    def _number(self, cell: str, line: int, index: int) -> float:
        if _PLAIN.fullmatch(cell) and (not self.decimal and self._decimal_mark == "." or "." not in cell):
            return float(cell)
        if cell.casefold() in _MISSING:
            return np.nan
        where = f'line {line}, column "{self.header[index]}": "{cell[:40]}"'
        text = re.sub(r"[\s'’](?=\d{3}(?!\d))", "", cell.replace("\u2212", "-"))
        for mark in ".,":
            if _is_grouped(text, mark) and self._separates_thousands(text, mark, where):
                text = text.replace(mark, "")
        try:
            number = float(text.replace(",", ".")) if _NUMERIC.fullmatch(cell) else np.inf
        except ValueError:
            number = np.inf
        if not np.isfinite(number):
            raise self.error(f"{where} is not a number. Correct it, or leave the cell empty.")
        return number

    def _separates_thousands(self, text: str, mark: str, where: str) -> bool:
        if text.count(".") + text.count(",") > 1:
            return True
        if self.decimal:
            return mark != self.decimal
        usual = self._decimal_mark or ("," if self.separator == ";" and mark == "," else ".")
        if usual == mark:
            return False
        raise self.error(
            f"{where} could have a decimal mark or a thousands separator. "
            "Save the file with one kind of decimal mark and no thousands separators."
        )


def read_table(path: Path, encoding: str | None = None, decimal: str | None = None) -> Table:
    """Find the separator, the header and the data, passing over titles, comments and empty rows."""
    rows, separator = split_rows(read_text(path, MAX_MEGABYTES, encoding).split("\n"))
    start = _first_data_row(rows)
    if start is None:
        raise ValueError(f"{path.name}: no row of numbers was found. Give a header row and data under it.")
    header = _header([cells for _, cells in rows[:start]])
    if header is None:
        raise ValueError(f'{path.name}: there is no header row. Add one, such as "time_h,T".')
    data = [row for row in rows[start:] if not row[1][0].startswith("#") and row[1] != header]
    for line, cells in data:
        if any(cells[len(header) :]):
            raise ValueError(
                f"{path.name}: line {line} has {len(cells)} cells under a header of {len(header)}. "
                "If commas are both separator and decimal mark, separate with semicolons."
            )
        cells.extend([""] * (len(header) - len(cells)))
    return Table(path, header, data, separator, decimal)


def split_rows(lines: list[str]) -> tuple[list[_Row], str]:
    """The cells of each line that is not empty, and the separator that was found between them."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(' \t,;"')]
    separator = _separator([line for _, line in numbered if line[0] != "#"])
    return [(number, _cells(line, separator)) for number, line in numbered], separator


def _separator(lines: list[str]) -> str:
    sample = lines[-200:]
    for separator in ("\t", ";", "|", ","):
        if sum(len(_cells(line, separator)) > 1 for line in sample) > len(sample) / 2:
            return separator
    return " " if sum(len(line.split()) > 1 for line in sample) > len(sample) / 2 else "\t"


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split() or [""]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def _first_data_row(rows: list[_Row]) -> int | None:
    """The first row of numbers or dates that no wider row of words follows: a title may be a date."""

    def is_data(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell.casefold() not in _MISSING]
        numeric = [cell for cell in filled if _NUMERIC.fullmatch(cell) or is_date(cell)]
        return bool(numeric) and not cells[0].startswith("#") and (filled[0] in numeric or len(numeric) > 1)

    usual = Counter(len(cells) for _, cells in rows[-200:]).most_common(1)
    seen_header = False
    for index, (_, cells) in enumerate(rows):
        wide = sum(map(bool, cells)) > 1
        if not is_data(cells):
            seen_header |= wide and len(cells) >= usual[0][0]
        elif seen_header:
            return index
    return next((index for index, (_, cells) in enumerate(rows) if is_data(cells)), None)


def _header(above: list[list[str]]) -> list[str] | None:
    """The last row of titles above the data, with a row of units under it merged in."""
    wide = [cells for cells in above if sum(map(bool, cells)) > 1] or above[-1:]
    if not wide:
        return None
    titles = wide[-1]
    if len(wide) > 1 and all(_UNIT_CELL.fullmatch(cell) for cell in titles):
        units = [unit.strip("[]()") for unit in titles] + [""] * len(wide[-2])
        titles = [
            f"{title} [{unit}]" if unit else title for title, unit in zip(wide[-2], units, strict=False)
        ]
    # A leading apostrophe is how series.csv keeps a name from being a spreadsheet formula.
    return [title.removeprefix("#").strip().removeprefix("'") for title in titles]


def _seconds_per_unit(title: str, index: int) -> float:
    """The unit of a time column by its title; 0 for any other column."""
    folded = title.casefold()
    if index == 0 and (title == "t" or folded in ("h", "hour", "hours", "day", "days", "seconds", "minutes")):
        return _SECONDS.get(folded, HOUR)  # t is in hours, as in formulas
    match = _TIME_NAME.fullmatch(folded) or _TIME_NAME.fullmatch(_split_label(folded)[0])
    # Further right, "T_s" is a surface temperature.
    if match is None or (index > 0 and not folded.startswith(("time", "zeit", "время"))):
        return 0.0
    return _SECONDS.get(match[1], 0.0)


def _is_grouped(text: str, mark: str) -> bool:
    other = re.escape("." if mark == "," else ",")
    return (
        re.fullmatch(rf"[-+\u2212]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+({other}\d+)?", text) is not None
    )


def _split_label(title: str) -> tuple[str, str]:
    match = _LABELLED.fullmatch(title)
    return (match[1], (match[2] or match[3] or "").strip()) if match and match[1] else (title, "")


def _folded(text: str) -> str:
    return re.sub(r"[\s_]+", "_", text.strip().casefold())
