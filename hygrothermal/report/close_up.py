"""A second picture of a floor on the ground, whose junction is a speck in its block of soil."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..scenario.model import Scenario
from .planes import Plane

_REACH = 1.8  # m


def zoom_to_junction(scenario: Scenario, plane: Plane | None, figure: Figure) -> bool:
    """Narrow the figure of a plane to the foot of the wall, if it has one. The mesh is densest there."""
    if not (plane and scenario.bridge and scenario.bridge.ground):
        return False
    centre, low, high = np.median(plane.points, axis=0), plane.points.min(axis=0), plane.points.max(axis=0)
    xs, ys = np.clip([centre - _REACH, centre + _REACH], low, high).T / scenario.geometry.scale
    figure.axes[0].set(xlim=xs, ylim=ys)
    return True
