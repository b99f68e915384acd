"""A logged column as the readings of one quantity: in its unit, in its range, and with its gaps."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.constants import HOUR
from ..base.units import CELSIUS, FRACTION, RAIN, converts, in_unit, same_unit
from .column_units import clear_units, find_unit
from .gaps import find_codes, find_outliers, like_codes, usual_step
from .tables import Table
from .title_units import free_units, lone_letter

_RAIN_AMOUNT = re.compile(r"(?i)mm|l/m\^?[2²]|kg/m\^?[2²]|in|inch(es)?")


@dataclass(frozen=True)
class Quantity:
    """What a column is read as."""

    unit: str
    low: float = -math.inf
    high: float = math.inf

    @property
    def is_fraction(self) -> bool:
        return (self.unit, self.low, self.high) == (FRACTION, 0, 1)

    @property
    def tolerated(self) -> tuple[float, float]:
        """The range, widened by what a sound sensor may be off."""
        if self.is_fraction:
            return -0.05, 1.1 + 1e-9
        return (-1 / HOUR if self.unit == RAIN else self.low), self.high

    @property
    def kind(self) -> str:
        if self.is_fraction:
            return "fraction"
        return {CELSIUS: "temperature", "W/m^2": "flux"}.get(self.unit, "other")


@dataclass(frozen=True)
class Readings:
    values: Floats
    """NaN marks a gap."""
    empty: Flags
    """The gaps that were neither an error nor a code."""
    notes: list[str]


def read_column(
    table: Table,
    index: int,
    quantity: Quantity,
    unit: str | None = None,
    codes: Sequence[float] | None = None,
    has_keys: bool = True,
) -> Readings:
    """`unit` and `codes` are the user's, who can give them if `has_keys`. Raises ValueError."""
    column, where = table.column(index), f'column "{table.header[index]}"'
    if unit:
        notes = list(_overruled(table, index, quantity, unit))
    else:
        unit = _stated_unit(table, index, quantity, has_keys)
        notes = list(_unit_doubts(table, index, quantity, unit, has_keys))
    try:
        values = in_unit(column.values, unit, quantity.unit)
    except ValueError as error:
        raise table.error(f"{where}: {error}") from None
    if column.failed.any():
        line, cells = table.rows[int(column.failed.argmax())]
        count = _counted(column.failed, "cell")
        notes.append(f'errors such as "{cells[index]}" were taken as gaps: {count}, from line {line}.')
    low, high = quantity.tolerated

    def is_possible(code: float) -> bool:
        return bool(low <= in_unit(np.array([code]), unit, quantity.unit)[0] <= high)

    for code in find_codes(column.values, is_possible, quantity.kind) if codes is None else codes:
        if (coded := column.values == code).any():
            values[coded] = np.nan
            line = table.rows[int(coded.argmax())][0]
            may_be_real = is_possible(code) and not (quantity.unit == CELSIUS and code < 0)
            doubt = (
                " If it is a reading, add missing = []." if has_keys and codes is None and may_be_real else ""
            )
            notes.append(
                f"{code:.10g} was taken as a code for a gap: {_counted(coded, 'cell')}, from line {line}.{doubt}"
            )
    if codes is None and quantity.unit == CELSIUS:
        notes += _outliers(table, index, values, has_keys)
    notes += _cap(table, index, values, quantity, unit, has_keys)
    notes = [f"{table.path.name}: {note}" for note in (*table.notes, *(f"{where}: {note}" for note in notes))]
    return Readings(values, np.isnan(column.values) & ~column.failed, notes)


def _counted(chosen: Flags, thing: str) -> str:
    return f"{chosen.sum():,} {thing}s" if chosen.sum() > 1 else f"1 {thing}"


def _how_to_say(unit: str, has_keys: bool) -> str:
    return f'add unit = "{unit}"' if has_keys else f'end the title with "[{unit}]"'


def _stated_unit(table: Table, index: int, quantity: Quantity, has_keys: bool) -> str:
    """The unit that the file gives, or that a humidity's values leave no doubt about."""
    labels, values = table.labels(index), table.column(index).values
    where = f'column "{labels.title}"'
    _require_one_unit_in_cells(table, index)
    try:
        unit = find_unit(labels, values, quantity.unit)
    except LookupError as error:
        cure = f"To say which unit it is in, {_how_to_say('...', has_keys)}."
        if labels.is_scaled:
            cure = "Then take the scale out of the title."
        elif quantity.unit == CELSIUS and not clear_units(labels):
            cure = f"For Fahrenheit, {_how_to_say('degF', has_keys)}; for Celsius, {_how_to_say('degC', has_keys)}."
        raise table.error(f"{where}: {error.args[0]} {cure}") from None
    if quantity.unit == RAIN and _RAIN_AMOUNT.fullmatch(unit):
        rate = f"{'in' if unit.lower().startswith('in') else 'mm'}/{usual_step(table.times()) / 60:g}min"
        raise table.error(
            f'{where}: "{unit}" is an amount of rain, not a rate. If each row has what fell since the row '
            f'before, and is no running total, add unit = "{rate}" and interpolation = "next".'
        )
    is_mixing_ratio = quantity.is_fraction and "g/kg" in unit
    if is_mixing_ratio or not converts(unit, quantity.unit):
        kind = "temperature" if quantity.unit == CELSIUS else f"what is measured in {quantity.unit or '%'}"
        raise table.error(
            f'{where}: "{unit}" is not a unit of {kind}. Name another column. '
            f"Or, if that is only a label, {_how_to_say('...', has_keys)} with the column's true unit."
        )
    if quantity.is_fraction and not unit.strip("-"):
        usual = values[~like_codes(values) & ~np.isnan(values)]
        usual = usual if usual.size else values[(values > 0) & (values <= 100)]
        return "%" if usual.size and np.median(usual) > 5 else ""
    return unit


def _require_one_unit_in_cells(table: Table, index: int) -> None:
    units = table.column(index).units
    others = [unit for unit in units if not same_unit(unit, units[0])]
    if others:
        raise table.error(
            f'column "{table.header[index]}": some cells are in {units[0]} and some in {others[0]}. '
            "Export it in one unit."
        )


def _overruled(table: Table, index: int, quantity: Quantity, unit: str) -> Iterator[str]:
    _require_one_unit_in_cells(table, index)
    labels = table.labels(index)
    if labels.is_scaled:
        yield f'the title speaks of a scale, but the values were read as plain "{unit}".'
    for stated in clear_units(labels, quantity.unit):
        is_amount = quantity.unit == RAIN and _RAIN_AMOUNT.fullmatch(stated)
        if stated.strip("-") and not is_amount and not same_unit(stated, unit, quantity.unit):
            yield f'the file says "{stated}", but it was read in "{unit}", as the key unit says.'


def _unit_doubts(table: Table, index: int, quantity: Quantity, unit: str, has_keys: bool) -> Iterator[str]:
    values = table.column(index).values
    if quantity.unit == CELSIUS and not unit:
        settle = f"If that is right, {_how_to_say('degC', has_keys)}."
        letter = lone_letter(table.header[index])
        above = [found for found in free_units(table.preamble) if converts(found, CELSIUS)]
        if letter == "K":
            yield f'its values are too low for kelvin, so "K" was taken as a label, and they as °C. {settle}'
        elif not letter and above and not any(same_unit(found, CELSIUS) for found in above):
            yield f'it was read in °C, though the lines above the titles mention "{above[0]}". {settle}'
    if quantity.is_fraction and same_unit(unit, "%"):
        usual = values[(values > 0) & ~like_codes(values)]
        if usual.size and usual.max() <= 1.1:
            yield f"it was read in %, but stays under 1.1 %. If it holds fractions, {_how_to_say('-', has_keys)}."


def _outliers(table: Table, index: int, values: Floats, has_keys: bool) -> list[str]:
    """Temperatures that are no known code, but stand far from all the rest."""
    far = find_outliers(values)
    if not far.any():
        return []
    row = int(far.argmax())
    written = table.column(index).values[row]
    cure = f"add missing = [{written:g}]; if not, missing = []" if has_keys else "leave its cells empty"
    return [
        f"{written:g} in line {table.rows[row][0]} is far from the other readings, and was used: "
        f"{_counted(far, 'such cell')}. If it marks a gap, {cure}."
    ]


def _cap(
    table: Table, index: int, values: Floats, quantity: Quantity, unit: str, has_keys: bool
) -> list[str]:
    """Move readings that are a little out of range to its ends. Refuse a fraction that is far out."""
    (least, most), written, notes = quantity.tolerated, table.column(index).values, []
    if quantity.is_fraction and (far := (values < least) | (values > most)).any():
        row = int(far.argmax())
        span = "0 to 100 %. Correct it, or leave the cell empty."
        if not unit.strip("-"):
            span = f"0 to 1. If the whole column is in percent, {_how_to_say('%', has_keys)}; if not, correct it."
        raise table.error(
            f'line {table.rows[row][0]}, column "{table.header[index]}": {written[row]:g} is far outside {span}'
        )
    for limit, off in (
        (quantity.high, (values > quantity.high) & (values <= most)),
        (quantity.low, (values < quantity.low) & (values >= least)),
    ):
        if off.any():
            row = int(np.where(off, np.abs(values - limit), 0).argmax())
            furthest = f"{written[row]:g} {unit}".strip()
            notes.append(
                f"readings out of range were capped at {'100 %' if limit else '0'}: {_counted(off, 'cell')}, "
                f"the furthest being {furthest} in line {table.rows[row][0]}."
            )
            values[off] = limit
    return notes
