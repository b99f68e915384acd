"""Finding the thin stretches of the faces that no material was drawn to fill."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import Floats
from .patchwork import OUTSIDE, Patchwork
from .planar import is_thin, thickness

_PARALLEL = np.cos(np.radians(10))
_WALL = 0.3  # of the longest: a neighbour with less lies at an end of a gap, not along it


class Coat(NamedTuple):
    """What fills a face."""

    fill: str | None
    gives_way: float
    """Where it is thinner than this, it is a gap. It is 0 for what was drawn to be as thin as it is."""


class Filling(NamedTuple):
    patchwork: Patchwork
    coats: list[Coat]


class Gaps:
    """The faces cut across wherever a gap may end, and those of the pieces that are thin throughout."""

    def __init__(self, filling: Filling, corners: np.ndarray, width: float, weld: float) -> None:
        coarse = filling.patchwork
        yields = np.array([coat.gives_way >= width for coat in filling.coats])
        cuts = _cuts(coarse, np.flatnonzero(yields[coarse.left]), corners, width, weld)
        self.fine = fine = Patchwork.of([*coarse.lines(), *cuts], weld) if cuts else coarse
        self._parents = parents = coarse.faces_holding(fine) if cuts else np.arange(len(coarse.faces))
        self._coarse = coarse
        self.coats = [filling.coats[parent] for parent in parents]
        is_gap = np.array(
            [yields[n] and is_thin(face, width) for n, face in zip(parents, fine.faces, strict=True)]
        )
        self.walls: dict[int, Counter[int]] = defaultdict(Counter)
        """For each thin piece, its length along each face of another kind."""
        is_wall = is_gap[fine.left] & (fine.right != OUTSIDE) & (parents[fine.left] != parents[fine.right])
        for piece, other, length in zip(
            fine.left[is_wall], fine.right[is_wall], fine.lengths[is_wall], strict=True
        ):
            self.walls[int(piece)][int(other)] += length

    def beside(self, piece: int) -> dict[Coat, float]:
        """What lies along a piece, and how thick that is."""
        lengths, depths = Counter[Coat](), defaultdict[Coat, float](float)
        for other, length in self.walls[piece].items():
            coat = self.coats[other]
            lengths[coat] += length
            depths[coat] = max(depths[coat], thickness(self._coarse.faces[self._parents[other]]))
        longest = max(lengths.values())
        return {coat: depths[coat] for coat, length in lengths.most_common() if length >= _WALL * longest}


def _cuts(
    patchwork: Patchwork, sides: np.ndarray, corners: np.ndarray, width: float, weld: float
) -> list[Floats]:
    """From each corner of these sides straight across to the nearest side that faces it, within the width."""
    ends = patchwork.points[patchwork.sides[sides]] @ np.array([1, 1j])
    lengths = patchwork.lengths[sides]
    headings = (ends[:, 1] - ends[:, 0]) / lengths
    own, which = np.nonzero(corners[patchwork.sides[sides]])
    tree = shapely.STRtree(shapely.linestrings(patchwork.points[patchwork.sides[sides]]))
    start, other = tree.query(
        shapely.points(patchwork.points[patchwork.sides[sides[own], which]]), "dwithin", width
    )
    own, origins = own[start], ends[own, which][start]
    seen = (origins - ends[other, 0]) / headings[other]  # along the other side, and into the face from it
    along = np.clip(seen.real, 0, lengths[other])
    faces_it = (headings[own] / headings[other]).real < -_PARALLEL
    faces_it &= patchwork.left[sides[own]] == patchwork.left[sides[other]]
    faces_it &= (seen.imag > weld) & (np.abs(seen.real - along) < weld + 0.1 * seen.imag)
    targets = ends[other, 0] + along * headings[other]
    nearest: dict[int, int] = {}
    for pair in sorted(
        np.flatnonzero(faces_it).tolist(), key=lambda pair: abs(targets[pair] - origins[pair])
    ):
        nearest.setdefault(start[pair], pair)
    return [np.array([[z.real, z.imag] for z in (origins[pair], targets[pair])]) for pair in nearest.values()]
