"""Painted regions of any dimension as shapes with flat sides that can be moved. Lengths are in m."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...scenario.shape_checks import is_simple, outline
from ...scenario.shapes import Geometry, Region

_NEARLY_STRAIGHT = 0.17  # the sine of 10 degrees: sides that meet more flatly have no sound intersection


class Plane(NamedTuple):
    """The points whose product with the unit normal is the level."""

    normal: Floats
    level: float

    def heights(self, points: Floats) -> Floats:
        return points @ self.normal - self.level

    @property
    def is_aligned(self) -> bool:
        return bool(np.count_nonzero(self.normal) == 1)


@dataclass(frozen=True, eq=False)
class Side:
    """A side of a box, an end of a prism, or an edge of a polygon with what it sweeps."""

    body: int
    key: tuple[int, int] | int
    """The row and the column of the body's bounds that it stands for, or the number of its edge."""
    plane: Plane
    along: Floats
    """A unit vector for each direction within it."""
    corners: Floats
    """Four points, some of them twice in 1D and 2D. The end of a prism has those of its bounds."""

    def can_lie_in(self, plane: Plane) -> bool:
        """A box stays a box, and a prism a prism."""
        if isinstance(self.key, tuple):
            return plane.is_aligned and bool(plane.normal[self.key[1]])
        return len(self.along) < 2 or not plane.normal @ self.along[1]


@dataclass(frozen=True, eq=False)
class Body:
    bounds: Floats
    """Its lowest and its highest corner."""
    flat_axes: tuple[int, ...]
    """Those along which it ends at its bounds: all for a box, and one for a prism or a cylinder."""
    ring: Floats | None = None
    """A polygon's corners, in the other axes."""

    @classmethod
    def of(cls, geometry: Geometry, region: Region) -> Body:
        if region.box:
            corners = np.sort([geometry.point(corner) for corner in region.box], axis=0)
            return cls(corners, tuple(range(region.dimension)))
        if region.circle:
            ring, radius = None, geometry.metres(region.circle.radius)
            bounds = geometry.point(region.circle.center) + [[-radius], [radius]]
        else:
            ring = outline(geometry, region)
            bounds = np.array([ring.min(axis=0), ring.max(axis=0)])
        if not region.extrude:
            return cls(bounds, (), ring)
        axis = "xyz".index(region.extrude.axis)
        ends = np.sort(geometry.point(region.extrude.range))
        return cls(np.insert(bounds, axis, ends, axis=1), (axis,), ring)

    @property
    def other_axes(self) -> list[int]:
        return [axis for axis in range(self.bounds.shape[1]) if axis not in self.flat_axes]

    def contains(self, points: Floats) -> Flags:
        inside = np.all((points > self.bounds[0]) & (points < self.bounds[1]), axis=1)
        if not self.other_axes:
            return inside
        within = points[inside][:, self.other_axes]
        if self.ring is None:
            low, high = self.bounds[:, self.other_axes]
            inside[inside] = np.linalg.norm(within - (low + high) / 2, axis=1) < (high - low)[0] / 2
        else:
            inside[inside] = _in_ring(self.ring, within)
        return inside

    def sides(self, number: int) -> list[Side]:
        """`number` is its place in the order of painting."""
        axes, found = np.eye(self.bounds.shape[1]), []
        for axis in self.flat_axes:
            along = np.delete(axes, axis, axis=0)
            for end in range(2):
                plane = Plane(axes[axis], float(self.bounds[end, axis]))
                start = np.where(axes[axis], plane.level, self.bounds[0])
                corners = _rectangle(start, along * np.ptp(self.bounds, axis=0))
                found.append(Side(number, (end, axis), plane, along, corners))
        if self.ring is None:
            return found
        in_plane, swept = axes[self.other_axes], axes[list(self.flat_axes)]
        for edge, (first, second) in enumerate(zip(self.ring, np.roll(self.ring, -1, axis=0), strict=True)):
            start = first @ in_plane + (swept * self.bounds[0]).sum(axis=0)
            direction = (second - first) / np.linalg.norm(second - first)
            normal = np.array([direction[1], -direction[0]]) @ in_plane
            spans = np.vstack([(second - first) @ in_plane, swept * np.ptp(self.bounds, axis=0)])
            along = np.vstack([direction @ in_plane, swept])
            found.append(
                Side(number, edge, Plane(normal, float(normal @ start)), along, _rectangle(start, spans))
            )
        return found

    def moved(self, sides: list[Side], targets: dict[Side, Plane]) -> Body:
        """With some of its `sides` in other planes; or as it is, if that would turn it inside out."""
        bounds, ring = self.bounds.copy(), self.ring
        for side in sides:
            if side in targets and isinstance(side.key, tuple):
                bounds[side.key] = targets[side].level / targets[side].normal[side.key[1]]
        if ring is not None:
            ring = self._moved_ring([side for side in sides if isinstance(side.key, int)], targets)
            if not is_simple(ring):
                return self
            bounds[:, self.other_axes] = ring.min(axis=0), ring.max(axis=0)
        return replace(self, bounds=bounds, ring=ring) if np.all(bounds[1] > bounds[0]) else self

    def as_region(self, region: Region, scale: float) -> Region:
        """`region` with this shape, in a unit of `scale` metres."""
        bounds = (self.bounds / scale).tolist()
        if region.box:
            return region.model_copy(update={"box": tuple(bounds)})
        update: dict[str, object] = {} if self.ring is None else {"polygon": (self.ring / scale).tolist()}
        if region.extrude:
            ends = tuple(corner[self.flat_axes[0]] for corner in bounds)
            update["extrude"] = region.extrude.model_copy(update={"range": ends})
        return region.model_copy(update=update)

    def _moved_ring(self, edges: list[Side], targets: dict[Side, Plane]) -> Floats:
        assert self.ring is not None
        ring = self.ring.copy()
        for corner, after in enumerate(edges):
            pair = (edges[corner - 1], after)
            if not any(edge in targets for edge in pair):
                continue
            planes = [
                targets.get(edge, edge.plane) for edge in sorted(pair, key=lambda edge: edge not in targets)
            ]
            normals = np.array([plane.normal[self.other_axes] for plane in planes])
            levels = np.array([plane.level for plane in planes])
            if abs(np.linalg.det(normals)) > _NEARLY_STRAIGHT:
                ring[corner] = np.linalg.solve(normals, levels)
            else:
                ring[corner] -= (ring[corner] @ normals[0] - levels[0]) * normals[0]
        apart = np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1) > 1e-9 * np.ptp(ring, axis=0).max()
        return ring[apart]


def owners(bodies: list[Body], points: Floats) -> Ints:
    """The last body that covers each point, or -1. Coordinates lie along the last axis."""
    flat = points.reshape(-1, points.shape[-1])
    found = np.full(len(flat), -1)
    low, high = flat.min(axis=0, initial=np.inf), flat.max(axis=0, initial=-np.inf)
    bounds = np.array([body.bounds for body in bodies])
    for number in np.flatnonzero(np.all((bounds[:, 0] < high) & (bounds[:, 1] > low), axis=1)):
        found[bodies[number].contains(flat)] = number
    return found.reshape(points.shape[:-1])


def _rectangle(start: Floats, spans: Floats) -> Floats:
    return start + np.array([[0, 0], [1, 0], [0, 1], [1, 1]])[:, : len(spans)] @ spans


def _in_ring(ring: Floats, points: Floats) -> Flags:
    """Each point counts the edges on its right. An edge is tried only with the points level with it."""
    order, following = np.argsort(points[:, 1]), np.roll(ring, -1, axis=0)
    first, last = np.searchsorted(points[order, 1], np.sort([ring[:, 1], following[:, 1]], axis=0))
    edges = np.repeat(np.arange(len(ring)), last - first)
    level = order[np.arange(len(edges)) - np.repeat(np.cumsum(last - first) - last, last - first)]
    (dx, dy), (x, y) = (following - ring)[edges].T, (points[level] - ring[edges]).T
    return np.bincount(level[(dx * y > dy * x) == (dy > 0)], minlength=len(points)) % 2 == 1
