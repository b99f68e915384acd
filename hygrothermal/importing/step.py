"""A scenario for a STEP or BREP file."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from ..geometry.cad.naming import extent, matching, named_fill, stem, title
from ..geometry.cad.reading import Assembly, Solid, read_assembly
from ..library import catalogue
from ..scenario.shapes import Geometry
from .draft import Draft

_MOST_LISTED = 6
_LARGEST = 30.0  # m: a detail that would be larger is taken to be in mm
_ENVIRONMENTS = {
    "inside": {"temperature": 20, "surface_resistance": 0.13},
    "outside": {"temperature": 0, "surface_resistance": 0.04},
}


def draft(path: Path) -> Draft:
    """Raises ValueError or InputError for a file that cannot be read."""
    is_brep = path.suffix.lower() == ".brep"
    assembly = read_assembly(path, 1.0)
    size = np.ptp(np.concatenate([solid.measures.bounds for solid in assembly.solids]), axis=0).max()
    unit = ("mm" if size > _LARGEST else "m") if is_brep else assembly.unit or "mm"
    if is_brep and unit == "mm":
        assembly = read_assembly(path, 1e-3)
    table: dict[str, Any] = {"file": path, "unit": unit}
    environments = {name: dict(keys) for name, keys in _ENVIRONMENTS.items()}
    found = Draft({"title": path.stem, "geometry": table, "materials": {}, "environments": environments})
    geometry = Geometry.model_validate(table)
    if is_brep:
        found.to_do.append(
            f'A BREP file states no unit. Check geometry.unit: "{unit}" is a guess from its size.'
        )
    by_name = _by_name(assembly)
    for name, solids in by_name.items():
        _add_fill(found, geometry, name, solids)
    groups = {
        str(solid.number): name
        for name, solids in by_name.items()
        for solid in solids
        if named_fill(solid, [*by_name, *_ENVIRONMENTS]) != name
    }
    if groups:
        table["groups"] = groups
    _ask_for_the_rest(found, geometry, assembly, by_name)
    return found


def _by_name(assembly: Assembly) -> dict[str, list[Solid]]:
    """A solid goes by a name that the library knows, or else by its own or its product's, or else by its number."""
    found: dict[str, list[Solid]] = defaultdict(list)
    for solid in assembly.solids:
        known = [name for name in solid.names if matching(name, [*catalogue(), *_ENVIRONMENTS])]
        own = [name for name in solid.names if _is_own_name(name, solid, assembly)]
        name = stem(next(iter([*known, *own, *solid.names]), f"solid_{solid.number}"))
        found[matching(name, [*_ENVIRONMENTS, *found]) or name].append(solid)
    return found


def _is_own_name(name: str, solid: Solid, assembly: Assembly) -> bool:
    """Not so a body's name such as "Body1", which the parts of other names have too."""
    return all(other.names == solid.names for other in assembly.solids if name in other.names)


def _add_fill(found: Draft, geometry: Geometry, name: str, solids: list[Solid]) -> None:
    places = [f"{title(solid)}: {extent(geometry, solid.measures)}" for solid in solids[:_MOST_LISTED]]
    more = f"; and {len(solids) - _MOST_LISTED} more" if len(solids) > _MOST_LISTED else ""
    found.comments["environments" if name in _ENVIRONMENTS else "materials", name] = "; ".join(places) + more
    if name in _ENVIRONMENTS:
        return
    entry = matching(name, catalogue())
    found.tables["materials"][name] = {"library": entry} if entry else {}
    if not entry:
        found.to_do.append(f'Give the material "{name}" a conductivity, or a library entry.')


def _ask_for_the_rest(
    found: Draft, geometry: Geometry, assembly: Assembly, by_name: dict[str, list[Solid]]
) -> None:
    bounds = np.concatenate([solid.measures.bounds for solid in assembly.solids]).round(6)
    span = f"from {geometry.place(bounds.min(axis=0))} to {geometry.place(bounds.max(axis=0))}"
    found.comments["geometry",] = f"The solids reach {span}."
    found.comments["environments",] = "The file holds no climate: these are usual values for a wall."
    if unplaced := [name for name in _ENVIRONMENTS if name not in by_name]:
        entries = ", ".join(f'{{ fill = "{name}", around = [x, y, z] }}' for name in unplaced)
        found.to_do.append(
            f"Give each environment a point in its air, under [geometry]: regions = [{entries}]. The solids reach {span}."
        )
    names = {solid.number: name for name, solids in by_name.items() for solid in solids}
    for overlap in assembly.overlaps:
        if overlap.is_clash(names):
            first, second, shared = overlap
            found.to_do.append(
                f"Subtract {title(first)} from {title(second)}, or the other way round: they overlap within "
                f"{extent(geometry, shared)}."
            )
    if assembly.loose_faces:
        found.left_out.append(f"{assembly.loose_faces} surfaces that bound no solid.")
