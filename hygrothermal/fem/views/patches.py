"""Gathering faces into patches, whose size follows the width of the air before them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from .dividing import Division, connected_parts, divide
from .walls import Walls

_FINEST = {2: 1 / 16, 3: 1 / 10}  # a patch's length by the width of the air, where that many are affordable
_SPREAD = {2: 0.26, 3: 0.35}  # of any component of the normals in a patch: about 15 and 20 degrees
_USUAL_PATCHES = {2: 150, 3: 800}
_MOST_PATCHES = {2: 1500, 3: 3000}
_MOST_ENTRIES = 40_000_000  # of all matrices together
_FEWEST_PATCHES = 100  # that an enclosure may aim at, however many there are


class Allowance(NamedTuple):
    usual: int
    """About as many patches as are made, unless they would then be longer than the air is wide."""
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
    share, division = _usual_division(walls, widths, allowance)
    spread = _SPREAD[dimension]
    while True:
        count = int(division.groups.max()) + 1
        is_coarsest = share * widths.min() > 1 and spread == 2 * _SPREAD[dimension]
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
        share *= 1.15 if count < 2 * allowance.most else 2
        spread = min(1.1 * spread, 2 * _SPREAD[dimension])
        division = divide(walls, share * widths, spread)


def _usual_division(walls: Walls, widths: Floats, allowance: Allowance) -> tuple[float, Division]:
    """The length of a patch by the width of the air, and the division for that."""
    dimension = walls.normals.shape[1]
    squares, root = float((walls.sizes / widths ** (dimension - 1)).sum()), 1 / (dimension - 1)
    share = max(_FINEST[dimension], min((squares / allowance.usual) ** root, 1.0))
    share = max(share, (squares / allowance.most / 2) ** root)
    division = divide(walls, share * widths, _SPREAD[dimension])
    # That estimate falls short where the width changes quickly along a wall.
    excess = float(division.groups.max() / allowance.usual)
    if excess < 1.5 or share >= 1:
        return share, division
    share = min(share * excess**root, 1.0)
    return share, divide(walls, share * widths, _SPREAD[dimension])
