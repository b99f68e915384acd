"""Outer faces that no environment touches, and that do not look like cut ends.

A cut end is a face whose edges all turn away from the air. A face that continues a painted one, that
stands in an inner corner, or that lines a hole, was most likely meant to be painted.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from ..scenario.model import Scenario
from .domain import Domain
from .skin import BARE, Skin

_SMOOTH = math.radians(25)  # faces that turn less than this are one
_NARROW = 2.5e-3  # m: a strip that is left by rounded coordinates
_NARROW_SHARE = 0.01  # of the detail's size, for a small one
_WIDEST_WALL = 1.0  # m
_STEP = 0.5  # m: a floor's edge is no higher, and a wall is


class Spot(NamedTuple):
    size: float
    """In m in 2D, and in m2 in 3D."""
    place: Floats
    """Its centre, in m."""


class Unpainted(NamedTuple):
    spots: list[Spot]
    """The connected pieces, from the largest."""
    facets: Ints
    """This rank's."""


def widest_footprint(scenario: Scenario) -> float:
    """How wide a strip may lie bare beside a floor on the ground, for a wall that is not drawn. In m."""
    ground = scenario.bridge.ground if scenario.bridge else None
    if ground is None:
        return 0.0
    return _WIDEST_WALL if ground.wall_thickness is None else scenario.geometry.metres(ground.wall_thickness)


def find_unpainted(domain: Domain, on_purpose: list[str], footprint: float = 0.0) -> Unpainted:
    """Collective. `on_purpose` names the environments that only mark faces as adiabatic.

    `footprint` is from `widest_footprint`.
    """
    if domain.dimension == 1:
        return Unpainted([], np.empty(0, np.int32))
    skin = domain.skin
    narrow = min(_NARROW, _NARROW_SHARE * float(np.ptp(domain.bounds, axis=0).max()))
    doubtful, spots = None, None
    if skin.whole:
        marks = [number for number, name in enumerate(domain.surfaces) if name in on_purpose]
        patches = _Patches(skin.whole)
        doubtful = patches.doubtful(narrow, marks)
        if footprint and domain.dimension == 2:
            doubtful &= ~patches.footprints(doubtful, footprint + narrow)
        spots = patches.spots(doubtful)
    return Unpainted(domain.comm.bcast(spots), skin.facets[skin.scatter(doubtful)])


class _Patches:
    """A patch is a smooth stretch of the skin with one environment, or with none."""

    def __init__(self, skin: Skin) -> None:
        self.faces, self.centres = skin.faces, skin.centres
        self.pairs, self.lengths, self.turns = skin.pairs, skin.lengths, skin.turns
        sides, count = skin.faces.environments[skin.pairs], len(skin.centres)
        self.is_within = (np.abs(skin.turns) < _SMOOTH) & (sides[:, 0] == sides[:, 1])
        self.patches = np.unique(connected(self.pairs[self.is_within], count), return_inverse=True)[1]

    def doubtful(self, narrow: float, marks: list[int]) -> Flags:
        """For each face, whether it is bare and no cut end. `marks` are the environments that are adiabatic."""
        faces, patches, count = self.faces, self.patches, self.patches.max() + 1
        sizes = np.bincount(patches, faces.sizes)
        environments = np.zeros(count, dtype=int)
        environments[patches] = faces.environments
        borders, turns = patches[self.pairs[~self.is_within]], self.turns[~self.is_within]
        perimeters = np.bincount(borders.ravel(), np.repeat(self.lengths[~self.is_within], 2), count)
        is_wide = 2 * sizes > narrow * perimeters
        # The narrow end of a slit has inner corners all round, where a step has an outer one too.
        inner = np.repeat(self.lengths[~self.is_within] * (turns < -_SMOOTH), 2)
        matters = is_wide | (np.bincount(borders.ravel(), inner, count) > 0.75 * perimeters)
        counted = matters[borders].all(axis=1) & ~np.isin(environments[borders], marks).any(axis=1)
        doubtful = np.zeros(count, dtype=bool)
        doubtful[borders[counted & (turns < _SMOOTH)]] = True
        bends = (self.turns * self.lengths)[self.is_within]
        bending = np.bincount(patches[self.pairs[self.is_within, 0]], bends, count)
        doubtful |= bending < -_SMOOTH * np.sqrt(sizes) ** (faces.normals.shape[1] - 2)
        doubtful |= self._forgotten_facades(environments, borders[counted], sizes)
        return (doubtful & is_wide & (environments == BARE))[patches]

    def _forgotten_facades(self, environments: Ints, borders: Ints, sizes: Floats) -> Flags:
        """A cut end crosses the layers. This does not: it takes one finish on round a corner, over another part."""
        faces, found = self.faces, np.zeros(len(sizes), dtype=bool)
        for patch in np.flatnonzero((environments == BARE) & (sizes > 0.05 * sizes.sum())):
            own = self.patches == patch
            beside = np.setdiff1d(environments[borders[(borders == patch).any(axis=1)]], [BARE])
            if len(beside) != 1 or np.ptp(faces.materials[own | (faces.environments == beside[0])]):
                continue
            normal, centre = faces.normals[own][0], self.centres[own][0]
            behind = (faces.normals @ normal < -0.99) & ~np.isin(faces.environments, [BARE, beside[0]])
            behind &= faces.materials != faces.materials[own][0]
            behind &= (centre - self.centres) @ normal < np.ptp(self.centres[own], axis=0).max() / 2
            found[patch] = faces.sizes[behind].sum() > 0.5 * sizes[patch]
        return found

    def footprints(self, doubtful: Flags, widest: float) -> Flags:
        """In 2D: the strips that part two environments on top of the detail, where no wall stands."""
        faces, heights, found = self.faces, self.centres[:, 1], np.zeros_like(doubtful)
        pieces = connected(self.pairs[doubtful[self.pairs].all(axis=1)], len(doubtful))
        for piece in np.unique(pieces[doubtful]):
            own = pieces == piece
            beside = np.setdiff1d(faces.environments[self.pairs[own[self.pairs].any(axis=1)]], [BARE])
            width = faces.sizes[own] @ faces.normals[own, 1]
            is_on_top = heights[own].min() > heights.max() - _STEP
            found[own] = len(beside) == 2 and _NARROW < width <= widest and is_on_top
        return found

    def spots(self, doubtful: Flags) -> list[Spot]:
        pieces = connected(self.pairs[doubtful[self.pairs].all(axis=1)], len(doubtful))
        found = []
        for piece in np.unique(pieces[doubtful]):
            sizes, centres = self.faces.sizes[pieces == piece], self.centres[pieces == piece]
            found.append(Spot(float(sizes.sum()), (sizes @ centres / sizes.sum()).round(4)))
        return sorted(found, key=lambda spot: (-round(spot.size, 9), *spot.place))
