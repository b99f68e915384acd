"""The mesh of the solids in a STEP or BREP file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..base.errors import InputError, reading
from ..scenario.model import Scenario
from .cad.kernel import FUZZ, measures
from .cad.naming import extent, fills_of, title
from .cad.reading import Assembly, Measures, read_assembly
from .gmsh_model import gmsh_session
from .groups import GroupedMesh
from .solids import Shape, add_regions, mesh_shapes

_KEY = "geometry.file"


def mesh_solids(scenario: Scenario, path: Path) -> GroupedMesh:
    """The regions are painted first, and the file's solids over them."""
    _require_3d(scenario, path)
    with reading(_KEY):
        assembly = read_assembly(path, scenario.geometry.scale)
    fills = fills_of(scenario, assembly.solids, path.name)
    _refuse_overlaps(scenario, assembly, fills, path)
    with gmsh_session(_KEY, f"mesh {path.name}") as gmsh:
        gmsh.option.setNumber("Geometry.ToleranceBoolean", FUZZ)
        shapes = add_regions(gmsh, scenario) + _add_solids(gmsh, assembly, fills)
        if not any(fill in scenario.materials for _, fill in shapes):
            raise InputError("geometry.groups", f"no solid of {path.name} is a material. Make one so.")
        mesh = mesh_shapes(gmsh, scenario, shapes)
    if not assembly.loose_faces:
        return mesh
    note = (
        f"geometry: {assembly.loose_faces} surfaces of {path.name} bound no solid, and are left out. "
        "If they are a part, close or thicken them into a solid; if not, export without them."
    )
    return replace(mesh, notes=(*mesh.notes, note))


def _require_3d(scenario: Scenario, path: Path) -> None:
    regions = scenario.geometry.regions
    if regions and regions[0].dimension != 3:
        raise InputError(
            "geometry.regions[0]",
            f"is {regions[0].dimension}D, but the solids of {path.name} are 3D. "
            "Give three coordinates; a polygon, a circle or a stack needs `extrude`.",
        )


def _refuse_overlaps(scenario: Scenario, assembly: Assembly, fills: dict[int, str], path: Path) -> None:
    if clashes := [overlap for overlap in assembly.overlaps if overlap.is_clash(fills)]:
        first, second, shared = max(clashes, key=lambda overlap: overlap.shared.volume)
        raise InputError(
            _KEY,
            f'in {path.name}, {title(first)} of "{fills[first.number]}" and {title(second)} of "{fills[second.number]}" '
            f"overlap, within {extent(scenario.geometry, shared)}. Subtract one from the other, and export it again.",
        )


def _add_solids(gmsh: Any, assembly: Assembly, fills: dict[int, str]) -> list[Shape]:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "solids.brep")).write_bytes(assembly.brep)
        entities = gmsh.model.occ.importShapes(str(path))
    found = []
    for entity in entities:  # a BREP file keeps no numbers
        own = Measures.of(measures(gmsh.model.occ, entity))
        solid = min(assembly.solids, key=lambda solid: own.differs_from(solid.measures))
        found.append((entity, fills[solid.number]))
    return found
