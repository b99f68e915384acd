"""A graded tensor grid over painted blocks. Each rank builds its own share."""

from __future__ import annotations

from functools import reduce

import basix.ufl
import dolfinx
import numpy as np

from ..base.arrays import Floats, Ints
from ..base.parallel import Comm
from ..scenario.membranes import membrane_thickness
from ..scenario.model import Scenario
from .air_cells import sizes_at_edges, sizes_in_air
from .around import flooded_blocks
from .blocks import EMPTY, Blocks, paint, sides, simplified
from .domain import Domain
from .fluid_sizes import COMFORTABLE_NODES, AxisSizes, axis_sizes, require_room_for_fluid
from .sizing import Sizing, choose_sizing, require_room_for_unknowns
from .traced_sizes import traced_blocks

_SHAPES = {1: "interval", 2: "quadrilateral", 3: "hexahedron"}
# In 3D a fine joint costs whole planes of cells, so the default eases off in a detail with many joints.
_COMFORTABLE = 150_000  # unknowns
_EASING_STEPS = 6
_WAVE_REACH = (0, 200, 12, 4)  # by dimension: cells from a joint over which a swing is resolved
_IN_VARIABLE_MEMBRANE = (0, 16, 12, 10)  # cells, by dimension
_SAMPLES = np.concatenate([[0], np.geomspace(1e-7, 0.5, 300)])
_SAMPLES = np.concatenate([_SAMPLES, 1 - _SAMPLES[-2::-1]])  # of an interval, dense at both ends


def grid_axes(scenario: Scenario, blocks: Blocks, ranks: int) -> list[Floats]:
    """The grid lines along each axis."""
    dimension = len(blocks.planes)
    sizing = choose_sizing(scenario, dimension, max(np.ptp(planes) for planes in blocks.planes))
    solid = blocks.solid[(slice(1, -1),) * dimension]
    may_ease = dimension == 3 and not scenario.mesh.given("min_size", "growth")
    fluids = [axis_sizes(scenario, blocks, axis) for axis in range(dimension)]
    for steps in range(1 + _EASING_STEPS * may_ease):
        progress = [
            _cells_passed(blocks, axis, sizing.eased(steps), fluids[axis]) for axis in range(dimension)
        ]
        counts = [
            np.maximum(np.ceil(passed[:, -1] * (1 - 1e-9)), _least_cells(scenario, blocks, axis))
            for axis, passed in enumerate(progress)
        ]
        nodes = float(np.sum(reduce(np.multiply.outer, counts) * solid)) * scenario.order**dimension
        if nodes <= (COMFORTABLE_NODES if fluids[0] else _COMFORTABLE):
            break
    if fluids[0]:
        require_room_for_fluid(nodes * 2 ** (dimension * sizing.refine), dimension)
    require_room_for_unknowns(nodes * 2 ** (dimension * sizing.refine), ranks)
    return [_lines(*parts, sizing.refine) for parts in zip(blocks.planes, progress, counts, strict=True)]


def grid_domain(scenario: Scenario, comm: Comm) -> Domain:
    blocks = simplified(flooded_blocks(scenario, paint(scenario)))
    axes = grid_axes(scenario, traced_blocks(scenario, blocks), comm.size)
    return domain_on_axes(scenario, blocks, axes, comm)


def domain_on_axes(scenario: Scenario, blocks: Blocks, axes: list[Floats], comm: Comm) -> Domain:
    """Mesh the solid cells of a tensor grid, and tag them by the blocks that they lie in."""
    dimension = len(axes)
    cells, points = _share(blocks, axes, comm)
    element = basix.ufl.element("Lagrange", _SHAPES[dimension], 1, shape=(dimension,))
    mesh = dolfinx.mesh.create_mesh(comm, cells, element, points, stay if comm.size > 1 else None)
    topology = mesh.topology
    every_cell = np.arange(topology.index_map(dimension).size_local, dtype=np.int32)
    centres = dolfinx.mesh.compute_midpoints(mesh, dimension, every_cell)
    topology.create_connectivity(dimension - 1, dimension)
    facets = dolfinx.mesh.exterior_facet_indices(topology)
    links = topology.connectivity(dimension - 1, dimension)
    middles = dolfinx.mesh.compute_midpoints(mesh, dimension - 1, facets)
    beyond = middles + 1e-4 * (middles - centres[links.array[links.offsets[facets]]])
    return Domain.tagged(
        scenario,
        mesh,
        blocks.fill_at(centres),
        facets,
        blocks.fill_at(beyond),
        aligned=True,
        notes=blocks.notes,
    )


def _least_cells(scenario: Scenario, blocks: Blocks, axis: int) -> Ints:
    """For each interval between planes. A variable membrane is tight on one face and open on the other."""
    widths, fills = np.diff(blocks.planes[axis]), sides(blocks.fill, axis)[0][1:]
    least = np.ones(len(widths), dtype=int)
    for index, (name, material) in enumerate(scenario.materials.items()):
        if scenario.analysis.traits.takes_rain and material.is_variable_membrane:
            is_across = widths < 1.5 * (membrane_thickness(scenario, name) or 0.0)
            least[is_across & (fills == index).any(axis=1)] = _IN_VARIABLE_MEMBRANE[len(blocks.planes)]
    return least


def _sizes_at_planes(blocks: Blocks, axis: int, sizing: Sizing) -> Floats:
    planes = blocks.planes[axis]
    widths = np.concatenate([[np.inf], np.diff(planes), [np.inf]])
    thinner = np.minimum(np.minimum(widths[:-1], widths[1:]), 2 * sizing.largest)
    if len(blocks.planes) == 3:
        # An edge is as sharp as the part is thin in any direction, and one foil must not use up the cells.
        typical = np.quantile(np.concatenate([np.diff(along) for along in blocks.planes]), 0.25)
        thinner = np.clip(thinner, typical / 4, typical)
    at_joint = sizing.joint_fraction * thinner
    fills, solids = sides(blocks.fill, axis), sides(blocks.solid, axis)
    skins = [
        np.where(solid, sizing.skin[fill * solid], np.inf) for fill, solid in zip(fills, solids, strict=True)
    ]
    skin = np.where(fills[0] != fills[1], np.minimum(*skins), np.inf).min(axis=1)
    sizes = np.full(len(planes), sizing.smallest) if sizing.smallest else np.minimum(at_joint, skin)
    sizes = np.minimum(sizes, sizes_at_edges(blocks, axis, sizing))
    # Nothing happens at a cut end.
    for end, outer, inner in ((0, 0, 1), (-1, 1, 0)):
        if np.all(fills[outer][end][solids[inner][end]] == EMPTY):
            sizes[end] = np.inf
    return sizes


def _cells_passed(blocks: Blocks, axis: int, sizing: Sizing, fluid: AxisSizes | None) -> Floats:
    """For each interval between planes, the number of cells up to each of its sample points."""
    planes, at_planes = blocks.planes[axis], _sizes_at_planes(blocks, axis, sizing)
    largest = np.full(len(planes) - 1, sizing.largest)
    if fluid:
        at_planes, largest = fluid.laid_over(at_planes, sizing)
    reached = (at_planes + sizing.slope * np.abs(planes[:, None] - planes)).min(axis=1)
    widths = np.diff(planes)[:, None]
    middles = (_SAMPLES[1:] + _SAMPLES[:-1]) / 2
    sizes = np.minimum(
        reached[:-1, None] + sizing.slope * widths * middles,
        reached[1:, None] + sizing.slope * widths * (1 - middles),
    )
    from_planes = widths * np.minimum(middles, 1 - middles)
    sizes = np.minimum(
        sizes,
        sizing.wave
        + sizing.slope * np.maximum(from_planes - _WAVE_REACH[len(blocks.planes)] * sizing.wave, 0),
    )
    sizes = np.minimum(sizes, sizes_in_air(blocks, axis, sizing, planes[:-1, None] + widths * middles))
    steps = widths * np.diff(_SAMPLES) / np.minimum(sizes, largest[:, None])
    return np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))


def _lines(planes: Floats, passed: Floats, counts: Floats, refine: int) -> Floats:
    pieces = [
        start + width * np.interp(np.arange(count) * row[-1] / count, row, _SAMPLES)
        for start, width, row, count in zip(planes, np.diff(planes), passed, counts, strict=False)
    ]
    lines = np.concatenate([*pieces, planes[-1:]])
    return np.interp(np.arange((len(lines) - 1) * 2**refine + 1) / 2**refine, np.arange(len(lines)), lines)


def _share(blocks: Blocks, axes: list[Floats], comm: Comm) -> tuple[Ints, Floats]:
    """This rank's solid cells, by global node number, and its run of the grid's nodes."""
    shape = [len(lines) for lines in axes]
    in_block = [
        np.searchsorted(planes, (lines[1:] + lines[:-1]) / 2)
        for planes, lines in zip(blocks.planes, axes, strict=True)
    ]
    first_corner = np.ravel_multi_index(_bisect(blocks.solid[np.ix_(*in_block)], comm.rank, comm.size), shape)
    # Basix numbers a cell's corners with x fastest.
    corners = np.indices((2,) * len(axes)).reshape(len(axes), -1)[::-1]
    cells = first_corner[:, None] + np.ravel_multi_index(tuple(corners), shape)
    count = int(np.prod(shape))
    nodes = np.unravel_index(
        np.arange(count * comm.rank // comm.size, count * (comm.rank + 1) // comm.size), shape
    )
    return cells, np.stack([lines[index] for lines, index in zip(axes, nodes, strict=True)], axis=1)


def _bisect(solid: np.ndarray, rank: int, ranks: int) -> tuple[Ints, ...]:
    """The indices of one rank's solid cells, by cutting the grid in two until each rank has a box."""
    origin = np.zeros(solid.ndim, dtype=np.int64)
    while ranks > 1:
        axis, lower = int(np.argmax(solid.shape)), ranks // 2
        passed = np.cumsum([0, *solid.sum(axis=tuple(set(range(solid.ndim)) - {axis}))])
        cut = int(np.abs(passed - passed[-1] * lower / ranks).argmin())
        below, above = np.split(solid, [cut], axis=axis)
        if rank < lower:
            solid, ranks = below, lower
        else:
            solid, rank, ranks = above, rank - lower, ranks - lower
            origin[axis] += cut
    return tuple(index + start for index, start in zip(np.nonzero(solid), origin, strict=True))


def stay(comm: Comm, parts: int, shapes: list[dolfinx.mesh.CellType], cells: list[Ints]) -> object:
    """A partitioner that leaves each cell on the rank that made it."""
    count = len(cells[0]) // dolfinx.cpp.mesh.cell_num_vertices(shapes[0])
    return dolfinx.graph.adjacencylist(np.full((count, 1), comm.rank, dtype=np.int32))._cpp_object
