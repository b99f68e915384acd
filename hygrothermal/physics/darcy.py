"""Air that flows through materials by Darcy's law, and what it carries.

    v = -(k / eta) (grad p + (rho - rho_0) g up)        div v = 0        rho = rho_0 T_0 / T

p is the pressure over that in a column of air at T_0, 20 degrees Celsius. The density varies in the
gravity term alone. Air enters in its environment's state, and leaves in that of the surface.

Along a link, transport is fitted to the exact steady profile, which is an exponential (Scharfetter and
Gummel). So it has no wiggles at any Peclet number. The functions take NumPy arrays or UFL expressions.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import ufl

from ..base.constants import AIR_DENSITY, AIR_VISCOSITY, GRAVITY, ZERO_CELSIUS

_REFERENCE = 20.0 + ZERO_CELSIUS
# Half of a Peclet number is kept between these, where its hyperbolic tangent is neither 0 nor flat.
_SLOWEST, _FASTEST = 1e-6, 20.0
_TURNING = 1.5
TINY = 1e-60  # in place of a conductance of 0


class Functions(NamedTuple):
    tanh: Callable[[Any], Any]
    minimum: Callable[[Any, Any], Any]


OF_ARRAYS = Functions(np.tanh, np.minimum)
OF_FORMS = Functions(ufl.tanh, ufl.min_value)


def excess_weight(temperature: Any) -> Any:
    """(rho - rho_0) g in Pa/m, at a temperature in degrees Celsius."""
    return AIR_DENSITY * GRAVITY * (_REFERENCE / np.maximum(temperature + ZERO_CELSIUS, 1.0) - 1)


def weight_slope(temperature: Any) -> Any:
    """That of `excess_weight`, in Pa/(m K)."""
    return -AIR_DENSITY * GRAVITY * _REFERENCE / np.maximum(temperature + ZERO_CELSIUS, 1.0) ** 2


def pore_reynolds(speed: Any, permeability: Any) -> Any:
    """rho v sqrt(k) / eta. Darcy's law holds up to about 1."""
    return AIR_DENSITY * speed * permeability**0.5 / AIR_VISCOSITY


def carried(first: Any, second: Any, rate: Any, conductance: Any, use: Functions = OF_ARRAYS) -> Any:
    """What a stream adds to diffusion, from a link's first end to its second, where a potential has those values.

    `rate` is what the stream moves for each unit of the potential. With Pe its ratio to the link's conductance,
    that grows by the factor (Pe / 2) coth(Pe / 2). So does an obtuse cell's negative conductance while Pe is
    small. In a fast stream its gain turns positive, so that air takes the upwind value on any mesh.
    """
    size = abs(conductance) + TINY
    half = ((rate / 2) ** 2 + (_SLOWEST * size) ** 2) ** 0.5
    half_peclet = use.minimum(half / size, _FASTEST)
    sign = 1 + (conductance / size - 1) / (1 + (half_peclet / _TURNING) ** 6)
    return rate * (first + second) / 2 + sign * (half / use.tanh(half_peclet) - size) * (first - second)


def entering(inflow: Any) -> Any:
    """The part of a flow through a surface that goes in."""
    return (inflow + abs(inflow)) / 2


def brought(inflow: Any, ambient: Any, surface: Any) -> Any:
    """What a flow brings in through a surface, from what a cubic metre holds outside it and on it."""
    return entering(inflow) * ambient - entering(-inflow) * surface
