"""Chosen faces of cells, outer or inner: their shapes, known to every rank, and integrals over them."""

from __future__ import annotations

from typing import NamedTuple

import basix
import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints
from ..base.parallel import largest, total
from ..geometry.facets import corner_nodes, corner_pattern, normals_and_sizes
from .space import Space


class FaceShapes(NamedTuple):
    """A row for each face. Lengths are in m."""

    vertices: Ints
    """By their numbers on all ranks, in order round the face."""
    corners: Floats
    middles: Floats
    """Of the edges. The face's own in 1D and 2D."""
    normals: Floats
    """Unit vectors into the face's cell."""
    sizes: Floats

    @property
    def centres(self) -> Floats:
        return self.middles.mean(axis=1)

    def take(self, rows: Ints) -> FaceShapes:
        return FaceShapes._make(np.take(part, rows, axis=0) for part in self)


def face_vertices(space: Space, faces: Ints) -> Ints:
    """The corners of faces, each given as its cell and its number there, by their numbers on all ranks."""
    return np.asarray(space.mesh.geometry.input_global_indices)[corner_nodes(space.mesh, faces)]


class Faces:
    """Collective. All ranks' faces stand in one order, which does not depend on the number of ranks."""

    def __init__(self, space: Space, faces: Ints) -> None:
        """`faces` are this rank's, each as its cell and its number there."""
        self.space, self.comm, self.local = space, space.comm, faces
        shapes, weights = _measure(space, faces)
        shares = self.comm.allgather(shapes)
        whole = FaceShapes(*map(np.concatenate, zip(*shares, strict=True)))
        # An inner face may be listed from both sides.
        self._order = np.lexsort((*whole.normals.round(6).T, *np.sort(whole.vertices, axis=1).T))
        self.shapes = whole.take(self._order)
        first = sum(len(share.sizes) for share in shares[: self.comm.rank])
        self.rows: Ints = np.argsort(self._order)[first : first + len(faces)]
        """The place of each of this rank's faces among all."""
        nodes = space.cell_nodes[faces[:, 0]]
        on_face = _nodes_on_faces(space)[faces[:, 1]]
        self._nodes = np.take_along_axis(nodes, on_face, axis=1)
        entries = np.take_along_axis(weights, on_face, axis=1).ravel()
        places = np.repeat(self.rows, on_face.shape[1]), self._nodes.ravel()
        self.weights = sparse.csr_array((entries, places), (len(self._order), len(space.global_nodes)))
        """The integral over each face of each of this rank's shape functions, ghosts included."""

    def gather(self, local: np.ndarray) -> np.ndarray:
        """Collective. From a value for each of this rank's faces to one for each of all."""
        return np.concatenate(self.comm.allgather(local))[self._order]

    def means(self, field: Floats) -> Floats:
        """Collective. Over each face, for a field on the owned nodes."""
        return total(self.comm, self.weights @ self.space.with_ghosts(field)) / self.shapes.sizes

    def nodes_on(self, rows: Ints) -> Ints:
        """Collective. The owned nodes on some of all faces."""
        marks = np.zeros(len(self.space.global_nodes))
        marks[self._nodes[np.isin(self.rows, rows)]] = 1
        return np.flatnonzero(self.space.collect(marks))

    def spans(self, field: Floats, groups: Ints, count: int) -> Floats:
        """Collective. The highest less the lowest value of a field, on each group of faces."""
        values, ends = self.space.with_ghosts(field)[self._nodes], np.full((2, count), -np.inf)
        np.maximum.at(ends[0], groups[self.rows], values.max(axis=1))
        np.maximum.at(ends[1], groups[self.rows], -values.min(axis=1))
        return largest(self.comm, ends).sum(axis=0)


def _nodes_on_faces(space: Space) -> Ints:
    return np.array(space.functions.element.basix_element.entity_closure_dofs[space.domain.dimension - 1])


def _measure(space: Space, faces: Ints) -> tuple[FaceShapes, Floats]:
    """The shapes, and the integral over each face of each shape function of its cell."""
    dimension, geometry, cell = space.domain.dimension, space.mesh.geometry, space.mesh.basix_cell()
    mapping = basix.create_element(
        basix.ElementFamily.P, cell, geometry.cmaps[0].degree, basix.LagrangeVariant.equispaced
    )
    pattern, reference = corner_pattern(space.mesh), basix.geometry(cell)
    points, rule = _face_rule(cell, dimension)
    x = geometry.x[:, :dimension][geometry.dofmaps[0][faces[:, 0]]]
    origins = x[:, :1]  # kept out of the sums, for a drawing far from the origin
    corners = np.take_along_axis(x, pattern[faces[:, 1], :, None], axis=1)
    middles = np.zeros((len(faces), pattern.shape[1] if dimension == 3 else 1, dimension))
    weights = np.zeros((len(faces), space.cell_nodes.shape[1]))
    for number, ring in enumerate(reference[pattern]):
        own = faces[:, 1] == number
        spokes = (ring[[1, -1]] - ring[0])[: dimension - 1] if dimension > 1 else np.zeros((0, 1))
        places = ring[0] + points @ spokes
        slopes = mapping.tabulate(1, places)[1:, :, :, 0]
        tangents = np.einsum("sr,rqn,fnd->fqsd", spokes, slopes, (x - origins)[own], optimize=True)
        stretch = np.sqrt(np.linalg.det(tangents @ tangents.swapaxes(2, 3)))
        weights[own] = (stretch * rule) @ space.functions.element.basix_element.tabulate(0, places)[
            0, :, :, 0
        ]
        halfway = ((ring + np.roll(ring, -1, axis=0)) / 2)[: middles.shape[1]]
        middles[own] = origins[own] + mapping.tabulate(0, halfway)[0, :, :, 0] @ (x - origins)[own]
    inward = x[:, : len(reference)].mean(axis=1) - corners.mean(axis=1)
    normals = normals_and_sizes(corners, inward)[0] + 0.0  # no negative zeros
    return FaceShapes(face_vertices(space, faces), corners, middles, normals, weights.sum(axis=1)), weights


def _face_rule(cell: basix.CellType, dimension: int) -> tuple[Floats, Floats]:
    if dimension == 1:
        return np.zeros((1, 0)), np.ones(1)
    points, weights = basix.make_quadrature(basix.cell.subentity_types(cell)[dimension - 1][0], 6)
    return np.asarray(points), np.asarray(weights)
