"""Which columns of a table tell the time, and how."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from .dates import is_clock, is_compact_date, is_date
from .title_units import without_label

SECONDS = {
    **dict.fromkeys(("ms", "msec"), 1e-3),
    **dict.fromkeys(("s", "sec", "second", "seconds", "с"), 1.0),
    **dict.fromkeys(("min", "minute", "minutes", "мин"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours", "ч", "час"), HOUR),
    **dict.fromkeys(("d", "day", "days", "сут"), DAY),
}
_TIME_NAME = re.compile(r"(?:time|t|zeit|время|elapsed(?: time)?)[\s_/,]*[\[(]?([^\W\d_]*)[\])]?")
_DATE_WORDS = r"date|datetime|datum|fecha|data|dato|дата"
_TIME_WORDS = r"time|timestamp|ts|zeit|uhrzeit|zeitstempel|zeitpunkt|heure|hora|ora|tijd|tid|czas|время"
_UNIX_WORDS = r"unix|unixtime|epoch|posix"
_CLOCK_WORDS = r"time|zeit|uhrzeit|tijd|tid|czas|время|hhmm"
_HOUR_WORDS = r"hour|hour ending|hr|hh|stunde|heure|hora|ora|час"
_SERIAL_DAYS = (25_000, 73_000)  # 1968 to 2099
_UNIX_SECONDS = (6e8, 4.2e9)  # 1989 to 2103

type ClockKind = Literal["clock", "hours", "hhmm", "fraction"]


@dataclass(frozen=True)
class Timeline:
    """The column that tells the time, and the one that adds the time of day to it."""

    column: int
    kind: Literal["elapsed", "date", "serial", "unix"]
    seconds: float = 1.0
    """In one unit of an elapsed or a Unix time."""
    clock: int | None = None
    clock_kind: ClockKind = "clock"

    @property
    def columns(self) -> list[int]:
        return [self.column] if self.clock is None else [self.column, self.clock]


def is_time_title(title: str, index: int) -> bool:
    """Whether the title of that column speaks of time."""
    words = f"{_DATE_WORDS}|{_TIME_WORDS}|{_UNIX_WORDS}"
    return bool(_seconds_per_unit(title, index)) or _has_word(title, words)


def is_clock_title(title: str) -> bool:
    """Whether the title is no more than a word like "Time" or "Hour"."""
    return re.fullmatch(f"{_CLOCK_WORDS}|{_HOUR_WORDS}", without_label(title).casefold()) is not None


def order_in_title(title: str) -> str | None:
    """The order that a title such as "Date (MM/DD/YYYY)" gives its dates."""
    letters = title.casefold().translate(str.maketrans("tj", "dy"))  # TT.MM.JJJJ
    match = re.search(r"\b([dmy])\1*[-./]([dmy])\2*[-./]([dmy])\3*\b", letters)
    order = "".join(match.groups()) if match else None
    return order if order in ("dmy", "mdy", "ymd") else None


def find_timeline(header: list[str], first: list[str], numbers: Callable[[int], Floats]) -> Timeline | None:
    """`first` has the first value of each column as it is written, and `numbers` reads a column."""

    def known(index: int) -> Floats:
        if not re.fullmatch(r"[-+\u2212]?[\d.,\s'’]+([eE][-+]?\d+)?", first[index]) or is_date(first[index]):
            return np.empty(0)
        values = numbers(index)
        return values[~np.isnan(values)]

    clock = next((index for index, cell in enumerate(first) if is_clock(cell)), None)
    for index, title in enumerate(header):
        seconds = _seconds_per_unit(title, index)
        if seconds and not is_date(first[index]) and not is_clock(first[index]):
            return _counted(index, seconds, known(index), clock, header)
    dated = [Timeline(index, "date") for index, cell in enumerate(first) if is_date(cell)]
    numbered = (
        _date_in_numbers(index, title, first[index], known(index))
        for index, title in enumerate(header)
        if is_time_title(title, index)
    )
    date = dated[0] if dated else next(filter(None, numbered), None)
    if date is None or date.kind == "unix":
        return date
    if clock is not None:
        return Timeline(date.column, date.kind, clock=clock)
    if ":" not in first[date.column]:
        for index, title in enumerate(header):
            if index != date.column and is_clock_title(title) and (kind := _clock_kind(title, known(index))):
                return Timeline(date.column, date.kind, clock=index, clock_kind=kind)
    return date


def _counted(index: int, seconds: float, values: Floats, clock: int | None, header: list[str]) -> Timeline:
    """A column that names its unit counts from the start of the run, unless it starts decades later."""
    if seconds <= 1 and _within(values * seconds, 1e9, _UNIX_SECONDS[1]):
        return Timeline(index, "unix", seconds)
    if seconds == DAY and _within(values, *_SERIAL_DAYS):
        return Timeline(index, "serial", clock=clock)
    if seconds == DAY and clock is not None and (values % 1 == 0).all():
        clock_counts = header[clock] == "clock" or (np.diff(values) == 0).any()
        return Timeline(index, "elapsed", seconds, clock if clock_counts else None)
    return Timeline(index, "elapsed", seconds)


def _date_in_numbers(index: int, title: str, first: str, values: Floats) -> Timeline | None:
    if is_compact_date(first) and not _has_word(title, _UNIX_WORDS):
        return Timeline(index, "date")
    for seconds in (1.0, 1e-3, 1e-6, 1e-9):
        if _within(values * seconds, *_UNIX_SECONDS):
            return Timeline(index, "unix", seconds)
    # Under a bare "time", 36000 and 39600 are more likely seconds than days.
    if _within(values, *_SERIAL_DAYS):
        step = np.median(np.abs(np.diff(values))) if len(values) > 1 else 0
        if _has_word(title, _DATE_WORDS) or (step <= 1 and (values % 1).any()):
            return Timeline(index, "serial")
    return None


def _clock_kind(title: str, values: Floats) -> ClockKind | None:
    if _within(values, 0, 1) and not _has_word(title, _HOUR_WORDS):
        return "fraction"
    if _within(values, 0, 24):
        return "hours"
    if _within(values, 0, 2400) and values.max() >= 100 and np.isin(values % 100, np.arange(60)).all():
        return "hhmm"
    return None


def _within(values: Floats, low: float, high: float) -> bool:
    return bool(values.size and low <= values.min() and values.max() <= high)


def _has_word(title: str, words: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold()
    return re.search(rf"(?<![^\W\d_])({words})(?![^\W\d_])", spaced) is not None


def _seconds_per_unit(title: str, index: int) -> float:
    """The unit of a time column by its title; 0 for any other column."""
    folded = title.casefold()
    if index == 0 and (title == "t" or folded in ("h", "hour", "hours", "day", "days", "seconds", "minutes")):
        return SECONDS.get(folded, HOUR)  # t is in hours, as in formulas
    match = _TIME_NAME.fullmatch(folded) or _TIME_NAME.fullmatch(without_label(folded))
    # Further right, "T_s" is a surface temperature.
    if match is None or (index > 0 and not folded.startswith(("time", "zeit", "время"))):
        return 0.0
    return SECONDS.get(match[1], 0.0)
