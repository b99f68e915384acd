"""The kinds of cell in mesh files, by meshio's names and with Gmsh's order of nodes."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Ints


@dataclass(frozen=True)
class Shape:
    name: str
    """The name in Basix."""
    dimension: int
    corners: int
    faces: tuple[tuple[int, ...], ...]
    gmsh_type: int


SHAPES = {
    "vertex": Shape("point", 0, 1, (), 15),
    "line": Shape("interval", 1, 2, ((0,), (1,)), 1),
    "triangle": Shape("triangle", 2, 3, ((0, 1), (1, 2), (2, 0)), 2),
    "quad": Shape("quadrilateral", 2, 4, ((0, 1), (1, 2), (2, 3), (3, 0)), 3),
    "tetra": Shape("tetrahedron", 3, 4, ((0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)), 4),
    "hexahedron": Shape(
        "hexahedron", 3, 8,
        ((0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)), 5,
    ),
    "wedge": Shape("prism", 3, 6, ((0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)), 6),
    "pyramid": Shape("pyramid", 3, 5, ((0, 1, 2, 3), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)), 7),
}  # fmt: skip
SIMPLICES = ("vertex", "line", "triangle", "tetra")
CURVED_NODES = {"triangle": 6, "quad": 9, "tetra": 10, "hexahedron": 27}
"""The quadratic cells that keep their curved sides."""


def linear_kind(kind: str) -> str:
    """ "tetra" for "tetra10"."""
    return re.sub(r"\d+$", "", kind)


def to_simplices(kind: str, cells: Ints) -> tuple[Ints, Ints]:
    """Split cells into simplices, and give the cell that each came from.

    Every cell and face is fanned out from its lowest-numbered corner, so neighbours agree.
    """
    shape = SHAPES[kind]
    cells = cells[:, : shape.corners]
    if kind in SIMPLICES:
        return cells, np.arange(len(cells))
    apex = cells.min(axis=1)
    pieces, parents = [], []
    for face in shape.faces:
        away = np.flatnonzero((cells[:, face] != apex[:, None]).all(axis=1))
        bases, rows = to_simplices({2: "line", 3: "triangle", 4: "quad"}[len(face)], cells[away][:, face])
        pieces.append(np.column_stack([apex[away[rows]], bases]))
        parents.append(away[rows])
    return np.concatenate(pieces), np.concatenate(parents)


def label_rows(rows: Ints) -> Ints:
    """A number from 0 for each row, equal for rows with the same nodes in any order."""
    ordered = np.sort(rows, axis=1)
    order = np.lexsort(ordered.T)
    labels = np.zeros(len(rows), dtype=np.int64)
    labels[order[1:]] = np.cumsum(np.any(np.diff(ordered[order], axis=0) != 0, axis=1))
    return labels


def paired_rows(rows: Ints) -> Ints:
    """The two row numbers of each set of nodes that occurs just twice, in any order."""
    labels = label_rows(rows)
    order = np.argsort(labels, kind="stable")
    return order[np.bincount(labels)[labels[order]] == 2].reshape(-1, 2)
