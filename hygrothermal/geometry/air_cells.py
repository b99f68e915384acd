"""The cells of a tensor grid where air flows. A stream presses the whole fall of temperature against its exit."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from .blocks import EMPTY, Blocks, sides
from .sizing import Sizing

# The cell at a face of a permeable material, over their extent along the axis; and its rise with distance.
_AT_FACE, _SLOPE = 1 / 200, 0.04
_AT_TURN = (0, 0, 1.0, 2.5)  # by dimension: times coarser at a cut end, where rising air only turns


def sizes_in_air(blocks: Blocks, axis: int, sizing: Sizing, places: Floats) -> Floats | float:
    """The largest cell at each place, of which there is a row for each interval between planes."""
    air, planes, dimension = sizing.air, blocks.planes[axis], len(blocks.planes)
    if air is None:
        return np.inf
    fills = sides(blocks.fill, axis)
    below, above = (np.isin(fill, air.materials) for fill in fills)
    is_face = (below | above) & (fills[0] != fills[1])
    is_joint = (is_face & (fills[0] != EMPTY) & (fills[1] != EMPTY)).any(axis=1)
    is_permeable = above.any(axis=1)[:-1]
    ends = planes[is_face.any(axis=1)]
    if not len(ends):
        return np.inf
    graded = [(planes[is_joint], air.coarseness)]
    if air.rises and axis == dimension - 1:
        graded.append((ends, air.coarseness * _AT_TURN[dimension]))
    sizes = np.full(places.shape, np.inf)
    for faces, coarseness in graded:
        for face in faces:
            np.minimum(
                sizes, coarseness * (_AT_FACE * np.ptp(ends) + _SLOPE * np.abs(places - face)), out=sizes
            )
    return np.where(is_permeable[:, None], sizes, np.inf)
