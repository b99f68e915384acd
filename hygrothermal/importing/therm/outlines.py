"""A model's polygons as sound shapes, and its outline with the segment on each piece. In mm."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import Floats, Ints
from ...readers.therm.model import Model, Point, Polygon, Segment
from .limits import require_few_crossings, require_few_neighbours
from .notes import Notes, listed, place
from .welding import TOLERANCE, welded

_HAIRLINE = 0.1  # THERM's own check flags points that are nearer


class Piece(NamedTuple):
    """A polygon, or a connected part of one. What was drawn as a keyhole has a hole."""

    polygon: Polygon
    shape: shapely.Polygon


class Edge(NamedTuple):
    """A straight piece of the outline."""

    ends: tuple[Point, Point]
    polygon: Polygon
    segment: Segment | None


class Section:
    def __init__(self, model: Model, notes: Notes) -> None:
        self.segments = model.segments
        self.pieces = sorted(_pieces(model, notes), key=lambda piece: -_filled(piece.shape).area)
        """In the order of painting: what lies in a hole comes after what is round it."""
        if not self.pieces:
            raise ValueError("no polygon of the model has an area. Draw it in THERM, and save it again.")
        self._shapes = shapely.STRtree([piece.shape for piece in self.pieces])
        self._sides, self._owners = _sides(self._shapes.geometries)
        self._lines = shapely.STRtree([shapely.LineString(segment.ends) for segment in self.segments])
        self._note_overlaps(notes)
        self.whole = shapely.union_all(self._shapes.geometries)
        parts = shapely.get_parts(self.whole)
        self.rings = [self._edges(ring) for ring in shapely.get_rings(parts)]
        _note_hairlines(parts, notes)

    def polygons_at(self, point: Floats) -> list[Polygon]:
        """Those whose sides touch a point, the nearest first; and of these, the one that is painted last."""
        spot = shapely.Point(point)
        near = self._sides.query(spot, "dwithin", 2 * TOLERANCE)
        owners = self._owners[near]
        order = np.lexsort((-owners, shapely.distance(self._sides.geometries[near], spot).round(6)))
        return list(dict.fromkeys(self.pieces[index].polygon for index in owners[order]))

    def _edges(self, ring: shapely.LinearRing) -> list[Edge]:
        return [
            Edge(ends, self.polygons_at(np.mean(ends, axis=0))[0], self._segment_on(ends))
            for ends in pairwise(ring.coords)
        ]

    def _segment_on(self, ends: tuple[Point, Point]) -> Segment | None:
        """A cavity at the outline has a segment of its own there, beside that of the boundary condition."""
        near = self._lines.query(shapely.Point(np.mean(ends, axis=0)), "dwithin", 2 * TOLERANCE)
        offsets = shapely.distance(self._lines.geometries[near][:, None], shapely.points(ends)).max(axis=1)
        ranked = [
            (max(offset, TOLERANCE), self.segments[index].condition.is_adiabatic, offset, index)
            for index, offset in zip(near, offsets, strict=True)
            if offset <= 2 * TOLERANCE
        ]
        return self.segments[min(ranked)[-1]] if ranked else None

    def _note_overlaps(self, notes: Notes) -> None:
        shapes, numbers, spot = self._shapes.geometries, [], None
        for index, shape in enumerate(shapes):
            later = [other for other in self._shapes.query(shape) if other > index]
            for other, common in zip(later, shapely.intersection(shape, shapes[later]), strict=True):
                if common.area > TOLERANCE**2:
                    numbers += [self.pieces[index].polygon.number, self.pieces[other].polygon.number]
                    spot = spot or common.representative_point().coords[0]
        if spot:
            notes.lacks(
                f"The hidden parts of the polygons {listed(numbers)}, which overlap, first near {place(spot)}. "
                "The smaller one is painted over the larger."
            )


def _pieces(model: Model, notes: Notes) -> list[Piece]:
    polygons = [polygon for polygon in model.polygons if polygon.part != "enclosure"]
    if len(polygons) < len(model.polygons):
        notes.lacks(
            "The polygons of the radiation enclosure, with the temperatures and emissivities of its walls."
        )
    if not polygons:
        return []
    ends = [end for segment in model.segments for end in segment.ends]
    require_few_neighbours(polygons, model.segments)
    rings = welded([polygon.corners for polygon in polygons], ends)
    require_few_crossings(rings)
    pieces, lost = [], []
    for polygon, ring in zip(polygons, rings, strict=True):
        shapes = _areas(ring)
        pieces += [Piece(polygon, shape) for shape in shapes]
        if not shapes:
            lost.append(polygon.number)
    if lost:
        notes.lacks(f"The polygons {listed(lost)}, which are thinner than {TOLERANCE} mm.")
    return pieces


def _sides(shapes: list[shapely.Polygon]) -> tuple[shapely.STRtree, Ints]:
    """Every side of the shapes, and the shape that each belongs to."""
    rings, owners = shapely.get_rings(shapes, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    (starts,) = np.nonzero(ring[1:] == ring[:-1])
    sides = shapely.linestrings(np.stack([corners[starts], corners[starts + 1]], axis=1))
    return shapely.STRtree(sides), owners[ring[starts]]


def _areas(ring: Floats) -> list[shapely.Polygon]:
    if len(ring) < 3:
        return []
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapely.Polygon(ring))))
    return [part for part in parts if part.area > 0]


def _filled(shape: shapely.Polygon) -> shapely.Polygon:
    return shapely.Polygon(shape.exterior)


def _note_hairlines(parts: list[shapely.Polygon], notes: Notes) -> None:
    """THERM joins no wider gap than the welding does, so these are open in its model too."""
    holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
    if thin := [hole for hole in holes if 2 * hole.area / hole.length < _HAIRLINE]:
        notes.draft.to_do.append(
            f"The polygons leave a hairline near {place(thin[0].representative_point().coords[0])}, which passes "
            "no heat. If it is not meant, close it, and remove its line from geometry.surfaces."
        )
    if len(parts) > 1:
        smallest = min(parts, key=lambda part: part.area)
        notes.draft.to_do.append(
            f"The polygons form {len(parts)} separate parts, one near "
            f"{place(smallest.representative_point().coords[0])}. If that is not meant, make them meet."
        )
