"""Meshing a Gmsh model, with cells that shrink toward corners, thin parts and surfaces."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..scenario.model import Scenario
from .fluid_sizes import fluid_parts, require_room_for_fluid, simplex_size
from .sizing import MAX_GMSH_CELLS, Sizing, choose_sizing, require_room
from .traced_sizes import traced_curves

type _Entity = tuple[int, int]  # dimension, tag

_LISTS = ("PointsList", "CurvesList", "SurfacesList")
_CELLS_PER_CUBE = (1, 1, 2.3, 5.0)
# By dimension: cells round a circle, and how far below the largest cell a whole face may go.
_PER_TURN = (0, 0, 48, 12)
_SLOPE = (0, 0, 0.4, 0.8)  # a triangle of a given side is less accurate than a square
_STEEPER = 1.5  # in a drawing, whose many small arcs would each spread fine cells far round them
_NODES_PER_WALL_CELL = 3  # the least, with the first layer of a fluid
_FINEST_FACE = (0, 0, 16, 4)


def generate(gmsh: Any, scenario: Scenario, scale: float) -> None:
    """Mesh the current model, whose unit of length is `scale` metres."""
    dimension = gmsh.model.getDimension()
    box = np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))
    extent = np.ptp(box, axis=0)
    sizing = choose_sizing(scenario, dimension, extent.max() * scale)
    sizing = sizing.in_air_on_simplices(extent[:dimension] * scale)
    option = gmsh.option.setNumber
    sizing = replace(
        sizing,
        largest=float(np.clip(sizing.wave, sizing.largest / (50, 6, 1.5)[dimension - 1], sizing.largest)),
    )
    largest = sizing.largest / scale
    has_own_sizes = len(gmsh.model.mesh.field.list()) > 0
    if scenario.mesh.size or not has_own_sizes:
        option("Mesh.MeshSizeMax", min(largest, gmsh.option.getNumber("Mesh.MeshSizeMax")))
    volume = sum(_measure(gmsh, entity) for entity in gmsh.model.getEntities(dimension))
    halving = 2 ** (dimension * sizing.refine)
    require_room(_CELLS_PER_CUBE[dimension] * volume / largest**dimension * halving, MAX_GMSH_CELLS, "cells")
    curved = any(gmsh.model.getType(*curve) != "Line" for curve in gmsh.model.getEntities(1))
    curved |= any(gmsh.model.getType(*face) == "Sphere" for face in gmsh.model.getEntities(2))
    if not has_own_sizes and dimension > 1:
        option("Mesh.MeshSizeExtendFromBoundary", 0)
        slope = sizing.slope * _SLOPE[dimension]
        if scenario.geometry.is_drawing:
            from .drawings.sizes import profile_sizes

            slope *= _STEEPER if scenario.order == 2 and not sizing.smallest else 1.0
            sizes = profile_sizes(gmsh, scenario.order, sizing, _surface_sizes(gmsh, scenario, sizing, scale))
        else:
            option("Mesh.MeshSizeFromCurvature", _PER_TURN[dimension])
            sizes = _entity_sizes(gmsh, scenario, sizing, scale)
        if scenario.has_fluid:
            sizes = _with_fluid_walls(gmsh, scenario, sizing.smallest and sizing.smallest / scale, sizes)
        _add_fields(gmsh, sizes, largest, slope)
    gmsh.model.mesh.generate(dimension)
    cells = sum(len(tags) for tags in gmsh.model.mesh.getElements(dimension)[1])
    require_room(cells * halving, MAX_GMSH_CELLS, "cells")
    for _ in range(sizing.refine):
        gmsh.model.mesh.refine()
    if curved and scenario.geometry.is_drawing:
        gmsh.model.mesh.setOrder(2)  # drawings/untangling.py does the rest
    elif curved:
        _curve(gmsh, dimension)


def _curve(gmsh: Any, dimension: int) -> None:
    """Bend the cells onto the geometry, and untangle any that this turns inside out."""
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 0)
    gmsh.model.mesh.setOrder(2)
    cells = np.concatenate([[], *gmsh.model.mesh.getElements(dimension)[1]])
    if len(cells) and np.min(gmsh.model.mesh.getElementQualities(cells, "minSJ")) <= 0:
        gmsh.model.mesh.optimize("HighOrder")


def _entity_sizes(gmsh: Any, scenario: Scenario, sizing: Sizing, scale: float) -> dict[_Entity, float]:
    dimension, largest = gmsh.model.getDimension(), sizing.largest / scale
    finest_face = largest / _FINEST_FACE[dimension]
    sizes: dict[_Entity, float] = defaultdict(lambda: largest)
    for part in gmsh.model.getEntities(dimension):
        faces = gmsh.model.getBoundary([part], oriented=False)
        thickness = 2 * _measure(gmsh, part) / sum(_measure(gmsh, face) for face in faces)
        across = thickness * (dimension - 1) * scenario.order**2 / 4
        for face in faces:
            sizes[face] = min(sizes[face], max(across, finest_face))
    for face, size in _surface_sizes(gmsh, scenario, sizing, scale).items():
        sizes[face] = min(sizes[face], size)
    for curve in gmsh.model.getEntities(1):
        sizes[curve] = min(
            sizes[curve], _round_size(gmsh, curve, dimension), largest / (dimension - 1) ** 1.5
        )
    points = gmsh.model.getEntities(0)
    places = np.array([gmsh.model.getValue(*point, []) for point in points])
    for point, place in zip(points, places, strict=True):
        if len(gmsh.model.getAdjacencies(*point)[0]) > 1:  # not a circle's centre or seam
            gaps = np.linalg.norm(places - place, axis=1)
            at_corner = sizing.joint_fraction * 2 * gaps[gaps > 0].min(initial=2 * largest)
            sizes[point] = (
                sizing.smallest / scale
                if sizing.smallest
                else max(at_corner, finest_face / 8 ** (4 - dimension))
            )
    return sizes


def _with_fluid_walls(
    gmsh: Any, scenario: Scenario, given: float | None, sizes: dict[_Entity, float]
) -> dict[_Entity, float]:
    """Raises InputError if the cells on those walls alone are too many."""
    sizes, dimension, on_walls = dict(sizes), gmsh.model.getDimension(), 0.0
    for part in fluid_parts(gmsh, scenario):
        faces = gmsh.model.getBoundary([part], oriented=False)
        surface = sum(_measure(gmsh, face) for face in faces)
        sides = np.ptp(np.reshape(gmsh.model.getBoundingBox(*part), (2, 3)), axis=0)[:dimension]
        size = given or simplex_size(sides, 2 * _measure(gmsh, part) / surface)
        sizes |= {face: min(sizes.get(face, math.inf), size) for face in faces}
        on_walls += _CELLS_PER_CUBE[dimension - 1] * surface / size ** (dimension - 1)
    require_room_for_fluid(
        _NODES_PER_WALL_CELL * on_walls * 2 ** (dimension * scenario.mesh.refine), dimension
    )
    return sizes


def _surface_sizes(gmsh: Any, scenario: Scenario, sizing: Sizing, scale: float) -> dict[_Entity, float]:
    largest = sizing.largest / scale
    finest_face = largest / _FINEST_FACE[gmsh.model.getDimension()]
    at_surface = max(min(sizing.skin.min() / scale * 2, largest / 2), finest_face)
    return dict.fromkeys(
        _surfaces(gmsh, scenario) + traced_curves(gmsh, scenario, scale),
        sizing.smallest / scale if sizing.smallest else at_surface,
    )


def _surfaces(gmsh: Any, scenario: Scenario) -> list[_Entity]:
    dimension = gmsh.model.getDimension() - 1
    groups, found = scenario.geometry.groups, []
    for _, number in gmsh.model.getPhysicalGroups(dimension):
        name = gmsh.model.getPhysicalName(dimension, number)
        if groups.get(name, groups.get(str(number), name)) in scenario.environments:
            found += [
                (dimension, int(tag)) for tag in gmsh.model.getEntitiesForPhysicalGroup(dimension, number)
            ]
    if any(region.around for region in scenario.geometry.regions or []):
        # Which outer faces it takes is found on the finished mesh.
        found += gmsh.model.getBoundary(gmsh.model.getEntities(dimension + 1), oriented=False)
    return found


def _round_size(gmsh: Any, curve: _Entity, dimension: int) -> float:
    low, high = gmsh.model.getParametrizationBounds(*curve)
    if gmsh.model.getType(*curve) == "Line" or _measure(gmsh, curve) == 0:
        return math.inf
    curvature = np.max(gmsh.model.getCurvature(*curve, np.linspace(low[0], high[0], 5)))
    return 2 * math.pi / (_PER_TURN[dimension] * curvature) if curvature > 0 else math.inf


def _measure(gmsh: Any, entity: _Entity) -> float:
    """Length, area or volume; that of the bounding box, for a kernel that cannot tell."""
    if entity in gmsh.model.occ.getEntities(entity[0]):
        return abs(gmsh.model.occ.getMass(*entity))
    sides: Floats = np.ptp(np.reshape(gmsh.model.getBoundingBox(*entity), (2, 3)), axis=0)
    return float(np.prod(np.sort(sides)[3 - entity[0] :]))


def _add_fields(gmsh: Any, sizes: dict[_Entity, float], largest: float, slope: float) -> None:
    """One distance field for each dimension and size class, which keeps their evaluation cheap."""
    classes: dict[tuple[int, float], list[_Entity]] = defaultdict(list)
    for entity, size in sizes.items():
        if size < largest:
            classes[entity[0], largest * 2 ** (math.floor(2 * math.log2(size / largest) + 0.5) / 2)].append(
                entity
            )
    field, limits = gmsh.model.mesh.field, []
    for (dimension, size), entities in classes.items():
        longest = max(
            np.ptp(np.reshape(gmsh.model.getBoundingBox(*e), (2, 3)), axis=0).max() for e in entities
        )
        distance = field.add("Distance")
        field.setNumbers(distance, _LISTS[dimension], [tag for _, tag in entities])
        field.setNumber(distance, "Sampling", int(np.clip(2 * longest / size, 50, (50, 5000, 80)[dimension])))
        limits.append(field.add("Threshold"))
        ramp = {"DistMin": 0, "SizeMin": size, "DistMax": largest / slope, "SizeMax": size + largest}
        for name, value in {"InField": distance, **ramp}.items():
            field.setNumber(limits[-1], name, value)
    if limits:
        smallest = field.add("Min")
        field.setNumbers(smallest, "FieldsList", limits)
        field.setAsBackgroundMesh(smallest)
