"""The outer faces of a 2D or 3D mesh, and how they join."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import basix
import numpy as np

from ..base.arrays import Floats, Ints
from .cells import paired_rows
from .facets import corner_nodes, normals_and_sizes

if TYPE_CHECKING:
    from .domain import Domain

BARE = -1
"""In place of an environment's number."""


class SkinFaces(NamedTuple):
    vertices: Ints
    """By their numbers on all ranks, in order round the face."""
    corners: Floats
    normals: Floats
    """Of unit length, out of the material."""
    sizes: Floats
    environments: Ints
    materials: Ints


class Skin:
    """All outer faces, and the edges between them. In 2D an edge is a point."""

    def __init__(self, faces: SkinFaces) -> None:
        self.faces, self.centres = faces, faces.corners.mean(axis=1)
        count, width = faces.vertices.shape
        pattern = np.array([[0], [1]] if width == 2 else [[n, (n + 1) % width] for n in range(width)])
        rows = paired_rows(faces.vertices[:, pattern].reshape(count * width, -1))
        self.pairs = rows // width
        """The two faces at each edge."""
        ends = faces.corners[:, pattern].reshape(count * width, -1, faces.corners.shape[2])[rows[:, 0]]
        self.ends = ends
        """The points of each edge."""
        self.lengths = np.ones(len(rows)) if width == 2 else np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        first, second = self.pairs.T
        angles = np.arccos(np.clip((faces.normals[first] * faces.normals[second]).sum(axis=1), -1, 1))
        rises = ((self.centres[second] - ends[:, 0]) * faces.normals[first]).sum(axis=1)
        self.turns = np.where(rises > 0, -angles, angles)
        """At each edge: positive on an outer corner, and negative in an inner one."""


class SharedSkin:
    """Collective. The whole skin on rank 0, and the way back to each rank's faces."""

    def __init__(self, domain: Domain) -> None:
        self._comm = domain.comm
        self.facets = domain.outer_facets
        """This rank's, in rising order."""
        shares = self._comm.gather(_own_faces(domain)) or []
        self._starts = np.cumsum([len(share.sizes) for share in shares])[:-1]
        self.whole = Skin(SkinFaces(*map(np.concatenate, zip(*shares, strict=True)))) if shares else None
        """None on the other ranks."""

    def scatter(self, values: np.ndarray | None) -> np.ndarray:
        """Collective. From rank 0's value for each face of the whole, those of this rank's `facets`."""
        own: np.ndarray = self._comm.scatter(None if values is None else np.split(values, self._starts))
        return own


def _own_faces(domain: Domain) -> SkinFaces:
    mesh, facets = domain.mesh, domain.outer_facets
    faces, x = domain.faces_at(facets), mesh.geometry.x[:, : domain.dimension]
    cells, nodes = faces[:, 0], corner_nodes(mesh, faces)
    cell_corners = mesh.geometry.dofmaps[0][cells, : len(basix.geometry(mesh.basix_cell()))]
    corners = x[nodes]
    normals, sizes = normals_and_sizes(corners, corners.mean(axis=1) - x[cell_corners].mean(axis=1))
    environments = np.full(len(facets), BARE)
    for number, touched in enumerate(domain.surfaces.values()):
        environments[np.isin(facets, touched)] = number
    vertices = mesh.geometry.input_global_indices[nodes]
    return SkinFaces(vertices, corners, normals, sizes, environments, domain.cell_material[cells])
