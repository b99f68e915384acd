"""A mesh that `hygrothermal mesh` wrote: XDMF that every rank reads its own share of."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import basix.ufl
import dolfinx
import numpy as np

from ..base.errors import InputError, suggest
from ..base.parallel import Comm, largest, on_root, total
from ..scenario.model import Scenario
from .domain import Domain
from .sizing import require_room_for_unknowns

_MARK = "hygrothermal"
_VERSION = 1


def write_mesh(scenario: Scenario, domain: Domain, path: Path) -> None:
    """Collective. Coordinates are in the scenario's unit, so that the file can replace its geometry."""
    mesh, dimension = domain.mesh, domain.dimension
    facets = np.concatenate([np.empty(0, np.int32), *domain.surfaces.values()])
    fills = np.repeat(
        [scenario.fills.index(name) for name in domain.surfaces],
        [len(own) for own in domain.surfaces.values()],
    )
    order = np.argsort(facets)
    tags = {
        "material": dolfinx.mesh.meshtags(
            mesh, dimension, domain.cells, domain.cell_material.astype(np.int32)
        ),
        "environment": dolfinx.mesh.meshtags(
            mesh, dimension - 1, facets[order], fills[order].astype(np.int32)
        ),
    }
    used = total(
        domain.comm,
        np.bincount(np.concatenate([domain.cell_material, fills]).astype(int), minlength=len(scenario.fills)),
    )
    record = {
        "format_version": _VERSION,
        "names": [name if count else None for name, count in zip(scenario.fills, used, strict=True)],
        "materials": len(scenario.materials),
        "aligned": domain.aligned,
        "vertices": mesh.topology.index_map(0).size_global,
        "dimension": dimension,
    }
    mesh.geometry.x[:] /= scenario.geometry.scale
    with dolfinx.io.XDMFFile(domain.comm, path, "w") as file:
        file.write_information(_MARK, json.dumps(record))
        file.write_mesh(mesh)
        for name, values in tags.items():
            values.name = name
            if name == "material" or scenario.environments:
                file.write_meshtags(values, mesh.geometry)
    mesh.geometry.x[:] *= scenario.geometry.scale


def description(path: Path) -> dict[str, Any] | None:
    """What `write_mesh` noted in the file; None for any other file."""
    if path.suffix.lower() != ".xdmf" or not path.is_file() or path.stat().st_size > 1e6:
        return None
    try:
        note = ElementTree.parse(path).find(f".//Information[@Name='{_MARK}']")
        return None if note is None else json.loads(note.get("Value", ""))
    except (ElementTree.ParseError, ValueError):
        return None


def read_mesh(scenario: Scenario, path: Path, record: dict[str, Any], comm: Comm) -> Domain:
    """Collective."""
    fills = _fills(scenario, path, record)
    require_room_for_unknowns(record["vertices"] * scenario.order ** record["dimension"], comm.size)
    on_root(comm, lambda: _require_data(path))
    with dolfinx.io.XDMFFile(comm, path, "r") as file:
        if record["dimension"] == 1:  # XDMF has no points of one coordinate
            element = basix.ufl.element("Lagrange", "interval", 1, shape=(1,))
            mesh = dolfinx.mesh.create_mesh(
                comm, file.read_topology_data(), element, file.read_geometry_data()[:, :1]
            )
        else:
            mesh = file.read_mesh(dolfinx.mesh.GhostMode.none)
        dimension = mesh.topology.dim
        mesh.topology.create_connectivity(dimension - 1, dimension)
        cells = file.read_meshtags(mesh, "material")
        faces = file.read_meshtags(mesh, "environment") if len(fills) > record["materials"] else None
    if largest(comm, len(cells.values) != mesh.topology.index_map(dimension).size_local):
        raise InputError(
            "geometry.file", f"{path.name} has untagged cells. Write it again with hygrothermal mesh."
        )
    mesh.geometry.x[:] *= scenario.geometry.scale
    facets, face_fills = (
        (faces.indices.copy(), fills[faces.values]) if faces else (np.empty(0, np.int32),) * 2
    )
    return Domain.tagged(scenario, mesh, fills[cells.values], facets, face_fills, record["aligned"])


def _fills(scenario: Scenario, path: Path, record: dict[str, Any]) -> np.ndarray:
    """The scenario's fill for each of the file's tags."""
    if record["format_version"] > _VERSION:
        raise InputError("geometry.file", f"a later release wrote {path.name}. Upgrade hygrothermal.")
    if scenario.mesh.refine:
        raise InputError(
            "mesh.refine",
            f"{path.name} is read as it is. Remove this key, and refine when you write the mesh.",
        )
    names = [scenario.geometry.groups.get(name, name) for name in record["names"]]
    for name in filter(None, names[: record["materials"]]):
        if name not in scenario.materials:
            raise InputError(
                "materials",
                f'{path.name} has cells of "{name}", which is no material. {suggest(name, scenario.materials)}',
            )
    return np.array(
        [scenario.fills.index(name) if name in scenario.fills else -1 for name in names], dtype=np.int32
    )


def _require_data(path: Path) -> None:
    import h5py

    for name in {
        (item.text or "").split(":/")[0].strip() for item in ElementTree.parse(path).iter("DataItem")
    }:
        try:
            h5py.File(path.parent / name, "r", locking=False).close()
        except OSError:
            raise InputError(
                "geometry.file",
                f"{name}, which holds the data of {path.name}, is missing or damaged. Copy it too.",
            ) from None
