"""Before meshing: a node at each end of a line of `geometry.surfaces`, and cells along it as at any surface."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..scenario.model import Scenario
from ..scenario.shapes import Geometry, Trace
from .blocks import Blocks
from .lines import Line, lines_of

type _Entity = tuple[int, int]  # dimension, tag

_SAMPLES = np.linspace(0.1, 0.9, 5)  # of a curve


def traced_blocks(scenario: Scenario, blocks: Blocks) -> Blocks:
    """The blocks that size a grid: with planes through the lines' ends, and their environments beside them."""
    if not scenario.geometry.surfaces:
        return blocks
    lines = lines_of(scenario.geometry, max(np.ptp(planes) for planes in blocks.planes))
    for line in lines:
        for end, inner in (line.corners[:2], line.corners[:-3:-1]):
            axis = int(np.abs(end - inner).argmax())
            blocks = _with_plane(blocks, axis, end[axis], line.slack)
    fill = blocks.fill.copy()
    for line in lines:
        for start, end in zip(line.corners[:-1], line.corners[1:], strict=True):
            axis = int(np.abs(end - start).argmax())
            along, across = blocks.planes[axis], blocks.planes[1 - axis]
            first, last = (np.abs(along - value).argmin() for value in sorted((start[axis], end[axis])))
            plane = np.abs(across - start[1 - axis]).argmin()
            beside = np.moveaxis(fill, axis, 0)[first + 1 : last + 1, plane : plane + 2]
            beside[(beside < 0) | (beside >= blocks.materials)] = scenario.fills.index(line.fill)
    return replace(blocks, fill=fill)


def _with_plane(blocks: Blocks, axis: int, level: float, slack: float) -> Blocks:
    along = blocks.planes[axis]
    if np.abs(along - level).min() <= slack or not along[0] < level < along[-1]:
        return blocks
    place, planes = int(np.searchsorted(along, level)), list(blocks.planes)
    planes[axis] = np.insert(along, place, level)
    fill = np.insert(blocks.fill, place, np.take(blocks.fill, place, axis), axis)
    return Blocks(planes, fill, blocks.materials)


def traces_from(geometry: Geometry, origin: Floats) -> list[Trace]:
    """For a model that is meshed with this point, in m, as its origin."""
    return [
        trace.model_copy(
            update={"along": [geometry.coordinates(geometry.point(c) - origin) for c in trace.along]}
        )
        for trace in geometry.surfaces
    ]


def split_at_ends(gmsh: Any, scenario: Scenario, fills: dict[_Entity, str]) -> dict[_Entity, str]:
    """Split the curves of a model in m where a line ends on them. Gives the pieces' fills anew."""
    solids = [piece for piece, name in fills.items() if name in scenario.materials]
    if not scenario.geometry.surfaces or not solids or solids[0][0] != 2:
        return fills
    curves = gmsh.model.getBoundary(solids, oriented=False)
    boxes = np.array([gmsh.model.getBoundingBox(*curve) for curve in curves]).reshape(-1, 2, 3)[:, :, :2]
    vertices = [gmsh.model.getValue(*point, [])[:2] for point in gmsh.model.getEntities(0)]
    known = len(vertices)
    for line in lines_of(scenario.geometry, float(np.ptp(boxes.reshape(-1, 2), axis=0).max())):
        for end in line.ends:
            is_near = np.all((boxes[:, 0] - line.reach <= end) & (end <= boxes[:, 1] + line.reach), axis=1)
            foot = _foot(gmsh, [curves[index] for index in np.flatnonzero(is_near)], end, line.reach)
            if foot is not None and np.linalg.norm(vertices - foot, axis=1).min() > line.slack:
                vertices.append(foot)
    if len(vertices) == known:
        return fills
    points = [(0, gmsh.model.occ.addPoint(*vertex, 0)) for vertex in vertices[known:]]
    pieces = gmsh.model.occ.fragment(list(fills), points)[1]
    gmsh.model.occ.synchronize()
    return {piece: name for name, own in zip(fills.values(), pieces, strict=False) for piece in own}


def _foot(gmsh: Any, curves: list[_Entity], point: Floats, reach: float) -> Floats | None:
    """The nearest point of the curves, if it is within reach."""
    feet = [np.array(gmsh.model.getClosestPoint(*curve, [*point, 0])[0][:2]) for curve in curves]
    near = [foot for foot in feet if np.linalg.norm(foot - point) <= reach]
    return min(near, key=lambda foot: float(np.linalg.norm(foot - point)), default=None)


def traced_curves(gmsh: Any, scenario: Scenario, scale: float) -> list[_Entity]:
    """The curves along the lines, in a model whose unit is `scale` metres."""
    if not scenario.geometry.surfaces or gmsh.model.getDimension() != 2:
        return []
    extent = np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0).max() * scale
    lines = lines_of(scenario.geometry, extent)
    outer = [curve for curve in gmsh.model.getEntities(1) if len(gmsh.model.getAdjacencies(*curve)[0]) == 1]
    return [curve for curve in outer if _meets(lines, _samples(gmsh, curve) * scale)]


def _samples(gmsh: Any, curve: _Entity) -> Floats:
    (low,), (high,) = gmsh.model.getParametrizationBounds(*curve)
    return np.reshape(gmsh.model.getValue(*curve, low + _SAMPLES * (high - low)), (-1, 3))[:, :2]


def _meets(lines: list[Line], points: Floats) -> bool:
    return any(line.distances(points).min() <= line.reach for line in lines)
