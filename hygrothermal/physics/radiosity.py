"""Long-wave exchange between grey, diffuse surfaces.

J_i = eps_i E_i + (1 - eps_i) G_i,    G_i = sum_j F_ij J_j,    E = sigma T^4

A surface absorbs eps G and emits eps E, so it gains eps (G - E) for each m2.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS


def emissive_power(temperature: Floats) -> Floats:
    """E = sigma T^4 in W/m2, for temperatures in °C."""
    return STEFAN_BOLTZMANN * np.square(np.square(temperature + ZERO_CELSIUS))  # far quicker than a power


def emissive_slope(temperature: Floats) -> Floats:
    """dE/dT in W/(m2 K)."""
    kelvin = temperature + ZERO_CELSIUS
    return 4 * STEFAN_BOLTZMANN * kelvin * kelvin * kelvin


def absorbed(exchange: Floats, sizes: Floats, emissivities: Floats) -> Floats:
    """What surface i absorbs after all reflections for each unit of E_j: Gebhart's factors times eps A.

    `exchange` is A_i F_ij. The result is symmetric, and in a closed enclosure a row sums to eps_i A_i.
    """
    reflected = exchange * (_reflectances(emissivities) / sizes)
    arriving = np.linalg.solve(np.eye(len(sizes)) - reflected, exchange * emissivities)
    taken = emissivities[:, None] * arriving
    return (taken + taken.T) / 2


class Origins(NamedTuple):
    """Weights on emissive powers, with a column for each surface."""

    emission: Floats
    """On its own."""
    surroundings: Floats
    """On that of the black surroundings which it sees."""


def origins(exchange: Floats, sizes: Floats, emissivities: Floats, weights: Floats) -> Origins:
    """Where the radiation comes from, after all reflections, that each row of `weights` sums as w_i G_i."""
    factors = exchange / sizes[:, None]
    reflectances = _reflectances(emissivities)
    arriving = np.linalg.solve((np.eye(len(sizes)) - factors * reflectances).T, weights.T).T
    return Origins(arriving @ factors * emissivities, arriving * (1 - factors.sum(axis=1)))


def _reflectances(emissivities: Floats) -> Floats:
    """Just short of 1 at most: a closed room whose walls only reflect has no one solution."""
    return np.minimum(1 - emissivities, 1 - 1e-13)
