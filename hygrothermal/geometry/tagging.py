"""From a file's groups to one kind of cell, each with one material, and outer faces with environments."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError, suggest
from ..scenario.model import Scenario
from .cells import CURVED_NODES, SHAPES, label_rows, to_simplices
from .groups import Block, Group, GroupedMesh

_GROUP_WORDS = ("Point", "Curve", "Surface", "Volume")
_UNTAGGED = -1


@dataclass(frozen=True)
class TaggedMesh:
    """The materials' cells and the environments' faces. Fills index the scenario's fills."""

    kind: str
    points: Floats
    cells: Ints
    cell_fill: Ints
    faces: Ints
    face_fill: Ints
    notes: tuple[str, ...]


def tag(scenario: Scenario, mesh: GroupedMesh) -> TaggedMesh:
    """Raises InputError for cells or faces that the groups leave unnamed or name twice."""
    return _Tagger(scenario, mesh).result()


class _Tagger:
    def __init__(self, scenario: Scenario, mesh: GroupedMesh) -> None:
        self.scenario, self.mesh, self.dimension = scenario, mesh, mesh.dimension
        self.file = scenario.geometry.file.name if scenario.geometry.file else "the mesh"
        if self.dimension == 0:
            raise self.error("has no cells. Mesh it before saving.")
        self.blocks = mesh.of_dimension(self.dimension)
        kinds = {block.kind for block in self.blocks}
        self.split = len(kinds) > 1 or bool(kinds & {"wedge", "pyramid"})  # DOLFINx takes one kind
        self.kind = ("line", "triangle", "tetra")[self.dimension - 1] if self.split else kinds.pop()
        self.shape = SHAPES[self.kind]
        counts = {block.nodes.shape[1] for block in self.blocks}
        curved = not self.split and counts == {CURVED_NODES.get(self.kind)}
        self.width = counts.pop() if curved else self.shape.corners
        self.notes = list(mesh.notes)
        self.mapping = {} if mesh.is_painted else scenario.geometry.groups

    def error(self, message: str) -> InputError:
        return InputError(
            "geometry.file" if self.scenario.geometry.file else "geometry", f"{self.file} {message}"
        )

    def result(self) -> TaggedMesh:
        self.check_mapping()
        cells, cell_fill = self.tagged_cells()
        solid = cell_fill < len(self.scenario.materials)
        if not solid.any():
            raise self.error("has no cells of a material. Name a group of cells after one.")
        faces, face_fill = self.tagged_faces(cells[solid], cells[~solid], cell_fill[~solid])
        used, renumbered = np.unique(cells[solid], return_inverse=True)
        points = self.flattened(self.mesh.points[used])
        cells = renumbered.reshape(-1, self.width)
        self.check_quality(points, cells)
        faces = np.searchsorted(used, faces)
        return TaggedMesh(self.kind, points, cells, cell_fill[solid], faces, face_fill, tuple(self.notes))

    def check_mapping(self) -> None:
        groups = {group for block in self.mesh.blocks for group in block.groups}
        known = sorted(
            {group.name for group in groups if group.name} | {str(group.number) for group in groups}
        )
        if not any(block.groups for block in self.blocks):
            raise self.error(
                f"has no groups on its cells, so they have no material. In Gmsh, add for example "
                f'Physical {_GROUP_WORDS[self.dimension]}("{self.scenario.fills[0]}") = {{1}}; for each material and '
                f'Physical {_GROUP_WORDS[self.dimension - 1]}("outside") = {{1}}; for each environment.'
            )
        for name in self.mapping:
            if name not in known:
                raise InputError(
                    f"geometry.groups.{name}", f"{self.file} has no such group. {suggest(name, known)}"
                )

    def fill_of(self, group: Group, dimension: int) -> int:
        """Gmsh numbers each dimension's groups afresh, so a number counts only where its target fits."""
        mapping, fills = self.mapping, self.scenario.fills
        name = mapping.get(group.name) or mapping.get(str(group.number)) or group.name
        if dimension < self.dimension:
            fits = [n for n in (name, group.name) if n in self.scenario.environments]
        else:
            on_faces = any(
                other.number == group.number
                for block in self.mesh.of_dimension(dimension - 1)
                for other in block.groups
            )
            by_shared_number = group.name not in mapping and name in self.scenario.environments and on_faces
            fits = [n for n in (group.name if by_shared_number else name,) if n in fills]
        return fills.index(fits[0]) if fits else _UNTAGGED

    def rows(self, blocks: list[Block], width: int) -> tuple[Ints, Ints, Ints]:
        """A row for each cell and each of its fills: its nodes, the fill, and the block that it is from."""
        nodes: list[Ints] = [np.empty((0, width), dtype=np.int64)]
        fills, origins = [], []
        for index, block in enumerate(blocks):
            own = to_simplices(block.kind, block.nodes)[0] if self.split else block.nodes[:, :width]
            for fill in {self.fill_of(group, block.dimension) for group in block.groups} or {_UNTAGGED}:
                nodes.append(own)
                fills.append(fill)
                origins.append(index)
        counts = [len(part) for part in nodes[1:]]
        return (
            np.concatenate(nodes),
            np.repeat(fills, counts).astype(int),
            np.repeat(origins, counts).astype(int),
        )

    def unique(self, corners: Ints, fills: Ints, what: str) -> Ints:
        """The row to keep for each distinct cell or face."""
        labels = label_rows(corners)
        order = np.lexsort((-fills, labels))
        keep = order[np.diff(labels[order], prepend=-1) > 0]
        clash = np.flatnonzero((fills != _UNTAGGED) & (fills != fills[keep][labels]))
        if len(clash):
            names = [self.scenario.fills[fills[row]] for row in (clash[0], keep[labels[clash[0]]])]
            raise self.error(
                f'has {len(clash)} {what} tagged twice, as both "{names[0]}" and "{names[1]}"'
                f"{self.sources(names)}, near {self.place(corners[clash[0]])}. Leave each in one of these groups."
            )
        return np.sort(keep)

    def tagged_cells(self) -> tuple[Ints, Ints]:
        cells, fills, origins = self.rows(self.blocks, self.width)
        keep = self.unique(cells[:, : self.shape.corners], fills, "cells")
        bare = keep[fills[keep] == _UNTAGGED]
        if len(bare) and (groups := self.blocks[origins[bare[0]]].groups):
            raise self.error(
                f"has cells in the group {groups[0]}, which is neither a material nor an environment. "
                f"{suggest(groups[0].name, self.scenario.fills)} "
                f'Or map it: geometry.groups = {{ {groups[0]} = "{self.scenario.fills[0]}" }}.'
            )
        if len(bare):
            raise self.error(
                f"has {len(bare)} untagged cells, in no group, near {self.place(cells[bare[0]])}. "
                f"Put them in a Physical {_GROUP_WORDS[self.dimension]} named after their material."
            )
        return cells[keep], fills[keep]

    def tagged_faces(self, solid: Ints, void: Ints, void_fill: Ints) -> tuple[Ints, Ints]:
        """Faces in an environment's group, and faces that a material shares with its cells."""
        pattern = np.array(self.shape.faces)
        width = pattern.shape[1]
        blocks = self.mesh.of_dimension(self.dimension - 1)
        blocks = [block for block in blocks if self.split or SHAPES[block.kind].corners == width]
        named, named_fill, _ = self.rows(blocks, width)
        named, named_fill = named[named_fill != _UNTAGGED], named_fill[named_fill != _UNTAGGED]
        faces = np.concatenate([named, void[:, pattern].reshape(-1, width)])
        fills = np.concatenate([named_fill, np.repeat(void_fill, len(pattern))])
        wanted = np.zeros(len(self.mesh.points), dtype=bool)
        wanted[faces] = True
        near = solid[wanted[solid].sum(axis=1) >= width][:, pattern].reshape(-1, width)
        labels = label_rows(np.concatenate([faces, near]))
        cells_beside = np.bincount(labels[len(faces) :], minlength=len(labels))[labels[: len(faces)]]
        inner = np.flatnonzero(cells_beside > 1)
        if inner.size:
            row = inner[0]
            raise self.error(
                f'has faces of "{self.scenario.fills[fills[row]]}" inside the materials, near '
                f"{self.place(faces[row])}. An environment acts on outer faces only: take these out of its group."
            )
        faces, fills = faces[cells_beside == 1], fills[cells_beside == 1]
        keep = self.unique(faces, fills, "boundary faces")
        return faces[keep], fills[keep]

    def flattened(self, points: Floats) -> Floats:
        """Drop the axes along which a 1D or 2D mesh does not extend."""
        if not np.isfinite(points).all():
            raise self.error("has coordinates that are not finite. Export it again.")
        extent = np.ptp(points, axis=0)
        spanned = extent > 1e-9 * extent.max()
        if spanned.sum() != self.dimension:
            raise self.error(
                f"has {self.dimension}D cells that span {spanned.sum()} axes. Lay a flat mesh along the axes; "
                "for a solid, mesh the volume and put it in a physical group."
            )
        return points[:, spanned]

    def check_quality(self, points: Floats, cells: Ints) -> None:
        corners = cells[:, : self.shape.corners]
        spokes = points[corners[:, {"quad": [1, 3], "hexahedron": [1, 3, 4]}.get(self.kind, slice(1, None))]]
        spokes = spokes - points[corners[:, :1]]
        flat = np.abs(np.linalg.det(spokes)) <= 1e-14 * np.prod(np.linalg.norm(spokes, axis=2), axis=1)
        if flat.any():
            raise self.error(f"has {flat.sum()} cells with no volume. Mesh it again.")
        straightened = any(block.nodes.shape[1] > SHAPES[block.kind].corners for block in self.blocks)
        if straightened and self.width == self.shape.corners:
            self.notes.append(f"geometry: the higher-order cells of {self.file} were given straight edges.")

    def sources(self, names: list[str]) -> str:
        groups = [f'"{group}"' for group, name in self.scenario.geometry.groups.items() if name in names]
        return f" (groups {' and '.join(groups)})" if groups else ""

    def place(self, nodes: Ints) -> str:
        centre = self.mesh.points[nodes].mean(axis=0)[: self.dimension] / self.scenario.geometry.scale
        return f"({', '.join(f'{value:.4g}' for value in centre)})"
