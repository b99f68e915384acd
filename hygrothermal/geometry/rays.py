"""The layers that a straight line crosses."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import basix
import numpy as np

from ..base.arrays import Floats
from .domain import Domain

_ASIDE = np.array([0.7548776662, 0.5698402910, 0.3247179572])  # off every mesh line


class Face(NamedTuple):
    """Where a line meets an environment."""

    environment: str
    rank: int
    row: int
    """In that rank's `Domain.faces`."""


class _Piece(NamedTuple):
    start: float
    end: float
    material: int
    entered_from: Face | None
    left_to: Face | None


@dataclass(frozen=True)
class Crossing:
    layers: list[tuple[int, float]]
    """Each material's number and thickness, in order."""
    faces: tuple[Face | None, Face | None]
    """At the two ends; None where there is no environment."""
    direction: Floats
    """The unit vector from the first of them to the second."""
    start: Floats
    """The first end, in m."""

    @property
    def sides(self) -> list[str | None]:
        """The environments at the two ends."""
        return [face.environment if face else None for face in self.faces]

    @property
    def length(self) -> float:
        return float(sum(thickness for _, thickness in self.layers))

    @property
    def end(self) -> Floats:
        return self.start + self.length * self.direction


def cross(domain: Domain, point: Floats, direction: Floats) -> Crossing | None:
    """Collective. The unbroken run of material through `point`; None if the point is in none."""
    size = float(np.ptp(domain.bounds, axis=0).max())
    unit = direction / np.linalg.norm(direction)
    for sign in (1, -1):  # a point on a cut end has material on one side only
        origin = point + sign * 1e-7 * size * _ASIDE[: len(point)]
        found = domain.comm.allgather(_pieces(domain, origin, unit))
        runs: list[list[_Piece]] = []
        for piece in sorted((piece for pieces in found for piece in pieces), key=lambda piece: piece.start):
            if not runs or piece.start > runs[-1][-1].end + 1e-8 * size:
                runs.append([])
            runs[-1].append(piece)
        for run in runs:
            if run[0].start - 1e-6 * size <= 0 <= run[-1].end + 1e-6 * size:
                layers = groupby(run, key=lambda piece: piece.material)
                thicknesses = [
                    (material, sum(p.end - p.start for p in pieces)) for material, pieces in layers
                ]
                faces = run[0].entered_from, run[-1].left_to
                return Crossing(thicknesses, faces, unit, origin + run[0].start * unit)
    return None


def _pieces(domain: Domain, origin: Floats, direction: Floats) -> list[_Piece]:
    """Clip the line by the faces of each cell near it."""
    dimension, geometry = domain.dimension, domain.mesh.geometry
    topology = basix.topology(domain.mesh.basix_cell())
    x, corners = geometry.x[:, :dimension] - origin, geometry.dofmaps[0][:, : len(topology[0])]
    cells = domain.cells
    for across in np.linalg.svd(direction[None, :])[2][1:]:
        sides = (x @ across)[corners[cells]]
        cells = cells[(sides.min(axis=1) <= 0) & (sides.max(axis=1) >= 0)]
    vertices = x[corners[cells]]
    faces = vertices[:, topology[dimension - 1]]
    edges = faces[:, :, 1:] - faces[:, :, :1]
    normals = (
        np.cross(edges[:, :, 0], edges[:, :, 1]) if dimension == 3 else edges[:, :, 0] @ [[0, 1], [-1, 0]]
    )
    outward = np.sign((normals * (faces[:, :, 0] - vertices.mean(axis=1)[:, None])).sum(axis=2))
    slopes, offsets = outward * (normals @ direction), outward * (normals * faces[:, :, 0]).sum(axis=2)
    with np.errstate(divide="ignore", invalid="ignore"):
        meets = offsets / slopes
    entries = np.where(slopes < 0, meets, np.where((slopes == 0) & (offsets < 0), np.inf, -np.inf))
    exits = np.where(slopes > 0, meets, np.inf)
    rank = domain.comm.rank
    beyond = {
        (cell, face): Face(name, rank, row)
        for name in domain.surfaces
        for row, (cell, face) in enumerate(domain.faces(name).tolist())
    }
    return [
        _Piece(
            first.max(),
            last.min(),
            domain.cell_material[cell],
            beyond.get((cell, first.argmax())),
            beyond.get((cell, last.argmin())),
        )
        for cell, first, last in zip(cells, entries, exits, strict=True)
        if first.max() < last.min()
    ]
