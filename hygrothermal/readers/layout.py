"""Where a text has its table: the separator, the header, and the rows that are data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .cells import Grid, Row, split_line, split_text
from .dates import is_clock, is_date
from .headers import Header, read_header
from .numerals import is_empty, is_error, split_number

_SAMPLE = 200  # rows, from the end
_MOST_REPEATED = 12  # rows of a header that are looked for among the data
_SEPARATORS = ("\t", ";", "|", ",")
_FILLERS = ' \t,;"'
_SUMMARY = re.compile(
    r"(?i)\W*(min|max|avg|average|mean|median|mittel|durchschnitt|moyenne|sum|total|count|anzahl|std|standard"
    r"|statisti|end|eof|мин|макс|сред|итог)"
)
_CCD = re.compile(
    r"(?:[ \t]*+(?:#.*+)?\n)*+[ \t]*(?P<keyword>[A-Za-z]\w*)[ \t]+(?P<unit>[^\s#]+)[ \t]*(?:#.*+)?\n"
    r"(?:[ \t]*+(?:#.*+)?\n)*+(?=[ \t]*\d+[ \t]+\d\d?:\d\d(?::\d\d)?[ \t]+\S)"
)


@dataclass(frozen=True)
class Layout:
    header: Header
    rows: Sequence[Row]
    separator: str
    notes: tuple[str, ...] = ()


class _Pattern(NamedTuple):
    """How the rows of data begin."""

    key: int
    """The first column of dates, or else of numbers."""
    dated: bool
    starts_with_value: bool

    def fits(self, cells: list[str]) -> bool:
        if _is_comment(cells) or len(cells) <= self.key:
            return False
        if not any(map(_is_value, cells)):
            return cells[self.key].startswith("#") and is_error(cells[self.key])
        if self.starts_with_value and _is_label(cells[0]):
            return False
        if self.dated and not is_date(cells[self.key]) and split_number(cells[self.key]):
            return False
        return not _is_label(cells[self.key])


def find_layout(text: str) -> Layout:
    """Pass over titles, comments, empty rows and summaries. Raises ValueError."""
    if ccd := _CCD.match(text):
        header = Header(["day", "clock", f"{ccd['keyword']} [{ccd['unit'].strip('[]()')}]"])
        rows = split_text(text, " ")[ccd[0].count("\n") :]
        return Layout(header, _data(rows, header, rows[:0]), " ")
    tail = text[-2_000 * _SAMPLE :].rsplit("\n", 10 * _SAMPLE)
    separator = _separator([line for line in tail if line.strip(_FILLERS)])
    grid = split_text(text, separator)
    grid = grid.without([row for row in grid.rows_without_digits() if _is_blank(grid[row][1])])
    sample = [cells for _, cells in grid[-_SAMPLE:]]
    pattern = _pattern(sample)
    start = _first_data_row(grid, pattern, sample) if pattern else None
    if pattern is None or start is None:
        raise ValueError("no row of numbers was found. Give a header row and data under it.")
    above = [cells for _, cells in grid[:start]]
    found = read_header(above)
    if found is None:
        raise ValueError('there is no header row. Add one, such as "time_h,T".')
    end = len(grid)
    while not pattern.fits(grid[end - 1][1]) and _is_footer(grid[end - 1][1], pattern):
        end -= 1
    rows = _data(grid[start:end], found, grid[:start], pattern.key)
    return Layout(found, rows, separator, _footer_notes(grid[end:], above))


def split_rows(lines: list[str]) -> tuple[list[Row], str]:
    """The cells of each line that is not empty, and the separator that was found between them."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(_FILLERS)]
    separator = _separator([line for _, line in numbered])
    return [(number, split_line(line, separator)) for number, line in numbered], separator


def _separator(lines: list[str]) -> str:
    sample = [line for line in lines if line[0] != "#"][-_SAMPLE:]

    def splits(lines: list[str], separator: str) -> int:
        return sum(len(split_line(line, separator)) > 1 for line in lines)

    for separator in _SEPARATORS:
        if splits(sample, separator) > len(sample) / 2:
            return separator
    data = [line for line in sample if re.match(r'"?\d', line)]  # under a preamble that is longer than they
    for separator in _SEPARATORS:
        if splits(sample, separator) > splits(data, separator) > len(data) / 2:
            return separator
    return " " if splits(sample, " ") > len(sample) / 2 else "\t"


def _is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(_FILLERS)


def _is_comment(cells: list[str]) -> bool:
    """A row that starts with #REF! is data."""
    is_rule = not "".join(cells).strip("#")
    return cells[0].startswith("#") and (is_rule or not is_error(cells[0]))


def _is_value(cell: str) -> bool:
    return split_number(cell) is not None or is_date(cell) or is_clock(cell)


def _is_label(cell: str) -> bool:
    """A cell that starts with a digit is at worst a mistyped value."""
    return not (is_empty(cell) or cell[0].isdecimal() or is_error(cell) or _is_value(cell))


def _is_footer(cells: list[str], pattern: _Pattern) -> bool:
    leading = [cells[0], *cells[pattern.key : pattern.key + 1]]
    return any(map(_is_label, leading)) or not any(map(_is_value, cells))


def _pattern(sample: list[list[str]]) -> _Pattern | None:
    sure: Counter[_Pattern] = Counter()
    possible: Counter[_Pattern] = Counter()
    for cells in reversed(sample):
        values = [index for index, cell in enumerate(cells[:12]) if _is_value(cell)]
        if values and not _is_comment(cells):
            date = next((index for index in values if is_date(cells[index])), None)
            pattern = _Pattern(values[0] if date is None else date, date is not None, values[0] == 0)
            is_sure = pattern.starts_with_value or (pattern.dated and len(values) > 1)
            (sure if is_sure else possible)[pattern] += len(values)
    counts = sure or possible
    return counts.most_common(1)[0][0] if counts else None


def _first_data_row(grid: Grid, pattern: _Pattern, sample: list[list[str]]) -> int | None:
    """The first row of data under a full row of words: a title above that may be a date."""
    widths = Counter(len(cells) for cells in sample if pattern.fits(cells))
    usual = min(widths.most_common(1)[0][0], len(sample[-1])) if widths else 0
    seen_header, first = False, None
    for index, (_, cells) in enumerate(grid):
        if not pattern.fits(cells):
            seen_header |= sum(map(bool, cells)) > 1 and len(cells) >= usual
        elif seen_header:
            return index
        elif first is None:
            first = index
        elif index > first + _SAMPLE:
            break
    return first


def _data(rows: Grid, header: Header, top: Grid, key: int = 0) -> Grid:
    """Leave out comments, the headers of files that were joined, and the events between readings."""
    above = [cells for _, cells in top]
    suspects = {*rows.rows_without_digits(), *rows.rows_with("#")}
    for row in range(len(top))[-_MOST_REPEATED:]:
        if re.search(r"\d", top.text(row)):
            suspects.update(rows.rows_with(top.text(row)))
    others = [
        row
        for row in suspects
        if _is_blank(cells := rows[row][1]) or _is_comment(cells) or cells in above or cells == header.titles
    ]
    events = [row for row in rows.rows_with("Logged") if not any(map(_is_value, rows[row][1][key + 1 :]))]
    width = len(header.titles)
    rows = replace(rows.without(others + events), width=width)
    if not rows:
        raise ValueError("no row of numbers was found. Give a header row and data under it.")
    wide = rows.only(np.flatnonzero(rows.counts > width))
    for column in range(width, wide.counts.max(initial=0)):
        for shape in wide.shapes(column):
            if shape.text and not shape.text.startswith("#"):
                line, cells = wide[shape.rows[0]]
                raise ValueError(
                    f"line {line} has {len(cells)} cells under a header of {width}. "
                    "If commas are both separator and decimal mark, separate with semicolons."
                )
    return rows


def _footer_notes(footer: Grid, above: list[list[str]]) -> tuple[str, ...]:
    """A summary under the data is no surprise, but other numbers there may be mistyped rows."""
    for line, cells in footer:
        if _is_comment(cells) or cells in above or any(map(_SUMMARY.match, cells)):
            continue
        if any(map(_is_value, cells)):
            return (f'line {line}, "{cells[0][:30]}", is not a row of data, and was passed over.',)
    return ()
