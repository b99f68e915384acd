"""Keeping Newton's corrections of the wetness from overshooting.

The laws are flat in some ranges and steep in the next, so a tangent can be wildly wrong. But each
node's own share of its water balance (what it stores, conducts away and sheds) rises monotonically
with its wetness. A node is moved only until that share has changed by what the tangent promised.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats, Ints
from ...fem.sites import Sites
from .pores import HUMIDITY, PERMEABILITY, POTENTIAL, WATER, PoreTables
from .surfaces import WetSurfaces

_FRACTIONS = np.linspace(0, 1, 17)
_ROUNDS = 3
_ROWS = [WATER, HUMIDITY, POTENTIAL]


class Restraint:
    def __init__(self, sites: Sites, pores: PoreTables, surfaces: WetSurfaces) -> None:
        self._sites, self._pores, self._surfaces = sites, pores, surfaces
        first, second, weights = sites.links
        self._links = np.bincount(np.append(first, second), np.tile(np.abs(weights), 2), len(sites.nodes))

    def moves(self, nodes: Ints, wetness: Floats, wanted: Floats, furthest: Floats, shift: float) -> Floats:
        """How far to move these nodes, toward `furthest`, for Newton's correction `wanted`."""
        pores, count = self._pores, len(self._sites.nodes)
        place = np.full(count, -1)
        place[nodes] = np.arange(len(nodes))
        # The nodes' own sites come first, then any further ones at joints.
        sites = np.flatnonzero(place[self._sites.nodes] >= 0)
        owner, links = place[self._sites.nodes[sites]], self._links[sites]
        transfer, drainage = (values[sites] for values in self._surfaces.openness(count))
        vapour = (links * pores.state[PERMEABILITY, sites] + transfer) * pores.saturation[sites]
        weights = np.array([shift * self._sites.volumes[sites], vapour, links])
        slope = (weights * pores.slopes[_ROWS][:, sites]).sum(axis=0) + drainage * (wetness[owner] >= 0)
        promised = np.abs(wanted) * np.bincount(owner, slope)
        low, width, rows = np.zeros(len(nodes)), furthest, np.arange(len(nodes))
        start = (weights * pores.state[_ROWS][:, sites]).sum(axis=0) + drainage * np.maximum(
            wetness[owner], 0
        )
        for _ in range(_ROUNDS):
            path = ((wetness + low)[:, None] + width[:, None] * _FRACTIONS)[owner]
            shares = np.einsum("qs,spq->sp", weights, pores.along(sites, path)) + drainage[
                :, None
            ] * np.maximum(path, 0)
            changes = np.abs(shares - start[:, None])
            np.add.at(changes, owner[len(nodes) :], changes[len(nodes) :])
            last = np.clip(
                (changes[: len(nodes)] <= promised[:, None]).sum(axis=1) - 1, 0, len(_FRACTIONS) - 2
            )
            low, width = low + width * _FRACTIONS[last], width * _FRACTIONS[1]
        below, above = changes[rows, last], changes[rows, last + 1]
        moves = low + width * np.clip((promised - below + 1e-300) / np.maximum(above - below, 1e-300), 0, 1)
        # At saturation the share turns too sharply to interpolate. From the corner itself, the tangent holds.
        return np.where((wetness + low < 0) & (wetness + low + width >= 0), -wetness, moves)
