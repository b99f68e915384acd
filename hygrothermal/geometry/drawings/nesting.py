"""Outlines within outlines: the first is solid, the next a hole, and the next an island."""

from __future__ import annotations

from collections import defaultdict

import shapely
from shapely import Geometry

from .planar import contacts, is_thin
from .sheet import Sheet


class Others:
    """The outlines of the other layers. Within one of them, a layer starts afresh."""

    def __init__(self, outlines: list[Geometry], sheet: Sheet) -> None:
        self._outlines, self._tree, self._sheet = outlines, shapely.STRtree(outlines), sheet

    def lie_between(self, outer: Geometry, inner: Geometry) -> bool:
        near = (self._outlines[number] for number in self._tree.query(inner))
        return any(
            self._surrounds(other, inner) and self._surrounds(outer, other)
            for other in near
            if inner.area < other.area < outer.area
        )

    def _surrounds(self, outer: Geometry, inner: Geometry) -> bool:
        if outer.contains_properly(inner):
            return True
        return is_thin(inner - outer, 2 * self._sheet.weld) and not is_thin(
            outer - inner, self._sheet.hairline
        )

    def tiers(self, shapes: list[Geometry]) -> list[list[Geometry]]:
        """A core within another layer's outline must not be united with what lies round that outline."""
        shapes = sorted(shapes, key=lambda shape: -shape.area)
        levels = [0] * len(shapes)
        for outer, inner in contacts(shapes):
            if self.lie_between(shapes[outer], shapes[inner]):
                levels[inner] = max(levels[inner], levels[outer] + 1)
        tiers = defaultdict(list)
        for shape, level in zip(shapes, levels, strict=True):
            tiers[level].append(shape)
        return list(tiers.values())


class Nest:
    """Of outlines that are drawn twice, one is kept."""

    def __init__(self, outlines: list[Geometry], sheet: Sheet, others: Others | None = None) -> None:
        self.outlines = sorted((shape for shape in outlines if shape.area), key=lambda shape: -shape.area)
        self.crossings: list[Geometry] = []
        """Where two overlap, and neither holds the other."""
        self._sheet = sheet
        self._copies: set[int] = set()
        holders = defaultdict(list)
        for outer, inner in contacts(self.outlines):
            if self._copies & {outer, inner} or not self._holds(outer, inner):
                continue
            if not (others and others.lie_between(self.outlines[outer], self.outlines[inner])):
                holders[inner].append(outer)
        self.depths: dict[int, int] = {}
        self.children: dict[int, list[int]] = defaultdict(list)
        for number in range(len(self.outlines)):
            if number not in self._copies:
                self.depths[number] = 1 + max((self.depths[n] for n in holders[number]), default=-1)
                for holder in holders[number]:
                    if self.depths[holder] == self.depths[number] - 1:
                        self.children[holder].append(number)

    def _holds(self, outer: int, inner: int) -> bool:
        large, small, hairline = self.outlines[outer], self.outlines[inner], self._sheet.hairline
        shapely.prepare(large)
        if large.contains_properly(small):
            return True
        shared = large.intersection(small)
        if shared.area > 0.5 * large.area and is_thin(large.symmetric_difference(small), hairline):
            self._copies.add(inner)
            return False
        if shared.area > 0.5 * small.area and is_thin(small.difference(large), hairline):
            return True
        if not is_thin(shared, hairline):
            self.crossings.append(shared)
        return False

    def solids(self, deepest: float = float("inf")) -> list[tuple[Geometry, list[Geometry]]]:
        """Each solid outline with its holes. Outlines that lie deeper than `deepest` are passed over."""
        return [
            (self.outlines[number], [self.outlines[n] for n in self.children[number] if depth < deepest])
            for number, depth in self.depths.items()
            if depth % 2 == 0 and depth <= deepest
        ]


def without(outline: Geometry, holes: list[Geometry]) -> Geometry:
    return outline.difference(shapely.union_all(holes)) if holes else outline
