"""Where and when a material's pores were full of water."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import HOUR
from ...base.labels import label
from ...fem.network import Network
from ...physics import porous
from ..problem import Problem

# The least condensate fills the pores of a thin enough cell. So a material counts as flooded only once
# its full pores and its drainage come to this much, over a patch of this width in 2D and 3D.
_LEAST_FLOOD = 0.5  # kg/m2
_PATCH = 0.01  # m


class _Flood(NamedTuple):
    first: float
    """In s."""
    place: list[float]
    """Where it began, in m."""
    last: float
    """In s."""
    most_held: float
    """In full pores at one time, in kg/m2, kg/m or kg, by dimension."""


class Floods:
    """Each rank watches its own sites, so that a step needs no communication."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self.problem, self._sites, self._pores = problem, network.sites, network.state
        self._floods: dict[int, _Flood] = {}
        self._time = 0.0

    def add(self, time: float, wettest: float) -> None:
        """Note the state last looked up, which is that at `time`, in s. `wettest` is its highest wetness."""
        self._time = time
        if wettest < porous.FULL:
            return
        sites, space = self._sites, self.problem.space
        (full,) = (self._pores.wetness >= porous.FULL).nonzero()
        materials = sites.materials[full]
        held = np.bincount(materials, sites.volumes[full] * self._pores.water_content[full]).tolist()
        for material in set(materials.tolist()):
            if flood := self._floods.get(material):
                self._floods[material] = flood._replace(
                    last=time, most_held=max(flood.most_held, held[material])
                )
            else:
                places = space.points[sites.nodes[full[materials == material]], : space.domain.dimension]
                self._floods[material] = _Flood(time, min(places.round(12).tolist()), time, held[material])

    def findings(self, drained: Floats) -> dict[str, dict[str, Any]]:
        """Collective. Each flooded material's entry in the summary, and a warning for it."""
        problem, names, found = self.problem, list(self.problem.scenario.materials), {}
        dimension = problem.space.domain.dimension
        unit = label("water").unit_in(dimension)
        for material, flood in self._gathered().items():
            if flood.most_held + drained[material] < _LEAST_FLOOD * _PATCH ** (dimension - 1):
                continue
            name, place = names[material], np.array(flood.place) + 0.0
            found[name] = {
                "since_h": flood.first / HOUR,
                "until_h": flood.last / HOUR,
                "place": (place / problem.scenario.geometry.scale).round(9).tolist(),
            }
            ending = "to the end" if flood.last == self._time else f"to {flood.last / HOUR:.5g} h"
            problem.warnings.append(
                f"{name} is flooded near {problem.place(place)} since t = {flood.first / HOUR:.5g} h: from then "
                f"{ending} its pores there were full of water, at times or throughout, and "
                f"{drained[material] + 0.0:.2g} {unit} drained out of it. Real water would run down and wet what lies "
                "below. Let less water in, or let it dry out."
            )
        return found

    def memory(self) -> list[list[Any]]:
        """Collective."""
        return [[material, *flood] for material, flood in self._gathered().items()]

    def restore(self, memory: list[list[Any]]) -> None:
        if self.problem.comm.rank == 0:  # the ranks' amounts are summed
            self._floods = {material: _Flood(*flood) for material, *flood in memory}

    def _gathered(self) -> dict[int, _Flood]:
        shares, gathered = self.problem.comm.allgather(self._floods), {}
        for material in sorted(set().union(*shares)):
            floods = [share[material] for share in shares if material in share]
            last, most_held = max(flood.last for flood in floods), sum(flood.most_held for flood in floods)
            gathered[material] = min(floods)._replace(last=last, most_held=most_held)
        return gathered
