"""The grid on which fields are saved: every node of the space, joined by linear cells."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import Any

import basix
import numpy as np

from ..base.arrays import Field, Floats, Ints
from .compiling import compile_expression
from .space import Space

# Corners in VTK's order, as steps on the element's lattice of nodes.
_BOXES = {
    "interval": "0 1",
    "quadrilateral": "00 10 11 01",
    "hexahedron": "000 100 110 010 001 101 111 011",
}
_SIMPLICES = {
    ("triangle", 1): ["00 10 01"],
    ("triangle", 2): ["00 10 01", "10 20 11", "01 11 02", "10 11 01"],
    ("tetrahedron", 1): ["000 100 010 001"],
    ("tetrahedron", 2): [
        "000 100 010 001", "100 200 110 101", "010 110 020 011", "001 101 011 002",
        "100 011 001 101", "100 011 101 110", "100 011 110 010", "100 011 010 001",
    ],
}  # fmt: skip


class DisplayGrid:
    """A quadratic cell is split in 2, 4 or 8, which every reader draws correctly."""

    def __init__(self, space: Space) -> None:
        self.space, self.shape = space, space.mesh.topology.cell_name()
        lattice = _subcells(self.shape, space.order)
        nodes = np.round(space.functions.element.basix_element.points * space.order)
        self._corners = (lattice[:, :, None, :] == nodes).all(axis=3).argmax(axis=2)
        self._centres = lattice.mean(axis=1) / space.order

    @property
    def points(self) -> Floats:
        return self.space.points[: self.space.size]

    @property
    def cells(self) -> Ints:
        """Corners by global node number."""
        return self.space.global_nodes[self.space.cell_nodes[:, self._corners]].reshape(
            -1, self._corners.shape[1]
        )

    @cached_property
    def keys(self) -> tuple[np.ndarray, np.ndarray]:
        """A number for each point and each cell that is the same on any number of ranks."""
        space, geometry = self.space, self.space.mesh.geometry
        linear = basix.create_element(basix.ElementFamily.P, space.mesh.basix_cell(), 1)
        spanned = linear.tabulate(0, space.functions.element.basix_element.points)[0, :, :, 0].T > 1e-9
        vertices = _scrambled(np.asarray(geometry.input_global_indices))[
            geometry.dofmaps[0][:, : len(spanned)]
        ]
        nodes = np.zeros(len(space.global_nodes), dtype=np.uint64)
        nodes[space.cell_nodes] = _scrambled(vertices @ spanned.astype(np.uint64))
        return nodes[: space.size], nodes[space.cell_nodes[:, self._corners]].sum(axis=2).ravel()

    def per_cell(self, values: np.ndarray) -> Field:
        return Field(np.repeat(values, len(self._corners), axis=0), on_cells=True)

    def vector_sampler(self, expression: Any) -> Callable[[], Field]:
        """Compile a vector expression. Calling the result gives its three components in each cell."""
        space, dimension = self.space, self.space.domain.dimension
        compiled = compile_expression(expression, self._centres, space.comm)

        def sample() -> Field:
            values = np.zeros((len(space.domain.cells) * len(self._centres), 3), dtype=np.float32)
            if len(values):
                values[:, :dimension] = compiled.eval(space.mesh, space.domain.cells).reshape(-1, dimension)
            return Field(values, on_cells=True)

        return sample


def _scrambled(numbers: np.ndarray) -> np.ndarray:
    """Spread over 64 bits, so that sums of different numbers do not coincide."""
    bits = numbers.astype(np.uint64) + np.uint64(1)
    for _ in range(3):
        bits *= np.uint64(0x9E3779B97F4A7C15)
        bits ^= bits >> np.uint64(29)
    return bits


def _subcells(shape: str, order: int) -> Ints:
    def steps(text: str) -> list[list[int]]:
        return [[int(digit) for digit in corner] for corner in text.split()]

    if shape not in _BOXES:
        return np.array([steps(text) for text in _SIMPLICES[shape, order]])
    box = np.array(steps(_BOXES[shape]))
    return np.array([box + origin for origin in product(range(order), repeat=box.shape[1])])
