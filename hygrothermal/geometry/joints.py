"""Finding the parts of a file's mesh that overlap, or that touch without sharing their nodes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.graphs import connected
from ..scenario.model import Scenario
from .cells import SHAPES, label_rows, to_simplices
from .tagging import TaggedMesh

_PARALLEL = math.cos(math.radians(0.5))
_ROUGHLY_PARALLEL = math.cos(math.radians(15))  # two meshes of one curved face
_CHUNK = 50_000
_MOST_LISTED = 4


class _Skin(NamedTuple):
    """The outer faces of a mesh of simplices."""

    faces: Ints
    cells: Ints
    spots: Floats
    """A point on each, off its middle, which might lie on an edge of the face opposite."""
    normals: Floats


def check_joints(scenario: Scenario, mesh: TaggedMesh, file: str) -> list[str]:
    """Raises InputError. With geometry.snap = 0, parts that are not joined get a warning in its place."""
    geometry, points = scenario.geometry, mesh.points
    if geometry.is_drawing:  # its parts are cut into each other, and its gaps are closed or noted
        return []
    cells, parents = to_simplices(mesh.kind, mesh.cells)
    skin, names = _skin(points, cells), np.array(scenario.fills)[mesh.cell_fill[parents]]
    overlaps = {
        tuple(sorted((names[skin.cells[face]], names[cell]))): skin.spots[face]
        for face, cell in _overlaps(points, cells, skin)
    }
    if overlaps:
        listed = [f'"{a}" and "{b}" near {geometry.place(spot)}' for (a, b), spot in overlaps.items()]
        raise InputError(
            "geometry.file",
            f"parts of {file} overlap, and would be solved apart: {'; '.join(listed[:_MOST_LISTED])}. "
            "Cut them into each other: in Gmsh, with BooleanFragments after the last part is made.",
        )
    extent = float(np.ptp(points, axis=0).max())
    snap = geometry.snap_for(extent)
    looked_at = np.flatnonzero(~_adiabatic_on_purpose(scenario, mesh, skin))
    facing = _facing(points, cells, skin, looked_at, max(snap, 1e-7 * extent), 1e-7 * extent)
    if facing is None:
        return []
    first, second, gap = facing
    how = f"are {1e3 * gap:.2g} mm apart" if gap > 1e-7 * extent else "touch without being joined"
    joining = "" if geometry.is_cad else ", and join them: in Gmsh, with BooleanFragments or Coherence"
    message = (
        f'in {file}, parts of "{names[skin.cells[first]]}" and "{names[skin.cells[second]]}" {how} near '
        f"{geometry.place(skin.spots[first])}, so no heat passes between them. Make them meet{joining}."
    )
    if snap:
        raise InputError("geometry.file", f"{message} If the gap is meant, set geometry.snap = 0.")
    return [f"geometry: {message}"]


def _skin(points: Floats, cells: Ints) -> _Skin:
    corners = cells.shape[1]
    pattern = np.array([np.delete(np.arange(corners), opposite) for opposite in range(corners)])
    labels = label_rows(cells[:, pattern].reshape(-1, corners - 1))
    owners, opposite = np.divmod(np.flatnonzero(np.bincount(labels)[labels] == 1), corners)
    faces = cells[owners[:, None], pattern[opposite]]
    weights = np.array([0.47, 0.53, 0.41])[: corners - 1]
    spots = np.einsum("c,fcx->fx", weights / weights.sum(), points[faces])
    # The gradient of the opposite corner's barycentric coordinate points straight into the cell.
    spans = np.concatenate([points[faces[:, 1:]], points[cells[owners, opposite]][:, None]], axis=1)
    inward = np.linalg.inv(spans - points[faces[:, :1]])[:, :, -1]
    return _Skin(faces, owners, spots, -inward / np.linalg.norm(inward, axis=1, keepdims=True))


def _adiabatic_on_purpose(scenario: Scenario, mesh: TaggedMesh, skin: _Skin) -> np.ndarray:
    marked = [scenario.fills.index(name) for name, e in scenario.environments.items() if e.adiabatic]
    nodes = mesh.faces[np.isin(mesh.face_fill, marked), : len(SHAPES[mesh.kind].faces[0])]
    return np.isin(skin.faces, nodes).all(axis=1)


def _pairs(shapes: Floats, spots: Floats, reach: float) -> Iterator[tuple[Ints, Ints]]:
    """Each shape, given by its corners, with each spot that may be within `reach` of it."""
    from scipy.spatial import KDTree

    tree = KDTree(spots)
    for start in range(0, len(shapes), _CHUNK):
        corners = shapes[start : start + _CHUNK]
        centres = corners.mean(axis=1)
        radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1) + reach
        near = tree.query_ball_point(centres, radii, return_sorted=False)
        which = np.repeat(np.arange(len(near)), [len(found) for found in near])
        yield start + which, np.fromiter((spot for found in near for spot in found), int, len(which))


def _overlaps(points: Floats, cells: Ints, skin: _Skin) -> Iterator[tuple[int, int]]:
    """Each outer face with another cell that holds the point just behind it."""
    behind = 0.8 * skin.spots + 0.2 * points[cells[skin.cells]].mean(axis=1)
    for cell, face in _pairs(points[cells], behind, 0.0):
        cell, face = (array[cell != skin.cells[face]] for array in (cell, face))
        corners = points[cells[cell]]
        spans = np.swapaxes(corners[:, 1:] - corners[:, :1], 1, 2)
        shares = np.linalg.solve(spans, (behind[face] - corners[:, 0])[:, :, None])[:, :, 0]
        within = (shares.min(axis=1, initial=1.0) > 1e-6) & (shares.sum(axis=1) < 1 - 1e-6)
        yield from zip(face[within].tolist(), cell[within].tolist(), strict=True)


def _facing(
    points: Floats, cells: Ints, skin: _Skin, looked_at: Ints, snap: float, blur: float
) -> tuple[int, int, float] | None:
    """Two outer faces that look at each other across less than `snap`, and that distance."""
    if not len(looked_at):
        return None
    pieces = connected(cells, len(points))[skin.faces[:, 0]]
    for pair in _pairs(points[skin.faces[looked_at]], skin.spots[looked_at], snap):
        target, face = looked_at[pair[0]], looked_at[pair[1]]
        is_apart = pieces[target] != pieces[face]
        opposed = -(skin.normals[target] * skin.normals[face]).sum(axis=1)
        keep = opposed > np.where(is_apart, _ROUGHLY_PARALLEL, _PARALLEL)
        target, face = target[keep], face[keep]
        corners = points[skin.faces[target]]
        spans = np.concatenate([corners[:, 1:] - corners[:, :1], -skin.normals[face][:, None]], axis=1)
        solved = np.linalg.solve(np.swapaxes(spans, 1, 2), (skin.spots[face] - corners[:, 0])[:, :, None])[
            :, :, 0
        ]
        shares, gaps = solved[:, :-1], solved[:, -1]
        # Within one piece, a face just behind another is the far side of a foil.
        is_close = (gaps > np.where(is_apart[keep], -snap, -blur)) & (gaps < snap * (1 - 1e-6))
        (hits,) = (is_close & (shares.min(axis=1, initial=1.0) >= 0) & (shares.sum(axis=1) <= 1)).nonzero()
        if len(hits):
            widest = hits[gaps[hits].argmax()]
            return int(face[widest]), int(target[widest]), float(gaps[widest])
    return None
