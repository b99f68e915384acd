"""The gaps of a glazing by EN 673, as recalled.

h_s = 4 sigma T^3 / (1/eps_1 + 1/eps_2 - 1) + Nu lambda / s,    Nu = max(1, A Ra^n)

The standard declares its values for T = 283 K, and for 15 K across all the gaps together.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.constants import GRAVITY, STEFAN_BOLTZMANN
from ..scenario.cavities import GasGap
from .cavities import exchange_factor

_MEAN = 283.0  # K
_ACROSS = 15.0  # K
_ROUNDS = 30  # of sharing it out; each gains a digit or so
_TILTS, _FACTORS, _EXPONENTS = (0, 45, 90), (0.16, 0.10, 0.035), (0.28, 0.31, 0.38)


class Gas(NamedTuple):
    """At 10 °C, in SI units."""

    density: float
    viscosity: float
    conductivity: float
    specific_heat: float


_GASES = {
    "air": Gas(1.232, 1.761e-5, 0.02496, 1008),
    "argon": Gas(1.699, 2.164e-5, 0.01684, 519),
    "krypton": Gas(3.56, 2.34e-5, 0.0090, 245),
    "xenon": Gas(5.689, 2.226e-5, 0.00529, 161),
}


class Gap(NamedTuple):
    filling: GasGap
    thickness: float
    """In m."""
    emissivities: tuple[float, float]
    """Of its two walls, before any coating."""


def gap_conductivities(gaps: list[Gap]) -> list[float]:
    """h_s s in W/(m K), for the gaps of one glazing. Each takes a share of the 15 K by its resistance."""
    resistances = np.ones(len(gaps))
    for _ in range(_ROUNDS):
        differences = _ACROSS * resistances / resistances.sum()
        resistances = 1 / np.array([_conductance(*both) for both in zip(gaps, differences, strict=True)])
    return [gap.thickness / float(resistance) for gap, resistance in zip(gaps, resistances, strict=True)]


def _conductance(gap: Gap, difference: float) -> float:
    lower, higher = sorted(gap.emissivities)
    radiative = 4 * STEFAN_BOLTZMANN * _MEAN**3 * exchange_factor(gap.filling.coating or lower, higher)
    shares = gap.filling.shares
    gas = Gas(*np.array(list(shares.values())) @ np.array([_GASES[name] for name in shares]))
    buoyancy = GRAVITY * difference / _MEAN * gas.density**2 * gap.thickness**3
    rayleigh = buoyancy * gas.specific_heat / (gas.viscosity * gas.conductivity)
    return radiative + _nusselt(rayleigh, gap.filling.tilt) * gas.conductivity / gap.thickness


def _nusselt(rayleigh: float, tilt: float) -> float:
    """Linear in the tilt between the standard's angles. With heat flowing straight down, it is 1."""
    at_angles = [max(1.0, a * rayleigh**n) for a, n in zip(_FACTORS, _EXPONENTS, strict=True)]
    return float(np.interp(tilt, (*_TILTS, 180), (*at_angles, 1.0)))
