"""Gmsh scripts and meshes, and the meshes that meshio reads."""

from __future__ import annotations

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..base.errors import InputError, reading, suggest
from ..readers.text import read_text, require_file
from ..scenario.model import Scenario
from ..scenario.shapes import DRAWINGS, SOLIDS
from .cad_solids import mesh_solids
from .cells import SHAPES, linear_kind
from .curved import halved, is_curved
from .gmsh_model import extract, gmsh_session, refined
from .grading import generate
from .groups import Block, Group, GroupedMesh
from .sizing import MAX_GMSH_CELLS, require_room

KEY = "geometry.file"
MAX_MEGABYTES = 4000
_TAG_ARRAYS = (
    "gmsh:physical",
    "group",
    "material",
    "name_to_read",
    "cell_tags",
    "medit:ref",
    "CellEntityIds",
)
# Formats differ on the middles of faces, so only the nodes on edges are kept.
_HEXAHEDRON = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14]
_WEDGE = [0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10]
_PYRAMID = [0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12]
_GMSH_ORDER = {
    "tetra10": [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    **dict.fromkeys(("hexahedron20", "hexahedron27"), _HEXAHEDRON),
    **dict.fromkeys(("wedge15", "wedge18"), _WEDGE),
    **dict.fromkeys(("pyramid13", "pyramid14"), _PYRAMID),
}


def mesh_file(scenario: Scenario, path: Path) -> GroupedMesh:
    with reading(KEY):
        require_file(path, MAX_MEGABYTES)
    if path.suffix.lower() in DRAWINGS:
        from .drawings.meshing import mesh_drawing

        return mesh_drawing(scenario, path)
    if path.suffix.lower() in SOLIDS:
        return mesh_solids(scenario, path)
    if path.suffix.lower() == ".geo":
        return _run_script(scenario, path)
    read = _read_msh if path.suffix.lower() == ".msh" else _read_other
    mesh = read(path, scenario.geometry.scale)
    if not (steps := scenario.mesh.refine):
        return mesh
    cells = sum(len(block.nodes) for block in mesh.of_dimension(mesh.dimension))
    require_room(cells * 2 ** (mesh.dimension * steps), MAX_GMSH_CELLS, "cells")
    if not is_curved(mesh):
        return refined(mesh, steps)
    for _ in range(steps):
        mesh = halved(mesh)
    return mesh


def _run_script(scenario: Scenario, path: Path) -> GroupedMesh:
    geometry = scenario.geometry
    with reading(KEY):
        text = read_text(path, 100)
    values = {
        name: geometry.metres(value) / geometry.scale if isinstance(value, str) else value
        for name, value in geometry.parameters.items()
    }
    _require_parameters(path, text, list(values))
    with gmsh_session(KEY, f"run {path.name}") as gmsh, TemporaryDirectory() as folder:
        for name, value in values.items():
            gmsh.parser.setNumber(name, [value])
        if path.read_bytes().replace(b"\r", b"") != text.encode() and not re.search(
            r"Include|Merge|FromFile", text
        ):
            (path := Path(folder, path.name)).write_text(text + "\n", "utf-8")  # Gmsh reads UTF-8 alone
        gmsh.merge(str(path))
        for name, value in values.items():
            if list(gmsh.parser.getNumber(name)) != [value]:
                raise InputError(
                    f"geometry.parameters.{name}",
                    f"{path.name} overwrites it. There, write DefineConstant[ {name} = {value:g} ];",
                )
        if gmsh.model.getDimension() < 1:
            raise InputError(KEY, f"{path.name} makes no curve, surface or volume. Add one.")
        generate(gmsh, scenario, geometry.scale)
        return extract(gmsh, geometry.scale)


def _require_parameters(path: Path, text: str, names: list[str]) -> None:
    code = re.sub(r'//.*|/\*(?s:.*?)\*/|"[^"\n]*"', "", text)
    assigned = dict.fromkeys(re.findall(r"(?<![.\w])([A-Za-z_]\w*)\s*=", code))
    for name in names:
        if not re.search(rf"\b{re.escape(name)}\b", code) and "Include" not in code:
            raise InputError(
                f"geometry.parameters.{name}", f"{path.name} has no such parameter. {suggest(name, assigned)}"
            )


def _read_msh(path: Path, scale: float) -> GroupedMesh:
    with path.open("rb") as file:
        head = file.read(64)
    if not head.startswith(b"$"):  # Gmsh would run anything else as a script
        raise InputError(KEY, f"{path.name} is not a Gmsh mesh. Export it from Gmsh in format 2.2 or 4.1.")
    with gmsh_session(KEY, f"read {path.name}") as gmsh:
        gmsh.merge(str(path))
        return extract(gmsh, scale)


def _read_other(path: Path, scale: float) -> GroupedMesh:
    import meshio

    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            mesh = meshio.read(path)
    except (Exception, SystemExit) as error:  # meshio exits on a file that it cannot parse
        cause = str(error) if isinstance(error, Exception) else "it is not in the format of its ending"
        raise InputError(KEY, f"meshio cannot read {path.name}: {cause}. Export it again, as .msh.") from None
    blocks = [block for index in range(len(mesh.cells)) for block in _meshio_blocks(path, mesh, index)]
    return GroupedMesh(
        np.pad(mesh.points, ((0, 0), (0, 3 - mesh.points.shape[1]))).astype(float) * scale, blocks
    )


def _meshio_blocks(path: Path, mesh: Any, index: int) -> list[Block]:
    cells = mesh.cells[index]
    kind = linear_kind(cells.type)
    if kind not in SHAPES:
        raise InputError(
            KEY, f'{path.name} has cells of the kind "{cells.type}". Mesh it with standard cells.'
        )
    nodes = cells.data.astype(np.int64)
    if cells.type in _GMSH_ORDER:
        nodes = nodes[:, _GMSH_ORDER[cells.type]]
    members = _meshio_groups(mesh, index)
    patterns, which = np.unique(
        np.column_stack([nodes[:, 0] < 0, *members.values()]), axis=0, return_inverse=True
    )
    return [
        Block(
            kind,
            nodes[which.ravel() == number],
            tuple(g for g, has in zip(members, row[1:], strict=True) if has),
        )
        for number, row in enumerate(patterns)
    ]


def _meshio_groups(mesh: Any, index: int) -> dict[Group, np.ndarray]:
    """Which cells of one block are in each group, from the named sets and one array of whole numbers."""
    count, dimension = len(mesh.cells[index]), mesh.cells[index].dim
    members = {
        Group(None, name): np.isin(np.arange(count), rows[index])
        for name, rows in mesh.cell_sets.items()
        if index < len(rows) and rows[index] is not None and not name.startswith("gmsh:")
    }
    whole = [
        name
        for name, data in mesh.cell_data.items()
        if np.size(data[index]) == count and np.array_equal(data[index], np.round(data[index]))
    ]
    if whole:
        numbers = np.ravel(
            mesh.cell_data[next((name for name in _TAG_ARRAYS if name in whole), whole[0])][index]
        )
        for number in np.unique(numbers).astype(int).tolist():
            members |= {Group(number, name): numbers == number for name in _names(mesh, number, dimension)}
    return members


def _names(mesh: Any, number: int, dimension: int) -> list[str]:
    """A MED file numbers families, each of which is in any number of groups."""
    of_family = getattr(mesh, "cell_tags", {}).get(number, [])
    physical = [name for name, entry in mesh.field_data.items() if np.array_equal(entry, [number, dimension])]
    return list(of_family or physical or [""])
