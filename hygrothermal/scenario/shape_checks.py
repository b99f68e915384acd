"""Rules for the regions, layers and lines of a geometry."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from .fields import KeyProblem
from .model import Scenario
from .painting import faces_of, written_out
from .shapes import Geometry, Layer, Region, Stack
from .stacks import Course


def check_shapes(scenario: Scenario) -> None:
    """Raise InputError at the first rule that is broken."""
    geometry = scenario.geometry
    for index, region in enumerate(geometry.regions or []):
        _check_region(geometry, region, f"geometry.regions[{index}]")
    _check_aids(scenario)
    _check_traces(scenario)
    if geometry.layers:
        _check_layers(scenario, geometry.layers, "geometry")


def _check_region(geometry: Geometry, region: Region, key: str) -> None:
    assert geometry.regions
    first = geometry.regions[0].dimension
    if region.dimension != first:
        raise InputError(
            key,
            f"is {region.dimension}D, but the first region is {first}D. "
            "Give all the same dimension; in 3D a polygon, a circle or a stack needs `extrude`.",
        )
    if region.box and np.any(geometry.point(region.box[0]) == geometry.point(region.box[1])):
        raise InputError(
            f"{key}.box", "has no thickness. Give two opposite corners, as [[x0, y0], [x1, y1]]."
        )
    if region.extrude and np.ptp(geometry.point(region.extrude.range)) == 0:
        raise InputError(f"{key}.extrude.range", "has no length. Give two different values.")
    if region.polygon and not is_simple(outline(geometry, region)):
        raise InputError(f"{key}.polygon", "crosses itself or has no area. List its corners in order.")


def _check_aids(scenario: Scenario) -> None:
    geometry = scenario.geometry
    try:
        written_out(geometry, scenario.materials)
    except KeyProblem as problem:
        raise InputError(problem.key, str(problem)) from None
    for index, region in enumerate(geometry.regions or []):
        key = f"geometry.regions[{index}]"
        if region.around and region.fill in scenario.materials:
            raise InputError(
                f"{key}.fill",
                f'"{region.fill}" is a material, and only an environment fills the space round a point. '
                "Paint it as a shape, before the parts that bound it.",
            )
        if region.repeat and region.repeat.count > 1 and not geometry.point(region.repeat.step).any():
            raise InputError(f"{key}.repeat.step", "has no length. Give the way from one copy to the next.")
        if region.stack:
            _check_stack(scenario, region.stack, f"{key}.stack")


def _check_stack(scenario: Scenario, stack: Stack, key: str) -> None:
    _check_layers(scenario, stack.layers, key)
    course, faces = Course(scenario.geometry, stack), faces_of(scenario.geometry, scenario.materials, stack)
    near, far = course.face(faces[0]), course.face(faces[-1])
    rings = [near[:-1], far[:-1]] if course.is_closed else [np.vstack([near, far[::-1]])]
    if not all(is_simple(ring) for ring in rings):
        raise InputError(
            f"{key}.line", "crosses itself, or its layers do. List its points in order, and check the side."
        )


def _check_traces(scenario: Scenario) -> None:
    geometry = scenario.geometry
    for index, trace in enumerate(geometry.surfaces):
        key = f"geometry.surfaces[{index}]"
        if geometry.layers or (geometry.regions and geometry.regions[0].dimension != 2):
            raise InputError(
                key, "lines mark surfaces in 2D only. Paint the environment beside the materials."
            )
        if trace.fill in scenario.materials:
            raise InputError(f"{key}.fill", f'"{trace.fill}" is a material. Name an environment.')
        if not np.ptp([geometry.point(corner) for corner in trace.along], axis=0).any():
            raise InputError(f"{key}.along", "has no length. Give two different points.")


def outline(geometry: Geometry, region: Region) -> Floats:
    """A polygon's corners in metres, without repeats such as a closing point."""
    corners = np.array([geometry.point(corner) for corner in region.polygon or []])
    return corners[np.any(corners != np.roll(corners, 1, axis=0), axis=1)]


def is_simple(corners: Floats) -> bool:
    """Whether a polygon has an area, and does not cross itself."""
    if len(corners) < 3:
        return False
    starts = (corners - corners[0]) @ np.array([1, 1j])
    ends = np.roll(starts, -1)
    tiny = 1e-12 * np.abs(starts).max() ** 2
    for start, end in zip(starts, ends, strict=True):
        across = ((starts - start) * np.conj(end - start)).imag * ((ends - start) * np.conj(end - start)).imag
        along = ((start - starts) * np.conj(ends - starts)).imag * (
            (end - starts) * np.conj(ends - starts)
        ).imag
        if np.any((across < -(tiny**2)) & (along < -(tiny**2))):
            return False
    return bool(abs(np.sum((np.conj(starts) * ends).imag)) > tiny)


def _check_layers(scenario: Scenario, layers: list[Layer], key: str) -> None:
    for index, layer in enumerate(layers):
        at_an_end = index in (0, len(layers) - 1) and layer.fill in scenario.environments
        is_membrane = layer.fill in scenario.materials and scenario.materials[layer.fill].sd
        if layer.thickness is None and not (at_an_end or is_membrane):
            raise InputError(
                f"{key}.layers[{index}].thickness",
                "is missing. Add it: only a membrane, or an environment at either end, goes without.",
            )
