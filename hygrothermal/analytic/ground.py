"""A slab on the ground, by ISO 13370."""

from __future__ import annotations

import math


def equivalent_thickness(wall_thickness: float, conductivity: float, resistance: float) -> float:
    """dt = w + lambda (Rsi + Rf + Rse), in m. `resistance` is the sum of the three, in m² K/W."""
    return wall_thickness + conductivity * resistance


def slab_u_value(width: float, thickness: float, conductivity: float) -> float:
    """U in W/(m² K), from the characteristic dimension B' and the equivalent thickness dt, both in m.

    U = 2 lambda / (pi B' + dt) ln(pi B' / dt + 1) while dt < B', and lambda / (0.457 B' + dt) from there on.
    """
    if thickness < width:
        return 2 * conductivity / (math.pi * width + thickness) * math.log(math.pi * width / thickness + 1)
    return conductivity / (0.457 * width + thickness)
