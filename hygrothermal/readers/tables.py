"""Tables of numbers against time, in CSV files as people and loggers save them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.constants import HOUR
from ..base.errors import suggest
from .bare_numbers import bare_layout
from .cells import Row
from .column_units import ColumnLabels, find_unit
from .columns import Columns
from .dates import EPOCH, MICROSECOND, SECOND
from .layout import Layout, find_layout
from .numerals import Numbers
from .recent_files import remembered
from .stamps import read_elapsed, read_moments, rows_with_failed_time
from .text import decode_text, read_bytes
from .timelines import Timeline, find_timeline
from .title_units import is_plain_unit, without_label, without_unit

_UNIT_COLUMN = re.compile(r"(?i)(.*[ _])?(units?|uom|einheit|unité|ед\.?( ?изм\.?)?)([ _.]?\d+)?")
MAX_MEGABYTES = 100


@dataclass(frozen=True)
class Table:
    """A header and the rows under it. Every method raises ValueError with the file and the line."""

    path: Path
    header: list[str]
    rows: Sequence[Row]
    separator: str
    decimal: str | None = None
    date_order: str | None = None
    captions: list[list[str]] = field(default_factory=list)
    """What several header rows say of each column."""
    preamble: str = ""
    notes: tuple[str, ...] = ()
    """Warnings about rows that were left out."""

    def find(self, name: str) -> int | None:
        """The column with that name: as written, else in any letter case, else without its unit."""
        for form in (str, _folded, lambda text: _folded(without_label(text))):
            found = [index for index, title in enumerate(self.header) if form(title) == form(name)]
            if len(found) == 1:
                return found[0]
            if found:
                exact = [index for index in found if name in self._captions(index)]
                if len(exact) == 1:
                    return exact[0]
                titles = list(dict.fromkeys(f'"{self.header[index]}"' for index in found))
                cure = f"Name one in full: {', '.join(titles)}." if titles[1:] else "Rename all but one."
                raise self.error(f'{len(found)} columns are called "{name}". {cure}')
        found = [index for index, names in enumerate(self._other_names) if _folded(name) in names]
        return found[0] if len(found) == 1 else None

    def index(self, name: str) -> int:
        """The place of the column with this title. Raises ValueError."""
        index = self.find(name)
        if index is None:
            raise self.error(f'there is no column "{name}". {suggest(name, filter(None, self.header))}')
        return index

    def labels(self, index: int) -> ColumnLabels:
        """All that the file says of a column's unit."""
        in_cells = [*self.column(index).units, *self._units_beside(index)]
        return ColumnLabels(self.header[index], self._captions(index), in_cells, self.header)

    def _units_beside(self, index: int) -> list[str]:
        """Those in the next column, if its title says that it holds units."""
        if index + 1 == len(self.header) or not _UNIT_COLUMN.fullmatch(self.header[index + 1]):
            return []
        sample = np.unique(np.linspace(0, len(self.rows) - 1, 50).astype(int)).tolist()
        return [
            unit
            for unit in dict.fromkeys(self.rows[row][1][index + 1] for row in sample)
            if is_plain_unit(unit)
        ]

    def unit(self, index: int) -> str:
        """The unit in a column's title, under it or in its cells; empty if there is none."""
        try:
            return find_unit(self.labels(index), self.column(index).values)
        except LookupError as error:
            title = self.header[index]
            raise self.error(
                f'column "{title}": {error.args[0]} Put its unit in brackets after its name.'
            ) from None

    def numbers(self, index: int) -> Floats:
        """A column's values, with NaN where a cell is empty, marked as missing, or an error."""
        return self.column(index).values.copy()

    def column(self, index: int) -> Numbers:
        """A column as it is written. It is shared, so do not change it."""
        return self._columns.numbers(index)

    @property
    def time_columns(self) -> list[int]:
        """The column that holds the time; or two, where the date and the clock are apart."""
        return self._timeline.columns

    def first_date(self) -> datetime | None:
        """The first row's date, or None if the time counts from the start of the run."""
        if self._timeline.kind == "elapsed":
            return None
        return EPOCH + int(self._stamps[0]) * MICROSECOND

    def dates(self) -> list[datetime] | None:
        """Each row's date, or None if the time counts from the start of the run."""
        return None if self._timeline.kind == "elapsed" else self._stamps.astype("M8[us]").tolist()

    def times(self, origin: datetime | None = None) -> Floats:
        """Each row's time in s, never falling. Dates count from `origin`, or from the first row."""
        if first := self.first_date():
            times = (self._stamps - ((origin or first) - EPOCH) // MICROSECOND) / SECOND
        else:
            times = self._stamps.astype(float)
        backwards = np.flatnonzero(times[1:] < times[:-1])
        if backwards.size:
            row = backwards[0] + 1
            cure = "Sort the rows by time."
            if first and times[row - 1] - times[row] <= HOUR:
                cure = "If summer time ends there, export the log in UTC or standard time. If not, sort the rows."
            raise self.error(f"line {self.rows[row][0]}: the time runs backwards. {cure}")
        return times

    def error(self, message: str) -> ValueError:
        """An error to raise, which names the file."""
        return ValueError(f"{self.path.name}: {message}")

    def in_time_order(self) -> Table:
        """The table with its oldest row first, and without rows whose time is an error such as #REF!."""
        table = self
        with suppress(ValueError):  # a table may have no time; `times` tells those who need one
            failed = rows_with_failed_time(self._columns, self._timeline)
            if 0 < len(failed) < len(self.rows):
                line = self.rows[int(failed[0])][0]
                note = f"rows with an error in place of their time were left out: {len(failed)}, from line {line}."
                table = replace(self, rows=self._columns.grid.without(failed), notes=(*self.notes, note))
            stamps = table._stamps
            if stamps[-1] < stamps[0] and np.sum(np.diff(stamps) < 0) > np.sum(np.diff(stamps) > 0):
                table = replace(table, rows=table._columns.grid[::-1])
        return table

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.path, self.header, self.rows, self.separator, self.decimal)

    def _captions(self, index: int) -> list[str]:
        return self.captions[index] if self.captions else []

    @cached_property
    def _other_names(self) -> list[set[str]]:
        return [
            {_folded(form(name)) for name in (title, *self._captions(index)) for form in (str, without_unit)}
            for index, title in enumerate(self.header)
        ]

    @cached_property
    def _timeline(self) -> Timeline:
        first = self._columns.first_values()
        timeline = find_timeline(self.header, first, lambda index: self.column(index).values)
        if timeline is None:
            raise self.error(
                f'no column gives the time and its unit (the first is "{self.header[0]}", and holds "{first[0][:30]}"). '
                'Give dates such as 2024-01-31 13:00. Or, if it counts hours or seconds, call it "time_h" or "time_s".'
            )
        return timeline

    @cached_property
    def _stamps(self) -> Ints | Floats:
        """Each row's moment if the table has dates, and otherwise its time in s."""
        if self._timeline.kind == "elapsed":
            return read_elapsed(self._columns, self._timeline)
        return read_moments(self._columns, self._timeline, self.date_order)


def read_table(
    path: Path, encoding: str | None = None, decimal: str | None = None, date_order: str | None = None
) -> Table:
    """The table in a file, oldest row first. A file is parsed again only when it has changed."""

    def read() -> Table:
        layout = _layout(path, encoding, decimal)
        header = layout.header
        table = Table(path, header.titles, layout.rows, layout.separator, decimal, date_order)
        return replace(
            table, captions=header.captions, preamble=header.preamble, notes=layout.notes
        ).in_time_order()

    return remembered(path, (encoding, decimal, date_order), read)


def _layout(path: Path, encoding: str | None, decimal: str | None) -> Layout:
    data = read_bytes(path, MAX_MEGABYTES)
    if layout := bare_layout(data, lambda part: decode_text(part, path, encoding), decimal):
        return layout
    text = decode_text(data, path, encoding)
    try:
        return find_layout(text)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None


def _folded(text: str) -> str:
    return re.sub(r"[\s_]+", "_", text.strip().casefold())
