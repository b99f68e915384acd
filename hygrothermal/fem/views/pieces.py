"""Faces, curved or not, as flat pieces: segments in 2D and triangles in 3D."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints
from .walls import Walls

_STRAIGHT = 1e-7  # rad
_WELD = 1e-11  # of the enclosure's size
_TURN = {2: math.radians(4), 3: math.radians(10)}  # the most that an edge may turn within one piece
_MOST_CURVED_TRIANGLES = 4000  # past this, faces are cut less finely


class Pieces(NamedTuple):
    """Segments have the air on their left, and triangles run anticlockwise as seen from it."""

    corners: Floats
    normals: Floats
    sizes: Floats
    faces: Ints
    """The face that each is part of."""

    def only(self, chosen: Flags) -> Pieces:
        return Pieces._make(array[chosen] for array in self)

    def plus(self, others: Pieces) -> Pieces:
        return Pieces._make(np.concatenate(pair) for pair in zip(self, others, strict=True))


def flatten(walls: Walls) -> Pieces:
    """Pieces with no size are left out."""
    is_plane = walls.normals.shape[1] == 2
    corners, faces = _segments(walls) if is_plane else _triangles(walls)
    edge = corners[:, 1] - corners[:, 0]
    vectors = edge[:, ::-1] * [-1, 1] if is_plane else np.cross(edge, corners[:, 2] - corners[:, 0]) / 2
    sizes = np.linalg.norm(vectors, axis=1)
    is_reversed = np.einsum("ij,ij->i", vectors, walls.normals[faces]) < 0
    corners[is_reversed] = corners[is_reversed, ::-1]
    vectors[is_reversed] *= -1
    kept = sizes > 1e-12 * walls.sizes[faces]
    return Pieces(corners[kept], vectors[kept] / sizes[kept, None], sizes[kept], faces[kept])


def _turns(starts: Floats, middles: Floats, ends: Floats) -> Floats:
    """The angle through which each edge turns."""
    chords, bulges = ends - starts, middles - (starts + ends) / 2
    squares = np.maximum((chords**2).sum(axis=-1), 1e-300)
    across = bulges - chords * ((bulges * chords).sum(axis=-1) / squares)[..., None]
    return 2 * np.arctan2(4 * np.linalg.norm(across, axis=-1), np.sqrt(squares))


def _welded(points: Floats) -> Floats:
    """Coordinates that differ by rounding become equal: the sweep needs segments to meet exactly."""
    values = points.ravel()
    ordered = np.sort(values)
    firsts = ordered[np.diff(ordered, prepend=-np.inf) > _WELD]
    return firsts[np.searchsorted(firsts, values, side="right") - 1].reshape(points.shape)


def _segments(walls: Walls) -> tuple[Floats, Ints]:
    starts, ends = _welded(walls.corners).transpose(1, 0, 2)
    middles = walls.middles.reshape(len(starts), -1, 2)[:, 0]
    counts = np.maximum(np.ceil(_turns(starts, middles, ends) / _TURN[2]), 1).astype(int)
    faces = np.repeat(np.arange(len(counts)), counts)
    steps = np.arange(len(faces)) - (np.cumsum(counts) - counts)[faces]
    t = ((steps[:, None] + [0, 1]) / counts[faces, None])[..., None]
    start, middle, end = starts[faces, None], middles[faces, None], ends[faces, None]
    return (1 - t) * (1 - 2 * t) * start + 4 * t * (1 - t) * middle + t * (2 * t - 1) * end, faces


def _triangles(walls: Walls) -> tuple[Floats, Ints]:
    """All curved faces are cut equally often, so that no cracks open between them."""
    nodes, faces = _quadratic_triangles(walls)
    corners, middles = nodes[:, :3], nodes[:, 3:]
    turns = _turns(corners, middles, np.roll(corners, -1, axis=1)).max(axis=1)
    is_curved = turns > _STRAIGHT
    affordable = math.isqrt(_MOST_CURVED_TRIANGLES // max(int(is_curved.sum()), 1))
    cuts = max(min(math.ceil(turns.max() / _TURN[3]), affordable), 1)
    parts = np.einsum("pcn,fnx->fpcx", _shape_functions(cuts), nodes[is_curved]).reshape(-1, 3, 3)
    return (
        np.concatenate([corners[~is_curved], parts]),
        np.concatenate([faces[~is_curved], np.repeat(faces[is_curved], cuts**2)]),
    )


def _quadratic_triangles(walls: Walls) -> tuple[Floats, Ints]:
    """The three corners and three middles of each triangle, and its face."""
    faces = np.arange(len(walls.sizes))
    if walls.corners.shape[1] == 3:
        return np.concatenate([walls.corners, walls.middles], axis=1), faces
    a, b, c, d = walls.corners.transpose(1, 0, 2)
    ab, bc, cd, da = walls.middles.transpose(1, 0, 2)
    bulge = (ab + bc + cd + da - a - b - c - d) / 2
    # The diagonal of a face with straight edges stays straight, though the face be warped.
    is_curved = (
        _turns(walls.corners, walls.middles, np.roll(walls.corners, -1, axis=1)).max(axis=1) > _STRAIGHT
    )
    centre = np.where(is_curved[:, None], (a + b + c + d) / 4 + bulge, (a + c) / 2)
    halves = [np.stack(nodes, axis=1) for nodes in ((a, b, c, ab, bc, centre), (a, c, d, centre, cd, da))]
    return np.concatenate(halves), np.tile(faces, 2)


def _shape_functions(cuts: int) -> Floats:
    """Of the six nodes, at each corner of each of the `cuts`² parts of a triangle."""
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i in range(cuts) for j in range(cuts - i)]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i in range(cuts) for j in range(cuts - i - 1)]
    b, c = np.array(upright + inverted).transpose(2, 0, 1) / cuts
    a = 1 - b - c
    return np.stack(
        [a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * a * b, 4 * b * c, 4 * c * a], axis=-1
    )
