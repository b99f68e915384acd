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

_FLOOD = 0.5  # kg of condensate and drained water, per m2 of the wet zone's face
_TRACE = 0.01  # kg/m2: less comes and goes within a step, so its peak is not known and is given as 0
_SMALLEST_PATCH = 0.01  # m: in 2D and 3D, a narrower wet zone counts as this wide


class _Flood(NamedTuple):
    since: float
    """In s."""
    place: list[float]
    """In m."""


class Floods:
    """Condensate is the water beyond the end of the isotherm. Amounts are in kg/m2, kg/m or kg, by dimension."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self._sites, self._pores = problem, network.sites, network.state
        self._dimension, self._count = problem.space.domain.dimension, len(problem.scenario.materials)
        self._saturation = np.array([laws.saturation for laws in problem.porous_laws])[self._sites.materials]
        self._least_area = _SMALLEST_PATCH ** (self._dimension - 1)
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
        amounts = condensate + self._drained
        for material in np.flatnonzero(amounts >= _FLOOD * self._least_area).tolist():
            if material not in self._floods and amounts[material] >= _FLOOD * self._wet_area(material):
                (own,) = (self._sites.materials == material).nonzero()
                _, place = self.problem.space.peak(self._pores.wetness[own], self._sites.nodes[own])
                self._floods[material] = _Flood(time, place.tolist())

    def findings(self, drained: Floats) -> dict[str, dict[str, Any]]:
        """Each material's entries in the summary, and a warning for each that is flooded."""
        problem = self.problem
        found: dict[str, dict[str, Any]] = {}
        unit = label("water").unit_in(self._dimension)
        for material, name in enumerate(problem.scenario.materials):
            peak = float(self._peaks[material])
            is_trace = peak < _TRACE * self._least_area
            found[name] = {"peak_condensate": 0.0 if is_trace else peak, "flooded": None}
            if material not in self._floods:
                continue
            since, place = self._floods[material].since / HOUR, np.array(self._floods[material].place)
            in_unit = (place / problem.scenario.geometry.scale).round(9).tolist()
            found[name]["flooded"] = {"since_h": since, "place": in_unit}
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
        }

    def restore(self, memory: dict[str, Any]) -> None:
        self._time, self._peaks, self._drained = (
            memory["time"],
            np.array(memory["peaks"]),
            np.array(memory["drained"]),
        )
        self._floods = {material: _Flood(*flood) for material, *flood in memory["floods"]}

    def _own_condensate(self) -> Floats:
        beyond = np.maximum(self._pores.water_content - self._saturation, 0)
        return np.bincount(self._sites.materials, self._sites.volumes * beyond, self._count)

    def _wet_area(self, material: int) -> float:
        """Collective. That of the links which lead out of the material's wet zone; 1 in 1D."""
        if self._dimension == 1:
            return 1.0
        sites, (first, second, weights) = self._sites, self._sites.links
        is_wet = (self._pores.wetness > porous.SATURATED) & (sites.materials == material)
        (leaving,) = (is_wet[first] != is_wet[second]).nonzero()
        starts, ends = (sites.space.points[sites.nodes[end[leaving]]] for end in (first, second))
        return float(total(self.problem.comm, weights[leaving] @ np.linalg.norm(ends - starts, axis=1)))
