"""The connected bodies of fluid, and their sizes."""

from __future__ import annotations

from functools import cached_property

import basix
import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...base.graphs import connected
from ...base.parallel import anywhere, largest, total
from ...fem.ghosts import Ghosts
from ...fem.space import Space
from ...scenario.model import Scenario

NO_BODY = -1
_SAMPLES = 10  # steps along a cell
_AT_ONCE = 4_000_000  # distances


class Bodies:
    """Collective. They are numbered from left to right, alike on any number of ranks. Lengths are in m."""

    def __init__(self, scenario: Scenario, space: Space) -> None:
        self.space, self.comm, self.dimension = space, space.comm, space.domain.dimension
        is_fluid = np.array([material.fluid is not None for material in scenario.materials.values()])
        self.cells: Ints = space.domain.cells[is_fluid[space.domain.cell_material]]
        """This rank's cells of fluid. What is given by cell follows them."""
        self.cell_nodes: Ints = space.cell_nodes[self.cells]
        self.points: Floats = space.points[:, : self.dimension]
        self.of_nodes, self.count = self._number()
        """The body of each owned node and of each ghost, or NO_BODY."""
        self.of_cells: Ints = self.of_nodes[self.cell_nodes[:, 0]]
        self.materials: Ints = self.highest(space.domain.cell_material[self.cells]).astype(int)
        """One of the materials of each."""

    def highest(self, by_cell: np.ndarray) -> Floats:
        """In each body, of one or several values for each cell."""
        found = np.full(self.count, -np.inf)
        np.maximum.at(found, self.of_cells, by_cell.max(axis=tuple(range(1, by_cell.ndim))).astype(float))
        return largest(self.comm, found)

    def sum(self, by_cell: Floats) -> Floats:
        return total(self.comm, np.bincount(self.of_cells, by_cell, self.count))

    def sum_of_nodes(self, owned: Floats) -> Floats:
        return total(self.comm, np.bincount(self.of_nodes[: len(owned)] + 1, owned, self.count + 1)[1:])

    def mean(self, by_cell: Floats) -> Floats:
        return self.sum(by_cell * self.cell_volumes) / self.volumes

    def touched(self, nodes: Ints) -> Flags:
        """For each owned node and each ghost, whether any rank names it."""
        marks = np.zeros(len(self.points))
        marks[nodes] = 1
        return self.space.with_ghosts(self.space.collect(marks)) > 0

    @cached_property
    def is_wall(self) -> Flags:
        """For each owned node and each ghost, whether it lies on the boundary of a body."""
        space = self.space
        outer = space.nodes_on(space.domain.outer_facets)
        of_solids = np.delete(space.cell_nodes, self.cells, axis=0).ravel()
        return self.touched(np.concatenate([outer, of_solids])) & (self.of_nodes != NO_BODY)

    @cached_property
    def cell_volumes(self) -> Floats:
        return np.abs(np.linalg.det(self._mapping)) * basix.cell.volume(self.space.mesh.basix_cell())

    @cached_property
    def volumes(self) -> Floats:
        return self.sum(self.cell_volumes)

    @cached_property
    def bounds(self) -> Floats:
        """The lowest corners, and the highest."""
        along = np.moveaxis(self.points[self.cell_nodes], 2, 0)
        return np.array([[sign * self.highest(sign * x) for x in along] for sign in (-1, 1)]).swapaxes(1, 2)

    @property
    def heights(self) -> Floats:
        return self.bounds[1, :, -1] - self.bounds[0, :, -1]

    @cached_property
    def widths(self) -> Floats:
        """The diameter of the largest circle or ball that fits in: a box's shortest side."""
        sides = self.bounds[1] - self.bounds[0]
        is_box = np.isclose(self.volumes, sides.prod(axis=1), rtol=1e-6, atol=0)
        return np.array([sides[n].min() if is_box[n] else self._widest(n) for n in range(self.count)])

    @cached_property
    def wall_cells(self) -> Floats:
        """The mean thickness of the cells at the walls: twice the step from a wall to the nearest node off it."""
        on_wall = self.is_wall[self.cell_nodes]
        is_lining = on_wall.any(axis=1) & ~on_wall.all(axis=1)
        places, on_wall = self.points[self.cell_nodes[is_lining]], on_wall[is_lining]
        steps = np.linalg.norm(places[:, :, None] - places[:, None], axis=3)
        nearest = np.zeros(len(self.cells))
        nearest[is_lining] = steps.min(
            axis=(1, 2), where=on_wall[:, :, None] & ~on_wall[:, None], initial=np.inf
        )
        counts = self.sum(is_lining.astype(float))
        return np.where(counts > 0, 2 * self.sum(nearest) / np.maximum(counts, 1), self.widths)

    def in_middles(self, field: Floats) -> Floats:
        """By cell, for a field with its ghosts."""
        return field[self.cell_nodes] @ self._shapes[0]

    def longest(self, vectors: Floats) -> Floats:
        """The greatest length in each body of a field of vectors with its ghosts, between the nodes too."""
        element, cell = self.space.functions.element.basix_element, self.space.mesh.basix_cell()
        shapes = element.tabulate(0, basix.create_lattice(cell, _SAMPLES, basix.LatticeType.equispaced, True))
        return self.highest(np.linalg.norm(shapes[0, :, :, 0] @ vectors[self.cell_nodes], axis=2))

    def gradient(self, field: Floats) -> Floats:
        """In each cell's middle, for a field with its ghosts."""
        slopes = field[self.cell_nodes] @ self._shapes[1:].T
        return np.linalg.solve(self._mapping, slopes[:, :, None])[:, :, 0]

    @cached_property
    def _shapes(self) -> Floats:
        """The shape functions and their slopes in the middle of the reference cell."""
        middle = basix.geometry(self.space.mesh.basix_cell()).mean(axis=0, keepdims=True)
        return np.asarray(self.space.functions.element.basix_element.tabulate(1, middle)[:, 0, :, 0])

    @cached_property
    def _mapping(self) -> Floats:
        """For each cell, the slope of the place along each reference axis."""
        places = self.points[self.cell_nodes]
        return self._shapes[1:] @ (places - places[:, :1])

    def _widest(self, body: int) -> float:
        own = np.flatnonzero(self.of_nodes[: self.space.size] == body)
        places, is_wall = self.points[own] - self.bounds[0, body], self.is_wall[own]
        walls, inner = np.concatenate(self.comm.allgather(places[is_wall])), places[~is_wall]
        deepest = 0.0
        for part in np.array_split(inner, 1 + len(inner) * len(walls) // _AT_ONCE):
            squares = ((walls**2).sum(axis=1) - 2 * part @ walls.T).min(axis=1) + (part**2).sum(axis=1)
            deepest = max(deepest, squares.max(initial=0.0))
        return 2 * float(np.sqrt(largest(self.comm, deepest))) or float(np.ptp(walls, axis=0).min())

    def _number(self) -> tuple[Ints, int]:
        """Each piece takes the highest number of a node in it, and hands it on until all ranks agree."""
        space, ghosts = self.space, Ghosts(self.space.index_map)
        in_fluid, pieces = self.touched(self.cell_nodes.ravel()), connected(self.cell_nodes, len(self.points))
        labels, is_spreading = np.where(in_fluid, space.global_nodes, NO_BODY).astype(float), True
        while is_spreading:
            of_pieces = np.full(len(labels), float(NO_BODY))
            np.maximum.at(of_pieces, pieces, labels)
            spread = ghosts.extend(ghosts.greatest(of_pieces[pieces]))
            labels, is_spreading = spread, anywhere(self.comm, bool((spread != labels).any()))
        own = np.flatnonzero(in_fluid)
        own = own[np.lexsort(self.points[own].round(10).T[::-1])]
        firsts = own[np.unique(labels[own], return_index=True)[1]]
        leftmost = [(*self.points[node].round(10), labels[node]) for node in firsts]
        in_order = list(dict.fromkeys(row[-1] for row in sorted(sum(self.comm.allgather(leftmost), []))))
        numbers = np.full(len(labels), NO_BODY)
        numbers[own] = np.argsort(in_order)[np.searchsorted(np.sort(in_order), labels[own])]
        return numbers, len(in_order)
