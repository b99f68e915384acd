"""The polygons as painted regions."""

from __future__ import annotations

from typing import Any

import shapely

from ...readers.therm.model import Polygon
from .outlines import Section
from .surfaces import Stretch
from .welding import without_straight_corners


def regions(section: Section, names: dict[Polygon, str], stretches: list[Stretch]) -> list[dict[str, Any]]:
    """A region has no holes. What lies in one is painted over it, and an open one is painted with its air."""
    painted = []
    for polygon, shape in section.pieces:
        painted.append(_region(names[polygon], shape.exterior))
        for ring in shape.interiors:
            opening = shapely.Polygon(ring).difference(section.whole)
            if opening.area > 0:
                lining = min(stretches, key=lambda stretch: opening.distance(_middle(stretch)))
                painted.append(_region(lining.environment, ring))
    return painted


def _middle(stretch: Stretch) -> shapely.Point:
    return shapely.LineString(stretch.corners[:2]).centroid


def _region(fill: str, ring: shapely.LinearRing) -> dict[str, Any]:
    corners = list(shapely.normalize(ring).coords)  # from the leftmost corner, which is a true one
    return {"fill": fill, "polygon": without_straight_corners(corners)[:-1]}
