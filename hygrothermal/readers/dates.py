"""Columns of dates and clocks, as loggers and spreadsheets write them.

A moment is a whole number of microseconds since 1970, on the clock of the file's first row.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from ..base.arrays import Floats, Ints
from .cells import CellError, Shape, whole_number
from .date_words import ZONES, is_filler, month_of

SECOND = 1_000_000
WHOLE_DAY = 86_400 * SECOND
EPOCH = datetime(1970, 1, 1)
MICROSECOND = timedelta(microseconds=1)

_AFTER_CLOCK = (
    r"(?:\s*(?P<half>[AaPp])\.?\s?[Mm]\b\.?)?(?:\s*(?:Uhr|h)\b)?"
    rf"(?:\s*(?P<zone>{'|'.join(ZONES)})\b)?"
    r"(?:\s*(?P<sign>[-+])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?(?![-./\d]))?"
)
_SECONDS = r"(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?"
_CLOCK = re.compile(
    rf"(?:T|(?<=\d{{4}}):|(?<![\d:]))(?P<hour>\d\d?):(?P<minute>\d\d)(?::{_SECONDS})?{_AFTER_CLOCK}"
)
_DOTTED_CLOCK = re.compile(
    rf"(?<=\d\d)[\sT_]+(?P<hour>\d\d?)(?:[-.h](?P<minute>\d\d)(?:[-.]{_SECONDS})?|(?=\s*[AaPp][Mm])){_AFTER_CLOCK}$"
)
_COMPACT = re.compile(
    r"(?P<a>\d{4})(?P<b>\d\d)(?P<c>\d\d)"
    rf"(?:[T\s_:-]?(?P<hour>\d\d)(?::?(?P<minute>\d\d)(?::?{_SECONDS})?)?{_AFTER_CLOCK})?"
)
_IN_FIGURES = re.compile(r"(?P<a>\d{1,4})(?P<mark>[-./])\s?(?P<b>\d\d?)(?P=mark)\s?(?P<c>\d{1,4})")
_EAST_ASIAN = re.compile(r"(?P<a>\d{4})[年년]\s?(?P<b>\d\d?)[月월]\s?(?P<c>\d\d?)[日일]")
_AROUND_MONTH = re.compile(r"(?P<a>\d{1,4})[-./,\s']+(?P<c>\d{1,4})")
_WORD = re.compile(r"[^\W\d_]+")
_PUNCTUATION = " \xa0\t,.-_()"
_LAST_YEAR_OF_TWO_DIGITS = 68  # as in POSIX: 69 is 1969


@dataclass
class _Form:
    """Where a cell has its numbers. a, b and c are those of the date, from the left."""

    spans: dict[str, tuple[int, int]] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    month: int | None = None

    def add(self, match: re.Match[str]) -> _Form:
        for name, text in match.groupdict().items():
            if text:
                self.spans[name], self.words[name] = match.span(name), text
        return self


class _Fields:
    """The numbers of all cells of one shape, by their names in its form."""

    def __init__(self, shape: Shape, form: _Form) -> None:
        self.rows, self.form, self._text, self._digits = shape.rows, form, shape.text, shape.digits()

    def __getitem__(self, name: str) -> Ints:
        if name not in self.form.spans:
            return np.zeros(1, np.int32)
        start, end = self.form.spans[name]
        before = sum(map(str.isdecimal, self._text[:start]))
        return whole_number(self._digits[before : before + min(end - start, 9)])

    @property
    def starts_with_year(self) -> bool:
        return len(self.form.words["a"]) > 2


def is_date(text: str) -> bool:
    """Whether the whole text has the form of a date. A bare number has not."""
    if _COMPACT.fullmatch(text):
        return text.startswith(("19", "20")) and not re.fullmatch(r"[\d.,]+", text)
    return _date_form(text) is not None


def is_compact_date(text: str) -> bool:
    """Whether the text is a number like 20240131 or 2024013113."""
    date, clock = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", r"([01]\d|2[0-4])([0-5]\d){0,2}"
    return re.fullmatch(f"{date}({clock})?", text) is not None


def is_clock(text: str) -> bool:
    """Whether the whole text is a time of day."""
    return _CLOCK.fullmatch(text) is not None


def read_dates(shapes: list[Shape], order: str | None = None) -> Ints:
    """A column's moments. `order` is "dmy", "mdy" or "ymd", where it is known. Raises CellError."""
    parts = []
    for shape in shapes:
        form = _date_form(shape.text)
        if form is None:
            raise CellError(shape.rows[0], "is not a date. Write it as 2024-01-31 13:00.")
        parts.append(_Fields(shape, form))
    order = order or _order(parts)
    moments = np.empty(sum(len(part.rows) for part in parts), np.int64)
    for part in parts:
        moments[part.rows] = _days(part, order) * WHOLE_DAY + _time_of_day(part)
    return moments + _zone(parts[0])[0]


def read_clocks(shapes: list[Shape]) -> Ints:
    """A column's times of day, in microseconds. Raises CellError."""
    parts = []
    for shape in shapes:
        match = _CLOCK.fullmatch(shape.text)
        if match is None:
            raise CellError(shape.rows[0], "is not a time of day. Write it as 13:00.")
        parts.append(_Fields(shape, _Form().add(match)))
    clocks = np.empty(sum(len(part.rows) for part in parts), np.int64)
    for part in parts:
        clocks[part.rows] = _time_of_day(part)
    return clocks + _zone(parts[0])[0]


def from_serial_days(days: Floats) -> Ints:
    """The moments of a spreadsheet's days since 30 December 1899."""
    return from_day_fractions(days) + (datetime(1899, 12, 30) - EPOCH) // MICROSECOND


def from_day_fractions(days: Floats) -> Ints:
    """Days in microseconds. 0.4167 is 10:00, if every row is as near a round time as its digits allow."""
    decimals = next((count for count in range(3, 9) if (days.round(count) == days).all()), 9)
    seconds, noise = days * 86_400, 0.5 * 86_400 / 10**decimals + 0.02
    for step in (300, 60, 1, 0.001):
        rounded = np.round(seconds / step) * step
        if np.abs(rounded - seconds).max() <= noise:
            break
    return np.round(rounded * 1000).astype(np.int64) * 1000


def _date_form(text: str) -> _Form | None:
    if compact := _COMPACT.fullmatch(text):
        return _Form().add(compact)
    form = _Form()
    if clock := _CLOCK.search(text) or _DOTTED_CLOCK.search(text):
        form.add(clock)
        text = _blanked(text, clock)
    if asian := _EAST_ASIAN.fullmatch(text.rstrip()):
        return form.add(asian)
    words = list(_WORD.finditer(text))
    for word in reversed(words):  # "mar" before another month is a Tuesday
        if form.month is None and month_of(word[0]):
            form.month = month_of(word[0])
        elif not is_filler(word[0]):
            return None
        text = _blanked(text, word)
    start, end = len(text) - len(text.lstrip(_PUNCTUATION)), len(text.rstrip(_PUNCTUATION))
    date = (_AROUND_MONTH if form.month else _IN_FIGURES).fullmatch(text, start, end)
    return form.add(date) if date else None


def _blanked(text: str, match: re.Match[str]) -> str:
    return text[: match.start()] + " " * len(match[0]) + text[match.end() :]


def _order(parts: list[_Fields]) -> str:
    """Dots put the day first. With slashes or dashes, only a number over 12 can tell."""
    open_parts = [part for part in parts if not part.starts_with_year and not part.form.month]
    if any(part["a"].max() > 12 for part in open_parts):
        return "dmy"
    if not open_parts or open_parts[0].form.words["mark"] == ".":
        return "dmy"
    if any(part["b"].max() > 12 for part in open_parts):
        return "mdy"
    unclear = np.concatenate([part.rows[part["a"] != part["b"]] for part in open_parts])
    if unclear.size:
        raise CellError(
            unclear.min(),
            "could have the day or the month first. Write the dates as 2024-01-31, "
            'add "(DD/MM/YYYY)" or "(MM/DD/YYYY)" to their title, or give a signal date_order = "dmy" or "mdy".',
        )
    return "dmy"


def _days(part: _Fields, order: str) -> Ints:
    """Since 1970."""
    if part.starts_with_year or (order == "ymd" and len(part.form.words["c"]) <= 2):
        year, month, day = part["a"], part["b"], part["c"]
    elif order == "mdy" and not part.form.month:
        month, day, year = part["a"], part["b"], part["c"]
    else:
        day, month, year = part["a"], part["b"], part["c"]
    if part.form.month:
        month = np.full_like(day, part.form.month)
    if year.min() < 100:
        year = year + np.where(year <= _LAST_YEAR_OF_TWO_DIGITS, 2000, 1900) * (year < 100)
    months = (year - 1970) * 12 + month - 1
    earliest = months.min()
    starts = np.arange(earliest, months.max() + 2).astype("M8[M]").astype("M8[D]").astype(np.int64)
    months -= earliest
    wrong = (month < 1) | (month > 12) | (day < 1) | (day > np.diff(starts)[months]) | (year > 9998)
    if wrong.any():
        raise CellError(part.rows[wrong.argmax()], "is not in the calendar. Correct it.")
    return starts[months] + (day - 1)


def _time_of_day(part: _Fields) -> Ints:
    """In microseconds, moved to UTC."""
    hour, minute = part["hour"], part["minute"]
    wrong = (hour > 24) | (minute > 59)
    if wrong.any():
        raise CellError(part.rows[wrong.argmax()], "is not in the calendar. Correct it.")
    if half := part.form.words.get("half"):
        hour = hour % 12 + (12 if half in "Pp" else 0)
    fraction = part["fraction"] / 10 ** min(len(part.form.words.get("fraction", "")), 9)
    seconds = (hour * 3600 + minute * 60 + part["second"]).astype(np.int64)
    return seconds * SECOND + (np.round(fraction * SECOND).astype(np.int64) - _zone(part))


def _zone(part: _Fields) -> Ints:
    words = part.form.words
    minutes = (part["zone_hour"] * 60 + part["zone_minute"]) * (-1 if words.get("sign") == "-" else 1)
    return (minutes.astype(np.int64) + ZONES[words.get("zone", "Z")] * 60) * 60 * SECOND
