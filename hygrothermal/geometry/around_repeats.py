"""A repeat that runs past the end of its wall. The end is then no cut end, and the airs meet round it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..scenario.model import Scenario
from ..scenario.painting import Painted, shapes
from ..scenario.shapes import Geometry

_SLACK = 5e-4  # m


def refuse_overrun(scenario: Scenario) -> None:
    """For two environments that fill one space: raise InputError if a repeat is the likely cause."""
    geometry = scenario.geometry
    if geometry.file:
        return
    solids = [part for part in shapes(geometry, scenario.materials) if part.fill in scenario.materials]
    repeats = {
        f"regions[{n}]": region.repeat for n, region in enumerate(geometry.regions or []) if region.repeat
    }
    rest = [part for part in solids if not part.entry.startswith(tuple(repeats))]
    for entry, repeat in repeats.items():
        own = [part for part in solids if part.entry.startswith(entry)]
        if not own or not rest or repeat.count == 1:
            continue
        step, count = geometry.point(repeat.step), repeat.count
        pitch = float(np.linalg.norm(step))
        forwards, backwards, end_of_rest = (
            max(_reach(geometry, part, way * step / pitch) for part in parts)
            for parts, way in ((own, 1), (own, -1), (rest, 1))
        )
        if forwards + backwards > count * pitch - _SLACK:  # copies with no gaps are a wall themselves
            continue
        beyond = forwards - end_of_rest
        fitting = count - int(np.ceil((beyond - _SLACK) / pitch))
        if 0 < fitting < count:
            raise InputError(
                f"geometry.{entry}.repeat",
                f"the last copy reaches {beyond / geometry.scale:.5g} {geometry.unit} beyond the end of the other "
                "parts, so that end is no cut end, and the environments meet round it. Lower the count to "
                f"{fitting}, shorten the step, or draw the other parts longer.",
            )


def _reach(geometry: Geometry, part: Painted, direction: Floats) -> float:
    """How far a shape reaches along a unit vector, in m."""
    if part.box:
        return float(np.max([geometry.point(corner) * direction for corner in part.box], axis=0).sum())
    lengthwise = 0.0
    if part.extrude:
        axis = "xyz".index(part.extrude.axis)
        lengthwise = float(np.max(geometry.point(part.extrude.range) * direction[axis]))
        direction = np.delete(direction, axis)
    if part.circle:
        radius = geometry.metres(part.circle.radius) * np.linalg.norm(direction)
        return lengthwise + float(geometry.point(part.circle.center) @ direction + radius)
    return lengthwise + max(float(geometry.point(corner) @ direction) for corner in part.polygon or [])
