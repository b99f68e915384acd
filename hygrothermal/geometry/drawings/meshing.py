"""The mesh of a DXF drawing."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from shapely.errors import GEOSException

from ...base.errors import InputError, reading
from ...readers.dxf.drawing import Drawing, read_drawing
from ...scenario.model import Scenario
from ..gmsh_model import gmsh_session
from ..groups import GroupedMesh, Slit
from ..solids import mesh_shapes
from ..traced_sizes import traces_from
from .arcs import FaceBuilder
from .chambers import with_chambers
from .gaps import Filling
from .hairlines import Hairlines
from .painting import paint
from .parts import Parts, gather_parts
from .sheet import KEY, listed
from .untangling import untangled


def mesh_drawing(scenario: Scenario, path: Path) -> GroupedMesh:
    """It is meshed near the origin, and then put back where it was drawn."""
    with reading(KEY):
        drawing = read_drawing(path)
    try:
        parts = gather_parts(scenario, drawing)
        filling, notes = _filled(scenario, parts)
        patchwork, fills = filling.patchwork.merged([coat.fill for coat in filling.coats])
        patchwork, fills = patchwork.without_specks(fills, parts.sheet.weld)
    except GEOSException as error:
        raise InputError(
            KEY, f"the outlines of {path.name} cannot be cut into each other: {error}. Remove doubled lines."
        ) from None
    notes = [*_unit_notes(scenario, drawing), *notes, *_unused(scenario, parts, fills)]
    sheet = parts.sheet
    corners = patchwork.corners(parts.corners, sheet.weld)
    with gmsh_session(KEY, f"mesh {path.name}") as gmsh:
        faces = FaceBuilder(gmsh.model.occ, patchwork, corners, sheet.weld)
        shapes = [((2, faces.face(number)), fill) for number, fill in enumerate(fills) if fill]
        moved = scenario.geometry.model_copy(
            update={"surfaces": traces_from(scenario.geometry, sheet.offset)}
        )
        mesh = untangled(mesh_shapes(gmsh, scenario.model_copy(update={"geometry": moved}), shapes))
    return replace(mesh, points=mesh.points + np.append(sheet.offset, 0), notes=(*notes, *mesh.notes))


def _filled(scenario: Scenario, parts: Parts) -> tuple[Filling, list[str]]:
    painting = paint(scenario, parts.parts, parts.sheet)
    hairlines = Hairlines(scenario, parts.sheet, parts.corners)
    filling = with_chambers(scenario, parts.sheet, hairlines.close(hairlines.filling(painting)))
    notes = [f"geometry: {note}" for note in (*parts.notes, *painting.notes)]
    if closed := [*hairlines.closed, *painting.hairlines, *parts.mended]:
        notes.append(
            f"geometry: closed as hairlines: {listed(closed)}. If that was meant, lower geometry.snap."
        )
    if slits := hairlines.slits(filling):
        notes.append(
            Slit(
                f"geometry: left open, as wider than geometry.snap: {listed(slits)}. An empty gap passes no heat. "
                "Make the parts meet, or raise geometry.snap; if it is meant, give it an outline of its own."
            )
        )
    if misses := hairlines.near_misses(filling):
        notes.append(
            Slit(
                f"geometry: parts all but touch in one spot, and are left apart: {listed(misses)}. "
                "Draw the width of their contact; if the gap is meant, lower geometry.snap."
            )
        )
    return filling, notes


def _unit_notes(scenario: Scenario, drawing: Drawing) -> list[str]:
    """Many files state a unit that nobody chose, so the scenario has the last word."""
    unit = scenario.geometry.unit
    if drawing.unit in (None, unit):
        return []
    return [
        f'geometry.unit is "{unit}", but {drawing.name} says that it is in {drawing.unit}. Its coordinates are taken '
        f"as {unit}. If the file is right, leave out geometry.unit; if not, correct its units in the CAD program."
    ]


def _unused(scenario: Scenario, parts: Parts, fills: list[str | None]) -> list[str]:
    """A material that is missing from the mesh may be on a layer that was left out."""
    named = {part.fill for part in parts.parts}
    return [
        f'geometry: other parts paint over all of "{name}". Look for one outline on two layers, or a region that is hidden.'
        if name in named
        else f"materials.{name} is not used, because no layer or region is filled with it."
        for name in scenario.materials
        if name not in fills
    ]
