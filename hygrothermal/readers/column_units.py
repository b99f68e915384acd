"""The unit of a column, from its title, the rows under that, and its cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.units import CELSIUS, RAIN, converts, same_unit
from .title_units import (
    free_units,
    is_plain_unit,
    is_scaled,
    letter_is_unit,
    likely_units,
    lone_letter,
    names_temperature,
    set_off_unit,
)

# Units that do not convert to these, but are no labels either.
_NEAR_MISSES = {RAIN: ("mm", "inch", "inches"), "W/m^2": ("kw", "wh", "kwh", "btu")}
_LEAST_KELVIN = 150.0  # no air is colder, and no room hotter in degC


@dataclass(frozen=True)
class ColumnLabels:
    title: str
    captions: list[str]
    """Its cells in the header rows."""
    in_cells: list[str]
    """The units after its numbers."""
    header: list[str]
    """The titles of all columns."""

    @property
    def is_scaled(self) -> bool:
        """Whether the values are said to be in tenths or the like."""
        return any(map(is_scaled, (self.title, *self.captions)))


def clear_units(labels: ColumnLabels, wanted: str | None = None) -> list[str]:
    """The different units that the file states, for a quantity in the unit `wanted`."""
    found = list(labels.in_cells)
    for text in dict.fromkeys((labels.title, *labels.captions)):
        if unit := set_off_unit(text):
            found.append(unit)
        elif text in labels.captions[1:] and is_plain_unit(text):
            found.append(text)
        else:
            found += free_units(text)
    if not found and wanted not in (None, CELSIUS):
        words = (word if converts(word, wanted) else word.lower() for word in likely_units(labels.title))
        found = [word for word in words if word in _NEAR_MISSES.get(wanted, ()) or converts(word, wanted)]
    found = [unit for unit in found if unit.strip("-")] or found
    return [
        unit for place, unit in enumerate(found) if not any(same_unit(unit, other) for other in found[:place])
    ]


def find_unit(labels: ColumnLabels, values: Floats, wanted: str | None = None) -> str:
    """Empty if there is none. Raises LookupError, with the cause, where the file leaves a doubt."""
    units = clear_units(labels, wanted)
    if labels.is_scaled:
        raise LookupError("its values seem to be scaled, as to tenths. Rescale them in the file.")
    if len(units) > 1:
        raise LookupError(f'it has both "{units[0]}" and "{units[1]}" as its unit.')
    if units:
        return units[0]
    if wanted != CELSIUS and not (wanted is None and names_temperature(labels.title)):
        return ""
    letter = lone_letter(labels.title)
    if letter == "F" and not letter_is_unit(labels.title, labels.header):
        raise LookupError('the "F" may mean Fahrenheit, or be the label of a sensor.')
    if letter == "K":  # codes for gaps lie outside these bounds
        usual = values[(values > -90) & (values < 900)]
        return "K" if usual.size and np.median(usual) > _LEAST_KELVIN else ""
    return "F" if letter == "F" else ""
