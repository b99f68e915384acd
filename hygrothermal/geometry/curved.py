"""Halving the cells of a mesh with curved sides, so that the new nodes lie on those curves."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from .cells import SHAPES
from .gmsh_model import extract, gmsh_session
from .groups import Block, GroupedMesh

_FAMILIES = {"wedge": "Prism", "quad": "Quadrangle", "tetra": "Tetrahedron", "vertex": "Point"}
_WHOLE = 2**12  # the weight of a corner at that corner


class _Pattern(NamedTuple):
    """How one kind of cell is split into quadratic cells. There is a row for each of their nodes."""

    children: list[Block]
    shape_functions: Floats
    """A column for each of the parent's nodes."""
    corner_weights: Ints
    """The linear ones, as whole numbers."""


def is_curved(mesh: GroupedMesh) -> bool:
    """Whether a node of some cell lies off the place that the cell's corners give it."""
    blocks = [b for b in mesh.of_dimension(mesh.dimension) if b.nodes.shape[1] > SHAPES[b.kind].corners]
    if not blocks:
        return False
    with gmsh_session("mesh.refine", "refine the mesh") as gmsh:
        for block in blocks:
            shape, nodes = SHAPES[block.kind], mesh.points[block.nodes]
            linear = _values(gmsh, shape.gmsh_type, _reference_nodes(gmsh, _element_type(gmsh, block)))
            bulges = np.abs(nodes - linear @ nodes[:, : shape.corners]).max(axis=(1, 2))
            if np.any(bulges > 1e-6 * np.ptp(nodes, axis=1).max(axis=1)):
                return True
    return False


def halved(mesh: GroupedMesh) -> GroupedMesh:
    """A new node is known by its weights on the old corners, which all cells that share it agree on."""
    marks = np.random.default_rng(0).integers(0, 2**64, len(mesh.points), dtype=np.uint64)
    places, keys, blocks, count = [], [], [], 0
    # A cell's own nodes come before a face's, which may be given as straight.
    for block in sorted(mesh.blocks, key=lambda block: -block.dimension):
        if not block.dimension or not len(block.nodes):
            continue
        pattern, corners = _pattern(block), block.nodes[:, : SHAPES[block.kind].corners]
        places.append((pattern.shape_functions @ mesh.points[block.nodes]).reshape(-1, 3))
        keys.append((marks[corners] @ pattern.corner_weights.astype(np.uint64).T).ravel())
        firsts = count + len(pattern.corner_weights) * np.arange(len(corners))
        for child in pattern.children:
            nodes = np.add.outer(firsts, child.nodes).reshape(-1, child.nodes.shape[1])
            blocks.append(Block(child.kind, nodes, block.groups))
        count += len(keys[-1])
    _, first, number = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    return GroupedMesh(
        np.concatenate(places)[first], [Block(b.kind, number[b.nodes], b.groups) for b in blocks]
    )


def _pattern(block: Block) -> _Pattern:
    """Gmsh splits the reference cell."""
    shape = SHAPES[block.kind]
    with gmsh_session("mesh.refine", "refine the mesh") as gmsh:
        entity, tags = gmsh.model.addDiscreteEntity(shape.dimension), np.arange(shape.corners) + 1
        gmsh.model.mesh.addNodes(
            shape.dimension, entity, tags, _reference_nodes(gmsh, shape.gmsh_type).ravel()
        )
        gmsh.model.mesh.addElementsByType(entity, shape.gmsh_type, [], tags)
        gmsh.model.mesh.refine()
        gmsh.model.mesh.setOrder(2)
        split = extract(gmsh)
        weights = np.round(_WHOLE * _values(gmsh, shape.gmsh_type, split.points)).astype(np.int64)
        return _Pattern(split.blocks, _values(gmsh, _element_type(gmsh, block), split.points), weights)


def _element_type(gmsh: Any, block: Block) -> int:
    family = _FAMILIES.get(block.kind, block.kind.capitalize())
    types = (
        gmsh.model.mesh.getElementType(family, order, incomplete)
        for order in range(1, 10)
        for incomplete in (False, True)
    )
    return next(
        kind for kind in types if gmsh.model.mesh.getElementProperties(kind)[3] == block.nodes.shape[1]
    )


def _reference_nodes(gmsh: Any, element: int) -> Floats:
    _, dimension, _, count, coordinates, _ = gmsh.model.mesh.getElementProperties(element)
    return np.pad(np.reshape(coordinates, (count, dimension)), ((0, 0), (0, 3 - dimension)))


def _values(gmsh: Any, element: int, points: Floats) -> Floats:
    return gmsh.model.mesh.getBasisFunctions(element, points.ravel(), "Lagrange")[1].reshape(len(points), -1)
