"""The corners, normals and sizes of the faces of cells."""

from __future__ import annotations

import basix
import dolfinx
import numpy as np

from ..base.arrays import Floats, Ints


def corner_pattern(mesh: dolfinx.mesh.Mesh) -> Ints:
    """For each face of the reference cell, its corners in order round it."""
    pattern = np.array(basix.topology(mesh.basix_cell())[mesh.topology.dim - 1])
    return pattern[:, [0, 1, 3, 2]] if pattern.shape[1] == 4 else pattern


def corner_nodes(mesh: dolfinx.mesh.Mesh, faces: Ints) -> Ints:
    """The rows of `mesh.geometry.x` in order round faces, each given as its cell and its number there."""
    return mesh.geometry.dofmaps[0][faces[:, :1], corner_pattern(mesh)[faces[:, 1]]]


def normals_and_sizes(corners: Floats, towards: Floats) -> tuple[Floats, Floats]:
    """Of flat faces. Each normal has unit length, and is on the side to which its row of `towards` points."""
    dimension = corners.shape[2]
    if dimension == 1:
        areas = np.ones_like(towards)
    elif dimension == 2:
        areas = (corners[:, 1] - corners[:, 0]) @ [[0, 1], [-1, 0]]
    else:
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2
    sizes = np.linalg.norm(areas, axis=1)
    signs = np.sign((areas * towards).sum(axis=1))
    return areas * (signs / sizes)[:, None], sizes
