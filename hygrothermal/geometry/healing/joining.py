"""Choosing the one plane into which each bundle of sides moves."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .bodies import Plane, Side
from .survey import Kind, Survey

_GENTLE = 0.05  # of a material's thickness: the most that it changes for tidiness alone


class Joining:
    """Gaps are closed first. Then other sides that nearly meet are joined, which spares the mesh their slivers."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._depths = {side: survey.depth(side) for side, near in survey.neighbours.items() if near}
        self._fixed = {side for sliver in survey.of_kind(Kind.MEANT) for side in sliver.sides}
        self._bundles = {side: [side] for side in survey.sides}
        self._planes: dict[Side, Plane] = {}
        pairs = [(side, other) for side, near in survey.neighbours.items() for other in near]
        pairs.sort(key=lambda pair: _distance(*pair))
        for pair in pairs:
            if _distance(*pair) <= survey.blur:
                self._join(*pair, gently=True)
        for sliver in survey.faults:
            if not self._join(*sliver.sides, gently=True):
                self._join(*sliver.sides, gently=False)
        for pair in pairs:
            self._join(*pair, gently=True)

    @property
    def targets(self) -> dict[Side, Plane]:
        """The new plane of each side in a bundle; none at all if no side would move."""
        moves = (np.abs(plane.heights(side.corners)).max() for side, plane in self._planes.items())
        return self._planes if max(moves, default=0.0) > self._survey.blur else {}

    def _join(self, first: Side, second: Side, gently: bool) -> bool:
        if self._bundles[first] is self._bundles[second]:
            return True
        bundle = self._bundles[first] + self._bundles[second]
        for plane in self._candidates(bundle):
            if all(self._may_move(side, plane, gently) for side in bundle):
                self._bundles |= dict.fromkeys(bundle, bundle)
                self._planes |= dict.fromkeys(bundle, plane)
                return True
        return False

    def _may_move(self, side: Side, plane: Plane, gently: bool) -> bool:
        limit = self._survey.snap
        if side in self._fixed:
            limit = self._survey.blur
        elif gently:
            limit = min(limit, _GENTLE * self._depths.get(side, np.inf))
        return side.can_lie_in(plane) and np.abs(plane.heights(side.corners)).max() <= limit

    def _candidates(self, bundle: list[Side]) -> Iterator[Plane]:
        """A material's side comes before an environment's, the thinnest first, and a plane along the axes first."""

        def preference(side: Side) -> tuple[bool, float, float]:
            size = float(np.linalg.norm(side.corners[-1] - side.corners[0]))
            return not self._survey.is_material(side), self._depths.get(side, np.inf), -size

        sides = sorted(bundle, key=preference)
        yield from (side.plane for side in sides if side.plane.is_aligned)
        corners = np.concatenate([side.corners for side in sides])
        axis = int(np.abs(sides[0].plane.normal).argmax())
        for points in (sides[0].corners, corners):
            yield Plane(
                np.eye(corners.shape[1])[axis], float(points[:, axis].min() + points[:, axis].max()) / 2
            )
        yield from (side.plane for side in sides if not side.plane.is_aligned)
        if isinstance(sides[0].key, int):  # the plane through the bundle's two far ends
            direction, normal = sides[0].along[0], sides[0].plane.normal
            first, last = corners[[(corners @ direction).argmin(), (corners @ direction).argmax()]]
            tilted = normal * ((last - first) @ direction) - direction * ((last - first) @ normal)
            tilted /= np.linalg.norm(tilted)
            yield Plane(tilted, float(tilted @ first))


def _distance(first: Side, second: Side) -> float:
    return float(
        min(
            np.abs(first.plane.heights(second.corners)).max(),
            np.abs(second.plane.heights(first.corners)).max(),
        )
    )
