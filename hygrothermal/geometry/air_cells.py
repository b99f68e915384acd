"""The cells of a tensor grid where air flows. A stream presses the whole fall of temperature against its exit."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from .blocks import EMPTY, Blocks, sides
from .sizing import Sizing

# The cell at a face of a permeable material, over their extent along the axis; and its rise with distance.
_AT_FACE, _SLOPE = 1 / 200, 0.04
_AT_TURN = (0, 0, 1.0, 2.5)  # by dimension: times coarser at a cut end, where rising air only turns
_IN_A_ROLL = (0, 0, 16, 8)  # by dimension: cells across one convection roll
_MOST_IN_ROLLS = 600  # cells across all rolls
_AT_EDGE = (0, 0, 1 / 8, 1 / 4)  # by dimension: the cell at a gap's edge, over the thinner part beside it


def sizes_at_edges(blocks: Blocks, axis: int, sizing: Sizing) -> Floats | float:
    """The largest cell at each plane. Where air squeezes past an edge, that decides how much of it flows."""
    if sizing.air is None:
        return np.inf
    fills, solids = sides(blocks.fill, axis), sides(blocks.solid, axis)
    below, above = (np.isin(fill, sizing.air.materials) for fill in fills)
    passes = (below & above) | ((below | above) & ~(solids[0] & solids[1]))
    is_stopped = (below != above) & solids[0] & solids[1]
    changes = below & above & (fills[0] != fills[1])
    is_edge = (passes.any(axis=1) & is_stopped.any(axis=1)) | (
        changes.any(axis=1) & (passes & ~changes).any(axis=1)
    )
    widths = np.concatenate([[np.inf], np.diff(blocks.planes[axis]), [np.inf]])
    thinner = np.minimum(widths[:-1], widths[1:])
    return np.where(
        is_edge, _AT_EDGE[len(blocks.planes)] * sizing.air.at_edges * sizing.air.coarseness * thinner, np.inf
    )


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
    sizes = np.full(places.shape, np.inf)
    if air.rises and axis < dimension - 1 and (height := _height(blocks, air.materials)) > air.overturns_from:
        sizes[:] = air.coarseness * max(height / _IN_A_ROLL[dimension], np.ptp(ends) / _MOST_IN_ROLLS)
    is_slab = all(len(along) == 2 for other, along in enumerate(blocks.planes) if other != axis)
    at_faces = air.coarseness * (1.0 if is_slab else air.in_details)
    graded = [(planes[is_joint], at_faces)]
    if air.rises and axis == dimension - 1:
        graded.append((ends, air.coarseness * air.in_details * _AT_TURN[dimension]))
    for faces, coarseness in graded:
        for face in faces:
            np.minimum(
                sizes, coarseness * (_AT_FACE * np.ptp(ends) + _SLOPE * np.abs(places - face)), out=sizes
            )
    return np.where(is_permeable[:, None], sizes, np.inf)


def _height(blocks: Blocks, materials: list[int]) -> float:
    """That of the tallest column of these materials, all its pieces together."""
    inside = np.isin(blocks.fill, materials)[..., 1:-1]
    return float((inside @ np.diff(blocks.planes[-1])).max())
