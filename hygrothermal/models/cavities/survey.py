"""The connected pieces of the cavity materials, and the faces round each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import dolfinx
import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...base.graphs import connected
from ...fem.faces import Faces, face_vertices
from ...fem.space import Space
from ...geometry.cells import paired_rows
from ...scenario.model import Scenario

if TYPE_CHECKING:
    from .outlines import Outline

NOTHING = -1


@dataclass(frozen=True)
class Survey:
    """A wall is a face of a piece, seen from within. But for `of_cells`, every rank holds the same."""

    walls: Faces
    of_walls: Ints
    """The piece that each wall bounds."""
    beyond: Ints
    """The fill behind each wall; NOTHING at a cut end."""
    piece_beyond: Ints
    """The piece behind each wall, or NOTHING."""
    of_cells: Ints
    """The piece of each of this rank's cells, or NOTHING."""
    materials: Ints
    """Of each piece."""
    is_gas: Flags
    """Whether each piece is a gas gap of a glazing."""

    @property
    def count(self) -> int:
        return len(self.materials)

    @cached_property
    def rows(self) -> list[Ints]:
        """The walls of each piece."""
        order = np.argsort(self.of_walls, kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.of_walls))[:-1])

    @cached_property
    def centres(self) -> Floats:
        """The middle of each piece's walls."""
        shapes = self.walls.shapes
        centres = shapes.centres
        return np.array([np.average(centres[rows], axis=0, weights=shapes.sizes[rows]) for rows in self.rows])

    @cached_property
    def volumes(self) -> Floats:
        """By the divergence theorem; in m in 1D and m² in 2D."""
        shapes = self.walls.shapes
        heights = ((self.centres[self.of_walls] - shapes.centres) * shapes.normals).sum(axis=1)
        return np.bincount(self.of_walls, heights * shapes.sizes) / shapes.normals.shape[1]

    @cached_property
    def gas_outlines(self) -> dict[int, Outline]:
        """Of the gas gaps, by piece."""
        from .outlines import gas_outlines

        return gas_outlines(self)

    def joined(self, chosen: Flags) -> list[Ints]:
        """The walls round each body of air that the chosen pieces form together."""
        is_between = chosen[self.of_walls] & (self.piece_beyond != NOTHING) & chosen[self.piece_beyond]
        bodies = connected(np.column_stack([self.of_walls, self.piece_beyond])[is_between], self.count)
        return [
            np.flatnonzero((bodies[self.of_walls] == body) & ~is_between)
            for body in np.unique(bodies[chosen])
        ]

    def in_cells(self, by_piece: np.ndarray, elsewhere: Floats | float) -> np.ndarray:
        return np.where(self.of_cells == NOTHING, elsewhere, by_piece[self.of_cells])


class _Borders(NamedTuple):
    """Faces at which a piece may end, from either side."""

    vertices: Ints
    materials: Ints
    pieces: Ints
    """As far as one rank can tell them, but numbered over all ranks."""
    environments: Ints


def survey_cavities(scenario: Scenario, space: Space, key: str = "cavity") -> Survey | None:
    """Collective. Of the materials that have this key; None where they fill no cell."""
    comm, domain = space.comm, space.domain
    is_cavity = np.array([getattr(material, key) is not None for material in scenario.materials.values()])
    facets, neighbours = _neighbours(space)
    local_pieces, count = _local_pieces(space, neighbours, is_cavity[domain.cell_material])
    if not count:
        return None
    faces = _border_faces(space, neighbours, is_cavity)
    cells = faces[:, 0]
    environments = _environments(scenario, space)[facets[cells, faces[:, 1]]]
    shares = comm.allgather(
        _Borders(face_vertices(space, faces), domain.cell_material[cells], local_pieces[cells], environments)
    )
    borders = _Borders(*map(np.concatenate, zip(*shares, strict=True)))
    partners = _partners(borders.vertices)
    beyond = np.where(partners == NOTHING, borders.environments, borders.materials[partners])
    goes_on = (beyond == borders.materials) & (borders.pieces != NOTHING)
    whole = connected(np.column_stack([borders.pieces, borders.pieces[partners]])[goes_on], count)
    is_wall = (borders.pieces != NOTHING) & ~goes_on

    first = sum(len(share.pieces) for share in shares[: comm.rank])
    own = first + np.flatnonzero(is_wall[first : first + len(faces)])
    walls = Faces(space, faces[own - first])
    rows = walls.gather(own)
    numbers = _by_first_wall(whole, whole[borders.pieces[rows]])
    of_walls = numbers[borders.pieces[rows]]
    piece_beyond = np.where(partners[rows] == NOTHING, NOTHING, numbers[borders.pieces[partners[rows]]])
    materials = np.zeros(of_walls.max() + 1, dtype=int)
    materials[of_walls] = borders.materials[rows]
    is_gas = np.array([material.gas_gap is not None for material in scenario.materials.values()])[materials]
    return Survey(walls, of_walls, beyond[rows], piece_beyond, numbers[local_pieces], materials, is_gas)


def _neighbours(space: Space) -> tuple[Ints, Ints]:
    """For each face of each cell, its facet, and this rank's cell behind it or NOTHING."""
    topology, dimension = space.mesh.topology, space.domain.dimension
    topology.create_connectivity(dimension, dimension - 1)
    topology.create_connectivity(dimension - 1, dimension)
    width = dolfinx.cpp.mesh.cell_num_entities(topology.cell_type, dimension - 1)
    facets = topology.connectivity(dimension, dimension - 1).array.reshape(-1, width)
    links = topology.connectivity(dimension - 1, dimension)
    first, last = links.array[links.offsets[facets]], links.array[links.offsets[facets + 1] - 1]
    return facets, np.where(first == last, NOTHING, first + last - space.domain.cells[:, None])


def _local_pieces(space: Space, neighbours: Ints, in_cavity: Flags) -> tuple[Ints, int]:
    """Collective. Each cell's piece within its rank, and the count of those over all ranks."""
    materials = space.domain.cell_material
    is_within = (neighbours != NOTHING) & (materials[neighbours] == materials[:, None]) & in_cavity[:, None]
    roots = connected(np.column_stack([np.nonzero(is_within)[0], neighbours[is_within]]), len(materials))
    distinct, numbers = np.unique(roots[in_cavity], return_inverse=True)
    counts = space.comm.allgather(len(distinct))
    pieces = np.full(len(materials), NOTHING)
    pieces[in_cavity] = sum(counts[: space.comm.rank]) + numbers
    return pieces, sum(counts)


def _border_faces(space: Space, neighbours: Ints, is_cavity: Flags) -> Ints:
    """Those with no cell behind them on this rank, and those between a cavity and another material."""
    materials = space.domain.cell_material
    own, other = materials[:, None], materials[neighbours]
    return np.argwhere((neighbours == NOTHING) | ((own != other) & (is_cavity[own] | is_cavity[other])))


def _environments(scenario: Scenario, space: Space) -> Ints:
    """The fill at each facet that an environment touches."""
    facets = space.mesh.topology.index_map(space.domain.dimension - 1)
    fills = np.full(facets.size_local + facets.num_ghosts, NOTHING)
    for name, touched in space.domain.surfaces.items():
        fills[touched] = scenario.fills.index(name)
    return fills


def _partners(vertices: Ints) -> Ints:
    """The other row with the same vertices, or NOTHING."""
    pairs, partners = paired_rows(vertices), np.full(len(vertices), NOTHING)
    partners[pairs] = pairs[:, ::-1]
    return partners


def _by_first_wall(whole: Ints, of_walls: Ints) -> Ints:
    """For each rank's pieces, numbers that do not depend on the ranks. The last entry serves NOTHING."""
    labels, firsts = np.unique(of_walls, return_index=True)
    numbers = np.argsort(np.argsort(firsts))
    return np.append(numbers[np.searchsorted(labels, whole)], NOTHING)
