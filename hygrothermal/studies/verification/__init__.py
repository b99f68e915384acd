"""Reference cases with expected values from standards, closed forms and other codes."""

from __future__ import annotations

from collections.abc import Iterator

from ...base.errors import InputError, suggest
from . import (
    cavities,
    comfort,
    convection,
    draughts,
    frames,
    glaser,
    ground,
    heat,
    junction,
    moisture,
    periodic,
    sections,
    sources,
    view_factors,
    walls,
    zones,
)
from .checks import Case, Check

CASES: dict[str, Case] = {
    **heat.CASES,
    **junction.CASES,
    **periodic.CASES,
    **sources.CASES,
    **moisture.CASES,
    **draughts.CASES,
    **walls.CASES,
    **glaser.CASES,
    **sections.CASES,
    **frames.CASES,
    **cavities.CASES,
    **convection.CASES,
    **ground.CASES,
    **view_factors.CASES,
    **zones.CASES,
    **comfort.CASES,
}


def run_cases(prefixes: list[str]) -> Iterator[tuple[str, list[Check]]]:
    """Collective. Run the cases whose names start with one of `prefixes`, or all."""
    for prefix in prefixes:
        if not any(name.startswith(prefix) for name in CASES):
            raise InputError("", f'there is no reference case "{prefix}". {suggest(prefix, CASES)}')
    for name, case in CASES.items():
        if name.startswith(tuple(prefixes) or ""):
            yield name, case()
