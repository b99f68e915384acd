"""A thick body under a periodic heat flux, after Panferov and Panferov (2015), corrected."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.constants import DAY


@dataclass(frozen=True)
class HalfSpace:
    conductivity: float
    heat_capacity: float
    """Density times specific heat, in J/(m3 K)."""
    period: float = DAY

    @property
    def heat_absorption(self) -> float:
        """S = sqrt(omega lambda rho c), in W/(m2 K)."""
        return math.sqrt(2 * math.pi / self.period * self.conductivity * self.heat_capacity)

    @property
    def penetration_depth(self) -> float:
        """sqrt(2 a / omega): the depth at which a swing has fallen by the factor e."""
        return math.sqrt(2) * self.conductivity / self.heat_absorption

    def transfer(self, depth: Any) -> Any:
        """W = exp(-x sqrt(j omega / a)) / (S sqrt j): temperature at a depth, per flux at the surface."""
        return np.exp(-(1 + 1j) * np.asarray(depth) / self.penetration_depth) / (
            self.heat_absorption * np.sqrt(1j)
        )

    def thermal_inertia(self, thickness: float) -> float:
        """D = R S."""
        return thickness / self.conductivity * self.heat_absorption

    def damping_depth(self, ratio: float = 2.0) -> float:
        """The depth at which a swing is `ratio` times smaller. There D = sqrt(2) ln(ratio)."""
        return self.penetration_depth * math.log(ratio)

    def paper_damping_depth(self, ratio: float = 2.0) -> float:
        """The paper's value, D = ln(ratio). It takes the real part of sqrt j as 1, so it is short by sqrt 2."""
        return self.damping_depth(ratio) / math.sqrt(2)
