"""Gathering faces into patches, whose size follows the width of the air before them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from .dividing import Division, connected_parts, divide
from .walls import Walls

_FINEST = {2: 1 / 16, 3: 1 / 10}  # the shortest that a patch need be, by the width of the air
_SPREAD = {2: 0.26, 3: 0.35}  # of any component of the normals in a patch: about 15 and 20 degrees
_USUAL_PATCHES = {2: 150, 3: 800}
_MOST_PATCHES = {2: 1500, 3: 3000}
_MOST_ENTRIES = 40_000_000  # of all matrices together
_FEWEST_PATCHES = 100  # that an enclosure may aim at, however many there are


class Allowance(NamedTuple):
    usual: int
    """About as many patches as are made, besides those that narrow gaps need."""
    most: int


def allowance_for(dimension: int, enclosure_count: int) -> Allowance:
    usual = _USUAL_PATCHES[dimension]
    if dimension == 3:
        usual = max(usual // math.isqrt(enclosure_count), _FEWEST_PATCHES)
    affordable = max(math.isqrt(_MOST_ENTRIES // enclosure_count), 2 * _FEWEST_PATCHES)
    most = min(_MOST_PATCHES[dimension], affordable)
    return Allowance(min(usual, most), most)


def bounded_widths(gaps: Floats, sizes: Floats) -> Floats:
    """The end of a slot counts as no wider than the rest, and the tip of a wedge as not endlessly narrow."""
    widths = np.minimum(gaps, 1.0)
    mean = float(np.average(widths, weights=sizes))
    return np.clip(widths, mean / 100, mean)


def gather(walls: Walls, widths: Floats, allowance: Allowance) -> tuple[Ints, Division]:
    """The patch of each face, and the cuts that parted them. All these faces radiate, in an enclosure 1 across."""
    dimension = walls.normals.shape[1]
    lengths, spread = _lengths(walls, widths, allowance), _SPREAD[dimension]
    while True:
        division = divide(walls, lengths, spread)
        count = int(division.groups.max()) + 1
        is_coarsest = lengths.min() > 1 and spread == 2 * _SPREAD[dimension]
        if count <= allowance.most:
            patches = connected_parts(walls.corners, division.groups)
            if patches.max() < allowance.most:
                return patches, division
            # Only on a rough wall do faces that do not touch have to share a patch.
            if count <= allowance.most // 2 or is_coarsest:
                return division.groups, division
        if is_coarsest or division.first_groups.max() >= allowance.most:
            raise InputError(
                "geometry",
                "the walls round a body of air face so many ways, or are of so many parts, that their radiation "
                f"needs more than the limit of {allowance.most:,} patches. Simplify the walls, or divide the air.",
            )
        lengths = lengths * (1.15 if count < 2 * allowance.most else 2)
        spread = min(1.1 * spread, 2 * _SPREAD[dimension])


def _lengths(walls: Walls, widths: Floats, allowance: Allowance) -> Floats:
    """That which each face wants for its patch: the same for all, but within bounds that the air's width sets."""
    dimension = walls.normals.shape[1]
    root = 1 / (dimension - 1)
    even = (walls.sizes.sum() / allowance.usual) ** root
    lengths = np.clip(even, _FINEST[dimension] * widths, widths)
    count = (walls.sizes / lengths ** (dimension - 1)).sum()
    return np.asarray(lengths * max(count / allowance.most / 2, 1) ** root)
