"""The [environments] table, and the lines along which each one acts."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from ...readers.therm.model import Condition, Point, Polygon
from .conditions import environment, is_enclosure, roles, uses_emissivity
from .materials import DEFAULT_EMISSIVITY, emissivity_on
from .notes import Notes, listed, place
from .outlines import Edge, Section
from .welding import TOLERANCE, without_straight_corners

_ADIABATIC = Condition("Adiabatic")


class _Kind(NamedTuple):
    """What makes an environment of its own."""

    condition: Condition
    tag: str = ""
    emissivity: float | None = None


class Stretch(NamedTuple):
    """A run of the outline with one environment."""

    environment: str
    tag: str
    corners: list[Point]


def add_surfaces(section: Section, materials: dict[Polygon, str], notes: Notes) -> list[Stretch]:
    """The stretches cover the whole outline."""
    edges = [edge for ring in section.rings for edge in ring]
    kinds = _kinds(edges, materials, notes)
    names = _add_environments(list(dict.fromkeys(kinds.values())), notes)
    _note_strays(section, edges, notes)
    stretches = []
    for ring in section.rings:
        turn = next((n for n, edge in enumerate(ring) if kinds[edge] != kinds[ring[n - 1]]), 0)
        for kind, run in groupby(ring[turn:] + ring[:turn], kinds.__getitem__):
            first, *others = (edge.ends for edge in run)
            corners = without_straight_corners([*first, *(end for _, end in others)])
            stretches.append(Stretch(names[kind], kind.tag, corners))
    return stretches


def _kinds(edges: list[Edge], materials: dict[Polygon, str], notes: Notes) -> dict[Edge, _Kind]:
    kinds = {edge: _kind(edge) for edge in edges}
    # An enclosure needs no emissivity of its own where all of its surfaces have their material's.
    overriding = set()
    for edge, kind in kinds.items():
        table = notes.tables["materials"][materials[edge.polygon]]
        if "cavity" in table or kind.emissivity != table.get("emissivity", DEFAULT_EMISSIVITY):
            overriding.add((kind.condition, kind.tag))
    for edge, kind in kinds.items():
        if is_enclosure(kind.condition) and (kind.condition, kind.tag) not in overriding:
            kinds[edge] = kind._replace(emissivity=None)
    return kinds


def _kind(edge: Edge) -> _Kind:
    segment = edge.segment
    if segment is None or segment.condition.is_adiabatic:
        return _Kind(_ADIABATIC)
    emissivity = emissivity_on(segment, edge.polygon.material) if uses_emissivity(segment.condition) else None
    return _Kind(segment.condition, tag_of(edge), emissivity)


def tag_of(edge: Edge) -> str:
    """THERM shows the lack of a tag as None."""
    return edge.segment.tag if edge.segment and edge.segment.tag != "None" else ""


def _add_environments(kinds: list[_Kind], notes: Notes) -> dict[_Kind, str]:
    siblings = defaultdict(list)
    for kind in sorted(kinds, key=lambda kind: (kind.condition.is_adiabatic, kind.condition.name, kind.tag)):
        siblings[kind.condition].append(kind)
    role_of, names = roles(list(siblings)), {}
    for condition, alike in siblings.items():
        for kind in alike:
            name = names[kind] = notes.name(_name(kind, alike))
            table = notes.tables["environments"][name] = environment(condition, kind.emissivity, notes)
            if not condition.is_adiabatic:
                table["role"] = role_of[condition]
            if not condition.is_defined:
                notes.draft.to_do.append(
                    f'Give "{name}" its temperature and film: the file has only its name.'
                )
            if "heat_flux" in table and table["heat_flux"] != condition.heat_flux and condition.radiation:
                radiant = f"{condition.radiation.temperature:g} °C"
                notes.remark(
                    ("environments", name, "heat_flux"), f"With that from surroundings at {radiant}."
                )
    if not any(condition.has_temperature or not condition.is_defined for condition in siblings):
        notes.draft.to_do.append(
            "Add environments along geometry.surfaces: the model has no boundary conditions."
        )
    return names


def _name(kind: _Kind, alike: list[_Kind]) -> str:
    """The condition's name, and as much more as tells it from the others of that condition."""
    words = [kind.condition.name]
    if kind.tag and any(other.tag != kind.tag for other in alike):
        words.append(kind.tag)
    if any(other.tag == kind.tag and other != kind for other in alike):
        words.append(f"emissivity {kind.emissivity:g}")
    return ", ".join(words)


def _note_strays(section: Section, edges: list[Edge], notes: Notes) -> None:
    """Segments that are not on the outline, and pieces of the outline that have none."""
    missing: dict[int, float] = {id(segment): math.dist(*segment.ends) for segment in section.segments}
    for edge in edges:
        if edge.segment:
            missing[id(edge.segment)] -= math.dist(*edge.ends)
    strays = [s for s in section.segments if not s.condition.is_adiabatic and missing[id(s)] > 5 * TOLERANCE]
    if strays:
        notes.lacks(
            f"The segments of {listed(segment.condition.name for segment in strays)} that are not on the outline, "
            f"or lie on another, the first from {place(strays[0].ends[0])}."
        )
    bare = [edge for edge in edges if edge.segment is None and math.dist(*edge.ends) > 5 * TOLERANCE]
    if bare and section.segments:
        notes.draft.to_do.append(
            f"{sum(math.dist(*edge.ends) for edge in bare):.4g} mm of the outline have no boundary condition, first "
            f"from {place(bare[0].ends[0])}. They are adiabatic here: change that if it is not meant."
        )
