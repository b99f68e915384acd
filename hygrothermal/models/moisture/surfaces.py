"""The environments of the EN 15026 model: their signals, and the surfaces that they hold."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.constants import LATENT_HEAT, WATER_SPECIFIC_HEAT
from ...base.psychrometry import saturation_pressure
from ...fem.network import Network
from ...physics import wet_surface
from ...physics.porous import wetness_at
from ..held import HeldSurfaces
from ..problem import Problem
from .flows import Flows
from .suction import Suction
from .supplies import Supplies


class WetSurfaces:
    """The `Surroundings` of a compiled system."""

    def __init__(self, problem: Problem, network: Network, flows: Flows) -> None:
        environments, keys = problem.scenario.environments, network.balances.air._fields
        table, self._flows = network.surroundings, flows
        self._air = network.balances.air(*table.T[: len(keys)])
        self._entries, self._varying = table.reshape(-1).data, []
        for row, (name, environment) in enumerate(environments.items()):
            signals = [problem.climate.signal(name, key) for key in keys]
            table[row] = [*(signal.at(0.0) for signal in signals), *wet_surface.face(environment)]
            self._varying += [
                (row * table.shape[1] + column, signal.at)
                for column, signal in enumerate(signals)
                if not signal.is_constant
            ]
        self._time = 0.0
        followers = (Suction(problem, network), Supplies(problem, network))
        self._followers = [follower.follow for follower in followers if follower.is_needed]
        self.draught: MoistDraught | None = None
        if network.balances.carried:
            from ..draughts.moisture import MoistDraught  # late, as few runs have it

            self.draught = MoistDraught(problem, network)
            self._followers.append(self.draught.follow)
        self.current = self.draught if self.draught and self.draught.is_buoyant else None
        for follow in self._followers:
            follow(0.0)
        nodes = list(problem.surface_nodes.values())
        self._heat = HeldSurfaces(nodes, [environment.is_held for environment in environments.values()])
        self._water = HeldSurfaces(nodes, [wet_surface.holds_humidity(e) for e in environments.values()])
        self.held = np.concatenate([network.width * self._heat.nodes, network.width * self._water.nodes + 1])

    def expose(self, time: float) -> None:
        if time != self._time:
            self._time, entries = time, self._entries
            for index, at in self._varying:
                entries[index] = at(time)
            for follow in self._followers:
                follow(time)

    def forget(self) -> None:
        """Read the signals again, even for the same time."""
        self._time = np.nan

    @property
    def heat_fluxes(self) -> Floats:
        """Those that the environments impose, in W/m², at the time last exposed."""
        return self._air.heat_flux

    def held_values(self, time: float) -> Floats:
        self.expose(time)
        air = self._air
        saturation = saturation_pressure(np.maximum(air.temperature, wet_surface.COLDEST_AIR))
        humidity = air.relative_humidity + air.vapour_pressure / saturation
        return np.concatenate([self._heat.values(air.temperature), self._water.values(wetness_at(humidity))])

    def with_reaction(self, flows: Floats, reaction: Floats) -> Floats:
        count, flows = len(self._heat.nodes), flows.copy()
        energy, water = self._heat.flows(reaction[:count]), self._water.flows(reaction[count:]) / LATENT_HEAT
        surfaces = self._flows.at_surfaces(flows)
        surfaces["energy"] += energy
        surfaces["water"] += water
        surfaces["heat_flow"] += energy - WATER_SPECIFIC_HEAT * self._air.temperature * water
        return flows
