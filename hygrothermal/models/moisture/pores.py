"""The state of the materials at every site, looked up from their tables."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats, Ints
from ...physics import porous
from ...physics.en15026 import Pores, saturation_pressure

# The rows of a state: the parts of Pores in their order, then water content and humidity.
TEMPERATURE, PRESSURE, POTENTIAL, CONDUCTIVITY, PERMEABILITY, MOBILITY, WATER, HUMIDITY = range(8)
FORM_ROWS = len(Pores._fields)
_LAST = len(porous.WETNESS) - 2


class PoreTables:
    """Linear interpolation in the wetness, whose slopes are then the exact derivatives."""

    def __init__(self, laws: list[porous.PorousLaws], materials: Ints) -> None:
        ones = np.ones(len(porous.WETNESS))
        columns = [
            (
                law.liquid_potential,
                law.conductivity,
                law.vapour_permeability,
                ones,
                law.water_content,
                porous.HUMIDITY,
            )
            for law in laws
        ]
        values = np.concatenate(columns, axis=1)
        slopes = np.diff(values, append=0.0) / porous.STEP
        self._table = np.concatenate([values, slopes]).T.copy()
        self._monotonic = self._table[:, [4, 5, 0, 10, 11, 6]].copy()
        self._first = materials * len(ones)
        self.state, self.slopes = np.zeros((2, 8, len(materials)))
        """After `update`: each quantity at each site, and its derivative by the wetness."""
        self._warming = None
        if any(law.warming is not None for law in laws):
            shape = (len(ones[:: porous.COARSE]), len(porous.TEMPERATURES), 2)
            self._warming = np.array([np.ones(shape) if law.warming is None else law.warming for law in laws])
            self._materials = materials

    def update(self, temperature: Floats, wetness: Floats) -> None:
        state = self.state
        place = (wetness - porous.WETNESS[0]) * (1 / porous.STEP)
        row = np.minimum(place.astype(np.intp), _LAST)
        found = self._table.take(row + self._first, axis=0, mode="clip").T
        self.slopes[POTENTIAL:] = found[6:]
        np.multiply(self.slopes[POTENTIAL:], (place - row) * porous.STEP, out=state[POTENTIAL:])
        state[POTENTIAL:] += found[:6]
        state[TEMPERATURE] = temperature
        self.saturation = saturation_pressure(temperature)
        np.multiply(state[HUMIDITY], self.saturation, out=state[PRESSURE])
        if self._warming is not None:
            vapour, state[MOBILITY] = self._warmed(temperature, place / porous.COARSE)
            state[PERMEABILITY] *= vapour
            self.slopes[PERMEABILITY] *= vapour

    def along(self, sites: Ints, wetness: Floats) -> Floats:
        """The water content, humidity and liquid potential at a row of wetnesses for each of some sites."""
        place = (wetness - porous.WETNESS[0]) * (1 / porous.STEP)
        row = np.minimum(place.astype(np.intp), _LAST)
        found = self._monotonic.take(row + self._first[sites, None], axis=0, mode="clip")
        return found[..., :3] + found[..., 3:] * ((place - row) * porous.STEP)[..., None]

    def _warmed(self, temperature: Floats, place: Floats) -> Floats:
        assert self._warming is not None
        _, rows, columns, _ = self._warming.shape
        grid = porous.TEMPERATURES
        across = np.minimum(np.maximum((temperature - grid[0]) / (grid[1] - grid[0]), 0), columns - 1.000001)
        place = np.minimum(place, rows - 1.000001)
        row, column = place.astype(np.intp), across.astype(np.intp)
        corner = (self._materials * rows + row) * columns + column
        corners = self._warming.reshape(-1, 2).take(
            corner + [[0], [1], [columns], [columns + 1]], axis=0, mode="clip"
        )
        lines = corners[::2] + (corners[1::2] - corners[::2]) * (across - column)[:, None]
        return (lines[0] + (lines[1] - lines[0]) * (place - row)[:, None]).T
