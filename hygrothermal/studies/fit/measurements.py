"""A file of measurements, with the columns of series.csv."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.constants import ZERO_CELSIUS
from ...base.errors import suggest
from ...base.labels import label
from ...base.units import CELSIUS, FRACTION
from ...readers.readings import Quantity, Readings, read_column
from ...readers.tables import Table, read_table


@dataclass(frozen=True)
class Measurements:
    times: Floats
    """Of each row, in s."""
    columns: dict[str, Floats]
    """NaN marks a gap."""
    ignored: list[str]
    notes: list[str]
    """Warnings from reading the file."""


def quantity_of(column: str) -> str:
    """What a column measures. Columns of one quantity are taken to be equally noisy."""
    name = column.rsplit(".", 1)[-1]
    return "temperature" if name.endswith("temperature") else name


def read_measurements(
    path: Path, known: list[str], dimension: int, in_time: bool, origin: datetime | None
) -> Measurements:
    """`known` are the columns that the scenario gives, and `origin` is its date at t = 0. Raises ValueError."""
    table = read_table(path)
    places = {name: index for name in known if (index := table.find(name)) is not None}
    quantities = {name.rsplit(".", 1)[-1] for name in known}
    others = [title for index, title in enumerate(table.header) if title and index not in places.values()]
    for title in others:
        if "." in title and title.rsplit(".", 1)[-1].casefold() in quantities:
            raise table.error(f'the scenario gives no "{title}". {suggest(title, known)}')
    readings = {name: _readings(table, name, index, dimension) for name, index in places.items()}
    notes = list(dict.fromkeys(note for column in readings.values() for note in column.notes))
    columns = {name: column.values for name, column in readings.items() if not np.isnan(column.values).all()}
    if not columns and notes:
        raise ValueError(f"{notes[0]} No readings are left. Give a file that has some.")
    if not columns:
        raise table.error(
            f'no column holds a quantity of the scenario. Name one as in series.csv, such as "{known[0]}".'
        )
    times = table.times(origin) if in_time else np.zeros(len(table.rows))
    if in_time and (times[0] < 0 or times[-1] <= 0):
        raise table.error(
            "the times must start at 0 or later, and go past 0. Count them from the start of the run."
        )
    clock = [table.header[index] for index in table.time_columns] if in_time else ["time_h"]
    return Measurements(times, columns, [title for title in others if title not in clock], notes)


def _readings(table: Table, name: str, index: int, dimension: int) -> Readings:
    quantity = _quantity(name, dimension)
    readings = read_column(table, index, quantity, has_keys=False)
    impossible = np.flatnonzero(readings.values < quantity.low)
    if impossible.size:
        line, cells = table.rows[impossible[0]]
        raise table.error(
            f'line {line}, column "{table.header[index]}": {cells[index]} is below absolute zero. '
            "If it is a code for a gap, leave the cell empty."
        )
    return readings


def _quantity(name: str, dimension: int) -> Quantity:
    unit = label(name.rsplit(".", 1)[-1]).unit_in(dimension)
    if unit == "°C":
        return Quantity(CELSIUS, low=-ZERO_CELSIUS)
    if name.endswith("relative_humidity"):
        return Quantity(FRACTION, low=0, high=1)
    return Quantity(unit.replace("²", "^2").replace("³", "^3").replace(" ", "*"))
