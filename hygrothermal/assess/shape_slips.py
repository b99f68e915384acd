"""Warnings for a length of the geometry that is in the wrong unit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Floats
from ..scenario.model import Scenario
from ..scenario.painting import Painted, shapes
from ..scenario.shapes import Geometry

_INSULATION = 0.07  # W/(m K)
_THINNEST = 6e-4  # m
_LAP = 0.25  # of a shape, that its next copy may cover, as with weatherboards


def shape_slips(scenario: Scenario) -> Iterator[str]:
    hint = f'A bare length is in geometry.unit, which is "{scenario.geometry.unit}".'
    for text in (*_thin_insulation(scenario), *_overlapping_copies(scenario)):
        yield f"{text} {hint}"


def _thin_insulation(scenario: Scenario) -> Iterator[str]:
    geometry = scenario.geometry
    lists = {"geometry": geometry.layers or []}
    for index, region in enumerate(geometry.regions or []):
        lists[f"geometry.regions[{index}].stack"] = region.stack.layers if region.stack else []
    for key, layers in lists.items():
        for index, layer in enumerate(layers):
            material, thickness = scenario.materials.get(layer.fill), geometry.metres(layer.thickness or 0.0)
            if (
                material
                and material.conductivity < _INSULATION
                and not material.is_air
                and 0 < thickness < _THINNEST
            ):
                yield f"{key}.layers[{index}].thickness: the insulation is only {1000 * thickness:g} mm thick."


def _overlapping_copies(scenario: Scenario) -> Iterator[str]:
    geometry = scenario.geometry
    for index, region in enumerate(geometry.regions or []):
        if not region.repeat or region.repeat.count == 1:
            continue
        alone = geometry.model_copy(update={"regions": [region.model_copy(update={"repeat": None})]})
        step = geometry.point(region.repeat.step)
        parts = [part for part in shapes(alone, scenario.materials) if not part.is_beneath]
        if any(_covered_share(geometry, part, step) > _LAP for part in parts):
            yield (
                f"geometry.regions[{index}].repeat.step: the copies are only "
                f"{1000 * np.linalg.norm(step):.4g} mm apart, so they overlap each other."
            )


def _covered_share(geometry: Geometry, part: Painted, step: Floats) -> float:
    """How much of a shape its next copy covers; of a circle, how much of its diameter."""
    if part.box:
        return _shared(step, np.ptp([geometry.point(corner) for corner in part.box], axis=0))
    lengthwise = 1.0
    if part.extrude:
        axis = "xyz".index(part.extrude.axis)
        lengthwise = _shared(step[axis], np.ptp(geometry.point(part.extrude.range)))
        step = np.delete(step, axis)
    if part.circle:
        return lengthwise * _shared(np.linalg.norm(step), 2 * geometry.metres(part.circle.radius))
    import shapely

    corners = np.array([geometry.point(corner) for corner in part.polygon or []])
    first, second = (shapely.make_valid(shapely.Polygon(corners + shift)) for shift in (0.0, step))
    return lengthwise * float(first.intersection(second).area / first.area) if first.area else 0.0


def _shared(step: Floats | np.floating, size: Floats | float) -> float:
    return float(np.prod(np.maximum(1 - np.abs(step) / size, 0)))
