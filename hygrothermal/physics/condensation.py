"""Heat, vapour and liquid water after Sidorov, Primkulov and Makarova (2025).

    rho c dT/dt = div(lambda(h) grad T) + L G        lambda = lambda_0 + lambda_1 h
        C dp/dt = div(k_v grad p)       [- G in the conserving form]
          dh/dt = div(k_f / rho grad h) + G          G = beta (p - p_ws(T)), and h >= 0

The heat equation's terms are those of `heat`.
"""

from __future__ import annotations

import numpy as np
import ufl
from ufl import Form, Measure
from ufl.core.expr import Expr

from ..base.arrays import Floats
from ..base.constants import HOUR

LATENT_HEAT = 595 * 4186.8  # J/kg: 595 kcal/kg
ATMOSPHERE = 101_325.0  # Pa


def saturation_pressure(temperature: Floats) -> Floats:
    """p_ws over liquid water by the Magnus formula, in Pa."""
    return 610.94 * np.exp(17.625 * temperature / (temperature + 243.04))


def saturation_slope(temperature: Floats) -> Floats:
    """d p_ws / dT, in Pa/K."""
    return saturation_pressure(temperature) * 17.625 * 243.04 / (temperature + 243.04) ** 2


def transfer_coefficient(air_speed: float, contact_area: float) -> float:
    """beta = Theta A 0.622 / p_atm with Theta = 25 + 19 v kg/(m2 h), in kg/(m3 s Pa)."""
    return (25 + 19 * air_speed) / HOUR * contact_area * 0.622 / ATMOSPHERE


def wet_conductivity(dry: Floats, per_water: Floats, water: Floats) -> Floats:
    """lambda_0 + lambda_1 h, in W/(m K)."""
    return dry + per_water * water


def diffusion(coefficient: Expr, field: Expr, test: Expr, dx: Measure) -> Form:
    """The gain div(k grad u) of vapour or of liquid water, integrated by parts."""
    return -ufl.dot(coefficient * ufl.grad(field), ufl.grad(test)) * dx
