"""Refusing a tangle of polygons before it is sorted out, which takes the square of its size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats
from ...readers.therm.model import Polygon, Segment
from .welding import TOLERANCE

MAX_NEAR_SIDES = 1_000_000
MAX_NEAR_POLYGONS = 100_000
MAX_CROSSINGS = 1000
_CHUNK = 100
_CURE = "which is the limit. In THERM, simplify the model and remove what overlaps."


def require_few_neighbours(polygons: list[Polygon], segments: list[Segment]) -> None:
    """Things are near if the boxes round them meet."""
    sides = np.concatenate(
        [_sides([p.corners for p in polygons]), np.reshape([s.ends for s in segments], (-1, 2, 2))]
    )
    boxes = shapely.box(*(sides.min(axis=1) - TOLERANCE).T, *(sides.max(axis=1) + TOLERANCE).T)
    if _has_more_pairs(boxes, MAX_NEAR_SIDES):
        raise ValueError(f"over {MAX_NEAR_SIDES:,} pairs of sides lie near each other, {_CURE}")
    if _has_more_pairs([shapely.LineString(polygon.corners) for polygon in polygons], MAX_NEAR_POLYGONS):
        raise ValueError(f"over {MAX_NEAR_POLYGONS:,} pairs of polygons lie near each other, {_CURE}")


def require_few_crossings(rings: list[Floats]) -> None:
    if _has_more_pairs(shapely.linestrings(_sides(rings)), MAX_CROSSINGS, "crosses"):
        raise ValueError(f"the polygons' sides cross over {MAX_CROSSINGS:,} times, {_CURE}")


def _sides(rings: Sequence[Any]) -> Floats:
    return np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])


def _has_more_pairs(shapes: Sequence[Any], limit: int, predicate: str | None = None) -> bool:
    tree, count = shapely.STRtree(shapes), 0
    for start in range(0, len(shapes), _CHUNK):
        first, second = tree.query(shapes[start : start + _CHUNK], predicate)
        count += int(np.count_nonzero(start + first < second))
        if count > limit:
            return True
    return False
