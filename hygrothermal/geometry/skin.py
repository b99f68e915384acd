"""The outer faces of a 2D or 3D mesh, and how they join."""

from __future__ import annotations

from typing import NamedTuple

import basix
import dolfinx
import numpy as np

from ..base.arrays import Floats, Ints
from .cells import label_rows
from .domain import Domain

BARE = -1
"""In place of an environment's number."""


class Faces(NamedTuple):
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

    def __init__(self, faces: Faces) -> None:
        self.faces, self.centres = faces, faces.corners.mean(axis=1)
        count, width = faces.vertices.shape
        pattern = np.array([[0], [1]] if width == 2 else [[n, (n + 1) % width] for n in range(width)])
        labels = label_rows(faces.vertices[:, pattern].reshape(count * width, -1))
        order = np.argsort(labels, kind="stable")
        rows = order[np.bincount(labels)[labels[order]] == 2].reshape(-1, 2)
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
        self.facets = dolfinx.mesh.exterior_facet_indices(domain.mesh.topology)
        """This rank's, in rising order."""
        shares = self._comm.gather(_own_faces(domain, self.facets)) or []
        self._starts = np.cumsum([len(share.sizes) for share in shares])[:-1]
        self.whole = Skin(Faces(*map(np.concatenate, zip(*shares, strict=True)))) if shares else None
        """None on the other ranks."""

    def scatter(self, values: np.ndarray | None) -> np.ndarray:
        """Collective. From rank 0's value for each face of the whole, those of this rank's `facets`."""
        own: np.ndarray = self._comm.scatter(None if values is None else np.split(values, self._starts))
        return own


def _own_faces(domain: Domain, facets: Ints) -> Faces:
    mesh, dimension = domain.mesh, domain.dimension
    mesh.topology.create_connectivity(dimension, dimension - 1)
    kind = dolfinx.fem.IntegralType.exterior_facet
    cells, numbers = np.reshape(
        dolfinx.fem.compute_integration_domains(kind, mesh.topology, facets), (-1, 2)
    ).T
    topology = basix.topology(mesh.basix_cell())
    pattern = np.array(topology[dimension - 1])
    pattern = pattern[:, [0, 1, 3, 2]] if pattern.shape[1] == 4 else pattern
    cell_nodes, x = mesh.geometry.dofmaps[0][cells, : len(topology[0])], mesh.geometry.x[:, :dimension]
    nodes = np.take_along_axis(cell_nodes, pattern[numbers], axis=1)
    corners = x[nodes]
    if dimension == 2:
        areas = (corners[:, 1] - corners[:, 0]) @ [[0, 1], [-1, 0]]
    else:
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) / 2
    sizes = np.linalg.norm(areas, axis=1)
    outward = np.sign((areas * (corners.mean(axis=1) - x[cell_nodes].mean(axis=1))).sum(axis=1))
    environments = np.full(len(facets), BARE)
    for number, touched in enumerate(domain.surfaces.values()):
        environments[np.isin(facets, touched)] = number
    vertices = mesh.geometry.input_global_indices[nodes]
    normals = areas * (outward / sizes)[:, None]
    return Faces(vertices, corners, normals, sizes, environments, domain.cell_material[cells])
