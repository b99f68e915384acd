"""A scenario for a THERM model."""

from __future__ import annotations

from pathlib import Path

from ...readers.therm import read_therm
from ..draft import Draft
from .cma import choose_case
from .materials import add_materials, drop_idle_emissivities
from .notes import Notes
from .outlines import Section
from .regions import regions
from .surfaces import add_surfaces
from .u_factors import add_u_factors


def draft(path: Path) -> Draft:
    """Raises ValueError for a file that cannot be read."""
    model, notes = read_therm(path), Notes()
    for sentence in model.unread:
        notes.lacks(sentence)
    model, case = choose_case(model, notes)
    section = Section(model, notes)
    names = add_materials(model, section, notes)
    stretches = add_surfaces(section, names, notes)
    drop_idle_emissivities(notes)
    notes.tables["geometry"] |= {
        "regions": regions(section, names, stretches),
        "surfaces": [{"fill": stretch.environment, "along": stretch.corners} for stretch in stretches],
    }
    add_u_factors(model.results, case, section, stretches, notes)
    for run in model.other_runs:
        notes.draft.left_out.append(f"THERM's {run} run. The scenario is the steady run for the U-factors.")
    return notes.finished(model.title or path.stem, case)
