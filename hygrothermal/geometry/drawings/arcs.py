"""Back from chords to true lines and arcs, as faces of Gmsh's OpenCASCADE kernel."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Flags, Ints
from .patchwork import RIPPLE, Patchwork

_WIDEST = np.radians(135)
_SHORTEST = 20  # welds: the kernel finds no circle through points that are nearer


class FaceBuilder:
    """Faces share their curves. Ellipses and splines become runs of arcs, within microns of them."""

    def __init__(self, occ: Any, patchwork: Patchwork, corners: Flags, weld: float) -> None:
        self.occ, self.patchwork, self.corners, self.weld = occ, patchwork, corners, weld
        self.places = patchwork.points @ np.array([1, 1j])
        self.points: dict[int, int] = {}
        self.runs: dict[tuple[int, int], list[int]] = {}

    def face(self, number: int) -> int:
        rings = np.flatnonzero(self.patchwork.ring_faces == number)
        return self.occ.addPlaneSurface(
            [self._loop(self.patchwork.rings[ring], ring != rings[0]) for ring in rings]
        )

    def _loop(self, ring: Ints, is_hole: bool) -> int:
        """The kernel wants holes to run the same way round as the outline."""
        nodes = ring[:0:-1] if is_hole else ring[:-1]
        stops = np.flatnonzero(self.corners[nodes]) if self.corners[nodes].any() else nodes.argmin()[None]
        nodes = np.roll(nodes, -stops[0])
        nodes, stops = np.append(nodes, nodes[0]), np.append(stops - stops[0], len(nodes))
        return self.occ.addCurveLoop(
            [curve for a, b in pairwise(stops) for curve in self._run(nodes[a : b + 1])]
        )

    def _run(self, nodes: Ints) -> list[int]:
        if (backward := (nodes[-1], nodes[-2])) in self.runs:
            return [-curve for curve in reversed(self.runs[backward])]
        if (forward := (nodes[0], nodes[1])) not in self.runs:
            self.runs[forward] = self._curves(nodes)
        return self.runs[forward]

    def _curves(self, nodes: Ints) -> list[int]:
        """One line or arc where one fits, and else those of the two sides of the farthest point."""
        places = self.places[nodes]
        chord = places[-1] - places[0]
        shares = np.clip(((places - places[0]) / chord).real, 0, 1) if chord else 0
        offsets = np.abs(places - places[0] - shares * chord)
        apex = int(offsets.argmax())
        is_bent = offsets[apex] > self.weld / 2
        if (
            is_bent
            and abs(chord) > _SHORTEST * self.weld
            and _is_arc(places, places[apex], RIPPLE * self.weld)
        ):
            via = self.occ.addPoint(places[apex].real, places[apex].imag, 0)
            arc = self.occ.addCircleArc(self._point(nodes[0]), via, self._point(nodes[-1]), center=False)
            self.occ.remove([(0, via)])
            return [arc]
        if chord and offsets[apex] < RIPPLE * self.weld:
            return [self.occ.addLine(self._point(nodes[0]), self._point(nodes[-1]))]
        return self._curves(nodes[: apex + 1]) + self._curves(nodes[apex:])

    def _point(self, node: int) -> int:
        if node not in self.points:
            self.points[node] = self.occ.addPoint(*self.patchwork.points[node], 0)
        return self.points[node]


def _is_arc(places: np.ndarray, via: complex, tolerance: float) -> bool:
    """The middles of the chords must lie on it too, or any three corners would make an arc."""
    first, last = places[0] - via, places[-1] - via
    twice_area = (first.conjugate() * last).imag
    if not twice_area or 2 * abs(np.angle(-last / first)) > _WIDEST:
        return False
    centre = via + 1j * (first * abs(last) ** 2 - last * abs(first) ** 2) / (2 * twice_area)
    tested = np.append(places, (places[1:] + places[:-1]) / 2)
    height = abs(twice_area / (last - first))
    return bool(np.abs(np.abs(tested - centre) - abs(via - centre)).max() < min(tolerance, height / 3))
