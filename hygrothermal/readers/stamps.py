"""The time of each row, from the columns that tell it. Every function raises ValueError."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.constants import HOUR
from .columns import Columns
from .dates import SECOND, WHOLE_DAY, from_day_fractions, from_serial_days, read_clocks, read_dates
from .gaps import FILL
from .numerals import is_empty, is_error
from .timelines import Timeline, is_clock_title, order_in_title


def read_elapsed(columns: Columns, timeline: Timeline) -> Floats:
    """In s from the start of the run."""
    seconds = _complete(columns, timeline.column) * timeline.seconds
    if timeline.clock is not None:
        seconds += _clocks(columns, timeline, timeline.clock) / SECOND
    return seconds


def read_moments(columns: Columns, timeline: Timeline, date_order: str | None) -> Ints:
    """In microseconds since 1970."""
    if timeline.kind == "unix":
        return np.round(_complete(columns, timeline.column) * (timeline.seconds * SECOND)).astype(np.int64)
    if timeline.kind == "serial":
        moments = from_serial_days(_complete(columns, timeline.column))
    else:
        moments = _written_dates(columns, timeline, date_order)
    if (moments % WHOLE_DAY).any():  # the dates have their own clocks
        return moments
    if timeline.clock is not None:
        return moments + _clocks(columns, timeline, timeline.clock)
    for index, title in enumerate(columns.header):
        if index != timeline.column and is_clock_title(title) and (np.diff(moments) == 0).any():
            raise columns.error(f'the column "{title}" does not hold times of day. Write them as 13:00.')
    return moments


def rows_with_failed_time(columns: Columns, timeline: Timeline) -> Ints:
    """The rows whose time is an error, such as #REF!."""
    failed = np.zeros(len(columns.rows), bool)
    for index in timeline.columns:
        if index == timeline.column and timeline.kind != "date":
            failed |= columns.numbers(index).failed
            continue
        for shape in columns.shapes(index):
            if is_error(shape.text):
                failed[shape.rows] = True
    return np.flatnonzero(failed)


def _written_dates(columns: Columns, timeline: Timeline, order: str | None) -> Ints:
    index = timeline.column
    shapes = columns.shapes(index)
    empty = [shape for shape in shapes if is_empty(shape.text)]
    if empty and (timeline.clock is None or empty[0].rows[0] == 0):
        raise _no_time(columns, empty[0].rows[0])
    if empty:  # beside a clock, some loggers write the date only where it changes
        above = np.arange(len(columns.grid))
        for shape in empty:
            above[shape.rows] = 0
        shapes = columns.grid.only(np.maximum.accumulate(above)).shapes(index)
    with columns.blaming(index):
        return read_dates(shapes, order or order_in_title(columns.header[index]))


def _clocks(columns: Columns, timeline: Timeline, index: int) -> Ints:
    if timeline.clock_kind == "hours":
        return np.round(_complete(columns, index) * HOUR * SECOND).astype(np.int64)
    if timeline.clock_kind == "hhmm":
        hours, minutes = np.divmod(_complete(columns, index).astype(np.int64), 100)
        return (hours * 60 + minutes) * 60 * SECOND
    if timeline.clock_kind == "fraction":
        return from_day_fractions(_complete(columns, index))
    with columns.blaming(index):
        return read_clocks(columns.shapes(index))


def _complete(columns: Columns, index: int) -> Floats:
    values, units = columns.numbers(index).values, columns.numbers(index).units
    if units:
        raise columns.error(
            f'the column "{columns.header[index]}" has "{units[0]}" in its cells. '
            "Write bare numbers, all in the unit of its title."
        )
    missing = ~(np.abs(values) < FILL)
    if missing.any():
        raise _no_time(columns, int(missing.argmax()))
    return values


def _no_time(columns: Columns, row: int) -> ValueError:
    return columns.error(f"line {columns.grid[row][0]} has no time. Fill it in or delete the row.")
