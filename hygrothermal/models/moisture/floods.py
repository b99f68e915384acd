"""Condensate, and where and when there came to be so much of it that a material is flooded."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import HOUR
from ...base.labels import label
from ...base.parallel import total
from ...fem.network import Network
from ...physics import porous
from ..problem import Problem
from ..wet_zones import WetZones

_FLOOD = 0.5  # kg of condensate and drained water, per m2 of the wet zone's face


class _Flood(NamedTuple):
    since: float
    """In s."""
    place: list[float]
    """In m."""


class Floods:
    """Condensate is the water beyond the end of the isotherm. Amounts are in kg/m2, kg/m or kg, by dimension."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self._sites, self._pores = problem, network.sites, network.state
        self._count = len(problem.scenario.materials)
        self._saturation = np.array([laws.saturation for laws in problem.porous_laws])[self._sites.materials]
        self.zones = WetZones(problem, network.sites)
        self._floods: dict[int, _Flood] = {}
        self._peaks, self._drained = np.zeros((2, self._count))
        self._time = 0.0

    def pass_dry(self, time: float) -> None:
        """At this time, in s, nothing is over saturation on any rank."""
        self._time = time

    def add(self, time: float, drainage: Floats) -> None:
        """Collective. Note the state last looked up. `drainage` is this rank's from each material, per s."""
        condensate, drainage = total(self.problem.comm, [self._own_condensate(), drainage])
        self._peaks = np.maximum(self._peaks, condensate)
        self._drained += drainage * (time - self._time)
        self._time = time
        self.zones.add(time, condensate + self._drained, self._pores.wetness - porous.SATURATED)
        for material, peak in enumerate(self.zones.peaks):
            if peak.value and peak.value >= _FLOOD and material not in self._floods:
                scale = self.problem.scenario.geometry.scale
                self._floods[material] = _Flood(time, [scale * value for value in peak.place or []])

    def findings(self, drained: Floats) -> dict[str, dict[str, Any]]:
        """Each material's entries in the summary, and a warning for each that is flooded."""
        problem = self.problem
        found: dict[str, dict[str, Any]] = {}
        unit = label("water").unit_in(problem.space.domain.dimension)
        for material, name in enumerate(problem.scenario.materials):
            peak = float(self._peaks[material])
            found[name] = {"peak_condensate": 0.0 if peak < self.zones.trace else peak, "flooded": None}
            if material not in self._floods:
                continue
            since, place = self._floods[material].since / HOUR, np.array(self._floods[material].place)
            found[name]["flooded"] = {"since_h": since, "place": problem.scenario.geometry.coordinates(place)}
            problem.warnings.append(
                f"{name} is flooded near {problem.place(place)} since t = {since:.4g} h. It held up to "
                f"{peak:.2g} {unit} of water beyond its isotherm, and {drained[material] + 0.0:.2g} "
                f"{unit} drained from full pores. Real water would run down and wet what lies below. "
                "Let less water in, or let it dry out."
            )
        return found

    def memory(self) -> dict[str, Any]:
        floods = [[material, *flood] for material, flood in self._floods.items()]
        return {
            "time": self._time,
            "peaks": self._peaks.tolist(),
            "drained": self._drained.tolist(),
            "floods": floods,
            "zones": self.zones.memory(),
        }

    def restore(self, memory: dict[str, Any]) -> None:
        self._time, self._peaks, self._drained = (
            memory["time"],
            np.array(memory["peaks"]),
            np.array(memory["drained"]),
        )
        self._floods = {material: _Flood(*flood) for material, *flood in memory["floods"]}
        self.zones.restore(memory.get("zones"))

    def _own_condensate(self) -> Floats:
        beyond = np.maximum(self._pores.water_content - self._saturation, 0)
        return np.bincount(self._sites.materials, self._sites.volumes * beyond, self._count)
