"""The [materials] table: solids with their emissivities, and a material for each frame cavity."""

from __future__ import annotations

import math
from collections import Counter, defaultdict

import numpy as np

from ...readers.therm.model import Material, Model, Polygon, Segment
from .notes import Notes, figure, listed
from .outlines import Section

DEFAULT_EMISSIVITY = 0.9
_LEAST_EMISSIVITY = 0.001
_OPAQUE = 0.001  # a transmittance of no account
_RULES = {"ISO15099": "iso15099", "CEN": "equivalent"}


def add_materials(model: Model, section: Section, notes: Notes) -> dict[Polygon, str]:
    """Gives the name of each polygon's material."""
    drawn = {piece.polygon for piece in section.pieces}
    polygons = [polygon for polygon in model.polygons if polygon in drawn]
    walls = _cavity_walls(section)
    solids = {
        material: _add_solid(material, walls[material], notes)
        for material in dict.fromkeys(p.material for p in polygons if not p.material.cavity)
    }
    if clear := [name for material, name in solids.items() if material.transmittance > _OPAQUE]:
        notes.lacks(
            f"The infrared transmittance of {listed(clear)}: here no radiation passes through a solid."
        )
    cavities = _add_cavities([polygon for polygon in polygons if polygon.material.cavity], notes)
    if cavities:
        _choose_rule(cavities, model.gravity, notes)
    if cavities and model.is_radiance_mode:
        _stop_radiation(list(solids.values()), notes)
    return {polygon: cavities.get(polygon) or solids[polygon.material] for polygon in polygons}


def drop_idle_emissivities(notes: Notes) -> None:
    """With no cavity and no enclosure, a run would warn that they are not used."""
    materials, environments = (notes.tables[key].values() for key in ("materials", "environments"))
    if not any("cavity" in table or "radiation" in table for table in (*materials, *environments)):
        for table in materials:
            table.pop("emissivity", None)


def emissivity_on(segment: Segment, material: Material) -> float:
    """A segment's own, or else that of its side of the material."""
    choices = (segment.emissivity, material.back_emissivity if segment.is_back else None, material.emissivity)
    return figure(next((value for value in choices if value is not None), DEFAULT_EMISSIVITY))


def _cavity_walls(section: Section) -> dict[Material, dict[float, float]]:
    """For each solid, the length of each emissivity that it turns to a frame cavity."""
    walls: dict[Material, dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for segment in section.segments:
        beside = [polygon.material for polygon in section.polygons_at(np.mean(segment.ends, axis=0))[:2]]
        solids = [material for material in beside if not material.cavity]
        if len(beside) == 2 and len(solids) == 1 and (length := math.dist(*segment.ends)):
            walls[solids[0]][emissivity_on(segment, solids[0])] += length
    return walls


def _add_solid(material: Material, walls: dict[float, float], notes: Notes) -> str:
    name = notes.name(material.name)
    table = notes.tables["materials"][name] = {}
    if material.conductivity:
        table["conductivity"] = figure(material.conductivity)
    else:
        notes.remark(("materials", name), "The file gives it no conductivity, or -1. Add one.")
        notes.draft.to_do.append(f'Give "{name}" a conductivity: the file has none for it, or -1.')
    emissivity = (
        float(np.average(list(walls), weights=list(walls.values()))) if walls else material.emissivity
    )
    if emissivity is not None:
        table["emissivity"] = figure(max(emissivity, _LEAST_EMISSIVITY))
    if len(walls) > 1:
        notes.lacks(
            f'The emissivities of single walls of "{name}" toward cavities, from {min(walls):g} to '
            f"{max(walls):g}. It has their mean by length."
        )
    if material.transmittance > _OPAQUE:
        share = f"{100 * material.transmittance:.2g} %"
        notes.remark(
            ("materials", name), f"It is opaque here, though the file lets {share} of the infrared pass."
        )
    return name


def _stop_radiation(names: list[str], notes: Notes) -> None:
    """In Radiance mode THERM marks the walls' emissivities as -1, and its cavity rule takes 0.001 for that."""
    for name in names:
        table = notes.tables["materials"][name]
        own, table["emissivity"] = table.get("emissivity", DEFAULT_EMISSIVITY), _LEAST_EMISSIVITY
        notes.remark(("materials", name, "emissivity"), f"For Radiance mode. The material's own is {own:g}.")
    notes.lacks(
        "Radiation across the cavities, as in THERM's own result: the model is in Radiance mode. So the heat flow "
        "is below the real one. To add the radiation, give the materials their own emissivities."
    )


def _add_cavities(polygons: list[Polygon], notes: Notes) -> dict[Polygon, str]:
    """Two that touch would be one cavity if they had one name."""
    uses, names = Counter(polygon.material.name for polygon in polygons), {}
    for polygon in polygons:
        material = polygon.material
        assert material.cavity
        is_shared = uses[material.name] > 1
        name = names[polygon] = notes.name(
            f"{material.name}, polygon {polygon.number}" if is_shared else material.name
        )
        kind = "slightly ventilated" if material.cavity.is_ventilated else "unventilated"
        notes.tables["materials"][name] = {"cavity": kind}
        if material.conductivity:
            notes.remark(
                ("materials", name, "cavity"), f"THERM's conductivity: {material.conductivity:.5g} W/(m K)"
            )
    if unsolved := [name for polygon, name in names.items() if polygon.material.is_unsolved]:
        notes.draft.left_out.append(
            f"The conductivity of -1 of {listed(unsolved)}: THERM had not solved these cavities. The run does."
        )
    return names


def _choose_rule(names: dict[Polygon, str], gravity: str, notes: Notes) -> None:
    cavities = {name: polygon.material.cavity for polygon, name in names.items() if polygon.material.cavity}
    votes = Counter(cavity.rule for cavity in cavities.values())
    rule = max(_RULES, key=lambda known: votes[known])
    notes.tables["analysis"]["cavities"] = _RULES[rule]
    for other in sorted(votes.keys() - {rule}):
        theirs = listed(name for name, cavity in cavities.items() if cavity.rule == other)
        notes.lacks(f'The cavity model {other} of {theirs}: every cavity here follows "{_RULES[rule]}".')
    if filled := [name for name, cavity in cavities.items() if cavity.gas.lower() != "air"]:
        notes.lacks(f"The gas in {listed(filled)}: a frame cavity here holds air.")
    if fixed := [name for name, cavity in cavities.items() if cavity.emissivities]:
        notes.lacks(
            f"The emissivities that were set for {listed(fixed)}: a cavity here takes those of its walls."
        )
    if rule == "ISO15099" and gravity != "down":
        notes.lacks(
            f"Gravity, which points {gravity} in THERM. Up is +y here, so the air in the cavities moves as in a "
            "sill. To get THERM's result, give each cavity THERM's conductivity in place of its cavity key."
        )
        notes.remark(("analysis", "cavities"), f"Up is +y here, but in THERM gravity points {gravity}.")
