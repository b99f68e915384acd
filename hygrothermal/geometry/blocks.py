"""Painted boxes and layers, as the coarsest tensor grid that holds them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.errors import InputError
from ..scenario.membranes import membrane_thickness
from ..scenario.model import Scenario
from ..scenario.painting import shapes

EMPTY = -1
MAX_BLOCKS = 50_000_000


@dataclass(frozen=True)
class Blocks:
    """The planes along each axis, and what fills each block. Empty blocks surround the rest."""

    planes: list[Floats]
    fill: Ints
    """Indices into the scenario's fills; block i lies between planes i - 1 and i."""
    materials: int
    notes: tuple[str, ...] = ()

    @property
    def solid(self) -> Flags:
        return (self.fill >= 0) & (self.fill < self.materials)

    def fill_at(self, points: Floats) -> Ints:
        return self.fill[
            tuple(np.searchsorted(planes, points[:, axis]) for axis, planes in enumerate(self.planes))
        ]


def is_boxes(scenario: Scenario) -> bool:
    """Whether the geometry is made of layers or boxes alone."""
    geometry = scenario.geometry
    return geometry.file is None and all(region.box for region in shapes(geometry, scenario.materials))


def paint(scenario: Scenario) -> Blocks:
    """Paint the boxes in order."""
    names, corners = _boxes(scenario)
    tolerance = 1e-10 * np.abs(corners).max()  # 0.1 + 0.2 and 0.3 are one plane
    planes = [_distinct(corners[:, :, axis].ravel(), tolerance) for axis in range(corners.shape[2])]
    if np.prod([len(along) + 1.0 for along in planes]) > MAX_BLOCKS:
        raise InputError(
            "geometry.regions", "the boxes have too many different coordinates. Use a mesh file."
        )
    fill = np.full([len(along) + 1 for along in planes], EMPTY, dtype=np.int32)
    for name, box in zip(names, corners, strict=True):
        spans = [np.searchsorted(along, box[:, axis] + tolerance) for axis, along in enumerate(planes)]
        fill[tuple(slice(*span) for span in spans)] = scenario.fills.index(name)
    blocks = Blocks(planes, fill, len(scenario.materials))
    if not blocks.solid.any():
        raise InputError("geometry.regions", "environments paint over every material. List them first.")
    return blocks


def simplified(blocks: Blocks) -> Blocks:
    """With only the planes across which something changes at a material."""
    for axis in range(len(blocks.planes)):
        blocks = _without_idle_planes(blocks, axis)
    return blocks


def sides(values: np.ndarray, axis: int) -> tuple[np.ndarray, np.ndarray]:
    """The block values below and above each plane of an axis, one row a plane."""
    rows = np.moveaxis(values, axis, 0).reshape(values.shape[axis], -1)
    return rows[:-1], rows[1:]


def _boxes(scenario: Scenario) -> tuple[list[str], Floats]:
    geometry = scenario.geometry
    if geometry.layers:
        thicknesses = np.array(
            [
                geometry.metres(layer.thickness) if layer.thickness else _bare(scenario, layer.fill)
                for layer in geometry.layers
            ]
        )
        first = next(index for index, layer in enumerate(geometry.layers) if layer.fill in scenario.materials)
        faces = np.concatenate(
            [-np.cumsum(thicknesses[:first][::-1])[::-1], [0], np.cumsum(thicknesses[first:])]
        )
        return [layer.fill for layer in geometry.layers], np.stack([faces[:-1], faces[1:]], axis=1)[
            :, :, None
        ]
    regions = shapes(geometry, scenario.materials)
    corners = np.array([[geometry.point(corner) for corner in region.box or ()] for region in regions])
    return [region.fill for region in regions], np.sort(corners, axis=1)


def _bare(scenario: Scenario, fill: str) -> float:
    """The thickness of a layer that gives none."""
    return (fill in scenario.materials and membrane_thickness(scenario, fill)) or scenario.geometry.scale


def _distinct(values: Floats, tolerance: float) -> Floats:
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-np.inf) > tolerance]


def _without_idle_planes(blocks: Blocks, axis: int) -> Blocks:
    near = blocks.solid
    for other in set(range(near.ndim)) - {axis}:
        near = near | np.roll(blocks.solid, 1, other) | np.roll(blocks.solid, -1, other)
    below, above = sides(blocks.fill, axis)
    needed = np.flatnonzero(((below != above) & np.logical_or(*sides(near, axis))).any(axis=1))
    # Merged blocks take the fill of the first. Where the last has another and faces a material, it stays apart.
    firsts, lasts = needed[:-1], needed[1:]
    faces_other = (above[firsts] != below[lasts]) & sides(blocks.solid, axis)[1][lasts]
    needed = np.union1d(needed, lasts[faces_other.any(axis=1)] - 1)
    planes = list(blocks.planes)
    planes[axis] = planes[axis][needed]
    return replace(blocks, planes=planes, fill=np.take(blocks.fill, [needed[0], *(needed + 1)], axis=axis))
