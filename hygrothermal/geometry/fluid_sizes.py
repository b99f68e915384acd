"""Cells in a fluid: fine enough for the boundary layers of the fastest flow that is accepted.

They do not depend on the temperatures, so that runs which differ only in those share a mesh.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError
from ..physics.laminar_range import boundary_layer, most_rayleigh
from ..scenario.model import Scenario
from .blocks import Blocks, sides
from .sizing import Sizing

MOST_NODES = {2: 250_000, 3: 50_000}
"""Of a mesh with a fluid, by dimension. All unknowns are factorised together."""
COMFORTABLE_NODES = 20_000
"""In 3D, the count down to which the default eases off at the joints of the solids."""

# By dimension: the cell at a wall over the boundary layer's scale, and the least count of cells across.
_AT_WALL = {2: 0.7, 3: 1.2}
_ACROSS = {2: 6, 3: 4}
_ALONG = 0.4  # the longest cell over the width, where rolls may form
_SIMPLEX = {2: 1.6, 3: 1.8}  # its side over a box's


class AxisSizes(NamedTuple):
    """What the fluids ask of one axis of a grid, in m; infinite where they ask nothing."""

    at_planes: Floats
    between: Floats
    has_solid: Flags
    """For each interval."""
    is_largest_given: bool

    def laid_over(self, at_planes: Floats, sizing: Sizing) -> tuple[Floats, Floats]:
        """The sizes at the planes and the largest between them, from those that solids would get."""
        if sizing.smallest:
            at_planes = np.where(np.isfinite(self.at_planes), sizing.smallest, at_planes)
        else:
            is_joint = np.ones(len(at_planes), dtype=bool)
            is_joint[[0, -1]] = self.has_solid[[0, -1]]
            at_planes = np.minimum(np.where(is_joint, at_planes, np.inf), self.at_planes)
        is_free = ~self.has_solid & np.isfinite(self.between) & (not self.is_largest_given)
        return at_planes, np.minimum(np.where(is_free, np.inf, sizing.largest), self.between)


def wall_size(dimension: int, width: float, height: float) -> float:
    """The cell at the wall of a body of fluid."""
    layer = boundary_layer(width, height, most_rayleigh(dimension, height / width))
    return min(_AT_WALL[dimension] * layer, width / (2 * _ACROSS[dimension]))


def axis_sizes(scenario: Scenario, blocks: Blocks, axis: int) -> AxisSizes | None:
    """None without a fluid. A block of fluid is as wide as the shortest line of fluid through it along an axis."""
    if not scenario.has_fluid:
        return None
    dimension = len(blocks.planes)
    is_fluid = np.isin(blocks.fill, [n for n, m in enumerate(scenario.materials.values()) if m.fluid])
    if not is_fluid.any():
        return None
    lengths = np.array([_lengths(is_fluid, planes, along) for along, planes in enumerate(blocks.planes)])
    widths, heights = lengths.min(axis=0), lengths[-1]
    at_walls, longest = np.full((2, *is_fluid.shape), np.inf)
    at_walls[is_fluid] = np.vectorize(wall_size, otypes=[float])(
        dimension, widths[is_fluid], heights[is_fluid]
    )
    may_roll = (dimension == 2) | (heights == widths)  # in 3D an upright slot is refused before it does
    longest[is_fluid] = np.minimum(
        lengths[axis] / _ACROSS[dimension], np.where(may_roll, _ALONG * widths, np.inf)
    )[is_fluid]
    is_wall = np.not_equal(*sides(is_fluid, axis))
    has_solid = sides(blocks.solid & ~is_fluid, axis)[0][1:].any(axis=1)
    return AxisSizes(
        np.where(is_wall, np.minimum(*sides(at_walls, axis)), np.inf).min(axis=1),
        sides(longest, axis)[0][1:].min(axis=1),
        has_solid,
        scenario.mesh.size is not None,
    )


def _lengths(is_fluid: Flags, planes: Floats, axis: int) -> Floats:
    """For each block of fluid, the length of the unbroken line of fluid through it."""
    flags = np.moveaxis(is_fluid, axis, -1)
    lows, highs = np.append(planes[0], planes), np.append(planes, planes[-1])
    starts = np.maximum.accumulate(np.where(flags, -np.inf, highs), axis=-1)
    ends = np.minimum.accumulate(np.where(flags, np.inf, lows)[..., ::-1], axis=-1)[..., ::-1]
    return np.moveaxis(ends - starts, -1, axis)


def fluid_parts(gmsh: Any, scenario: Scenario) -> list[tuple[int, int]]:
    """The entities of a Gmsh model that a fluid fills."""
    dimension, groups, found = gmsh.model.getDimension(), scenario.geometry.groups, []
    for _, number in gmsh.model.getPhysicalGroups(dimension):
        name = gmsh.model.getPhysicalName(dimension, number)
        material = scenario.materials.get(groups.get(name, groups.get(str(number), name)))
        if material and material.fluid:
            found += [(dimension, int(n)) for n in gmsh.model.getEntitiesForPhysicalGroup(dimension, number)]
    return found


def simplex_size(sides: Floats, thickness: float) -> float:
    """The cell at the wall of a part, from its bounding box and from twice its volume over its surface."""
    dimension = len(sides)
    width = min(float(sides.min()), dimension * thickness)
    return _SIMPLEX[dimension] * wall_size(dimension, width, float(sides[-1]))


def require_room_for_fluid(nodes: float, dimension: int) -> None:
    if nodes > (most := MOST_NODES.get(dimension, np.inf)):
        raise InputError(
            "mesh",
            f"this would give about {nodes:,.0f} nodes, and a {dimension}D mesh with a fluid may have {most:,}. "
            f"Raise mesh.min_size or lower mesh.refine{', or take a 2D section' * (dimension == 3)}. In place of "
            "the fluid, a room's air is an environment with a zone, and a gap is a material with a cavity.",
        )
