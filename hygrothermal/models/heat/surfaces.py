"""The forms of a surface that exchanges heat with its environment."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import ufl

from ...base.arrays import Floats, Ints
from ...base.parallel import largest
from ...climate.environments import Climate
from ...fem.space import Space
from ...physics import heat


class Film(NamedTuple):
    """Faces of an environment, each as its cell and its number in that cell."""

    faces: Ints
    factors: Floats | None = None
    """On the environment's heat transfer coefficient, for each face."""
    coefficient: float | None = None
    """In W/(m² K), for faces that exchange heat with the environment's air alone, and at a rate of their own."""


class Surface:
    """Collective. `radiates` is False where another part takes care of the long-wave exchange."""

    def __init__(self, space: Space, name: str, temperature: Any, films: list[Film]) -> None:
        self.name, self.radiates = name, True
        self._exposure = heat.Exposure(*(space.constant() for _ in heat.Exposure._fields))
        self._unevenness = space.constant(1.0)
        films = [part for film in films for part in _one_face_a_cell(space, film)]
        ds = space.ds_on([film.faces for film in films])
        gains, conductances = [], []
        for number, film in enumerate(films, 1):
            exposure = self._exposure_of(space, film)
            gains.append(heat.surface_gain(temperature, exposure) * space.test * ds(number))
            conductance = heat.surface_conductance(temperature, exposure)
            conductances.append(conductance * space.trial * space.test * ds(number))
        self.gain = space.local_vector(_sum(gains))
        self.conductance = space.mass(_sum(conductances))

    def expose(self, climate: Climate, time: float, evenly: bool) -> None:
        """`evenly` sets the faces' factors aside."""
        self._unevenness.value[...] = float(not evenly)
        for key, constant in self._exposure._asdict().items():
            constant.value[...] = climate.signal(self.name, key).at(time)
        if not self.radiates:
            self._exposure.emissivity.value[...] = 0.0

    def _exposure_of(self, space: Space, film: Film) -> heat.Exposure:
        if film.coefficient is not None:
            return heat.Exposure(self._exposure.temperature, space.constant(film.coefficient), 0.0, 0.0)
        if film.factors is None:
            return self._exposure
        by_cell = np.zeros(len(space.cell_nodes))
        by_cell[film.faces[:, 0]] = film.factors
        factor = 1 + self._unevenness * (space.per_cell(by_cell) - 1)
        coefficient = self._exposure.heat_transfer_coefficient * factor
        return self._exposure._replace(heat_transfer_coefficient=coefficient)


def _one_face_a_cell(space: Space, film: Film) -> list[Film]:
    """A form reads the factors from the cells, so a cell's second face goes into a second film."""
    if film.factors is None:
        return [film]
    order = np.argsort(film.faces[:, 0], kind="stable")
    faces, factors = film.faces[order], film.factors[order]
    turns = np.arange(len(faces)) - np.searchsorted(faces[:, 0], faces[:, 0])
    count = 1 + int(largest(space.comm, turns.max(initial=0)))
    return [Film(faces[turns == turn], factors[turns == turn]) for turn in range(count)]


def _sum(forms: list[ufl.Form]) -> ufl.Form:
    return sum(forms[1:], forms[0])
