"""The entries of `geometry.regions` written out: stacks and repeats become plain shapes and points."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ..base.arrays import Floats
from .fields import KeyProblem, Name
from .materials import Material
from .shapes import Geometry, Region, Stack
from .stacks import Course

FOIL = 1e-5  # m: a membrane layer that is given no thickness
MAX_MADE = 2000  # shapes that all stacks and repeats together may make
_BAND = 0.01  # m: an environment at the end of a stack, if it is given no thickness


class Painted(Region):
    """One box, polygon, circle or point."""

    fill: Name
    entry: str
    """What the user wrote for it, such as "regions[2].stack.layers[1]"."""
    thickness: float | None = None
    """That of its layer in m, if it is from a stack."""
    is_beneath: bool = False
    """Whether it is painted before all else, as the environments at the ends of a stack are."""


def shapes(geometry: Geometry, materials: Mapping[str, Material]) -> list[Painted]:
    """The boxes, polygons and circles, in the order of painting."""
    return [part for part in written_out(geometry, materials) if not part.around]


def written_out(geometry: Geometry, materials: Mapping[str, Material]) -> list[Painted]:
    """The shapes and the points to fill round. Raises KeyProblem with a key of the scenario."""
    parts: list[Painted] = []
    made = 0
    for index, region in enumerate(geometry.regions or []):
        entry = f"regions[{index}]"
        if region.stack or region.repeat:
            made += _count(region)
        if made > MAX_MADE:
            raise KeyProblem(
                f"geometry.{entry}",
                f"brings the shapes of stacks and repeats to {made:,}, over the limit of {MAX_MADE:,}. "
                "Model a part that repeats once, between its planes of symmetry.",
            )
        own = _parts(geometry, materials, region, entry)
        parts += own
        if region.repeat:
            step = geometry.point(region.repeat.step)
            parts += [_moved(geometry, part, n * step) for n in range(1, region.repeat.count) for part in own]
    return sorted(parts, key=lambda part: not part.is_beneath)


def _count(region: Region) -> int:
    once = len(region.stack.layers) * (len(region.stack.line) - 1) if region.stack else 1
    return once * (region.repeat.count if region.repeat else 1)


def _parts(
    geometry: Geometry, materials: Mapping[str, Material], region: Region, entry: str
) -> list[Painted]:
    if isinstance(region, Painted):
        return [region]
    if not region.stack:
        return [Painted.model_construct(**dict(region) | {"entry": entry, "repeat": None})]
    try:
        return _layers(geometry, materials, region, f"{entry}.stack")
    except KeyProblem as problem:
        raise KeyProblem(f"geometry.{entry}.stack.{problem.key}", str(problem)) from None


def _layers(geometry: Geometry, materials: Mapping[str, Material], region: Region, key: str) -> list[Painted]:
    assert region.stack
    layers, course = region.stack.layers, Course(geometry, region.stack)
    faces = faces_of(geometry, materials, region.stack)
    return [
        Painted.model_construct(
            fill=layer.fill,
            entry=f"{key}.layers[{index}]",
            thickness=far - near,
            is_beneath=layer.fill not in materials and index in (0, len(layers) - 1),
            **_shape(geometry, region, corners, course.is_aligned),
        )
        for index, (layer, (near, far)) in enumerate(zip(layers, pairwise(faces), strict=True))
        for corners in course.pieces(near, far)
    ]


def faces_of(geometry: Geometry, materials: Mapping[str, Material], stack: Stack) -> list[float]:
    """How far each face of the layers is from the line, in m. The first material's first face is on it."""
    thicknesses = []
    for layer in stack.layers:
        material = materials.get(layer.fill)
        given = layer.thickness or (material.thickness if material else None)
        thicknesses.append(geometry.metres(given) if given else FOIL if material else _BAND)
    faces = np.cumsum([0.0, *thicknesses])
    first = next((index for index, layer in enumerate(stack.layers) if layer.fill in materials), 0)
    return (faces - faces[first]).tolist()


def _shape(geometry: Geometry, region: Region, corners: Floats, is_box: bool) -> dict[str, Any]:
    if not is_box:
        return {"polygon": (corners / geometry.scale).tolist(), "extrude": region.extrude}
    box = np.array([corners.min(axis=0), corners.max(axis=0)])
    if region.extrude:
        box = np.insert(box, "xyz".index(region.extrude.axis), geometry.point(region.extrude.range), axis=1)
    return {"box": tuple((box / geometry.scale).tolist())}


def _moved(geometry: Geometry, part: Painted, shift: Floats) -> Painted:
    def at(point: Any, by: Floats) -> list[float]:
        return ((geometry.point(point) + by) / geometry.scale).tolist()

    update: dict[str, Any] = {}
    if part.extrude:
        axis = "xyz".index(part.extrude.axis)
        ends = tuple(at(part.extrude.range, shift[axis]))
        update["extrude"], shift = part.extrude.model_copy(update={"range": ends}), np.delete(shift, axis)
    if part.box:
        update["box"] = tuple(at(corner, shift) for corner in part.box)
    if part.polygon:
        update["polygon"] = [at(corner, shift) for corner in part.polygon]
    if part.circle:
        update["circle"] = part.circle.model_copy(update={"center": at(part.circle.center, shift)})
    if part.around:
        update["around"] = at(part.around, shift)
    return part.model_copy(update=update)
