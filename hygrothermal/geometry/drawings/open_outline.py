"""The refusal of an outline that does not close. It carries what `check` needs to draw it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError

if TYPE_CHECKING:
    from .layers import LayerArea, Stroke
    from .sheet import Sheet

HINT = "`hygrothermal check` draws the loose ends."


class Linework(NamedTuple):
    """By layer, in the drawing's own coordinates."""

    lines: dict[str, list[Floats]]
    loose_ends: dict[str, Floats]
    gap: Floats
    """The one or two ends that the message names."""
    unit: str


class OpenOutline(InputError):
    linework: Linework


def require_closed(layers: list[LayerArea], strokes: dict[str, list[Stroke]], sheet: Sheet) -> None:
    ends = {
        layer.name: np.array([line[0] for line in layer.open_lines]) for layer in layers if layer.open_lines
    }
    if not ends:
        return
    name, others = next(iter(ends)), sum(map(len, ends.values())) - 2
    more = f" There are {others} more loose ends." if others > 1 else ""
    gap = _narrowest(ends[name])
    error = OpenOutline(
        "geometry.file",
        f'in {sheet.name}, an outline on layer "{name}" does not close: {_described(gap, sheet)}.{more} '
        f"Join the ends, move stray lines to another layer, or raise geometry.snap. {HINT}",
    )

    def as_drawn(points: Floats) -> Floats:
        return points / sheet.geometry.scale + sheet.origin

    lines = {
        layer: [as_drawn(line) for stroke in own for path in stroke.paths for line in path]
        for layer, own in strokes.items()
    }
    marks = {layer: as_drawn(own) for layer, own in ends.items()}
    error.linework = Linework(lines, marks, as_drawn(gap), sheet.geometry.unit)
    raise error


def _narrowest(ends: Floats) -> Floats:
    """That gap is the hardest to see."""
    from scipy.spatial import KDTree

    if len(ends) == 1:
        return ends
    gaps, others = KDTree(ends).query(ends, k=2)
    return np.array(sorted(ends[others[gaps[:, 1].argmin()]], key=tuple))


def _described(gap: Floats, sheet: Sheet) -> str:
    places = " and ".join(sheet.place(end) for end in gap)
    if len(gap) == 1:
        return f"a line ends at {places}"
    return f"lines end at {places}, {1e3 * np.linalg.norm(gap[1] - gap[0]):.3g} mm apart"
