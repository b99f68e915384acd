"""The rule that sums over the directions of space."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ...base.arrays import Floats


@cache
def upward_directions(about: int) -> tuple[Floats, Floats]:
    """About that many unit vectors that point up, and their solid angles over pi.

    Each octant has rings of Gauss points, and is the mirror image of the next. So walls along the axes
    sum to 1 within rounding, and mirrors along the axes keep reciprocity.
    """
    ring_count = round(math.sqrt(about * math.pi / 8))
    rows = []
    for tilt, tilt_weight in zip(*_gauss(ring_count), strict=True):
        turns, weights = _gauss(math.ceil(ring_count * math.sin(tilt)) + 1)
        x, y, z = math.sin(tilt) * np.cos(turns), math.sin(tilt) * np.sin(turns), math.cos(tilt) + 0 * turns
        rows.append(np.column_stack([x, y, z, weights * tilt_weight * math.sin(tilt) / math.pi]))
    octant = np.concatenate(rows)
    rule = np.concatenate([octant * [x, y, 1, 1] for x in (1, -1) for y in (1, -1)])
    return rule[:, :3], rule[:, 3]


def _gauss(count: int) -> tuple[Floats, Floats]:
    """On a right angle."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) * math.pi / 4, weights * math.pi / 4
