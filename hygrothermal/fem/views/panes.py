"""Panes: what beams are cast between in 3D.

On an unstructured mesh a patch has a ragged outline, and would take dozens of convex pieces. So a flat wall
is sliced along the straight cuts that parted its patches. Each slice is a pane, mostly of one piece, and its
exchange is shared among the patches by their areas in it. Any other patch is its own pane.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...base.arrays import Flags, Floats, Ints
from .dividing import Cuts, Division, connected_parts
from .pieces import Pieces
from .scenes import plane_numbers

_RAGGED = 6  # triangles in a patch
_GRAZE = 1e-10  # a cut that takes off less than this leaves a triangle whole


class Panes(NamedTuple):
    pieces: Pieces
    owners: Ints
    """The pane of each piece."""
    shares: csr_array
    """The share of each pane's area that each patch has, with a row for each patch."""


def make_panes(pieces: Pieces, patches: Ints, division: Division, normals: Floats, most: int) -> Panes:
    """`patches`, `division` and `normals` are of the faces that the pieces name."""
    count, own = int(patches.max()) + 1, patches[pieces.faces]
    planes = plane_numbers(pieces)
    some_plane = np.zeros(count, int)
    some_plane[own] = planes
    is_flat = np.bincount(own, planes != some_plane[own], count) == 0
    is_sliced = (is_flat & (np.bincount(own, minlength=count) >= _RAGGED))[own]
    if is_sliced.any():
        slices, groups = _sliced(pieces.only(is_sliced), division, normals)
        keys = groups * (planes.max() + 1) + some_plane[patches[slices.faces]]
        numbers = count + connected_parts(slices.corners, keys)
        owners = np.unique(np.concatenate([own[~is_sliced], numbers]), return_inverse=True)[1]
        if owners.max() < max(most, 1.5 * count):
            pieces, own = pieces.only(~is_sliced).plus(slices), owners
    shares = pieces.sizes / np.bincount(own, pieces.sizes)[own]
    return Panes(pieces, own, csr_array((shares, (patches[pieces.faces], own)), shape=(count, own.max() + 1)))


def _sliced(pieces: Pieces, division: Division, normals: Floats) -> tuple[Pieces, Ints]:
    """Triangles that lie in one group each, and those groups."""
    groups = division.first_groups[pieces.faces]
    for cuts in division.rounds:
        heights = _heights(pieces, groups, cuts, normals)
        is_crossed = (heights.max(axis=1) > _GRAZE) & (heights.min(axis=1) < -_GRAZE)
        parts, parts_beyond = _parts(pieces.only(is_crossed), heights[is_crossed])
        whole = cuts.renumbered[groups] + (heights.sum(axis=1) > 0)
        parted = np.tile(cuts.renumbered[groups[is_crossed]], 3) + parts_beyond
        has_size = parts.sizes > 1e-20
        pieces = pieces.only(~is_crossed).plus(parts.only(has_size))
        groups = np.concatenate([whole[~is_crossed], parted[has_size]])
    return pieces, groups


def _heights(pieces: Pieces, groups: Ints, cuts: Cuts, normals: Floats) -> Floats:
    """How far each corner is beyond its group's cut."""
    features = cuts.features[groups]
    places = pieces.corners[np.arange(len(groups)), :, features % 3]
    by_normal = normals[pieces.faces, features % 3]
    return np.where((features < 3)[:, None], by_normal[:, None], places) - cuts.limits[groups, None]


def _parts(pieces: Pieces, heights: Floats) -> tuple[Pieces, Flags]:
    """Three triangles from each, and whether they are beyond the cut. The first has the corner that is alone."""
    heights = np.where(np.abs(heights) < _GRAZE, 0, heights)
    is_tip_beyond = (heights > 0).sum(axis=1) == 1
    tips = np.where(is_tip_beyond, heights.argmax(axis=1), heights.argmin(axis=1))
    turned = np.arange(len(tips))[:, None], (tips[:, None] + np.arange(3)) % 3
    tip, second, third = pieces.corners[turned].transpose(1, 0, 2)
    heights = heights[turned]
    s, t = (heights[:, :1] / (heights[:, :1] - heights[:, 1:])).T
    on_second, on_third = tip + s[:, None] * (second - tip), tip + t[:, None] * (third - tip)
    triangles = (tip, on_second, on_third), (on_second, second, on_third), (second, third, on_third)
    parts = Pieces(
        np.concatenate([np.stack(corners, axis=1) for corners in triangles]),
        np.tile(pieces.normals, (3, 1)),
        np.tile(pieces.sizes, 3) * np.concatenate([s * t, (1 - s) * t, 1 - t]),
        np.tile(pieces.faces, 3),
    )
    return parts, np.concatenate([is_tip_beyond, ~is_tip_beyond, ~is_tip_beyond])
