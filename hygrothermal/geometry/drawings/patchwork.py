"""The plane cut into faces that share their sides exactly."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from ...base.arrays import Flags, Floats, Ints
from .planar import faces_of, is_thin, noded

OUTSIDE = -1
RIPPLE = 2
"""In welds: how a side may waver where two outlines run together, and only some of their points are welded."""
_SHARP = np.cos(np.radians(20))


class Patchwork:
    """Each side is listed once for each of its faces, and has that face on its left."""

    def __init__(self, faces: list[Polygon]) -> None:
        self.faces = [shapely.geometry.polygon.orient(face) for face in faces]
        rings, self.ring_faces = shapely.get_rings(self.faces, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        _, first, nodes = np.unique(points @ np.array([1, 1j]), return_index=True, return_inverse=True)
        self.points: Floats = points[first]
        self.rings: list[Ints] = np.split(nodes, 1 + np.flatnonzero(np.diff(ring)))
        starts = np.flatnonzero(np.diff(ring) == 0)
        self.sides: Ints = np.column_stack([nodes[starts], nodes[starts + 1]])
        self.left: Ints = self.ring_faces[ring[starts]]
        keys, twins = self.sides @ [len(first), 1], self.sides @ [1, len(first)]
        order = np.argsort(keys)
        found = order[np.searchsorted(keys, twins, sorter=order) % len(keys)]
        self.right: Ints = np.where(keys[found] == twins, self.left[found], OUTSIDE)

    @classmethod
    def of(cls, lines: Sequence[Floats], weld: float) -> Patchwork:
        return cls(faces_of(noded(lines, weld)))

    @cached_property
    def spots(self) -> np.ndarray:
        """A point well inside each face."""
        spots = shapely.point_on_surface(self.faces)
        rims = shapely.boundary(self.faces)
        depths = 0.1 * shapely.area(self.faces) / shapely.length(rims)
        for face in np.flatnonzero(shapely.distance(spots, rims) < depths):
            if not (core := self.faces[face].buffer(-depths[face])).is_empty:
                spots[face] = core.representative_point()
        return spots

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(np.diff(self.points[self.sides], axis=1)[:, 0], axis=1)

    def lines(self) -> list[Floats]:
        return [self.points[ring] for ring in self.rings]

    def faces_holding(self, other: Patchwork) -> Ints:
        """For each face of the other, the one here that it lies in."""
        face, spot = shapely.STRtree(other.spots).query(self.faces, "intersects")
        found = np.full(len(other.faces), OUTSIDE)
        found[spot] = face
        lost = np.flatnonzero(found == OUTSIDE)
        found[lost] = shapely.STRtree(self.faces).nearest(other.spots[lost])
        return found

    def merged[T: Hashable](self, labels: list[T]) -> tuple[Patchwork, list[T]]:
        """Neighbours with the same label become one face."""
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        codes = np.array([*(numbers[label] for label in labels), -1])
        kept = self.sides[codes[self.left] > codes[self.right]]
        whole = Patchwork(faces_of(shapely.multilinestrings(shapely.linestrings(self.points[kept]))))
        # A side, unlike a spot, cannot be put into the wrong face.
        owners = dict(zip(self._keys(), self.left.tolist(), strict=True))
        first = np.unique(whole.left, return_index=True)[1]
        return whole, [labels[owners[key]] for key in whole._keys(first)]

    def without_specks[T: Hashable](self, labels: list[T], weld: float) -> tuple[Patchwork, list[T]]:
        """A face that is no more than a ripple joins the neighbour that it has the most of."""
        labels = list(labels)
        is_speck = np.array([*(is_thin(face, 2 * RIPPLE * weld) for face in self.faces), True])
        for speck in np.flatnonzero(is_speck[:-1]):
            if (shared := (self.left == speck) & ~is_speck[self.right]).any():
                labels[speck] = labels[np.bincount(self.right[shared], self.lengths[shared]).argmax()]
        return self.merged(labels)

    def _keys(self, which: Ints | slice = slice(None)) -> list[bytes]:
        return [ends.tobytes() for ends in self.points[self.sides[which]] + 0.0]

    def corners(self, curve_ends: Floats, weld: float) -> Flags:
        """The points where faces meet, where a line turns sharply, and where one curve gives way to another."""
        is_end = KDTree(curve_ends).query(self.points, distance_upper_bound=2 * weld)[0] < np.inf
        once = (self.right == OUTSIDE) | (self.sides[:, 0] < self.sides[:, 1])
        found = np.bincount(self.sides[once].ravel()) != 2
        for ring in self.rings:
            steps = np.diff(self.points[ring], axis=0) @ np.array([1, 1j])
            before = np.roll(steps, 1)
            turns = steps * before.conj()
            bends = np.abs(turns.imag) / np.abs(steps + before) / weld
            is_sharp = (turns.real < _SHARP * np.abs(turns)) & (bends > RIPPLE)
            found[ring[:-1]] |= is_sharp | (is_end[ring[:-1]] & (bends > 0.05))
        return found
