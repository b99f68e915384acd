"""`around` on a mesh and on painted blocks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Ints
from ..base.errors import InputError
from ..scenario.model import Scenario
from .blocks import EMPTY, Blocks
from .cells import SHAPES, label_rows
from .flooding import flood, seeds_of
from .outer_faces import OuterFaces
from .skin import BARE
from .tagging import TaggedMesh

_ROUND_A_FACE = {2: [[0], [1]], 3: [[0, 0], [1, 0], [1, 1], [0, 1]]}


def flooded_mesh(scenario: Scenario, mesh: TaggedMesh) -> TaggedMesh:
    """With the faces that the environments reach from their points."""
    if not (seeds := seeds_of(scenario)):
        return mesh
    shape = SHAPES[mesh.kind]
    if shape.dimension == 1:
        raise InputError(f"geometry.{seeds[0].entry}.around", "is not built for a 1D mesh. Use its groups.")
    every = mesh.cells[:, np.array(shape.faces)].reshape(-1, len(shape.faces[0]))
    labels = label_rows(np.concatenate([every, mesh.faces]))
    own, named = labels[: len(every)], labels[len(every) :]
    outer = np.flatnonzero(np.bincount(own)[own] == 1)
    painted = np.full(len(labels), BARE)
    painted[named] = mesh.face_fill
    cells = outer // len(shape.faces)
    skin = OuterFaces(mesh.points, every[outer], mesh.points[mesh.cells[cells, : shape.corners]].mean(axis=1))
    fills, notes = flood(scenario, skin, painted[own[outer]], mesh.cell_fill[cells])
    is_named = fills != BARE
    return replace(mesh, faces=every[outer[is_named]], face_fill=fills[is_named], notes=mesh.notes + notes)


def flooded_blocks(scenario: Scenario, blocks: Blocks) -> Blocks:
    """With those environments in the blocks beside their faces, so that the grid is that of painted boxes."""
    if not seeds_of(scenario):
        return blocks
    within, beyond, corners = _outer_faces(blocks)
    counts = [len(planes) for planes in blocks.planes]
    used, vertices = np.unique(np.ravel_multi_index(tuple(corners.T), counts).T, return_inverse=True)
    nodes = np.unravel_index(used, counts)
    points = np.column_stack([planes[index] for planes, index in zip(blocks.planes, nodes, strict=True)])
    middles = [(planes[1:] + planes[:-1]) / 2 for planes in blocks.planes]
    behind = np.column_stack([along[index - 1] for along, index in zip(middles, within.T, strict=True)])
    skin = OuterFaces(points, vertices.reshape(corners.shape[:2]), behind)
    painted = blocks.fill[tuple(beyond.T)].astype(int)  # an empty block leaves its face bare
    fills, notes = flood(scenario, skin, painted, blocks.fill[tuple(within.T)])
    fill = blocks.fill.copy()
    is_new = fills != painted
    _fill_pockets(fill, beyond[is_new], fills[is_new])
    fill[tuple(beyond.T)] = fills
    return replace(blocks, fill=fill, notes=notes)


def _fill_pockets(fill: Ints, reached: Ints, environments: Ints) -> None:
    """Spread through the empty blocks within the rim, which would otherwise keep planes that no material needs."""
    from scipy.ndimage import label

    pockets, count = label(np.pad(fill[(slice(1, -1),) * fill.ndim] == EMPTY, 1))
    by_pocket = np.full(count + 1, EMPTY)
    by_pocket[pockets[tuple(reached.T)]] = environments
    np.copyto(fill, by_pocket[pockets], where=pockets > 0)


def _outer_faces(blocks: Blocks) -> tuple[Ints, Ints, Ints]:
    """For each: the solid block, the block beyond it, and the numbers of the planes at each of its corners."""
    solid, within, beyond, corners = blocks.solid, [], [], []
    for axis, step in enumerate(np.eye(solid.ndim, dtype=int)):
        for way in (-1, 1):
            own = np.argwhere(solid & ~np.roll(solid, -way, axis))
            offsets = np.insert(np.array(_ROUND_A_FACE[solid.ndim]), axis, way > 0, axis=1)
            within.append(own)
            beyond.append(own + way * step)
            corners.append(own[:, None] - 1 + offsets)
    return np.concatenate(within), np.concatenate(beyond), np.concatenate(corners)
