"""The lines of `geometry.surfaces`, and the faces that lie along one. Lengths are in m."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..scenario.shapes import Geometry

_LEAST_REACH = 1e-5  # of the detail's size
_SLACK = 1e-3  # of a line's length
_PARALLEL = math.cos(math.radians(30))
_NO_FACE = -1


class Faces(NamedTuple):
    """Outer faces of a 2D mesh."""

    starts: Floats
    ends: Floats
    bulges: Floats
    """How far a curved one leaves its chord."""

    @property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends - self.starts, axis=1)


class Cover(NamedTuple):
    """How a line lies on the faces."""

    lengths: Floats
    """Of each face, what the line covers."""
    gaps: list[Floats]
    """The two ends of each stretch of the line that follows no face."""
    end_faces: tuple[int, int]
    """The first and the last face that it follows."""


@dataclass(frozen=True)
class Line:
    fill: str
    corners: Floats
    reach: float
    """How far from it a face may lie."""

    @property
    def ends(self) -> Floats:
        return self.corners[[0, -1]]

    @property
    def slack(self) -> float:
        """How far an end may move without a word."""
        return min(self.reach, _SLACK * float(np.linalg.norm(np.diff(self.corners, axis=0), axis=1).sum()))

    def distances(self, points: Floats) -> Floats:
        starts, spans = self.corners[:-1], np.diff(self.corners, axis=0)
        offsets = points[:, None] - starts
        shares = np.clip((offsets * spans).sum(axis=2) / (spans**2).sum(axis=1), 0, 1)
        return np.linalg.norm(offsets - shares[:, :, None] * spans, axis=2).min(axis=1)

    def cover(self, faces: Faces) -> Cover:
        lengths, gaps, followed = np.zeros(len(faces.starts)), [], []
        for start, end in zip(self.corners[:-1], self.corners[1:], strict=True):
            length = float(np.linalg.norm(end - start))
            direction = (end - start) / length
            stations, owners = _nearest_faces(faces, start, direction, length, self.reach)
            is_bare = owners == _NO_FACE
            np.add.at(lengths, owners[~is_bare], np.diff(stations)[~is_bare])
            followed += owners[~is_bare].tolist()
            for bounds in stations[np.flatnonzero(np.diff(is_bare, prepend=False, append=False))].reshape(
                -1, 2
            ):
                if bounds[1] - bounds[0] > self.reach:
                    gaps.append(start + np.outer(bounds, direction))
        return Cover(lengths, gaps, (followed[0], followed[-1]) if followed else (_NO_FACE, _NO_FACE))


def lines_of(geometry: Geometry, extent: float) -> list[Line]:
    """For a detail whose longest side is `extent`."""
    reach, lines = max(geometry.snap_for(extent), _LEAST_REACH * extent), []
    for trace in geometry.surfaces:
        corners = np.array([geometry.point(corner) for corner in trace.along])
        is_new = np.diff(corners, axis=0, prepend=np.inf).any(axis=1)
        lines.append(Line(trace.fill, corners[is_new], reach))
    return lines


def _nearest_faces(
    faces: Faces, origin: Floats, direction: Floats, length: float, reach: float
) -> tuple[Floats, Ints]:
    """Stations along a straight piece, and the face between each two. Of a foil's two sides, the nearer counts."""
    ends = np.stack([faces.starts, faces.ends], axis=1) - origin
    along, across = ends @ direction, ends @ [-direction[1], direction[0]]
    spans = np.clip(np.sort(along, axis=1), 0, length)
    (beside,) = np.nonzero((spans[:, 1] > spans[:, 0]) & (np.ptp(along, axis=1) > _PARALLEL * faces.lengths))
    slopes = np.diff(across[beside]) / np.diff(along[beside])
    offsets = np.abs(across[beside, :1] + slopes * (spans[beside] - along[beside, :1])).max(axis=1)
    is_near = offsets <= reach + faces.bulges[beside]
    near = beside[is_near][np.argsort(-offsets[is_near], kind="stable")]
    stations = np.unique([0, length, *spans[near].ravel()])
    owners = np.full(len(stations) - 1, _NO_FACE)
    for face in near:
        owners[slice(*np.searchsorted(stations, spans[face]))] = face
    return stations, owners
