"""The periodic response of a layered wall by transfer matrices (ISO 13786), and SP 50's estimate of it.

Side 1 is the inside, and layers are listed from there.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .half_space import HalfSpace


class Slab(NamedTuple):
    thickness: float
    conductivity: float
    heat_capacity: float

    @property
    def resistance(self) -> float:
        return self.thickness / self.conductivity

    def half_space(self, period: float) -> HalfSpace:
        return HalfSpace(self.conductivity, self.heat_capacity, period)


@dataclass(frozen=True)
class WallResponse:
    """The wall's matrix is exp(exponent) * matrix. Apart, the two never overflow, however thick the wall."""

    period: float
    matrix: np.ndarray
    exponent: complex
    turn: float
    """The argument of -matrix[0, 1], followed from layer to layer so that it loses no whole turn."""

    @property
    def inside_admittance(self) -> complex:
        return complex(-self.matrix[0, 0] / self.matrix[0, 1])

    @property
    def outside_admittance(self) -> complex:
        return complex(-self.matrix[1, 1] / self.matrix[0, 1])

    @property
    def transmittance(self) -> complex:
        """Y12: the flux into the room, per kelvin of swing outside."""
        return complex(-cmath.exp(-self.exponent) / self.matrix[0, 1])

    @property
    def lag(self) -> float:
        """By how long that flux follows the outside, in s. It may exceed the period."""
        return (self.exponent.imag + self.turn) * self.period / (2 * math.pi)

    @property
    def heat_capacities(self) -> tuple[float, float]:
        """The areal heat capacities of the inside and the outside, in J/(m2 K)."""
        inner, outer = (
            abs(y - self.transmittance) for y in (self.inside_admittance, self.outside_admittance)
        )
        return inner * self.period / (2 * math.pi), outer * self.period / (2 * math.pi)

    def time_shift(self, value: complex) -> float:
        """A phase as a time in s; positive where the flux leads."""
        return cmath.phase(value) * self.period / (2 * math.pi)


@dataclass(frozen=True)
class Wall:
    slabs: tuple[Slab, ...]
    inside_resistance: float = 0.13
    outside_resistance: float = 0.04

    @property
    def u_value(self) -> float:
        return 1 / (
            self.inside_resistance + sum(slab.resistance for slab in self.slabs) + self.outside_resistance
        )

    def response(self, period: float) -> WallResponse:
        matrix = np.array([[1, -self.inside_resistance], [0, 1]], dtype=complex)
        exponent, turn, last = 0j, 0.0, 1 + 0j
        for slab in (*self.slabs, None):
            if slab is None:
                factor = np.array([[1, -self.outside_resistance], [0, 1]])
            else:
                wave = (1 + 1j) / slab.half_space(period).penetration_depth
                sinh = -np.expm1(-2 * wave * slab.thickness) / 2  # over exp(k d), like the cosh
                stiffness = slab.conductivity * wave
                factor = np.array([[1 - sinh, -sinh / stiffness], [-stiffness * sinh, 1 - sinh]])
                exponent += wave * slab.thickness
            matrix = factor @ matrix
            size = np.abs(matrix).max()
            matrix, exponent = matrix / size, exponent + math.log(size)
            turn += cmath.phase(-matrix[0, 1] / last)
            last = -matrix[0, 1]
        return WallResponse(period, matrix, exponent, turn)

    def damping(self, period: float) -> float:
        """The outside air's swing over the inner surface's, exactly: |Z12| / R_si. It may be infinite."""
        response = self.response(period)
        with np.errstate(over="ignore", divide="ignore"):
            return float(
                np.exp(response.exponent.real) * np.abs(response.matrix[0, 1]) / self.inside_resistance
            )

    def sp50_damping(self, period: float) -> float:
        """The same by formula 6.4 of SP 50.13330, which adds moduli as if they were in phase."""
        if not self.inside_resistance:
            return math.inf
        absorbed, product, inertia = 1 / self.inside_resistance, 0.9, 0.0
        for slab in self.slabs:
            s, r, before = slab.half_space(period).heat_absorption, slab.resistance, absorbed
            absorbed = s if r * s >= 1 else (r * s**2 + before) / (1 + r * before)
            product *= (s + before) / (s + absorbed)
            inertia += r * s
        with np.errstate(over="ignore"):
            return float(product * np.exp(inertia / math.sqrt(2)) * (1 + absorbed * self.outside_resistance))

    def depth_of_inertia(self, inertia: float, period: float) -> float | None:
        """The depth from the inside at which the sum of D reaches `inertia`; None if it never does."""
        sums = np.cumsum(
            [0, *(slab.half_space(period).thermal_inertia(slab.thickness) for slab in self.slabs)]
        )
        depths = np.cumsum([0, *(slab.thickness for slab in self.slabs)])
        return float(np.interp(inertia, sums, depths)) if inertia <= sums[-1] else None
