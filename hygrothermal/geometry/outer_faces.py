"""The outer faces before the mesh is distributed: which a line of sight meets, and which may be cut ends."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from .cells import label_rows, to_simplices
from .facets import normals_and_sizes
from .skin import BARE, Skin, SkinFaces

_SMOOTH = math.radians(10)  # faces that turn less than this may be one cut, drawn with rounded corners
_ROUND = math.radians(40)  # the facets of a curve turn less than this
_SHARP = math.radians(50)  # and a chamfer less than this
_LEVEL = math.cos(math.radians(1))
_TINY = 1e-9


class Rim(NamedTuple):
    """A flat stretch of faces that has all the materials behind it."""

    faces: Ints
    normal: Floats
    level: float
    is_slanted: bool


class OuterFaces:
    """Faces are given by their vertices, in order round each, and by a point in the cell behind each."""

    def __init__(self, points: Floats, vertices: Ints, behind: Floats) -> None:
        self.corners = points[vertices]
        self.centres = self.corners.mean(axis=1)
        self.count, self.dimension = self.centres.shape
        self._points, self._vertices = points, vertices
        corners = self.corners
        self.normals, self.sizes = normals_and_sizes(corners, self.centres - behind)
        self.extent = float(np.ptp(corners, axis=(0, 1)).max())
        unnamed = np.full(self.count, BARE)
        skin = Skin(SkinFaces(vertices, corners, self.normals, self.sizes, unnamed, unnamed))
        pinched = list(self._pinched_edges())
        self.pairs: Ints = np.concatenate([skin.pairs, *(pairs for pairs, _ in pinched)])
        """The two faces at each edge."""
        self.lengths = np.concatenate([skin.lengths, *(np.full(len(pairs), own) for pairs, own in pinched)])
        self.turns = np.arccos(np.clip(self.normals[self.pairs].prod(axis=1).sum(axis=1), -1, 1))
        """At each edge, the angle between the normals."""
        kind = {2: "line", 3: "triangle", 4: "quad"}[vertices.shape[1]]
        simplices, self._parents = to_simplices(kind, vertices)
        self._origins = points[simplices[:, 0]]
        spans = points[simplices[:, 1:]] - self._origins[:, None]
        self._duals = np.linalg.inv(np.concatenate([spans, self.normals[self._parents, None]], axis=1))

    def first_hit(self, start: Floats, end: Floats) -> tuple[int, Floats] | None:
        """The first face on the way from `start` toward `end` and on past it, and where."""
        at = np.einsum("fx,fxc->fc", start - self._origins, self._duals)
        rate = (end - start) @ self._duals
        with np.errstate(divide="ignore", invalid="ignore"):
            ways = -at[:, -1] / rate[:, -1]
            shares = at[:, :-1] + ways[:, None] * rate[:, :-1]
            is_hit = (shares.min(axis=1) > -_TINY) & (shares.sum(axis=1) < 1 + _TINY)
        (hits,) = (is_hit & (ways > _TINY)).nonzero()
        if not len(hits):
            return None
        first = hits[ways[hits].argmin()]
        return int(self._parents[first]), start + ways[first] * (end - start)

    def holds(self, point: Floats) -> bool:
        """Whether the point is on a face, or in the materials."""
        at = np.einsum("fx,fxc->fc", point - self._origins, self._duals)
        is_over = (at[:, :-1].min(axis=1) > -_TINY) & (at[:, :-1].sum(axis=1) < 1 + _TINY)
        if np.any(is_over & (np.abs(at[:, -1]) < _TINY * self.extent)):
            return True
        way = self.extent * np.array([0.7548776662, 0.5698402910, 0.3247179572])[: self.dimension]
        hit = self.first_hit(point, point + way)
        return hit is not None and bool(self.normals[hit[0]] @ way > 0)

    def pieces(self, among: Flags) -> Ints:
        """A label for each face, shared by those of `among` that hang together."""
        return connected(self.pairs[among[self.pairs].all(axis=1)], self.count)

    def beside(self, faces: Ints) -> Ints:
        """The other faces that share an edge with these."""
        is_own = np.isin(self.pairs, faces)
        return np.unique(self.pairs[~is_own & is_own[:, ::-1]])

    def rims(self, slack: float) -> list[Rim]:
        """`slack` is by how much a face may fall short of the outermost point, in m."""
        outermost = self._points[np.unique(self._vertices)]
        level = self._level_rims(outermost, slack)
        taken = np.concatenate([np.empty(0, int), *(rim.faces for rim in level)])
        return level + self._slanted_rims(outermost, slack, taken)

    def _level_rims(self, outermost: Floats, slack: float) -> list[Rim]:
        found = []
        for normal in np.vstack([np.eye(self.dimension), -np.eye(self.dimension)]):
            level = float((outermost @ normal).max())
            is_on = (self.normals @ normal > _LEVEL) & (self.centres @ normal > level - slack)
            pieces = self.pieces(is_on)
            for piece in np.unique(pieces[is_on]):
                faces = np.flatnonzero(pieces == piece)
                if not self._is_facet(faces):
                    found.append(Rim(faces, normal, level, is_slanted=False))
        return found

    def _is_facet(self, faces: Ints) -> bool:
        """Whether they are only a narrow strip of a curved surface."""
        is_own = np.isin(self.pairs, faces)
        is_border = is_own[:, 0] != is_own[:, 1]
        is_soft = is_border & (self.turns < _ROUND)
        if not is_soft.any():
            return False
        width = 2 * self.sizes[faces].sum() / self.lengths[is_border].sum()
        neighbours = self.pairs[is_soft][~is_own[is_soft]]
        return bool(width < 3 * np.median(self.sizes[neighbours] / self.lengths[is_soft]))

    def _slanted_rims(self, outermost: Floats, slack: float, taken: Ints) -> list[Rim]:
        patches = connected(self.pairs[self.turns < _SMOOTH], self.count)
        blunt = self.pairs[(self.turns >= _SMOOTH) & (self.turns < _SHARP)]
        found = []
        for patch in np.setdiff1d(patches, patches[np.concatenate([blunt.ravel(), taken])]):
            faces = np.flatnonzero(patches == patch)
            mean = self.sizes[faces] @ self.normals[faces] / self.sizes[faces].sum()
            if np.linalg.norm(mean) < math.cos(_SMOOTH / 2):
                continue
            normal = mean / np.linalg.norm(mean)
            level = float((outermost @ normal).max())
            width = self.sizes[faces].sum() ** (1 / (self.dimension - 1))
            if level - (self.corners[faces] @ normal).min() < max(slack, 0.005 * width):
                found.append(Rim(faces, normal, level, is_slanted=bool(np.abs(normal).max() < _LEVEL)))
        return found

    def _pinched_edges(self) -> Iterator[tuple[Ints, float]]:
        """The pairs of faces at each edge that has more than two, and its length."""
        width = self._vertices.shape[1]
        ends = [self._vertices] if width == 2 else [self._vertices, np.roll(self._vertices, -1, axis=1)]
        edges = np.stack(ends, axis=2).reshape(self.count * width, -1)
        labels = label_rows(edges)
        for label in np.flatnonzero(np.bincount(labels) > 2):
            rows = np.flatnonzero(labels == label)
            faces, points = rows // width, self._points[edges[rows[0]]]
            length = 1.0 if width == 2 else float(np.linalg.norm(points[1] - points[0]))
            yield faces[self._across_the_air(faces, points)], length

    def _across_the_air(self, faces: Ints, ends: Floats) -> Ints:
        """Where parts meet in an edge alone, each face pairs with the next one round it on its open side."""
        away, along = self.centres[faces] - ends[0], ends[-1] - ends[0]
        if along.any():
            away -= np.outer(away @ along, along) / (along @ along)
        away /= np.linalg.norm(away, axis=1, keepdims=True)
        angles = np.arctan2(self.normals[faces] @ away.T, away @ away.T) % (2 * np.pi)
        np.fill_diagonal(angles, np.inf)
        return np.column_stack([np.arange(len(faces)), angles.argmin(axis=1)])
