"""Painted boxes, polygons and circles, built and meshed in Gmsh."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..scenario.model import Scenario
from ..scenario.painting import shapes as painted_shapes
from ..scenario.shape_checks import outline
from ..scenario.shapes import Geometry, Region
from .gmsh_model import extract, gmsh_session
from .grading import generate
from .groups import GroupedMesh
from .traced_sizes import split_at_ends

type Shape = tuple[tuple[int, int], str]
"""An entity of Gmsh's OpenCASCADE kernel, in m, and its fill."""


def mesh_regions(scenario: Scenario) -> GroupedMesh:
    with gmsh_session("geometry.regions", "mesh these shapes") as gmsh:
        return mesh_shapes(gmsh, scenario, add_regions(gmsh, scenario))


def add_regions(gmsh: Any, scenario: Scenario) -> list[Shape]:
    geometry, regions = scenario.geometry, painted_shapes(scenario.geometry, scenario.materials)
    return [((r.dimension, _add(gmsh.model.occ, geometry, r)), r.fill) for r in regions]


def mesh_shapes(gmsh: Any, scenario: Scenario, shapes: list[Shape]) -> GroupedMesh:
    """Paint them in order, join them, and mesh the materials."""
    occ, entities = gmsh.model.occ, [entity for entity, _ in shapes]
    dimension = entities[0][0]
    pieces = occ.fragment(entities[:1], entities[1:])[1] if len(shapes) > 1 else [entities]
    fills = {piece: fill for (_, fill), own in zip(shapes, pieces, strict=True) for piece in own}
    occ.synchronize()
    fills = split_at_ends(gmsh, scenario, fills)
    members = _members(gmsh, scenario, fills)
    if not members:
        raise InputError("geometry.regions", "environments paint over every material. List them first.")
    occ.remove([piece for piece, name in fills.items() if name in scenario.environments], recursive=True)
    occ.synchronize()
    for name, tags in members.items():
        gmsh.model.addPhysicalGroup(dimension - (name in scenario.environments), tags, name=name)
    named = scenario.geometry.model_copy(update={"groups": {}})  # the file's numbers are not these groups'
    generate(gmsh, scenario.model_copy(update={"geometry": named}), 1.0)
    return replace(extract(gmsh), is_painted=True)


def _members(gmsh: Any, scenario: Scenario, fills: dict[tuple[int, int], str]) -> dict[str, list[int]]:
    """The pieces of each material, and the material faces that each environment touches."""
    members = defaultdict(list)
    for (dimension, piece), name in fills.items():
        if name in scenario.environments:
            continue
        members[name].append(piece)
        for face in gmsh.model.getAdjacencies(dimension, piece)[1]:
            for neighbour in gmsh.model.getAdjacencies(dimension - 1, face)[0]:
                if fills[dimension, neighbour] in scenario.environments:
                    members[fills[dimension, neighbour]].append(face)
    return members


def _add(occ: Any, geometry: Geometry, region: Region) -> int:
    if region.box:
        low, high = np.sort([geometry.point(corner) for corner in region.box], axis=0)
        return occ.addBox(*low, *(high - low)) if len(low) == 3 else occ.addRectangle(*low, 0, *(high - low))
    if region.circle and len(region.circle.center) == 3:
        return occ.addSphere(*geometry.point(region.circle.center), geometry.metres(region.circle.radius))
    axis = "xyz".index(region.extrude.axis) if region.extrude else 2
    start, end = geometry.point(region.extrude.range) if region.extrude else (0.0, 0.0)
    normal = np.eye(3)[axis]

    def placed(point: Floats) -> Floats:
        return np.insert(point, axis, start)

    if region.circle:
        radius = geometry.metres(region.circle.radius)
        face = occ.addDisk(*placed(geometry.point(region.circle.center)), radius, radius, zAxis=normal)
    else:
        corners = [occ.addPoint(*placed(corner)) for corner in outline(geometry, region)]
        edges = [occ.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        face = occ.addPlaneSurface([occ.addCurveLoop(edges)])
    if not region.extrude:
        return face
    return next(
        tag for dimension, tag in occ.extrude([(2, face)], *(normal * (end - start))) if dimension == 3
    )
