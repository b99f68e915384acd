"""Date columns, as loggers and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

_DATE = re.compile(
    r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})"
    r"(?:[T\s,]+(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([AaPp][Mm])?\s*(Z|UTC|[-+]\d\d:?\d\d)?)?"
)
CLOCK = re.compile(r"\d{1,3}:\d\d(:\d\d([.,]\d+)?)?\s*([AaPp][Mm])?")


def is_date(text: str) -> bool:
    """Whether the whole text has the form of a date."""
    return _DATE.fullmatch(text) is not None


def parse_dates(texts: Sequence[str], lines: Sequence[int]) -> list[datetime]:
    """Read a column of dates, in the time zone of the first. Raises ValueError, naming the line."""
    matches = []
    for text, line in zip(texts, lines, strict=True):
        match = _DATE.fullmatch(text)
        if match is None:
            raise ValueError(f'line {line}: "{text}" is not a date. Write it as 2024-01-31 13:00.')
        matches.append(match)
    day_first = _day_comes_first(matches, lines)
    zone = _zone(matches[0])
    moments = []
    for match, line in zip(matches, lines, strict=True):
        try:
            moments.append(_moment(match, day_first) - _zone(match) + zone)
        except (ValueError, OverflowError):
            raise ValueError(f'line {line}: "{match[0]}" is not in the calendar. Correct it.') from None
    return moments


def _day_comes_first(matches: list[re.Match[str]], lines: Sequence[int]) -> bool:
    """Dots put the day first. With slashes or dashes, only a number over 12 can tell."""
    year_last = [match for match in matches if len(match[1]) <= 2]
    if not year_last or year_last[0][2] == "." or any(int(match[1]) > 12 for match in year_last):
        return True
    if any(int(match[3]) > 12 for match in year_last):
        return False
    for match, line in zip(matches, lines, strict=True):
        if len(match[1]) <= 2 and int(match[1]) != int(match[3]):
            raise ValueError(
                f'line {line}: "{match[0]}" could have the day or the month first. '
                "Write the dates as 2024-01-31."
            )
    return True


def _moment(match: re.Match[str], day_first: bool) -> datetime:
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) > 2:
        date = datetime(first, second, third)
    else:
        year = third + 2000 * (third < 100)
        date = datetime(year, second, first) if day_first else datetime(year, first, second)
    hour, minute = int(match[5] or 0), int(match[6] or 0)
    if hour > 24 or minute > 59:
        raise ValueError("no such time")
    if match[8]:
        hour = hour % 12 + 12 * (match[8].lower() == "pm")
    return date + timedelta(hours=hour, minutes=minute, seconds=float((match[7] or "0").replace(",", ".")))


def _zone(match: re.Match[str]) -> timedelta:
    zone = match[9] or "Z"
    if zone in ("Z", "UTC"):
        return timedelta()
    return timedelta(hours=int(zone[:3]), minutes=int(zone[0] + zone[-2:]))
