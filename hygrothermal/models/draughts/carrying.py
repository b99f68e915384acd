"""What a flow of air carries of one quantity, in NumPy, with its slopes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...physics import darcy
from .paths import AirPaths, Flow

_NUDGE = 1e-4  # of a link's rate and conductance


class Carried(NamedTuple):
    """This rank's share."""

    at_nodes: Floats
    """What each node and ghost gains."""
    at_points: Floats
    """What comes in at each surface point."""


class Carrying:
    """`conductances` are the links' own, in m³/s: over what a cubic metre of air holds for a unit of the field."""

    def __init__(self, paths: AirPaths, conductances: Floats) -> None:
        self._links, self._points = paths.links, paths.openings.points
        self._conductances = conductances

    def gain(self, flow: Flow, field: Floats, ambient: Floats) -> Carried:
        """`field` has the ghosts too, and `ambient` a value for each environment."""
        points = self._points
        brought = darcy.brought(flow.inflow, ambient[points.environments], field[points.nodes])
        return self._summed(self._along(flow.along, field), brought)

    def by_field(self, flow: Flow) -> tuple[Floats, Floats, Floats]:
        """The fall of the gain with the field, as the entries of a LinkMatrix."""
        links = self._links
        by_first, by_second = (darcy.carried(end, 1 - end, flow.along, self._conductances) for end in (1, 0))
        diagonal = links.at_nodes(links.first, by_first) - links.at_nodes(links.second, by_second)
        diagonal += links.at_nodes(self._points.nodes, darcy.entering(-flow.inflow))
        return diagonal, by_second, -by_first

    def by_flow(self, flow: Flow, field: Floats, ambient: Floats) -> Callable[[Flow], Carried]:
        """From a change in the flow to that in the gain."""
        nudge = _NUDGE * (np.abs(flow.along) + np.abs(self._conductances)) + darcy.TINY
        along = (self._along(flow.along + nudge, field) - self._along(flow.along - nudge, field)) / (
            2 * nudge
        )
        upwind = np.where(flow.inflow > 0, ambient[self._points.environments], field[self._points.nodes])
        return lambda change: self._summed(along * change.along, upwind * change.inflow)

    def _along(self, flows: Floats, field: Floats) -> Floats:
        return darcy.carried(field[self._links.first], field[self._links.second], flows, self._conductances)

    def _summed(self, along: Floats, at_points: Floats) -> Carried:
        return Carried(
            self._links.gain(along) + self._links.at_nodes(self._points.nodes, at_points), at_points
        )
