"""Outer faces that no environment touches, and that do not look like cut ends.

A cut end is a face whose edges all turn away from the air. A face that continues a painted one, that
stands in an inner corner, or that lines a hole, was most likely meant to be painted.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import basix
import dolfinx
import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from .cells import label_rows
from .domain import Domain

_BARE = -1
_SMOOTH = math.radians(25)  # faces that turn less than this are one
_NARROW = 2.5e-3  # m: a strip that is left by rounded coordinates
_NARROW_SHARE = 0.01  # of the detail's size, for a small one


class Spot(NamedTuple):
    size: float
    """In m in 2D, and in m2 in 3D."""
    place: Floats
    """Its centre, in m."""


class Unpainted(NamedTuple):
    spots: list[Spot]
    """The connected pieces, from the largest."""
    facets: Ints
    """This rank's."""


class _Faces(NamedTuple):
    vertices: Ints
    """By their numbers on all ranks, in order round the face."""
    corners: Floats
    normals: Floats
    sizes: Floats
    environments: Ints
    materials: Ints


def find_unpainted(domain: Domain, on_purpose: list[str]) -> Unpainted:
    """Collective. `on_purpose` names the environments that only mark faces as adiabatic."""
    if domain.dimension == 1:
        return Unpainted([], np.empty(0, np.int32))
    facets = dolfinx.mesh.exterior_facet_indices(domain.mesh.topology)
    shares = domain.comm.gather(_own_faces(domain, facets))
    narrow = min(_NARROW, _NARROW_SHARE * float(np.ptp(domain.bounds, axis=0).max()))
    answers = None
    if shares:
        marks = [number for number, name in enumerate(domain.surfaces) if name in on_purpose]
        skin = _Skin(_Faces(*map(np.concatenate, zip(*shares, strict=True))))
        doubtful = skin.doubtful(narrow, marks)
        spots, starts = skin.spots(doubtful), np.cumsum([len(share.sizes) for share in shares])[:-1]
        answers = [(spots, flags) for flags in np.split(doubtful, starts)]
    spots, flags = domain.comm.scatter(answers)
    return Unpainted(spots, facets[flags])


def _own_faces(domain: Domain, facets: Ints) -> _Faces:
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
    environments = np.full(len(facets), _BARE)
    for number, touched in enumerate(domain.surfaces.values()):
        environments[np.isin(facets, touched)] = number
    vertices = mesh.geometry.input_global_indices[nodes]
    normals = areas * (outward / sizes)[:, None]
    return _Faces(vertices, corners, normals, sizes, environments, domain.cell_material[cells])


class _Skin:
    """All outer faces, and the edges between them. A patch is a smooth stretch of one environment, or of none."""

    def __init__(self, faces: _Faces) -> None:
        self.faces, self.centres = faces, faces.corners.mean(axis=1)
        count, width = faces.vertices.shape
        pattern = np.array([[0], [1]] if width == 2 else [[n, (n + 1) % width] for n in range(width)])
        labels = label_rows(faces.vertices[:, pattern].reshape(count * width, -1))
        order = np.argsort(labels, kind="stable")
        rows = order[np.bincount(labels)[labels[order]] == 2].reshape(-1, 2)
        self.pairs = rows // width
        ends = faces.corners[:, pattern].reshape(count * width, -1, faces.corners.shape[2])[rows[:, 0]]
        self.lengths = np.ones(len(rows)) if width == 2 else np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        first, second = self.pairs.T
        angles = np.arccos(np.clip((faces.normals[first] * faces.normals[second]).sum(axis=1), -1, 1))
        rises = ((self.centres[second] - ends[:, 0]) * faces.normals[first]).sum(axis=1)
        self.turns = np.where(rises > 0, -angles, angles)
        """At each edge: positive on an outer corner, and negative in an inner one."""
        self.is_within = (angles < _SMOOTH) & (faces.environments[first] == faces.environments[second])
        self.patches = np.unique(connected(self.pairs[self.is_within], count), return_inverse=True)[1]

    def doubtful(self, narrow: float, marks: list[int]) -> Flags:
        """For each face, whether it is bare and no cut end. `marks` are the environments that are adiabatic."""
        faces, patches, count = self.faces, self.patches, self.patches.max() + 1
        sizes = np.bincount(patches, faces.sizes)
        environments = np.zeros(count, dtype=int)
        environments[patches] = faces.environments
        borders, turns = patches[self.pairs[~self.is_within]], self.turns[~self.is_within]
        perimeters = np.bincount(borders.ravel(), np.repeat(self.lengths[~self.is_within], 2), count)
        is_wide = 2 * sizes > narrow * perimeters
        # The narrow end of a slit has inner corners all round, where a step has an outer one too.
        inner = np.repeat(self.lengths[~self.is_within] * (turns < -_SMOOTH), 2)
        matters = is_wide | (np.bincount(borders.ravel(), inner, count) > 0.75 * perimeters)
        counted = matters[borders].all(axis=1) & ~np.isin(environments[borders], marks).any(axis=1)
        doubtful = np.zeros(count, dtype=bool)
        doubtful[borders[counted & (turns < _SMOOTH)]] = True
        bends = (self.turns * self.lengths)[self.is_within]
        bending = np.bincount(patches[self.pairs[self.is_within, 0]], bends, count)
        doubtful |= bending < -_SMOOTH * np.sqrt(sizes) ** (faces.normals.shape[1] - 2)
        doubtful |= self._forgotten_facades(environments, borders[counted], sizes)
        return (doubtful & is_wide & (environments == _BARE))[patches]

    def _forgotten_facades(self, environments: Ints, borders: Ints, sizes: Floats) -> Flags:
        """A cut end crosses the layers. This does not: it takes one finish on round a corner, over another part."""
        faces, found = self.faces, np.zeros(len(sizes), dtype=bool)
        for patch in np.flatnonzero((environments == _BARE) & (sizes > 0.05 * sizes.sum())):
            own = self.patches == patch
            beside = np.setdiff1d(environments[borders[(borders == patch).any(axis=1)]], [_BARE])
            if len(beside) != 1 or np.ptp(faces.materials[own | (faces.environments == beside[0])]):
                continue
            normal, centre = faces.normals[own][0], self.centres[own][0]
            behind = (faces.normals @ normal < -0.99) & ~np.isin(faces.environments, [_BARE, beside[0]])
            behind &= faces.materials != faces.materials[own][0]
            behind &= (centre - self.centres) @ normal < np.ptp(self.centres[own], axis=0).max() / 2
            found[patch] = faces.sizes[behind].sum() > 0.5 * sizes[patch]
        return found

    def spots(self, doubtful: Flags) -> list[Spot]:
        pieces = connected(self.pairs[doubtful[self.pairs].all(axis=1)], len(doubtful))
        found = []
        for piece in np.unique(pieces[doubtful]):
            sizes, centres = self.faces.sizes[pieces == piece], self.centres[pieces == piece]
            found.append(Spot(float(sizes.sum()), (sizes @ centres / sizes.sum()).round(4)))
        return sorted(found, key=lambda spot: (-round(spot.size, 9), *spot.place))
