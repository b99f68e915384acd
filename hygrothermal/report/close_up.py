"""A second picture of a floor on the ground, whose junction is a speck in its block of soil."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..scenario.model import Scenario
from .planes import Plane

JUNCTION = "junction"
_REACH = 1.8  # m


def close_ups(scenario: Scenario, plane: Plane) -> dict[str, Plane]:
    """A 2D plane narrowed to the foot of the wall, if it has one. The mesh is densest there."""
    if not (scenario.bridge and scenario.bridge.ground):
        return {}
    centre = np.median(plane.points, axis=0)
    return {JUNCTION: replace(plane, window=np.clip([centre - _REACH, centre + _REACH], *plane.bounds))}


def view_title(place: str, unit: str) -> str:
    """For a key of `pictures.views`."""
    return "close-up of the junction" if place == JUNCTION else place and f"{place} {unit}"
