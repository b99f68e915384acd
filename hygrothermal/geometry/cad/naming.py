"""The material or environment of each solid of a file."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable

import numpy as np

from ...base.errors import InputError, suggest
from ...scenario.model import Scenario
from ...scenario.shapes import Geometry
from .reading import Measures, Solid

_MOST_LISTED = 12
_COPY = re.compile(
    r"(:\d+|\.\d{3}|\s*<\d+>|\s*\(\d+\)|(?<=[^\d\s_-])0\d\d)$"
)  # as CAD programs number copies


def stem(name: str) -> str:
    """Without the number of a copy, as in "stud:2" or "stud (2)"."""
    return _COPY.sub("", name) or name


def matching(name: str, known: Iterable[str]) -> str | None:
    """The one of `known` that it is, but for letter case, spaces and the number of a copy."""
    known = list(known)
    for spelling in (name, stem(name)):
        alike = [other for other in known if _plain(other) == _plain(spelling)]
        if spelling in alike or len(alike) == 1:
            return spelling if spelling in alike else alike[0]
    return None


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name.casefold()).strip()


def named_fill(solid: Solid, fills: list[str]) -> str | None:
    return next(filter(None, (matching(name, fills) for name in solid.names)), None)


def fills_of(scenario: Scenario, solids: list[Solid], file: str) -> dict[int, str]:
    """By each solid's number. Raises InputError for a solid without one, or a group without a solid."""
    groups = scenario.geometry.groups
    keys = {solid.number: _keys(solid, solids, groups) for solid in solids}
    for key in groups:
        if not any(key in own for own in keys.values()):
            names = [name for solid in solids for name in solid.names]
            hint = f"{suggest(key, names)} " if names else ""
            raise InputError(
                f"geometry.groups.{key}",
                f"{file} has no such solid. {hint}It has {_listed(scenario.geometry, solids)}.",
            )
    fills = {}
    for solid in solids:
        own = keys[solid.number]
        if fill := groups[own[0]] if own else named_fill(solid, scenario.fills):
            fills[solid.number] = fill
    if unnamed := [solid for solid in solids if solid.number not in fills]:
        raise InputError("geometry.groups", _asking_for_names(scenario, unnamed, solids, file))
    return fills


def _keys(solid: Solid, solids: list[Solid], groups: dict[str, str]) -> list[str]:
    """The keys of `groups` that mean it, the narrowest first. A number that is also a name counts as the name."""
    number = str(solid.number)
    is_numbered = number in groups and not any(number in other.names for other in solids)
    return [number] * is_numbered + [key for name in solid.names if (key := matching(name, groups))]


def _asking_for_names(scenario: Scenario, unnamed: list[Solid], solids: list[Solid], file: str) -> str:
    keys = dict.fromkeys(solid.names[0] if solid.names else str(solid.number) for solid in unnamed)
    guesses = dict(zip(keys, [*scenario.materials, *["..."] * len(keys)], strict=False))
    entries = [*scenario.geometry.groups.items(), *list(guesses.items())[:_MOST_LISTED]]
    line = ", ".join(f"{_quoted(key)} = {_quoted(fill)}" for key, fill in entries)
    rest = (
        ""
        if scenario.geometry.regions
        else (
            ' Then give each environment a place, as in regions = [{ fill = "inside", around = [x, y, z] }].'
        )
    )
    return (
        f"{file} names no material or environment for {len(unnamed)} of its {len(solids)} solids: "
        f"{_listed(scenario.geometry, unnamed)}. Under [geometry], give each its own, as in groups = {{ {line} }}.{rest}"
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _listed(geometry: Geometry, solids: list[Solid]) -> str:
    more = f"; and {len(solids) - _MOST_LISTED} more" if len(solids) > _MOST_LISTED else ""
    return "; ".join(f"{title(s)}, {extent(geometry, s.measures)}" for s in solids[:_MOST_LISTED]) + more


def title(solid: Solid) -> str:
    names = " of ".join(f'"{name[:60]}"' for name in solid.names)
    return f"solid {solid.number}" + (f" ({names})" if names else "")


def extent(geometry: Geometry, measures: Measures) -> str:
    """Its size and place. The kernel's bounds are 0.1 µm too wide."""
    low, high = np.round(measures.bounds, 6)
    size = " × ".join(f"{length:.6g}" for length in geometry.coordinates(high - low))
    return f"{size} {geometry.unit} from {geometry.place(low)}"
