"""How many directions are summed over, and which."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ...base.arrays import Floats

_GOLDEN = (3 - math.sqrt(5)) / 2
_OCTANTS = (1597, 987, 610, 377)  # Fibonacci numbers, for which the lattice is most even
_BEAMS = 1_000_000  # are always afforded
_CROWDED = {4000: 144, 2000: 233}  # directions in an octant, past so many beams in each


def plane_direction_count(width: float, has_mirrors: bool) -> int:
    """In half a turn. The more slender the air, by its mean width over its size, the more it takes to see along it."""
    if has_mirrors:
        return 1024
    return 4 * int(np.clip(16 / width, 96, 512))


def octant_count(beams: float) -> int:
    """The count of directions in an octant, if each takes so many beams."""
    for most, count in _CROWDED.items():
        if beams > most:
            return count
    return next((count for count in _OCTANTS if 4 * count * beams <= _BEAMS), _OCTANTS[-1])


@cache
def upward_directions(count: int) -> tuple[Floats, Floats]:
    """Unit vectors that point up, `count` in each octant, and their solid angles over pi.

    An octant has a golden lattice, folded at its sides, and is the mirror image of the next. So mirrors
    along the axes keep reciprocity. The weights differ just enough for walls along the axes to sum to 1.
    """
    steps = np.arange(count) + 0.5
    heights = steps / count
    turns = math.pi / 2 * (1 - np.abs(2 * (steps * _GOLDEN % 1) - 1))
    radii = np.sqrt(1 - heights**2)
    octant = np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])
    moments = np.vstack([octant.T, np.ones(count)])
    weights = moments.T @ np.linalg.solve(moments @ moments.T, [0.25, 0.25, 0.25, 0.5])
    return np.concatenate([octant * [x, y, 1] for x in (1, -1) for y in (1, -1)]), np.tile(weights, 4)
