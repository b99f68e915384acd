"""Pieces as the loops in C take them, and as few as can be: those in line or in a plane are joined."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats, Ints
from .native import MIRRORED, Loops, Scene
from .pieces import Pieces

_IN_PLANE = 1e-7  # of the enclosure's size
_MOST_PLANES = 32  # of mirrors that are tried as outer ones


def in_space(vectors: Floats) -> Floats:
    """With a third coordinate."""
    if vectors.shape[-1] == 3:
        return vectors
    return np.concatenate([vectors, np.zeros_like(vectors[..., :1])], axis=-1)


def plain_scene(corners: Floats, normals: Floats, owners: Ints, patch_count: int) -> Scene:
    """Of segments or triangles as they are."""
    if corners.shape[1] == 2:
        corners = in_space(corners)[:, [0, 1, 1, 0]]
        corners[:, :, 2] = [1, 1, -1, -1]
    first = corners.shape[1] * np.arange(len(corners) + 1)
    return Scene(first, corners.reshape(-1, 3), in_space(normals), owners, patch_count)


def join_segments(pieces: Pieces, owners: Ints, patch_count: int) -> Scene:
    """A run of segments in line, with one owner, becomes one."""
    starts, ends = (pieces.corners @ [1, 1j]).T
    own = np.arange(len(owners))
    order = np.argsort(starts, kind="stable")
    following = order[np.minimum(np.searchsorted(starts[order], ends), len(own) - 1)]
    is_joined = (starts[following] == ends) & (owners[following] == owners)
    is_joined &= np.abs(pieces.normals[following] - pieces.normals).max(axis=1) < 1e-10
    is_first = np.ones(len(own), bool)
    is_first[following[is_joined]] = False
    last = np.where(is_joined, following, own)
    for _ in range(len(own).bit_length()):
        last = last[last]
    corners = np.stack([pieces.corners[is_first, 0], pieces.corners[last[is_first], 1]], axis=1)
    return plain_scene(corners, pieces.normals[is_first], owners[is_first], patch_count)


def plane_numbers(pieces: Pieces) -> Ints:
    """The same for triangles in one plane."""
    keys = np.floor(_planes(pieces) / _IN_PLANE + 0.37)
    order = np.lexsort(keys.T)
    numbers = np.empty(len(order), int)
    numbers[order] = np.cumsum(np.diff(keys[order], axis=0, prepend=np.nan).any(axis=1))
    return numbers


def join_triangles(pieces: Pieces, owners: Ints, patch_count: int, is_closed: bool, loops: Loops) -> Scene:
    """Triangles in one plane, with one owner, become convex polygons."""
    mirrors, kept = (
        _outer_mirrors(pieces, owners) if is_closed else (np.empty((0, 4)), np.arange(len(owners)))
    )
    keys = owners * (len(owners) + 1) + plane_numbers(pieces)
    kept = kept[np.argsort(keys[kept], kind="stable")]
    groups = np.unique(keys[kept], return_inverse=True)[1]
    first, corners, sources = loops.join(pieces.corners[kept], pieces.normals[kept], groups)
    return Scene(
        first, corners, pieces.normals[kept[sources]], owners[kept[sources]], patch_count, planes=mirrors
    )


def _planes(pieces: Pieces) -> Floats:
    """The normal and the offset of each."""
    return np.column_stack([pieces.normals, np.einsum("ij,ij->i", pieces.normals, pieces.corners[:, 0])])


def _outer_mirrors(pieces: Pieces, owners: Ints) -> tuple[Floats, Ints]:
    """The planes of the mirrors that have the whole enclosure before them, and the other pieces.

    A beam that meets nothing else must meet one of these. So their outlines play no part, and cut no beam.
    """
    planes = _planes(pieces)
    is_kept = np.ones(len(owners), bool)
    waiting = np.flatnonzero(owners == MIRRORED)
    waiting = waiting[np.argsort(-pieces.sizes[waiting], kind="stable")]
    outer = []
    for _ in range(_MOST_PLANES):
        if not len(waiting):
            break
        plane = planes[waiting[0]]
        heights = pieces.corners @ plane[:3] - plane[3]
        is_in_plane = np.abs(heights[waiting]).max(axis=1) < _IN_PLANE
        is_in_plane[0] = True
        if heights.min() > -_IN_PLANE:
            outer.append(plane)
            is_kept[waiting[is_in_plane]] = False
        waiting = waiting[~is_in_plane]
    return np.reshape(outer, (-1, 4)), np.flatnonzero(is_kept)
