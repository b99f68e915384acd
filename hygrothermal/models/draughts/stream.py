"""The flow of air at a time, by the cheapest way that a scenario allows."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...climate.environments import Climate
from ...physics import darcy
from .paths import AirPaths, Flow


class Stream:
    """Collective. Without buoyancy the flow is a weighted sum of unit solutions, and costs no solve."""

    def __init__(self, paths: AirPaths) -> None:
        self.paths, self.is_buoyant = paths, paths.openings.is_buoyant
        if self.is_buoyant:
            return
        self._height = paths.problem.scenario.analysis.stack_height
        owners, reached = paths.openings.points.environments, paths.openings.pieces_reached
        self._open = [index for index, pieces in enumerate(reached) if pieces] or [0] * bool(reached)
        # The first stands for all at once, so that equal pressures move no air at all.
        units = [paths.driven_by((owners == index).astype(float)) for index in self._open[1:]]
        is_reached = np.isin(paths.openings.pieces, list(paths.openings.open_pieces))
        level = Flow(np.zeros(len(paths.chosen)), np.zeros(len(owners)), is_reached.astype(float))
        self._units = Flow(*map(np.array, zip(level, *units, strict=True)))

    def at(self, climate: Climate, time: float, temperatures: Floats) -> Flow:
        """`temperatures` are those of the nodes and ghosts."""
        return self.under(climate.at("air_pressure", time), climate.at("temperature", time), temperatures)

    def under(self, given: Floats, ambient: Floats, temperatures: Floats) -> Flow:
        """From each environment's pressure and temperature."""
        if self.is_buoyant:
            return self.paths.flow(given, ambient, temperatures)
        if self._height:
            given = given - self._height * darcy.excess_weight(ambient)
        weights = given[self._open] if self._open else np.zeros(1)
        weights[1:] -= weights[0]
        units = self._units
        return Flow(weights @ units.along, weights @ units.inflow, weights @ units.pressure)
