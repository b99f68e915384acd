"""The sheltered corners of a window frame, by ISO 10077-2 as recalled.

A step is a stretch of the room's side that is steeper than 45° against the plane of the window. Where it
rises from an inner corner it is sheltered, and so is the face at its foot, as far as the step is deep but
for 30 mm at most.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from .nearness import Reach, share_within
from .skin import Skin

_STEEP = math.cos(math.radians(45.1))  # a chamfer with rounded coordinates is no step
_FARTHEST = 0.03  # m
_LEDGE = 3e-4  # m
_GROOVE = math.radians(25)  # the least turn at the bottom of a groove that has no foot
_ALIKE = 2e-3  # between normals that count as one


class _Rims(NamedTuple):
    """The edges at which steps meet flat faces."""

    edges: Ints
    steep: Ints
    flat: Ints
    """The two faces at each."""


def facing(skin: Skin, room: Flags, beyond: Flags) -> Floats:
    """The normal of the window's plane, towards the room. `room` and `beyond` are the faces of its two sides.

    Summed, the room's normals give it roughly. Of the directions near that, it is the one with the most area.
    """
    faces = skin.faces
    rough = mean_normal(skin, room)
    normals = np.concatenate([faces.normals[room], -faces.normals[beyond]])
    sizes = np.concatenate([faces.sizes[room], faces.sizes[beyond]])
    is_near = normals @ rough > _STEEP
    if not is_near.any():
        return rough
    normals, sizes = normals[is_near], sizes[is_near]
    directions, which = np.unique(np.round(normals / _ALIKE) + 0.0, axis=0, return_inverse=True)
    best = directions[np.bincount(which, sizes).round(12).argmax()] * _ALIKE
    is_alike = np.linalg.norm(normals - best, axis=1) < _ALIKE
    return _unit(sizes[is_alike] @ normals[is_alike])


def mean_normal(skin: Skin, chosen: Flags) -> Floats:
    """Of unit length; zero for a closed surface."""
    sizes = skin.faces.sizes[chosen]
    summed = sizes @ skin.faces.normals[chosen]
    return _unit(summed) if np.linalg.norm(summed) > 1e-6 * sizes.sum() else 0 * summed


def sheltered_shares(skin: Skin, room: Flags, normal: Floats) -> Floats:
    """The share of each face's area that is sheltered. `room` marks the faces that may be."""
    is_flat = _without_ledges(skin, room, skin.faces.normals @ normal >= _STEEP)
    is_steep = room & ~is_flat
    steps, plateaus = _pieces(skin, is_steep), _pieces(skin, is_flat & room)
    rims = _rims(skin, is_steep, is_flat)
    is_foot = skin.turns[rims.edges] < 0
    feet, tops = (_Rims(*(part[chosen] for part in rims)) for chosen in (is_foot, ~is_foot))
    grooves = skin.pairs[is_steep[skin.pairs].all(axis=1) & (skin.turns < -_GROOVE), 0]
    shares = np.isin(steps, steps[np.concatenate([feet.steep, grooves])]).astype(float)
    reaches = np.minimum(_depths(skin, normal, steps, feet, tops), _FARTHEST)
    for plateau in np.unique(plateaus[feet.flat[room[feet.flat]]]):
        own, on_it = plateaus[feet.flat] == plateau, plateaus == plateau
        shares[on_it] = share_within(
            skin.faces.corners[on_it], Reach(skin.ends[feet.edges[own]], reaches[own])
        )
    return shares


def _without_ledges(skin: Skin, room: Flags, is_flat: Flags) -> Flags:
    """Where two drawn parts miss each other by a hair, that must part neither a step nor the face at its foot."""
    if skin.faces.normals.shape[1] != 2:
        return is_flat
    for kind in (True, False):
        chosen = room & (is_flat == kind)
        pieces = _pieces(skin, chosen)
        is_flat = is_flat ^ (chosen & (np.bincount(pieces, skin.faces.sizes)[pieces] < _LEDGE))
    return is_flat


def _pieces(skin: Skin, chosen: Flags) -> Ints:
    """A label for each face, which the chosen ones share where they hang together."""
    return connected(skin.pairs[chosen[skin.pairs].all(axis=1)], len(chosen))


def _rims(skin: Skin, is_steep: Flags, is_flat: Flags) -> _Rims:
    edges = np.flatnonzero(is_steep[skin.pairs].any(axis=1) & is_flat[skin.pairs].any(axis=1))
    first, second = skin.pairs[edges].T
    return _Rims(edges, np.where(is_steep[first], first, second), np.where(is_steep[first], second, first))


def _depths(skin: Skin, normal: Floats, steps: Ints, feet: _Rims, tops: _Rims) -> Floats:
    """How far each foot's step rises above it: to the top edge that is nearest in plan, or else to its peak."""
    from scipy.spatial import KDTree

    middles = skin.ends.mean(axis=1)
    heights = middles @ normal
    in_plan = middles - np.outer(heights, normal)
    peaks = np.zeros(len(feet.edges))
    for step in np.unique(steps[feet.steep]):
        own, above = steps[feet.steep] == step, tops.edges[steps[tops.steep] == step]
        if len(above):
            peaks[own] = heights[above[KDTree(in_plan[above]).query(in_plan[feet.edges[own]])[1]]]
        else:
            peaks[own] = (skin.faces.corners[steps == step] @ normal).max()
    return np.maximum(peaks - heights[feet.edges], 0.0)


def _unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector))
