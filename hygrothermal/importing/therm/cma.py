"""A model for NFRC's component modelling approach holds four cases. A scenario holds one."""

from __future__ import annotations

from dataclasses import replace

import shapely

from ...readers.therm.model import CmaCase, Model, Polygon, Segment
from .notes import Notes


def choose_case(model: Model, notes: Notes) -> tuple[Model, str]:
    """The model in its first case, and that case's name. The stored materials need not be those of any case."""
    if not model.cases:
        return model, ""
    case, gaps = model.cases[0], [polygon for polygon in model.polygons if polygon.part == "gap"]
    if len(gaps) != 1 or not any(polygon.part == "spacer" for polygon in model.polygons):
        notes.lacks("The CMA cases, which need one gap and a spacer: the glazing is as it was stored.")
        return model, ""
    width = _width(gaps[0])
    panes = {polygon.number for polygon in model.polygons if polygon.part == "inner pane"}
    polygons = [_polygon_in(case, polygon, width) for polygon in model.polygons]
    segments = [
        _segment_in(case, segment) if segment.polygon in panes else segment for segment in model.segments
    ]
    notes.draft.left_out.append(
        f"All CMA cases but {case.name} (glazing/spacer). For another, change the conductivity of "
        f'"{gaps[0].material.name}", that of the spacer, and the heat_transfer_coefficient on the inner pane:'
        + ";".join(
            f" {other.name} has {other.gap_conductance * width:.6g}, {other.spacer_conductivity:.6g} "
            f"and {other.inside_film:.6g}"
            for other in model.cases[1:]
        )
        + "."
    )
    return replace(model, polygons=polygons, segments=segments), case.name


def _width(gap: Polygon) -> float:
    """In m, at any tilt."""
    corners = shapely.get_coordinates(shapely.MultiPoint(gap.corners).minimum_rotated_rectangle)
    sides = shapely.distance(shapely.points(corners[1:]), shapely.points(corners[:-1]))
    return float(min(sides, default=0.0)) / 1000


def _polygon_in(case: CmaCase, polygon: Polygon, width: float) -> Polygon:
    conductivities = {"gap": case.gap_conductance * width, "spacer": case.spacer_conductivity}
    if polygon.part not in conductivities:
        return polygon
    return replace(
        polygon, material=replace(polygon.material, conductivity=conductivities[polygon.part] or None)
    )


def _segment_in(case: CmaCase, segment: Segment) -> Segment:
    if not segment.condition.film:
        return segment
    return replace(segment, condition=replace(segment.condition, film=case.inside_film))
