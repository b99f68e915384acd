"""Steady fields round a pipe or in a cable, and the form coefficients that carry them to a rectangle."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

PAPER_COEFFICIENTS = (1.031, 1.043)
"""k_in and k_ex for the square, from the Odessa academy's bulletin 62 (2016)."""


def rod_temperature(
    radius: Any, outer_radius: float, source: float, conductivity: float, surface: float
) -> Any:
    """T = T_s + w (R^2 - r^2) / (4 lambda)."""
    return surface + source * (outer_radius**2 - np.square(radius)) / (4 * conductivity)


@dataclass(frozen=True)
class Annulus:
    """For a rectangle, the outer radius is the distance from the pipe's centre to the nearest side."""

    inner_radius: float
    outer_radius: float
    inner_temperature: float
    outer_temperature: float

    @property
    def shape_factor(self) -> float:
        """Q / (lambda dT) of the round annulus, per length."""
        return 2 * math.pi / math.log(self.outer_radius / self.inner_radius)

    def temperature(self, radius: Any) -> Any:
        """The logarithmic law."""
        return self.formula_7(radius, 1.0, 1.0)

    def formula_7(self, radius: Any, k_in: float, k_ex: float) -> Any:
        """T = T_in - N ln(r / (k_in r_in))."""
        return self.inner_temperature - self._slope(k_in, k_ex) * np.log(radius / (k_in * self.inner_radius))

    def formula_11(self, radius: Any, k_in: float, k_ex: float) -> Any:
        """Formula 7 with an effective distributed source: less N (r / r_ex)^2 ln k_ex."""
        source = np.square(radius / self.outer_radius) * math.log(k_ex)
        return self.formula_7(radius, k_in, k_ex) - self._slope(k_in, k_ex) * source

    def _slope(self, k_in: float, k_ex: float) -> float:
        """N = (T_in - T_ex) / ln(k_ex r_ex / (k_in r_in))."""
        ratio = k_ex * self.outer_radius / (k_in * self.inner_radius)
        return (self.inner_temperature - self.outer_temperature) / math.log(ratio)
