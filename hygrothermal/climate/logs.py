"""A column of a file as the rows of a signal: checked, covering the run, and with its warnings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR
from ..readers.gaps import find_holes, usual_step
from ..readers.readings import Quantity, Readings, read_column
from ..readers.tables import Table, read_table
from ..scenario.fields import Measure, SignalFile

_HELD_STEPS = 3  # of gaps at either end of a log
_SHORTEST_HOLE = 600.0  # s, or a twentieth of a short run


@dataclass(frozen=True)
class Log:
    times: Floats
    values: Floats
    period: float | None
    notes: tuple[str, ...]


def table_of(source: SignalFile) -> Table:
    """The source's file. Raises ValueError."""
    return read_table(source.file, source.encoding, source.decimal, source.date_order)


def read_log(source: SignalFile, measure: Measure, end: float, origin: datetime | None) -> Log:
    """The rows that have a value, for a run from 0 to `end`; `origin` is the date at 0. Raises ValueError."""
    table = table_of(source)
    column, all_times = table.index(source.column), table.times(origin)
    quantity = Quantity(measure.unit, measure.low, measure.high)
    readings = read_column(table, column, quantity, source.unit, source.missing)
    known = ~np.isnan(readings.values)
    if not known.any():
        cause = "is empty" if readings.empty.all() else "has only errors and codes for gaps"
        raise table.error(f'the column "{source.column}" {cause}. Fill it, or name another.')
    times, values = (
        (all_times, readings.values) if known.all() else (all_times[known], readings.values[known])
    )
    for row in (values.argmin(), values.argmax()):
        try:
            measure.check(float(values[row]))
        except ValueError as error:
            raise table.error(
                f"line {table.rows[np.flatnonzero(known)[row]][0]}: the value {error}"
            ) from None
    notes = [f"{readings.empty.sum()} empty cells were bridged."] if readings.empty.any() else []
    notes += _holes(table, column, all_times, readings.values, end, origin)
    notes += _crowded(table, all_times, readings.values)
    period = _period_with_gaps(all_times, readings, source.interpolation) if source.repeat else None
    if not period and (times[0] > 0 or times[-1] < end * (1 - 1e-9)):
        times, values = _held_to_the_ends(table, all_times, times, values, end)
        notes.append(
            f'column "{table.header[column]}" starts or ends with gaps, where its nearest value was held.'
        )
    return Log(times, values, period, (*readings.notes, *(f"{source.file.name}: {note}" for note in notes)))


def _held_to_the_ends(
    table: Table, all_times: Floats, times: Floats, values: Floats, end: float
) -> tuple[Floats, Floats]:
    """A few gaps at the ends of a log are filled. Anything more is refused."""
    lacking = max(times[0], end - times[-1])
    has_rows = all_times[0] <= 0 and all_times[-1] >= end * (1 - 1e-9)
    span = f"its values cover {times[0] / HOUR:g} to {times[-1] / HOUR:g} h, but the run needs 0 to {end / HOUR:g} h."
    if not has_rows:
        raise table.error(
            f"{span} Extend it, or shorten the run. If it is one cycle of many, add repeat = true."
        )
    if lacking > min(_HELD_STEPS * usual_step(all_times), (times[-1] - times[0]) / 2):
        row = 0 if times[0] > 0 else int(all_times.searchsorted(times[-1], "right"))
        cure = "Fill them in, or delete those rows." if times[0] > 0 else "Fill them in, or shorten the run."
        raise table.error(f"{span} It has gaps from line {table.rows[row][0]} on. {cure}")
    return np.concatenate([all_times[:1], times, all_times[-1:]]), np.pad(values, 1, mode="edge")


def _holes(
    table: Table, column: int, times: Floats, values: Floats, end: float, origin: datetime | None
) -> Iterator[str]:
    first = table.first_date()
    holes = find_holes(times, values, dated=first is not None)
    starts, stops = holes.T
    holes = holes[(stops > 0) & (starts < end) & (stops - starts >= min(_SHORTEST_HOLE, end / 20))]
    if not holes.size:
        return
    start, stop = holes[np.diff(holes).argmax()]
    when = f"t = {start / HOUR:g} h"
    if first:
        when = f"{(origin or first) + timedelta(seconds=start):%Y-%m-%d %H:%M} ({when})"
    others = (
        f" It is the longest of {len(holes)} holes, {_span(np.diff(holes).sum())} in all."
        if holes[1:].size
        else ""
    )
    yield (
        f'column "{table.header[column]}" has no values for {_span(stop - start)} after {when}, '
        f"and the hole was bridged.{others} Fill it if that time matters."
    )


def _span(seconds: float) -> str:
    if seconds < HOUR:
        return f"{seconds / 60:.3g} min"
    return f"{seconds / HOUR:.5g} h" + (f" ({seconds / DAY:.1f} days)" if seconds >= 2 * DAY else "")


def _crowded(table: Table, times: Floats, values: Floats) -> Iterator[str]:
    """Two rows with one time are a jump. Of three, the middle one is lost."""
    middle = np.flatnonzero(times[2:] == times[:-2]) + 1
    lost = middle[
        (np.abs(values[middle] - values[middle - 1]) > 0) & (np.abs(values[middle] - values[middle + 1]) > 0)
    ]
    if lost.size:
        yield (
            f"three rows or more have the time of line {table.rows[lost[0]][0]}, and only the first and the last "
            "count. Give each row its own time, and each sensor its own column."
        )


def _period_with_gaps(times: Floats, readings: Readings, interpolation: str) -> float:
    """A gap does not shorten a cycle, but empty cells at its ends do: another column may be longer."""
    filled = np.flatnonzero(~readings.empty)
    period = _period(times[filled], readings.values[filled], interpolation)
    within = slice(filled[0], filled[-1] + 1)
    with_empty = _period(times[within], readings.values[within], interpolation)
    return with_empty if _is_whole_days(with_empty) and not _is_whole_days(period) else period


def _period(times: Floats, values: Floats, interpolation: str) -> float:
    """Rows for 0 to 24 h repeat after 24 h, and so do evenly spaced rows for 0 to 23 h or 1 to 24 h."""
    if len(times) < 2 or times[-1] == times[0]:
        raise ValueError("a table that repeats needs rows at two times or more. Add rows.")
    span, step = times[-1] - times[0], times[-1] - times[-2]
    if not np.allclose(np.diff(times), step):
        return float(span)
    if _is_whole_days(span) != _is_whole_days(span + step):
        return float(span if _is_whole_days(span) else span + step)
    return float(span if values[0] == values[-1] and interpolation == "linear" else span + step)


def _is_whole_days(seconds: float) -> bool:
    return abs(seconds / DAY - round(seconds / DAY)) < 1e-6
