"""Which part shows where several lie on each other."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon

from ...scenario.model import Scenario
from .parts import Part, bounds_of
from .patchwork import Patchwork
from .planar import contacts, is_thin, polygons_of, rings_of, thickness
from .sheet import Sheet, listed, millimetres

_MARGIN = 0.5  # of the materials' size: how far round them environments are kept


class Painting(NamedTuple):
    patchwork: Patchwork
    owners: list[Part | None]
    """Of each face."""
    hairlines: list[str]
    notes: list[str]


def paint(scenario: Scenario, parts: list[Part], sheet: Sheet) -> Painting:
    """Regions are painted in their order, and the drawing over them."""
    solids = [part for part in parts if part.fill in scenario.materials]
    if not solids:
        raise sheet.error(
            "has no area on the layers of its materials. Draw closed outlines in the x-y plane."
        )
    frame = shapely.box(*(bounds_of(solids) + np.array([[-1], [1]]) * _MARGIN * sheet.extent).ravel())
    areas = [part.area if frame.contains(part.area) else part.area.intersection(frame) for part in parts]
    contacts(areas)
    patchwork = Patchwork.of(rings_of([frame, *areas]), sheet.weld)
    covering = defaultdict(list)
    for part, face in shapely.STRtree(patchwork.spots).query(areas, "intersects").T.tolist():
        covering[face].append(parts[part])
    order = _Order(scenario, sheet)
    owners = [order.uppermost(covering[face]) for face in range(len(patchwork.faces))]
    notes = order.ambiguities(patchwork, owners) + _flooded_holes(scenario, parts, patchwork, owners, sheet)
    return Painting(patchwork, owners, order.hairlines, notes)


class _Clash(NamedTuple):
    upper: Part
    lower: Part
    shared: Geometry


class _Order:
    def __init__(self, scenario: Scenario, sheet: Sheet) -> None:
        self.scenario, self.sheet = scenario, sheet
        self.hairlines: list[str] = []
        self._clashes: list[_Clash] = []
        self._known: dict[tuple[Part, Part], Part] = {}

    def uppermost(self, parts: list[Part]) -> Part | None:
        drawn = sorted((part for part in parts if part.layer), key=lambda part: -_filled(part).area)
        if not drawn:
            return parts[-1] if parts else None
        top = drawn[0]
        for part in drawn[1:]:
            if (top, part) not in self._known:
                self._known[top, part] = self._upper(top, part)
            top = self._known[top, part]
        return top

    def _upper(self, large: Part, small: Part) -> Part:
        shapely.prepare(large.area)
        if large.fill == small.fill or large.area.contains_properly(small.area):
            return small
        shared = large.area.intersection(small.area)
        solids = [part for part in (large, small) if part.fill in self.scenario.materials]
        if _are_twins(large, small, self.sheet):
            upper = solids[-1] if solids else small
        elif inner := _inner(large, small, shared, self.sheet):
            return inner
        elif len(solids) == 1:
            return solids[0]
        elif is_thin(shared, self.sheet.hairline):
            return self._thinner(large, small, shared)
        else:
            upper = small
        self._clashes.append(_Clash(upper, large if upper is small else small, shared))
        return upper

    def _thinner(self, first: Part, second: Part, shared: Geometry) -> Part:
        if thickness(shared) > self.sheet.weld and first.fill in self.scenario.materials:
            self.hairlines.append(
                f'an overlap of {millimetres(thickness(shared))} between "{first.fill}" and "{second.fill}" '
                f"near {self.sheet.place(shared)}"
            )
        return min(first, second, key=lambda part: thickness(part.area))

    def ambiguities(self, patchwork: Patchwork, owners: list[Part | None]) -> list[str]:
        """An overlap counts where it shows, and that of two environments where it touches a material."""
        is_solid = np.array(
            [*(bool(part and part.fill in self.scenario.materials) for part in owners), False]
        )
        matters = is_solid[:-1].copy()
        matters[patchwork.left[is_solid[patchwork.right]]] = True
        tree, texts = shapely.STRtree(patchwork.spots), []
        for upper, lower, shared in self._clashes:
            shown = [n for n in tree.query(shared, "intersects") if matters[n] and owners[n] is upper]
            if shown:
                place = self.sheet.place(shapely.MultiPolygon([patchwork.faces[n] for n in shown]))
                texts.append(f'"{upper.layer}" is put over "{lower.layer}" near {place}')
        if not texts:
            return []
        return [
            f"in {self.sheet.name}, outlines overlap and neither lies within the other, which is ambiguous: "
            f"{listed(texts)}. Trim one of them."
        ]


def _filled(part: Part) -> Polygon:
    return Polygon(part.area.exterior)


def _are_twins(large: Part, small: Part, sheet: Sheet) -> bool:
    """One outline on two layers. A foil that is drawn as the outline round it and its core is no twin of that."""
    beyond, lining = small.area - large.area, large.area - small.area
    if beyond.area + lining.area > small.area.area / 2:
        return False
    if is_thin(beyond, 2 * sheet.weld):
        return is_thin(lining, 2 * sheet.weld)
    return is_thin(beyond, sheet.hairline) and is_thin(lining, sheet.hairline)


def _inner(large: Part, small: Part, shared: Geometry, sheet: Sheet) -> Part | None:
    """The one that lies within the other, or whose outlines do so wherever the two overlap."""
    for inner, outer in sorted([(small, large), (large, small)], key=lambda pair: pair[0].area.area):
        if _lies_within(inner.area, outer.area, sheet):
            return inner
    for inner, outer in ((small, large), (large, small)):
        held = [shape for shape in inner.members if _lies_within(shape, outer.area, sheet)]
        if held and is_thin(shared.difference(shapely.union_all(held)), sheet.hairline):
            return inner
    return None


def _lies_within(inner: Geometry, outer: Geometry, sheet: Sheet) -> bool:
    beyond = inner.difference(outer)
    return beyond.area < inner.area / 2 and is_thin(beyond, sheet.hairline)


def _flooded_holes(
    scenario: Scenario, parts: list[Part], patchwork: Patchwork, owners: list[Part | None], sheet: Sheet
) -> list[str]:
    """The air round a profile was not meant for its chambers."""
    airy = [n for n, part in enumerate(owners) if part and part.fill in scenario.environments]
    solids = [part for part in parts if part.layer and part.fill in scenario.materials]
    bodies = polygons_of(shapely.union_all([part.area for part in solids])) if airy else []
    tree, texts = shapely.STRtree(patchwork.spots[airy]), []
    for body in bodies:
        whole = Polygon(body.exterior)
        for hole in map(Polygon, body.interiors):
            for face in tree.query(hole, "contains") if not is_thin(hole, sheet.hairline) else []:
                air = owners[airy[face]]
                if air and not is_thin(air.area - whole, sheet.hairline):
                    texts.append(f'"{air.fill}" near {sheet.place(hole)}')
    if not texts:
        return []
    return [
        f"closed holes in {sheet.name} are filled by the environment that lies beneath the part: {listed(texts)}. "
        "Use `around` and geometry.chambers, or draw them on a cavity's layer; "
        "if it is meant, give each an outline of its own."
    ]
