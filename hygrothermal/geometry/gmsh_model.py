"""Talking to Gmsh: a quiet session, and moving meshes in and out of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..base.errors import HygrothermalError, InputError
from .cells import SHAPES
from .groups import Block, Group, GroupedMesh

_KINDS = {(shape.dimension, shape.corners): kind for kind, shape in SHAPES.items()}


@contextmanager
def gmsh_session(key: str, task: str) -> Iterator[Any]:
    """Yield the gmsh module. Its errors become an InputError on `key`."""
    try:
        import gmsh
    except OSError as error:
        raise HygrothermalError(
            f"Gmsh cannot start ({error}). On Debian or Ubuntu run: "
            "sudo apt-get install libglu1-mesa libgl1 libxft2 libxinerama1 libxcursor1 libgomp1"
        ) from None
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.parser.clear()
        yield gmsh
    except Exception as error:
        if type(error) is not Exception:  # the one type that Gmsh raises
            raise
        raise InputError(key, f"Gmsh cannot {task}: {error}. Open it in Gmsh to find the fault.") from None
    finally:
        gmsh.finalize()


def extract(gmsh: Any, scale: float = 1.0) -> GroupedMesh:
    """The current model's mesh, with its physical groups."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    blocks = []
    for dimension, entity in gmsh.model.getEntities():
        numbers = gmsh.model.getPhysicalGroupsForEntity(dimension, entity)
        groups = tuple(Group(abs(int(n)), gmsh.model.getPhysicalName(dimension, abs(n))) for n in numbers)
        types, _, node_tags = gmsh.model.mesh.getElements(dimension, entity)
        for element, nodes in zip(types, node_tags, strict=True):
            _, _, _, count, _, corners = gmsh.model.mesh.getElementProperties(element)
            indices = order[np.searchsorted(tags, nodes, sorter=order)]
            blocks.append(Block(_KINDS[dimension, corners], indices.reshape(-1, count), groups))
    return GroupedMesh(coordinates.reshape(-1, 3) * scale, blocks)


def refined(mesh: GroupedMesh, steps: int) -> GroupedMesh:
    """Halve every cell of a finished mesh, `steps` times."""
    with gmsh_session("mesh.refine", "refine the mesh") as gmsh:
        entities = [
            gmsh.model.addDiscreteEntity(block.dimension, n) for n, block in enumerate(mesh.blocks, 1)
        ]
        host = max(range(len(entities)), key=lambda index: mesh.blocks[index].dimension)
        gmsh.model.mesh.addNodes(
            mesh.dimension, entities[host], np.arange(len(mesh.points)) + 1, mesh.points.ravel()
        )
        for entity, block in zip(entities, mesh.blocks, strict=True):
            shape = SHAPES[block.kind]
            gmsh.model.mesh.addElementsByType(
                entity, shape.gmsh_type, [], block.nodes[:, : shape.corners].ravel() + 1
            )
            gmsh.model.addPhysicalGroup(block.dimension, [entity], entity)
        gmsh.model.mesh.reclassifyNodes()
        for _ in range(steps):
            gmsh.model.mesh.refine()
        fine = extract(gmsh)
    blocks = [Block(b.kind, b.nodes, mesh.blocks[(b.groups[0].number or 0) - 1].groups) for b in fine.blocks]
    return GroupedMesh(fine.points, blocks)
