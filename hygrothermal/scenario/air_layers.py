"""The conductivity that gives a layer of still air its resistance by ISO 6946."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.constants import AIR_CONDUCTIVITY, STEFAN_BOLTZMANN, ZERO_CELSIUS
from .environments import Environment
from .fields import KeyProblem
from .materials import HeatFlow, Material
from .painting import Painted, shapes
from .shapes import Geometry, Layer, Region

_THICKEST = 0.3  # m: where the standard's table ends
_RADIATIVE = 4 * STEFAN_BOLTZMANN * (ZERO_CELSIUS + 10) ** 3 / (2 / 0.9 - 1)  # W/(m2 K), between usual faces
_LEVEL_UP_TO = 60.0  # degrees of tilt, up to which heat counts as flowing up or down
_BY_INSIDE_RESISTANCE: dict[float, HeatFlow] = {0.1: "up", 0.13: "horizontal", 0.17: "down"}
_ALIKE = 0.02  # the share by which two thicknesses, or two resistances, may differ and count as one
_MOST = 0.75  # of a layer's area: battens, ties and pipes may narrow the rest
_SLIVER = 0.01  # of all the air: a piece with less is an inexact overlap
_EMPTY = -1


def air_resistance(thickness: float, heat_flow: HeatFlow) -> float:
    """In m2 K/W, for a thickness in m."""
    convective = {"up": 1.95, "horizontal": 1.25, "down": 0.12 * thickness**-0.44}[heat_flow]
    return 1 / (max(convective, AIR_CONDUCTIVITY / thickness) + _RADIATIVE)


def air_conductivity(
    name: str,
    material: Material,
    geometry: Geometry,
    materials: Mapping[str, Material],
    environments: Iterable[Environment],
) -> float:
    """In W/(m K). Raises KeyProblem where the layer has no one thickness."""
    environments = list(environments)
    has_marks = any(environment.adiabatic for environment in environments)
    drawn = _drawn(name, geometry, shapes(geometry, materials), has_marks)
    key = f"materials.{name}.thickness"
    if material.thickness:
        thickness = geometry.metres(material.thickness)
        if drawn and not any(0.5 < value / thickness < 2 for value in drawn):
            raise KeyProblem(
                key,
                f"is {thickness:g} m, but the air is drawn {drawn[0]:g} m thick. A bare length is in geometry.unit.",
            )
    elif drawn is None or (drawn and np.ptp(drawn) > _ALIKE * max(drawn)):
        raise KeyProblem(
            key,
            "is missing, and the geometry shows no one thickness for this air layer. Add it; "
            "layers of different thickness need a name each.",
        )
    elif not drawn:
        return AIR_CONDUCTIVITY
    else:
        thickness = drawn[0]
    if thickness > _THICKEST * (1 + 1e-9):
        raise KeyProblem(
            f"materials.{name}.air_layer",
            f"holds up to {_THICKEST:g} m, but the layer is {thickness:g} m thick. Check geometry.unit, "
            "or give the air an equivalent conductivity.",
        )
    flows = [material.heat_flow] if material.heat_flow else heat_flows(environments)
    resistances = [air_resistance(thickness, flow) for flow in flows]
    if np.ptp(resistances) > _ALIKE * max(resistances):
        choices = " and ".join(f'"{flow}"' for flow in flows)
        raise KeyProblem(
            f"materials.{name}.heat_flow",
            f"is missing, and the environments' tilts or surface resistances suggest {choices}. Add one.",
        )
    return thickness / min(resistances)


def heat_flows(environments: list[Environment]) -> list[HeatFlow]:
    """The directions that the tilts suggest, if any is given; else those that the surface resistances do."""
    if any(environment.tilt != 90 for environment in environments):
        return sorted({_across(e.tilt) for e in environments if e.tilt != 90 or e.weather})
    given = [environment.surface_resistance for environment in environments]
    return [flow for resistance, flow in _BY_INSIDE_RESISTANCE.items() if resistance in given] or [
        "horizontal"
    ]


def _across(tilt: float) -> HeatFlow:
    if tilt <= _LEVEL_UP_TO:
        return "up"
    return "down" if tilt >= 180 - _LEVEL_UP_TO else "horizontal"


def _drawn(name: str, geometry: Geometry, regions: list[Painted], has_marks: bool) -> list[float] | None:
    """The thickness of each of its layers or pieces, in m. None where the drawing does not show it.

    `has_marks` tells whether some environment only marks a cut as adiabatic.
    """
    if geometry.layers:
        return _in_layers(name, geometry, geometry.layers)
    if geometry.file:
        return None
    found = _in_boxes(name, geometry, regions, has_marks)
    if found is not None or not all(region.thickness for region in regions if region.fill == name):
        return found
    stacks = [region.stack for region in geometry.regions or [] if region.stack]
    return [thickness for stack in stacks for thickness in _in_layers(name, geometry, stack.layers)]


def _in_layers(name: str, geometry: Geometry, layers: list[Layer]) -> list[float]:
    found: list[float] = []
    is_going_on = False
    for layer in layers:
        if layer.fill == name and layer.thickness:
            found.append(geometry.metres(layer.thickness) + (found.pop() if is_going_on else 0.0))
        is_going_on = layer.fill == name and bool(layer.thickness)
    return found


def _in_boxes(name: str, geometry: Geometry, regions: list[Painted], has_marks: bool) -> list[float] | None:
    if not regions or any(region.fill == name and not region.box for region in regions):
        return None
    if len({region.dimension for region in regions}) > 1:  # that is refused later, with its own message
        return []
    if not any(region.fill == name for region in regions):
        return []
    if _is_under_other_shapes(name, geometry, regions):
        return None
    # Other shapes go beneath the boxes, and only show that the air has a neighbour there.
    painting = _Painting(name, geometry, sorted(regions, key=lambda region: region.box is not None))
    return painting.thicknesses(None if has_marks else painting.normal())


def _is_under_other_shapes(name: str, geometry: Geometry, regions: list[Painted]) -> bool:
    """Whether later polygons and circles may cover much of one of its boxes."""
    for index, region in enumerate(regions):
        if region.fill == name:
            low, high = _bounds(geometry, region)
            covers = [_bounds(geometry, later) for later in regions[index + 1 :] if not later.box]
            covered = sum(np.ptp(np.clip(cover, low, high), axis=0).prod() for cover in covers)
            if covered > (1 - _MOST) * np.prod(high - low):
                return True
    return False


def _bounds(geometry: Geometry, region: Region) -> Floats:
    """The lowest and the highest corner, in m."""
    if region.circle:
        centre, radius = geometry.point(region.circle.center), geometry.metres(region.circle.radius)
        points = np.array([centre - radius, centre + radius])
    else:
        points = np.array([geometry.point(corner) for corner in region.box or region.polygon or ()])
    corners = np.array([points.min(axis=0), points.max(axis=0)])
    if region.extrude:
        ends = np.sort(geometry.point(region.extrude.range))
        corners = np.insert(corners, "xyz".index(region.extrude.axis), ends, axis=1)
    return corners.round(9)


class _Painting:
    """Boxes painted in order, on the grid of their faces. Block i lies between planes i - 1 and i."""

    def __init__(self, name: str, geometry: Geometry, regions: list[Painted]) -> None:
        boxes = np.array([_bounds(geometry, region) for region in regions])
        names = [region.fill for region in regions]
        self.planes = [np.unique(boxes[:, :, axis]) for axis in range(boxes.shape[2])]
        self.fill = np.full([len(planes) + 1 for planes in self.planes], _EMPTY, dtype=np.int32)
        for fill, box in zip(names, boxes, strict=True):
            spans = [np.searchsorted(planes, box[:, axis]) + 1 for axis, planes in enumerate(self.planes)]
            self.fill[tuple(slice(*span) for span in spans)] = names.index(fill)
        self.air = self.fill == names.index(name)

    def thicknesses(self, normal: int | None) -> list[float] | None:
        """One for each connected piece of the air that is mostly of one thickness, and all those of any other."""
        from scipy.ndimage import label

        widths = [np.pad(np.diff(planes), 1) for planes in self.planes]
        volumes = np.prod(np.meshgrid(*widths, indexing="ij"), axis=0)[self.air]
        pieces, across = label(self.air)[0][self.air], self._across(normal)[self.air]
        found: list[float] = []
        for piece in np.flatnonzero(np.bincount(pieces, volumes) > _SLIVER * volumes.sum()):
            chosen = (pieces == piece) & np.isfinite(across)
            if not chosen.any():
                return None
            values, which = np.unique(across[chosen].round(9), return_inverse=True)
            areas = np.bincount(which, volumes[chosen]) / values
            found += [values[areas.argmax()]] if areas.max() >= _MOST * areas.sum() else list(values)
        return [float(thickness) for thickness in found]

    def normal(self) -> int | None:
        """The axis that leads through it, if it is a plane element."""
        return next((axis for axis in range(self.fill.ndim) if self._is_plane_across(axis)), None)

    def _across(self, normal: int | None) -> Floats:
        """The thickness of the air at each of its blocks; infinite where none shows, as in a corner.

        With no normal, it is the shortest way from face to face.
        """
        if normal is not None:
            return self._lengths(normal)
        lengths = np.array([self._lengths(axis) for axis in range(self.air.ndim)])
        shortest = lengths.min(axis=0)
        is_longer = lengths > shortest * (1 + _ALIKE)
        is_void = (is_longer & (lengths < 2 * shortest)).any(axis=0)  # heat might cross it either way
        for axis in range(self.air.ndim):
            # A way that has a shorter one across any part of it runs along the layer.
            passed = np.cumsum(is_longer[axis], axis=axis)
            before, after = (np.take_along_axis(passed, end, axis) for end in _ends(self.air, axis))
            lengths[axis, after > before] = np.inf
        return np.where(is_void, np.inf, lengths.min(axis=0))

    def _lengths(self, axis: int) -> Floats:
        """Of the way through the air at each block, along an axis; infinite where that ends at a cut."""
        before, after = _ends(self.air, axis)
        passed = np.cumsum(self.fill != _EMPTY, axis=axis)
        ahead = passed.max(axis=axis, keepdims=True) - np.take_along_axis(passed, after - 1, axis)
        is_enclosed = self.air & (np.take_along_axis(passed, before, axis) > 0) & (ahead > 0)
        planes = np.append(self.planes[axis], 0.0)  # the last block is empty, and has no plane after it
        return np.where(is_enclosed, planes[after - 1] - planes[before], np.inf)

    def _is_plane_across(self, axis: int) -> bool:
        """Whether two fills, as the environments of a wall, take up whole slices at the two ends and nothing else."""
        inner = self.fill[(slice(1, -1),) * self.fill.ndim]
        slices = np.moveaxis(inner, axis, 0).reshape(inner.shape[axis], -1)
        first, last = slices[0, 0], slices[-1, 0]
        if first == last or _EMPTY in (first, last):
            return False
        found: list[Flags] = [slices == first, slices == last]
        return all(np.array_equal(where.any(axis=1), where.all(axis=1)) for where in found)


def _ends(air: Flags, axis: int) -> tuple[Ints, Ints]:
    """For each block, the nearest one before it and after it along an axis that is not air."""
    index: Ints = np.indices(air.shape, sparse=True)[axis]
    before = np.maximum.accumulate(np.where(air, 0, index), axis)
    backwards = np.flip(np.where(air, index.max(), index), axis)
    return before, np.flip(np.minimum.accumulate(backwards, axis), axis)
