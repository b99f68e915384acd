"""Filling the closed spaces that a drawing leaves empty, such as the chambers of a profile."""

from __future__ import annotations

import numpy as np
import shapely

from ...scenario.model import Scenario
from .gaps import Coat, Filling
from .patchwork import OUTSIDE
from .sheet import Sheet


def with_chambers(scenario: Scenario, sheet: Sheet, filling: Filling) -> Filling:
    """They take `geometry.chambers`; but one behind a slightly ventilated cavity is a part of that."""
    geometry, (patchwork, coats) = scenario.geometry, filling
    if geometry.chambers is None:
        return filling
    points = [geometry.point(region.around) for region in geometry.regions or [] if region.around]
    airs = shapely.MultiPoint([point - sheet.offset for point in points if len(point) == 2])
    filled = list(coats)
    for face, coat in enumerate(coats):
        beside = np.unique(patchwork.right[patchwork.left == face])
        if coat.fill is not None or OUTSIDE in beside or patchwork.faces[face].intersects(airs):
            continue
        names = [coats[other].fill or "" for other in beside]
        if all(name in scenario.materials for name in names):
            vented = [name for name in names if scenario.materials[name].cavity == "slightly ventilated"]
            filled[face] = Coat(vented[0] if vented else geometry.chambers, 0.0)
    return Filling(*patchwork.merged(filled))
