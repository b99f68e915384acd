"""Environments that `geometry.surfaces` lays along lines on the outer faces."""

from __future__ import annotations

from dataclasses import replace

import dolfinx
import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.errors import InputError
from ..base.parallel import from_root
from ..scenario.model import Scenario
from ..scenario.shapes import Geometry
from .domain import Domain
from .lines import Cover, Faces, Line, lines_of

_UNTOUCHED = -1


def with_traced_surfaces(scenario: Scenario, domain: Domain) -> Domain:
    """Collective. Raises InputError for a line that leaves the outer faces."""
    if not scenario.geometry.surfaces:
        return domain
    if domain.dimension != 2:
        raise InputError(
            "geometry.surfaces",
            f"lines mark surfaces in 2D only, and this mesh is {domain.dimension}D. Give the faces a group.",
        )
    comm, extent = domain.comm, float(np.ptp(domain.bounds, axis=0).max())
    facets = dolfinx.mesh.exterior_facet_indices(domain.mesh.topology)
    shares = comm.allgather(_nodes(domain, facets))
    fills, notes = from_root(comm, lambda: _trace(scenario, np.concatenate(shares), extent))
    own = np.split(fills, np.cumsum([len(share) for share in shares]))[comm.rank]
    surfaces: dict[str, Ints] = {
        name: np.union1d(
            np.setdiff1d(touched, facets[own != _UNTOUCHED]), facets[own == scenario.fills.index(name)]
        ).astype(np.int32)
        for name, touched in domain.surfaces.items()
    }
    return replace(domain, surfaces=surfaces, notes=(*domain.notes, *notes))


def _nodes(domain: Domain, facets: Ints) -> Floats:
    """For each facet its two ends, and then its middle if it may be curved."""
    mesh = domain.mesh
    mesh.topology.create_connectivity(2, 1)
    nodes = dolfinx.mesh.entities_to_geometry(mesh, 1, facets)
    return mesh.geometry.x[nodes.reshape(-1, mesh.geometry.cmaps[0].degree + 1), :2]


def _trace(scenario: Scenario, nodes: Floats, extent: float) -> tuple[Ints, list[str]]:
    """The fill that the lines give each face, and warnings."""
    middles = nodes[:, :2].mean(axis=1)
    order = np.lexsort(middles.T)  # the same on any number of ranks
    bulges = np.linalg.norm(nodes[:, 2:] - middles[:, None], axis=2).max(axis=1, initial=0.0)
    faces = Faces(nodes[order, 0], nodes[order, 1], bulges[order])
    fills, notes = np.full(len(nodes), _UNTOUCHED), []
    for index, line in enumerate(lines_of(scenario.geometry, extent)):
        key, cover = f"geometry.surfaces[{index}]", line.cover(faces)
        taken = cover.lengths > faces.lengths / 2
        _require_faces(scenario.geometry, key, line, cover, taken)
        fills[order[taken]] = scenario.fills.index(line.fill)
        notes += _shifted_ends(scenario.geometry, key, line, cover, faces)
    return fills, notes


def _require_faces(geometry: Geometry, key: str, line: Line, cover: Cover, taken: Flags) -> None:
    if cover.gaps or not cover.lengths.any():
        start, end = map(geometry.place, cover.gaps[0] if cover.gaps else line.ends)
        raise InputError(
            f"{key}.along",
            f"follows no outer face from {start} to {end}. Lay the line on the outline of the materials, "
            "with a corner wherever that turns.",
        )
    if not taken.any():
        raise InputError(
            f"{key}.along",
            f"covers less than half of a mesh face, near {geometry.place(line.ends[0])}. "
            "Give the mesh nodes at its ends, or raise mesh.refine.",
        )


def _shifted_ends(geometry: Geometry, key: str, line: Line, cover: Cover, faces: Faces) -> list[str]:
    notes = []
    for end, face in zip(line.ends, cover.end_faces, strict=True):
        covered = cover.lengths[face]
        to_node = min(np.linalg.norm(nodes[face] - end) for nodes in (faces.starts, faces.ends))
        shift = min(covered, faces.lengths[face] - covered, to_node)
        if shift > 1.001 * line.slack:
            notes.append(
                f'{key}: the end at {geometry.place(end)} lies within a mesh face, so the edge of "{line.fill}" '
                f"moves by {shift / geometry.scale:.4g} {geometry.unit}. Give the mesh a node there."
            )
    return notes
