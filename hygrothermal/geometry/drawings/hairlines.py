"""Closing the hairlines between the parts of a drawing, and finding the slits that are too wide for that."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

from ...base.arrays import Floats
from ...base.graphs import connected
from ...scenario.model import Scenario
from .gaps import Coat, Filling, Gaps
from .painting import Painting
from .parts import Part
from .planar import is_thin
from .sheet import Sheet, millimetres

_PASSES = 3  # closing one gap may lay bare another
_SLIT = 3e-3  # m
_SLIT_SHARE = 0.02  # of the size of a small detail
_SLENDER = 5  # the length of a slit over the widest


class Hairlines:
    def __init__(self, scenario: Scenario, sheet: Sheet, curve_ends: Floats) -> None:
        self.scenario, self.sheet, self.curve_ends = scenario, sheet, curve_ends
        self.slit = min(_SLIT, _SLIT_SHARE * sheet.extent)
        self.closed: list[str] = []

    def filling(self, painting: Painting) -> Filling:
        faces = defaultdict(list)
        for face, owner in zip(painting.patchwork.faces, painting.owners, strict=True):
            faces[owner].append(face)
        coats = {part: self._coat(part, shown) for part, shown in faces.items()}
        return Filling(*painting.patchwork.merged([coats[owner] for owner in painting.owners]))

    def _coat(self, part: Part | None, shown: list[shapely.Polygon]) -> Coat:
        """What is left of a thick region gives way. A material that is drawn never does."""
        if part is None:
            return Coat(None, np.inf)
        snap, material = self.sheet.hairline, self.scenario.materials.get(part.fill)
        if (material and part.layer) or is_thin(part.area, snap):
            return Coat(part.fill, 0.0)
        if material is None:
            return Coat(part.fill, snap if is_thin(part.area, self.slit) else np.inf)
        is_lining = not material.cavity and is_thin(shapely.union_all(shown), snap)
        return Coat(part.fill, 0.0 if is_lining else snap)

    def close(self, filling: Filling) -> Filling:
        for _ in range(_PASSES if self.sheet.snap else 0):
            gaps = self._gaps(filling, self.sheet.hairline)
            taken = {piece: coat for piece in gaps.walls if (coat := self._taker(gaps, piece))}
            if not taken:
                break
            self.closed += self._described(gaps, list(taken), 0.0)
            filling = Filling(*gaps.fine.merged([taken.get(n, coat) for n, coat in enumerate(gaps.coats)]))
        return filling

    def slits(self, filling: Filling) -> list[str]:
        """An environment may well reach only just past a material's face, but not between two of them."""
        if not 0 < self.sheet.snap < self.slit:
            return []
        gaps = self._gaps(filling, self.slit)
        pieces = []
        for piece in gaps.walls:
            solid = [coat.fill in self.scenario.materials for coat in gaps.beside(piece)]
            if any(solid) and (all(solid) or gaps.coats[piece].fill is None):
                pieces.append(piece)
        return self._described(gaps, pieces, _SLENDER * self.slit)

    def near_misses(self, filling: Filling) -> list[str]:
        """Parts that all but touch in one spot, as a pipe above a sheet. No width of contact can be guessed."""
        faces, is_solid = filling.patchwork.faces, [c.fill in self.scenario.materials for c in filling.coats]
        tree, texts = shapely.STRtree(faces), []
        for first, second in tree.query(faces, "dwithin", self.sheet.hairline).T if self.sheet.snap else []:
            if (
                first < second
                and is_solid[first]
                and is_solid[second]
                and faces[first].disjoint(faces[second])
            ):
                link = shapely.shortest_line(faces[first], faces[second])
                between = tree.query(link.centroid, "dwithin", self.sheet.weld)
                if not any(is_solid[n] or not filling.coats[n].gives_way for n in between):
                    texts.append(
                        f'"{filling.coats[first].fill}" and "{filling.coats[second].fill}", '
                        f"{millimetres(link.length)} apart near {self.sheet.place(link.centroid)}"
                    )
        return texts

    def _gaps(self, filling: Filling, width: float) -> Gaps:
        corners = filling.patchwork.corners(self.curve_ends, self.sheet.weld)
        return Gaps(filling, corners, width, self.sheet.weld)

    def _taker(self, gaps: Gaps, piece: int) -> Coat | None:
        """An environment comes up to the material. Between materials, the thicker one grows."""
        own, beside = gaps.coats[piece], gaps.beside(piece)
        solids = [coat for coat in beside if coat.fill in self.scenario.materials]
        airs = [coat for coat in beside if coat.fill in self.scenario.environments]
        if not solids or any(coat.fill == own.fill for coat in beside):
            return None
        if airs:
            return airs[0]
        if own.fill is not None and len(solids) < len(beside):
            return None
        return max(solids, key=beside.__getitem__)

    def _described(self, gaps: Gaps, pieces: list[int], shortest: float) -> list[str]:
        """Each run of pieces once, from the longest."""
        fine, runs = gaps.fine, defaultdict(list)
        joined = np.isin(fine.left, pieces) & np.isin(fine.right, pieces)
        roots = connected(np.column_stack([fine.left, fine.right])[joined], len(fine.faces))
        for piece in pieces:
            runs[roots[piece]].append(piece)
        found = []
        for run in runs.values():
            length = sum(gaps.walls[piece].total() for piece in run) / 2
            main = max(run, key=lambda piece: fine.faces[piece].area)
            width = millimetres(_width(fine.faces[main]))
            names = sorted({f'"{coat.fill}"' for coat in gaps.beside(main) if coat.fill})
            what = f'{width} of "{own}"' if (own := gaps.coats[main].fill) else f"a gap of {width}"
            between = f"between {' and '.join(names if len(names) > 1 else names * 2)}"
            if length >= shortest:
                found.append((-length, f"{what} {between} near {self.sheet.place(fine.faces[main])}"))
        return [text for _, text in sorted(found)]


def _width(face: shapely.Polygon) -> float:
    """That of the rectangle with its area and its perimeter."""
    half = face.length / 2
    return (half - np.sqrt(max(half**2 - 4 * face.area, 0.0))) / 2
