"""How far a buoyant flow is followed, and how thin its boundary layers then are.

Ra = g beta dT L^3 / (nu a), with the body's width L and the span dT of the temperatures in it.
"""

from __future__ import annotations

from typing import NamedTuple


class Range(NamedTuple):
    """The highest Rayleigh numbers."""

    compact: float
    on_height: float
    """Formed with the height. Beyond it the boundary layers of a taller body start to wave."""
    slot: float
    """A tall slot is followed at least this far: in 2D, into its row of rolls, which later start to swing."""
    from_below: float


RANGES = {2: Range(2e6, 1e8, 1.2e4, 1.2e5), 3: Range(1.2e5, 1e7, 5e3, 2.2e4)}
"""By dimension."""
_PRANDTL = 0.69  # the least for which they hold. Below it, inertia upsets the flow at the same Grashof number


def most_rayleigh(
    dimension: int, tallness: float, prandtl: float = 1.0, is_heated_from_below: bool = False
) -> float:
    """`tallness` is the height over the width."""
    known = RANGES[dimension]
    most = min(known.compact, max(known.on_height / tallness**3, known.slot))
    if is_heated_from_below:
        most = min(most, known.from_below)
    return most * min(prandtl / _PRANDTL, 1.0)


def boundary_layer(width: float, height: float, rayleigh: float) -> float:
    """The scale H Ra_H^(-1/4) of the layer on an upright wall, in the unit of the lengths."""
    return width * (height / width / rayleigh) ** 0.25
