"""The area that the outlines and hatches of one layer fill."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon

from ...base.arrays import Floats
from ...readers.dxf.curves import Islands
from .loose_lines import Mend, free_ends, join
from .nesting import Nest, Others, without
from .planar import contacts, enclosed, polygons_of, rings_of, welded
from .sheet import Sheet

_DEEPEST = {"alternate": np.inf, "outermost": 1, "ignored": 0}


class Stroke(NamedTuple):
    """A figure on the sheet, with chords for its curves."""

    paths: list[list[Floats]]
    islands: Islands | None


@dataclass
class LayerArea:
    name: str
    outlines: list[Geometry] = field(default_factory=list)
    hatches: list[Polygon] = field(default_factory=list)
    pieces: list[Polygon] = field(default_factory=list)
    members: list[Polygon] = field(default_factory=list)
    """The outlines and hatches that the pieces are united from."""
    mends: list[Mend] = field(default_factory=list)
    open_lines: list[Floats] = field(default_factory=list)
    """Each starts at an end that meets nothing."""
    doubts: list[tuple[str, Geometry]] = field(default_factory=list)
    """What is ambiguous, and where."""


def layer_areas(strokes: dict[str, list[Stroke]], sheet: Sheet) -> list[LayerArea]:
    layers = [LayerArea(name) for name in strokes]
    for layer, own in zip(layers, strokes.values(), strict=True):
        layer.hatches = polygons_of([_hatch(stroke, layer, sheet) for stroke in own if stroke.islands])
        lines = [_in_a_row(stroke.paths[0]) for stroke in own if not stroke.islands]
        layer.outlines = _outlines(lines, layer, sheet)
    for layer in layers:
        shapes = [shape for other in layers if other is not layer for shape in other.outlines + other.hatches]
        _fill(layer, Others(shapes, sheet), sheet)
    return layers


def _fill(layer: LayerArea, others: Others, sheet: Sheet) -> None:
    """An outline is filled but for the outlines within it, and the islands of its hatch."""
    hatched = _united(layer.hatches, sheet)
    islands = [Polygon(ring) for piece in hatched for ring in piece.interiors]
    tree, cover, solids = shapely.STRtree(islands), shapely.MultiPolygon(hatched), []
    for outline, holes in Nest(layer.outlines, sheet, others).solids():
        layer.doubts += _notches(outline, holes, cover, sheet)
        near = [islands[n] for n in tree.query(outline, "intersects")]
        holes += [island for island in near if _is_island_of(outline, island)]
        solids.append(without(outline, holes))
    layer.members = polygons_of([*solids, *layer.hatches])
    layer.pieces = [piece for tier in others.tiers(layer.members) for piece in _united(tier, sheet)]
    if hatched and layer.open_lines:  # a hatch needs no outline
        reach = cover.buffer(sheet.hairline)
        layer.open_lines = [line for line in layer.open_lines if not reach.covers(LineString(line))]


def _is_island_of(outline: Geometry, island: Polygon) -> bool:
    """The island may follow the outline of a hole only roughly."""
    return island.difference(outline).area < 0.01 * island.area


def _united(shapes: list[Geometry], sheet: Sheet) -> list[Polygon]:
    """Without the cracks that rounding leaves between shapes that share a side."""
    polygons = polygons_of(shapes)
    rings, whole = iter(welded(rings_of(polygons), sheet.weld)), []
    for polygon in polygons:
        shell = enclosed(next(rings))
        whole.append(without(shell, [enclosed(next(rings)) for _ in polygon.interiors]))
    contacts(whole)
    return polygons_of(shapely.union_all(whole))


def _outlines(lines: list[Floats], layer: LayerArea, sheet: Sheet) -> list[Geometry]:
    """Loose lines may end on a closed outline, which then counts as loose lines too."""
    is_closed = [np.linalg.norm(line[-1] - line[0]) <= sheet.weld for line in lines]
    rings = [np.vstack([line[:-1], line[:1]]) for line, shut in zip(lines, is_closed, strict=True) if shut]
    loose = [line for line, shut in zip(lines, is_closed, strict=True) if not shut]
    tree = shapely.STRtree([LineString(ring) for ring in rings])
    ends = shapely.points(free_ends(loose, sheet))
    met = set(tree.query(ends, "dwithin", sheet.hairline)[1].tolist())
    outlines = _faces(loose + [rings[n] for n in sorted(met)], layer, sheet)
    rings = welded([ring for n, ring in enumerate(rings) if n not in met], sheet.weld)
    return outlines + [_within(ring, layer, sheet) for ring in rings]


def _faces(lines: list[Floats], layer: LayerArea, sheet: Sheet) -> list[Geometry]:
    network = join(lines, sheet)
    layer.mends += network.mends
    layer.open_lines += network.open_lines
    return [Polygon(face.exterior) for face in network.faces]


def _within(ring: Floats, layer: LayerArea, sheet: Sheet) -> Geometry:
    """A line that only touches itself, as round a keyhole, has the area that its corners give."""
    area = enclosed(ring)
    if area.area and abs(area.area - Polygon(ring).area) > sheet.hairline**2:
        smallest = min(polygons_of(area), key=lambda piece: piece.area)
        layer.doubts.append(("an outline crosses itself, and its loops are filled in turn", smallest))
    return area


def _notches(
    outline: Geometry, holes: list[Geometry], hatched: Geometry, sheet: Sheet
) -> list[tuple[str, Geometry]]:
    if not holes:
        return []
    rim = outline.boundary
    shapely.prepare(rim)
    return [
        ("an outline lies along the inside of another, and is taken as a notch in it", hole)
        for hole in holes
        if rim.dwithin(hole, sheet.weld)
        and rim.intersection(hole.buffer(2 * sheet.weld)).length > 0.05 * hole.length
        and not hatched.contains(hole.representative_point())
    ]


def _hatch(stroke: Stroke, layer: LayerArea, sheet: Sheet) -> Geometry:
    outlines = []
    for path in stroke.paths:
        ring = _ring(path, sheet)
        outlines += _faces(path, layer, sheet) if ring is None else [_within(ring, layer, sheet)]
    nest, deepest = Nest(outlines, sheet), _DEEPEST[stroke.islands or "alternate"]
    if nest.crossings and deepest:
        layer.doubts.append(
            ("the boundaries of a hatch overlap, and what they share is left empty", nest.crossings[0])
        )
        kept = [nest.outlines[number] for number, depth in nest.depths.items() if depth <= deepest]
        return reduce(lambda a, b: shapely.MultiPolygon(polygons_of(a.symmetric_difference(b))), kept)
    pieces = [without(outline, holes) for outline, holes in nest.solids(deepest)]
    layer.doubts += _seams(pieces, sheet)
    return shapely.GeometryCollection(polygons_of(pieces))


def _seams(pieces: list[Geometry], sheet: Sheet) -> list[tuple[str, Geometry]]:
    """Where two boundaries of one hatch run together, one may have been meant as an island."""
    rims = [piece.buffer(2 * sheet.weld) for piece in pieces] if len(pieces) > 1 else []
    seams = [pieces[first].boundary.intersection(rims[second]) for first, second in contacts(rims)]
    return [
        ("the boundaries of a hatch overlap along a line, and both sides of it are filled", seam)
        for seam in seams
        if seam.length > 0.01 * sheet.extent
    ]


def _in_a_row(path: list[Floats]) -> Floats:
    return np.concatenate([path[0][:1], *(line[1:] for line in path)])


def _ring(path: list[Floats], sheet: Sheet) -> Floats | None:
    """The edges of a hatch's boundary, each turned to follow the last. None if they do not."""
    for first in (path[0], path[0][::-1]):
        lines, gaps = [first], []
        for line in path[1:]:
            misses = np.linalg.norm(line[[0, -1]] - lines[-1][-1], axis=1)
            lines.append(line if misses[0] <= misses[1] else line[::-1])
            gaps.append(misses.min())
        if max([*gaps, np.linalg.norm(lines[-1][-1] - first[0])]) <= sheet.weld:
            return np.vstack([_in_a_row(lines)[:-1], first[:1]])
    return None
