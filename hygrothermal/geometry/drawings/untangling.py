"""Flattening the few curved cells that fold over, as in the wedge where an arc touches a line.

Gmsh's optimiser ends the whole process when it cannot mend one.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Ints
from ..groups import GroupedMesh

_LEAST_JACOBIAN = 0.1  # of that of the straight cell
_HALVINGS = 3  # of a bulge, before it is taken away
_ENDS = [0, 1, 2], [1, 2, 0]


def untangled(mesh: GroupedMesh) -> GroupedMesh:
    cells = np.concatenate([block.nodes for block in mesh.of_dimension(2)])
    if cells.shape[1] == 3:
        return mesh
    points, rounds = mesh.points.copy(), 0
    while len(folded := cells[_least_jacobians(points, cells) < _LEAST_JACOBIAN]):
        straight = (points[folded[:, _ENDS[0]]] + points[folded[:, _ENDS[1]]]) / 2
        bulges = points[folded[:, 3:]] - straight
        if not bulges.any():
            break
        points[folded[:, 3:]] = straight + bulges * (0.5 if rounds < _HALVINGS else 0.0)
        rounds += 1
    return replace(mesh, points=points)


def _least_jacobians(points: Floats, cells: Ints) -> Floats:
    """A bound for each quadratic triangle, from the Bernstein coefficients of its Jacobian."""
    nodes = points[cells, 0] + 1j * points[cells, 1]
    a, b, c = (nodes[:, :3] - nodes[:, :1]).T
    ab, bc, ca = (2 * nodes[:, 3:] - (nodes[:, _ENDS[0]] + nodes[:, _ENDS[1]]) / 2 - nodes[:, :1]).T
    along, across = 2 * np.array([ab - a, b - ab, bc - ca]), 2 * np.array([ca - a, bc - ab, c - ca])
    products = (along.conj()[:, None] * across[None, :]).imag
    with np.errstate(divide="ignore", invalid="ignore"):
        return ((products + products.swapaxes(0, 1)) / (2 * (b.conj() * c).imag)).min(axis=(0, 1))
