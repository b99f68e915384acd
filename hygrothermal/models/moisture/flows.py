"""The flows of the EN 15026 model, by name."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...fem.network import Network
from ...scenario.model import Scenario

_OF_AIR = ("air_flow", "air_inflow", "air_heat_flow", "air_moisture_flow")


class Flows:
    """Takes the system's vector of flows apart, or that of their totals."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self._feeds = _drawn_from(scenario, "ventilation")
        self._leaks = _drawn_from(scenario, "infiltration")
        self._balances = [unknown.balance for unknown in network.balances.unknowns]
        self._at_surface = [*self._balances, *network.kernels.reported]
        self._sources = network.kernels.sources
        self._environments, self._materials = network.engine.environments, network.engine.materials
        self._split = self._environments * len(self._at_surface)

    @property
    def names(self) -> list[str]:
        """One for each entry, by which a checkpoint finds it again."""
        surfaces = [
            f"environments.{n}.{name}" for n in range(self._environments) for name in self._at_surface
        ]
        return surfaces + [
            f"materials.{n}.{source}.{balance}"
            for n in range(self._materials)
            for source in self._sources
            for balance in self._balances
        ]

    def at_surfaces(self, flows: Floats) -> dict[str, Floats]:
        """Each balance's gain and each reported part, with the environments along the last axis. They are views."""
        table = flows[..., : self._split].reshape(
            *flows.shape[:-1], self._environments, len(self._at_surface)
        )
        return {name: table[..., n] for n, name in enumerate(self._at_surface)}

    def from_sources(self, flows: Floats, balance: str) -> dict[str, Floats]:
        """What each source gives to one balance, with the materials along the last axis."""
        shape = (*flows.shape[:-1], self._materials, len(self._sources), len(self._balances))
        table = flows[..., self._split :].reshape(shape)[..., self._balances.index(balance)]
        return {name: table[..., n] for n, name in enumerate(self._sources)}

    def heat(self, flows: Floats) -> Floats:
        """From each environment: through its surface, and with the air that it gives to cavities."""
        through_surface = self.at_surfaces(flows)["heat_flow"]
        if "ventilation" not in self._sources:
            return through_surface
        return through_surface + self.from_sources(flows, "energy")["ventilation"] @ self._feeds

    def vapour(self, flows: Floats) -> Floats:
        """From each environment's air: through its surface, and with the air that it gives to cavities."""
        surfaces = self.at_surfaces(flows)
        through_surface = surfaces["water"] - surfaces["rain"] + surfaces["run_off"]
        if "ventilation" not in self._sources:
            return through_surface
        return through_surface + self.from_sources(flows, "water")["ventilation"] @ self._feeds

    def infiltrated(self, flows: Floats) -> Floats | float:
        """The water that each environment's air leaves in materials by `infiltration`, which carries no heat."""
        if "infiltration" not in self._sources:
            return 0.0
        return self.from_sources(flows, "water")["infiltration"] @ self._leaks

    def of_air(self, flows: Floats) -> dict[str, Floats]:
        """What flowing air brings through each surface, by the readings' names; nothing in still air."""
        surfaces = self.at_surfaces(flows)
        return {name: surfaces[name] for name in _OF_AIR if name in surfaces}

    def into(self, flows: Floats, balance: str) -> Floats:
        """Every line of one balance: the surfaces, then the sources."""
        return np.concatenate([self.at_surfaces(flows)[balance], *self.from_sources(flows, balance).values()])


def _drawn_from(scenario: Scenario, key: str) -> Floats:
    """For each material, a 1 at the environment that its table `key` names."""
    tables = [getattr(material, key) for material in scenario.materials.values()]
    return np.array(
        [[bool(table and table.environment == name) for name in scenario.environments] for table in tables],
        dtype=float,
    )
