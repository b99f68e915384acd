"""The parts of a drawing, and the regions beneath them, as areas on one sheet."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from ...base.arrays import Floats
from ...base.errors import InputError
from ...readers.dxf.curves import MAX_POINTS, Arc, Curve, Figure, Line, Placement
from ...readers.dxf.drawing import Drawing
from ...scenario.model import Scenario
from ...scenario.painting import Painted, shapes
from ...scenario.shape_checks import outline
from ...scenario.shapes import Geometry
from .layers import LayerArea, Stroke, layer_areas
from .naming import Naming, name_layers
from .open_outline import require_closed
from .planar import contacts, enclosed, polygons_of
from .sheet import KEY, Sheet, listed, millimetres

MAX_USED_CURVES = 20_000
MAX_PARTS = 2_000
_LEAST_WELDS = 100  # across a drawing


@dataclass(frozen=True, eq=False)
class Part:
    fill: str
    area: Polygon
    layer: str | None = None
    """None for a region."""
    members: tuple[Polygon, ...] = ()
    """The outlines and hatches that it is united from."""


class Parts(NamedTuple):
    sheet: Sheet
    parts: list[Part]
    """The regions come first, in their order."""
    corners: Floats
    """The ends of all curves."""
    mended: list[str]
    notes: list[str]


def gather_parts(scenario: Scenario, drawing: Drawing) -> Parts:
    naming, geometry = name_layers(scenario, drawing), scenario.geometry
    regions = [_region_figure(geometry, region) for region in shapes(geometry, scenario.materials)]
    sheet = _sheet(scenario, drawing.name, naming, regions)
    pen = _Pen(sheet)
    strokes = {name: [pen.stroke(figure) for figure in figures] for name, figures in naming.figures.items()}
    contacts(pen.lines, "crosses")
    layers = layer_areas(strokes, sheet)
    require_closed(layers, strokes, sheet)
    parts = [
        Part(region.layer, piece)
        for region in regions
        for piece in polygons_of(enclosed(np.concatenate(pen.stroke(region).paths[0])))
    ]
    parts += [part for layer in layers for part in _parts_of(layer, naming.fills[layer.name])]
    if len(parts) > MAX_PARTS:
        raise sheet.error(
            f"has {len(parts):,} parts, over the limit of {MAX_PARTS:,}. Model a smaller piece of it."
        )
    mended = [
        f'{millimetres(mend.width)} at the end of a line on layer "{layer.name}" near {sheet.place(mend.place)}'
        for layer in layers
        for mend in sorted(layer.mends, key=lambda mend: -mend.width)
    ]
    return Parts(sheet, parts, np.concatenate(pen.ends), mended, naming.notes + _doubts(layers, sheet))


def _parts_of(layer: LayerArea, fill: str) -> list[Part]:
    tree = shapely.STRtree(shapely.point_on_surface(layer.members))
    return [
        Part(fill, piece, layer.name, tuple(layer.members[n] for n in tree.query(piece, "intersects")))
        for piece in layer.pieces
    ]


def _region_figure(geometry: Geometry, region: Painted) -> Figure:
    """In the drawing's coordinates, on a layer that is named after its fill."""
    if region.dimension != 2:
        raise InputError(
            f"geometry.{region.entry}",
            f"is {region.dimension}D, but a drawing is 2D. Give it x and y alone.",
        )
    if region.circle:
        centre, radius = geometry.point(region.circle.center), geometry.metres(region.circle.radius)
        circle = Arc(centre / geometry.scale, np.eye(2) * radius / geometry.scale, 0.0, 2 * np.pi)
        return Figure(region.fill, ((circle,),))
    if region.box:
        (left, bottom), (right, top) = map(geometry.point, region.box)
        corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    else:
        corners = outline(geometry, region)
    sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1) / geometry.scale
    return Figure(region.fill, (tuple(map(Line, sides)),))


def _sheet(scenario: Scenario, name: str, naming: Naming, regions: list[Figure]) -> Sheet:
    drawn = [(naming.fills[layer], f) for layer, figures in naming.figures.items() for f in figures]
    if (count := sum(len(figure.curves) for _, figure in drawn)) > MAX_USED_CURVES:
        raise InputError(
            KEY,
            f"{name} has {count:,} curves on the layers in use, over the limit of {MAX_USED_CURVES:,}. "
            "Save the detail alone, in a file of its own.",
        )
    figures = [*drawn, *((region.layer, region) for region in regions)]
    hulls = [curve.hull for fill, figure in figures if fill in scenario.materials for curve in figure.curves]
    if not hulls:
        raise InputError(KEY, f"no layer of {name} is a material. Map one to a material in geometry.groups.")
    sheet = Sheet.around(scenario.geometry, name, np.concatenate(hulls))
    if sheet.extent < _LEAST_WELDS * sheet.weld:
        raise sheet.error(f"is only {millimetres(sheet.extent)} across. Check geometry.unit.")
    return sheet


class _Pen:
    """Puts figures on the sheet, and keeps count."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.count = sheet, 0
        self.lines: list[LineString] = []
        self.ends: list[Floats] = []
        centred, scaled = (
            Placement(np.eye(2), -sheet.origin),
            Placement(np.eye(2) * sheet.geometry.scale, np.zeros(2)),
        )
        self.moves = centred, scaled

    def stroke(self, figure: Figure) -> Stroke:
        return Stroke([[self.line(curve) for curve in path] for path in figure.paths], figure.islands)

    def line(self, curve: Curve) -> Floats:
        for move in self.moves:  # one by one, which loses no digits far from the origin
            curve = curve.placed(move)
        try:
            points = curve.flattened(self.sheet.sagitta)
        except ValueError as error:
            raise self.sheet.error(str(error)) from None
        self.count += len(points)
        if self.count > MAX_POINTS:
            raise self.sheet.error(
                f"has curves that take over the limit of {MAX_POINTS:,} points to follow. "
                "Check geometry.unit, or save the detail alone."
            )
        self.lines.append(LineString(points))
        self.ends.append(points[[0, -1]])
        return points


def _doubts(layers: list[LayerArea], sheet: Sheet) -> list[str]:
    doubts = [
        f'on layer "{layer.name}" near {sheet.place(where)}, {what}'
        for layer in layers
        for what, where in layer.doubts
    ]
    doubts += [f'the lines on layer "{layer.name}" enclose no area' for layer in layers if not layer.pieces]
    return (
        [f"{sheet.name} is ambiguous: {listed(doubts)}. Look at the picture of the geometry."]
        if doubts
        else []
    )


def bounds_of(parts: list[Part]) -> Floats:
    return shapely.total_bounds([part.area for part in parts]).reshape(2, 2)
