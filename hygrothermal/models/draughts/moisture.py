"""The part that flowing air plays in the EN 15026 model: it keeps the network's streams current."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...base.arrays import Field, Floats
from ...base.constants import (
    AIR_HEAT_CAPACITY,
    LATENT_HEAT,
    VAPOUR_CONSTANT,
    WATER_SPECIFIC_HEAT,
    ZERO_CELSIUS,
)
from ...base.psychrometry import saturation_pressure, vapour_density
from ...fem.network import Network
from ...physics import darcy
from ...physics.wet_surface import COLDEST_AIR
from ..heat.model import HeatModel
from ..problem import Problem
from .carrying import Carrying
from .convection import unstable_mode, warn_if_unstable
from .doubts import doubts_about
from .fields import AirFields
from .paths import AirPaths
from .stream import Stream

_UNSTABLE = 1.15  # it is judged as if dry, which is no more accurate than this


class MoistDraught:
    """Every method is collective."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._network = problem, network
        self._paths = AirPaths(problem, network.sites)
        self._stream = Stream(self._paths)
        self.is_buoyant = self._stream.is_buoyant
        self._air = network.balances.air(*network.surroundings.T[: len(network.balances.air._fields)])
        self._temperatures = network.vectors.values[:: network.width]
        signals = [problem.climate.signal(name, "air_pressure") for name in problem.scenario.environments]
        self._pressures = np.array([signal.at(0.0) for signal in signals], dtype=float)
        self._varying = [(index, signal.at) for index, signal in enumerate(signals) if not signal.is_constant]
        self._follows_time = bool(self._varying or problem.scenario.analysis.stack_height)
        self.follow_values()

    def follow(self, time: float) -> None:
        """The network's surroundings must be those of that time."""
        for index, at in self._varying:
            self._pressures[index] = at(time)
        if self._follows_time and not self.is_buoyant:
            self.follow_values()

    def follow_values(self) -> None:
        """Bring the flow to the network's values."""
        network = self._network
        self._flow = self._stream.under(self._pressures, self._air.temperature, self._temperatures)
        network.link_streams[self._paths.chosen, 0] = self._flow.along
        np.divide(self._flow.inflow, network.points.areas, out=network.point_streams[:, 0])

    def feedback(self) -> Callable[[Floats], Floats]:
        """From a change in the values to this rank's share of what the change in the flow gives each balance.

        Both have the ghosts too. It is near enough for Newton's method.
        """
        network, paths, air, field = self._network, self._paths, self._air, self._temperatures.copy()
        pores, ambient = network.state, np.maximum(air.temperature, COLDEST_AIR)
        first, second, _ = (part[paths.chosen] for part in network.sites.links)
        weights = network.sites.links[2][paths.chosen] / 2
        to_heat = weights * (pores.conductivity[first] + pores.conductivity[second]) / AIR_HEAT_CAPACITY
        to_vapour = weights * (pores.vapour_permeability[first] + pores.vapour_permeability[second])
        inside = vapour_density(pores.vapour_pressure[: len(field)], field)
        outside = vapour_density(
            air.vapour_pressure + air.relative_humidity * saturation_pressure(ambient), ambient
        )
        vapour = Carrying(paths, to_vapour * VAPOUR_CONSTANT * ZERO_CELSIUS).by_flow(
            self._flow, inside, outside
        )
        heat = Carrying(paths, to_heat).by_flow(self._flow, field, ambient)
        slope = darcy.weight_slope(field)

        def gain(change: Floats) -> Floats:
            flow = paths.change(slope * change[:: network.width], 0 * ambient)
            found, water = np.zeros((len(field), network.width)), vapour(flow).at_nodes
            found[:, 1] = LATENT_HEAT * water
            found[:, 0] = (
                AIR_HEAT_CAPACITY * heat(flow).at_nodes + found[:, 1] + WATER_SPECIFIC_HEAT * field * water
            )
            return found.ravel()

        return gain

    def fields(self) -> dict[str, Field]:
        """In the state last looked up."""
        self.follow_values()
        return self._fields.of(self._flow, self._temperatures)

    def conclude(self, time: float) -> dict[str, float]:
        """Warn of what is in doubt in the state last looked up. Returns the air's line of the balance."""
        problem = self._problem
        self.follow_values()
        problem.warnings.extend(doubts_about(self._stream, self._flow, self._temperatures))
        if self.is_buoyant:
            warn_if_unstable(self._dry, self._temperatures[: problem.space.size].copy(), time, _UNSTABLE)
        return {"air": self._paths.imbalance(self._flow)}

    def overturned(self, values: Floats) -> Floats | None:
        """For a steady state that is unstable, values from which to look for a stable one. Raises NoConvergence."""
        temperatures = slice(0, self._problem.space.size * self._network.width, self._network.width)
        if not self.is_buoyant or not unstable_mode(
            self._dry, values[temperatures].copy(), 0.0, least=_UNSTABLE
        ):
            return None
        values = values.copy()
        self._dry.air_changed()
        values[temperatures] = self._dry.steady_solver().steady(values[temperatures].copy()).values
        return values

    @cached_property
    def _dry(self) -> HeatModel:
        return HeatModel(self._problem)

    @cached_property
    def _fields(self) -> AirFields:
        return AirFields(self._paths)
