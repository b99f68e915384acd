"""A file of measurements, with the columns of series.csv."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.errors import suggest
from ...base.labels import label
from ...base.units import CELSIUS, in_unit
from ...readers.tables import Table, read_table


@dataclass(frozen=True)
class Measurements:
    times: Floats
    """Of each row, in s."""
    columns: dict[str, Floats]
    """NaN marks a gap."""
    ignored: list[str]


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
    columns = {name: _values(table, name, index, dimension) for name, index in places.items()}
    columns = {name: values for name, values in columns.items() if not np.isnan(values).all()}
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
    return Measurements(times, columns, [title for title in others if title not in clock])


def _values(table: Table, name: str, index: int, dimension: int) -> Floats:
    values = table.numbers(index)
    kind = label(name.rsplit(".", 1)[-1]).unit_in(dimension)
    unit = CELSIUS if kind == "°C" else kind.replace("²", "^2").replace("³", "^3").replace(" ", "*")
    try:
        values = in_unit(values, table.unit(index), unit)
    except ValueError as error:
        raise table.error(f'column "{table.header[index]}": {error}') from None
    coded = np.isin(values, (-999, -999.9, -9999, 9999)) | (
        (values < -273.15) & (quantity_of(name) == "temperature")
    )
    if coded.any():
        row = np.flatnonzero(coded)[0]
        raise table.error(
            f"line {table.rows[row][0]}: {values[row]:g} looks like a code for a gap. Leave the cell empty."
        )
    return values
