"""Which environment the regions or the layers put at a point."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..scenario.model import Scenario
from ..scenario.painting import shapes, written_out
from .blocks import EMPTY, paint
from .healing.bodies import Body, owners

_NUDGE = 1e-7  # m: a point on the outline of a region belongs to it


def painted_environment(scenario: Scenario, point: Floats) -> str | None:
    """That which is painted last at a point in m; None where it is a material, or nothing."""
    near = point + _NUDGE * (np.indices([2] * len(point)).reshape(len(point), -1).T * 2 - 1)
    if scenario.geometry.layers:
        names = [scenario.fills[fill] for fill in paint(scenario).fill_at(near) if fill != EMPTY]
    elif parts := shapes(scenario.geometry, scenario.materials):
        found = owners([Body.of(scenario.geometry, part) for part in parts], near)
        names = [parts[number].fill for number in found if number >= 0]
    else:
        names = []
    return next((name for name in names if name in scenario.environments), None)


def has_an_outline(scenario: Scenario, name: str) -> bool:
    """Whether the scenario says where an environment ends. A file, a point or a line gives only its faces."""
    geometry = scenario.geometry
    if geometry.file or any(trace.fill == name for trace in geometry.surfaces):
        return False
    if geometry.layers:
        return all(layer.thickness for layer in geometry.layers if layer.fill == name)
    own = [part for part in written_out(geometry, scenario.materials) if part.fill == name]
    return not any(part.around or part.is_beneath for part in own)
