"""Looking across each side of a drawing for what is thin: gaps, leftovers of overpainting, and foils."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np

from ...base.arrays import Floats, Ints
from ...scenario.model import Scenario
from ...scenario.painting import shapes
from ..blocks import EMPTY
from .bodies import Body, Side, owners

_PARALLEL = math.cos(math.radians(0.5))
_ROUGHLY_PARALLEL = math.cos(math.radians(15))  # a short side turns far when a corner slips
_DEPTHS = np.array([1.0, 2.0, 4.0, 8.0, 20.0])  # in snaps: at which the material behind a side is sounded
_MOST_BREAKS = 60
_CONTRAST = 10.0  # of conductivities, at which a sliver matters


class Kind(Enum):
    GAP = auto()
    """Nothing, or the rest of an environment, beside a material."""
    LEFTOVER = auto()
    """What overpainting left of a thick part, where it leads heat past its neighbours or holds it back."""
    MEANT = auto()
    """A region that is thin wherever it shows."""
    TRIFLE = auto()
    """A leftover that changes nothing."""


@dataclass(frozen=True)
class Sliver:
    kind: Kind
    sides: tuple[Side, Side]
    fills: tuple[int, int, int]
    """What lies before it, in it and beyond it."""
    width: float
    place: Floats
    """Where it is widest."""
    size: float
    """Its length in 2D, and its area in 3D."""


class Survey:
    """`snap` is the width below which something is thin, and `blur` that below which it is nothing. In m."""

    def __init__(self, scenario: Scenario, bodies: list[Body], snap: float, blur: float) -> None:
        self.bodies, self.snap, self.blur = bodies, snap, blur
        self._fills = np.array(
            [*(scenario.fills.index(r.fill) for r in shapes(scenario.geometry, scenario.materials)), EMPTY]
        )
        self._conductivities = [material.conductivity for material in scenario.materials.values()]
        self.sides = [side for number, body in enumerate(bodies) for side in body.sides(number)]
        self._corners = np.array([side.corners for side in self.sides])
        self._normals = np.array([side.plane.normal for side in self.sides])
        self._levels = np.array([side.plane.level for side in self.sides])
        self._thick_parts: dict[float, set[int]] = {}
        self._numbers = {side: index for index, side in enumerate(self.sides)}
        self._sampled: dict[Side, tuple[Floats, Floats]] = {}
        is_tidy = self._is_tidy()
        self.neighbours = {side: [] if is_tidy else self._near(side) for side in self.sides}
        """For each side, those that lie almost in its plane and reach it."""
        self.slivers = [sliver for side in self.sides for sliver in self._slivers_at(side)]

    def of_kind(self, kind: Kind) -> list[Sliver]:
        return [sliver for sliver in self.slivers if sliver.kind == kind]

    @property
    def faults(self) -> list[Sliver]:
        return self.of_kind(Kind.GAP) + self.of_kind(Kind.LEFTOVER)

    def depth(self, side: Side) -> float:
        """About the least thickness of a material that shows at this side; infinite if none is thin."""
        points, _ = self._samples(side)
        heights = np.multiply.outer([1, -1], [self.blur, *(_DEPTHS * self.snap)])
        found = owners(self.bodies, points[:, None, None] + heights[:, :, None] * side.plane.normal)
        fills, shows = self._fills[found], (found[:, :, 0] == side.body).any(axis=1)
        shows &= fills[:, 0, 0] != fills[:, 1, 0]
        ends = (fills[:, :, 1:] != fills[:, :, :1]) & self._is_material(fills[:, :, :1])
        ends &= ~ends[:, :, :1]  # a sliver is either kept as it is, or of no account
        return float(_DEPTHS[ends[shows].any(axis=(0, 1))].min(initial=np.inf) * self.snap / 2)

    def is_material(self, side: Side) -> bool:
        return bool(self._is_material(self._fills[side.body]))

    def _is_material(self, fills: Ints | int) -> np.ndarray:
        return (np.asarray(fills) >= 0) & (np.asarray(fills) < len(self._conductivities))

    def _is_tidy(self) -> bool:
        """Whether all sides lie along the axes, in planes that either coincide or are well apart."""
        if np.count_nonzero(self._normals) > len(self._normals):
            return False
        steps = np.diff(np.sort(self._corners.reshape(-1, self._corners.shape[2]), axis=0), axis=0)
        return not np.any((steps > self.blur) & (steps < self.snap))

    @cached_property
    def _reach(self) -> tuple[Floats, Floats]:
        low, high = self._corners.min(axis=1) - self.snap / 2, self._corners.max(axis=1) + self.snap / 2
        return low.T.copy(), high.T.copy()

    def _touching(self, side: Side) -> Ints:
        (low, high), index = self._reach, self._numbers[side]
        return np.flatnonzero(np.all((low < high[:, [index]]) & (high > low[:, [index]]), axis=0))

    def _near(self, side: Side) -> list[Side]:
        index, others = self._numbers[side], self._touching(side)
        slants = np.abs(self._normals[others] @ side.plane.normal)
        others, slants = (a[(slants > _ROUGHLY_PARALLEL) & (others != index)] for a in (others, slants))
        theirs = side.plane.heights(self._corners[others])
        mine = (side.corners @ self._normals[others].T - self._levels[others]).T
        one_is_within = np.minimum(np.abs(theirs).max(axis=1), np.abs(mine).max(axis=1)) < self.snap
        ends = np.concatenate([theirs, mine], axis=1)
        come_close = (np.abs(ends).min(axis=1) < self.snap) | (theirs.min(axis=1) * theirs.max(axis=1) < 0)
        own_span, spans = side.corners @ side.along.T, self._corners[others] @ side.along.T
        overlaps = np.minimum(spans.max(axis=1), own_span.max(axis=0)) - np.maximum(
            spans.min(axis=1), own_span.min(axis=0)
        )
        is_near = (one_is_within | (slants > _PARALLEL) & come_close) & np.all(overlaps > -self.snap, axis=1)
        return [self.sides[other] for other in others[is_near]]

    def _samples(self, side: Side) -> tuple[Floats, Floats]:
        """Points on a side, between all the corners near it, and the share of it that each stands for."""
        if side not in self._sampled:
            self._sampled[side] = self._sample(side)
        return self._sampled[side]

    def _sample(self, side: Side) -> tuple[Floats, Floats]:
        corners = self._corners[self._touching(side)].reshape(-1, len(side.plane.normal))
        middles, widths = [], []
        for direction in side.along:
            length = float(((side.corners - side.corners[0]) @ direction).max())
            breaks = np.unique(np.clip((corners - side.corners[0]) @ direction, 0, length))
            starts, spans = breaks[:-1], np.diff(breaks)
            widest = np.argsort(-spans)[: np.clip(np.sum(spans > self.snap), 1, _MOST_BREAKS)]
            starts, spans = starts[widest], spans[widest]
            # Off the round numbers, on which another outline might pass.
            middles.append((starts[:, None] + spans[:, None] * [0.0131, 0.487, 0.9873]).ravel())
            widths.append(np.repeat(spans / 3, 3))
        offsets = np.array(list(product(*middles)))
        return side.corners[0] + offsets @ side.along, np.prod(list(product(*widths)), axis=1)

    def _slivers_at(self, side: Side) -> list[Sliver]:
        others = [
            other
            for other in self.neighbours[side]
            if np.abs(side.plane.heights(other.corners)).max() > self.blur
        ]
        if not others:
            return []
        points, shares = self._samples(side)
        found = []
        for way in (side.plane.normal, -side.plane.normal):
            distances = np.array(
                [-other.plane.heights(points) / (other.plane.normal @ way) for other in others]
            ).T
            distances[(distances < self.blur) | (distances >= self.snap * (1 - 1e-9))] = 0
            order = np.argsort(distances, axis=1)
            stations = np.take_along_axis(distances, order, axis=1)
            heights = np.pad(stations, ((0, 0), (2, 0))) + self.blur
            heights[:, 0] = -self.blur
            bodies = owners(self.bodies, points[:, None] + heights[:, :, None] * way)
            fills = self._fills[bodies]
            ends = fills[:, 2:] != fills[:, 1:2]
            shows = (fills[:, 0] != fills[:, 1]) & (bodies[:, :2] == side.body).any(axis=1)
            (rows,) = (shows & ends.any(axis=1)).nonzero()
            columns = ends[rows].argmax(axis=1)
            widths = stations[rows, columns]
            cases = np.column_stack(
                [order[rows, columns], bodies[rows, 1], fills[rows, 0], fills[rows, columns + 2]]
            )
            for case in np.unique(cases, axis=0):
                (alike,) = np.all(cases == case, axis=1).nonzero()
                widest = alike[np.argmax(widths[alike].round(12) + 1e-13 * shares[rows[alike]])]
                other, body, before, beyond = case.tolist()
                trio = (before, int(self._fills[body]), beyond)
                place = points[rows[widest]] + way * widths[widest] / 2
                size = float(shares[rows[alike]].sum())
                found.append(
                    Sliver(
                        self._kind(body, trio),
                        (side, others[other]),
                        trio,
                        float(widths[widest]),
                        place,
                        size,
                    )
                )
        return found

    def _kind(self, body: int, fills: tuple[int, int, int]) -> Kind:
        before, own, beyond = fills
        beside = [self._conductivities[fill] for fill in (before, beyond) if self._is_material(fill)]
        if not self._is_material(own):
            if own != EMPTY and self._is_thin_on_purpose(body):
                return Kind.MEANT
            return Kind.GAP if beside else Kind.TRIFLE
        ratio = self._conductivities[own] / max(beside) if beside else 1.0
        # Sheet metal is often drawn by painting its hollow over it.
        if body not in self._shows_thicker(20.0 if ratio > _CONTRAST else 4.0):
            return Kind.MEANT
        if EMPTY in (before, beyond):  # along a cut end
            return Kind.TRIFLE if beside and ratio < 1.5 else Kind.LEFTOVER
        return Kind.TRIFLE if 1 / _CONTRAST < ratio < _CONTRAST else Kind.LEFTOVER

    def _is_thin_on_purpose(self, body: int) -> bool:
        """Of an environment: the region is drawn thin, or no region of that name shows thick anywhere."""
        if self._fills[body] not in self._fills[list(self._shows_thicker(1.0))]:
            return True
        if body in self._shows_thicker(1.0):
            return False
        own = (side for side in self.sides if side.body == body)
        return any(other.body == body for side in own for other in self.neighbours[side])

    def _shows_thicker(self, snaps: float) -> set[int]:
        """The bodies of which a part that thick is not painted over."""
        if snaps not in self._thick_parts:
            radius, axes = snaps * self.snap / 2, np.eye(self._corners.shape[2])
            star = radius * np.vstack([0 * axes[0], axes, -axes])
            centres = [np.array([body.bounds.mean(axis=0) for body in self.bodies])]
            for side in self.sides:
                points, _ = self._samples(side)
                points = points[:: max(len(points) // 10, 1)]
                centres += [points + sign * 1.01 * radius * side.plane.normal for sign in (1, -1)]
            batches = (np.concatenate(centres[start : start + 200]) for start in range(0, len(centres), 200))
            bodies = np.concatenate([owners(self.bodies, batch[:, None] + star) for batch in batches])
            self._thick_parts[snaps] = set(bodies[np.ptp(bodies, axis=1) == 0, 0].tolist())
        return self._thick_parts[snaps]
