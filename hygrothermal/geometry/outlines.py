"""Painted 2D regions, asked point by point: what is here, and which outlines are still visible."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..scenario.model import Scenario
from ..scenario.painting import shapes
from ..scenario.shape_checks import outline
from ..scenario.shapes import Region
from .blocks import EMPTY

_PIECES = 4000  # of each side or circle


@dataclass(frozen=True)
class Border:
    """The visible pieces of one region's outline that bound a material."""

    region: int
    starts: Floats
    ends: Floats
    fills: Ints
    """What lies on either side of each piece, the material first."""


class Painting:
    def __init__(self, scenario: Scenario) -> None:
        self.geometry, self.regions = scenario.geometry, shapes(scenario.geometry, scenario.materials)
        self.materials = len(scenario.materials)
        self._fills = np.array(
            [*(scenario.fills.index(region.fill) for region in self.regions), EMPTY], dtype=np.int16
        )
        self._rings = [self._ring(region) for region in self.regions]
        self.slack = 1e-9 * max(np.abs(ring).max() for ring in self._rings)

    def fill_at(self, x: Floats, y: Floats) -> Ints:
        """A region includes its outline. x and y broadcast."""
        return self._fills[self._owner(x, y)]

    def is_material(self, fills: Ints) -> Flags:
        return (fills >= 0) & (fills < self.materials)

    def thickness(self, region: int) -> float:
        """Twice the area over the perimeter: the radius of a circle, or the width of a thin strip."""
        corners = (self._rings[region] - self._rings[region][0]) @ np.array([1, 1j])
        following = np.roll(corners, -1)
        return float(abs(np.sum((np.conj(corners) * following).imag)) / np.abs(following - corners).sum()) * (
            1 + 1e-6
        )

    def borders(self) -> list[Border]:
        found = []
        for index, ring in enumerate(self._rings):
            if not self.regions[index].circle:
                steps = np.arange(_PIECES)[:, None] / _PIECES
                ring = np.concatenate(
                    [a + steps * (b - a) for a, b in zip(ring, np.roll(ring, -1, axis=0), strict=True)]
                )
            starts, ends = ring, np.roll(ring, -1, axis=0)
            across = 0.01 * (ends - starts) @ [[0, 1], [-1, 0]]
            owners = np.array([self._owner(*((starts + ends) / 2 + side * across).T) for side in (1, -1)])
            fills = self._fills[owners].T
            fills = np.where(self.is_material(fills[:, :1]), fills, fills[:, ::-1])
            keep = (
                (owners.max(axis=0) == index) & (fills[:, 0] != fills[:, 1]) & self.is_material(fills[:, 0])
            )
            found.append(Border(index, starts[keep], ends[keep], fills[keep]))
        return found

    def _ring(self, region: Region) -> Floats:
        if region.circle:
            angles = np.arange(_PIECES) * 2 * np.pi / _PIECES
            spokes = self.geometry.metres(region.circle.radius) * np.stack(
                [np.cos(angles), np.sin(angles)], axis=1
            )
            return self.geometry.point(region.circle.center) + spokes
        if region.box:
            (x0, y0), (x1, y1) = map(self.geometry.point, region.box)
            return np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
        return outline(self.geometry, region)

    def _owner(self, x: Floats, y: Floats) -> Ints:
        owner = np.full(np.broadcast_shapes(x.shape, y.shape), -1, dtype=np.int32)
        for index, (region, ring) in enumerate(zip(self.regions, self._rings, strict=True)):
            if region.circle:
                (cx, cy), radius = (
                    self.geometry.point(region.circle.center),
                    self.geometry.metres(region.circle.radius),
                )
                owner[np.hypot(x - cx, y - cy) <= radius + self.slack] = index
            else:
                owner[self._in_polygon(ring, x, y)] = index
        return owner

    def _in_polygon(self, ring: Floats, x: Floats, y: Floats) -> Flags:
        inside, on_edge = np.zeros((2, *np.broadcast_shapes(x.shape, y.shape)), dtype=bool)
        for (x0, y0), (x1, y1) in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            left = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / np.hypot(x1 - x0, y1 - y0)
            inside ^= ((y0 > y) != (y1 > y)) & ((left > 0) == (y1 > y0))
            beside = np.abs(x - (x0 + x1) / 2) <= abs(x1 - x0) / 2 + self.slack
            on_edge |= (
                (np.abs(left) <= self.slack)
                & beside
                & (np.abs(y - (y0 + y1) / 2) <= abs(y1 - y0) / 2 + self.slack)
            )
        return inside | on_edge
