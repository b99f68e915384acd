"""The thickness at which each membrane is drawn, which turns its sd into a resistance factor."""

from __future__ import annotations

import numpy as np

from ..base.errors import InputError
from .model import Scenario
from .painting import FOIL, shapes


def membrane_thickness(scenario: Scenario, name: str) -> float | None:
    """None for a material that is no membrane, or is not drawn."""
    geometry, material = scenario.geometry, scenario.materials[name]
    if not material.sd:
        return None
    drawn = [
        geometry.metres(layer.thickness) if layer.thickness else FOIL
        for layer in geometry.layers or []
        if layer.fill == name
    ]
    own = [region for region in shapes(geometry, scenario.materials) if region.fill == name]
    drawn += [region.thickness for region in own if region.thickness]
    regions = [region for region in own if not region.thickness]
    drawn += [np.abs(np.subtract(*map(geometry.point, region.box))).min() for region in regions if region.box]
    if material.thickness:
        given = geometry.metres(material.thickness)
        # A layer with no thickness of its own takes this one.
        if drawn and not any(value == FOIL or 0.5 < value / given < 2 for value in drawn):
            raise InputError(
                f"materials.{name}.thickness",
                f"is {given:g} m, but the membrane is drawn {drawn[0]:g} m thick. A bare length is in geometry.unit.",
            )
        return given
    if (
        geometry.file
        or not all(region.box for region in regions)
        or (drawn and np.ptp(drawn) > 1e-6 * max(drawn))
    ):
        raise InputError(
            f"materials.{name}.thickness",
            "is missing, and the geometry shows no one thickness for this membrane. Draw it evenly thick, and add that.",
        )
    return float(drawn[0]) if drawn else FOIL
