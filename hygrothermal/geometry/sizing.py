"""How large the cells are where the scenario does not say, and how many there may be."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.constants import HOUR
from ..base.errors import InputError
from ..scenario.draughts import air_flows, may_rise, permeable
from ..scenario.model import Scenario

MAX_UNKNOWNS_PER_RANK = 12_000_000
MAX_GMSH_CELLS = 20_000_000

# By (order, dimension): cells along the detail; the cell at a joint over the thinner part beside it;
# the ratio of neighbouring cells; the cell at a surface over the depth that heat reaches in an hour.
_DEFAULTS = {
    (2, 1): (40, 1 / 4, 1.25, 0.15),
    (2, 2): (12, 1 / 16, 1.7, 0.4),
    (2, 3): (6, 1 / 20, 2.2, 1.0),
    (1, 1): (60, 1 / 12, 1.12, 0.05),
    (1, 2): (40, 1 / 32, 1.22, 0.12),
    (1, 3): (20, 1 / 40, 1.4, 0.3),
}
# Moisture moves millimetres in a day. By dimension: the cell at surfaces and joints, and the growth.
_FOR_SORPTION = {1: (2.5e-4, 1.12), 2: (2e-3, 1.35), 3: (5e-3, 1.6)}
# A freezing front stops at each node. A wall's cells are short enough for that, but not those of deep ground in 1D.
_GROUND = 1.5  # m
_IN_FREEZING_GROUND = 1000  # cells
_COARSER_WHEN_MOIST = 4.0  # for air flow in 2D and 3D, since such runs take thousands of iterations
# Height times permeability over conductivity, in m4 K/W: a Rayleigh number of 11 at 40 K.
_OVERTURNS_FROM = 1e-7
# On simplices, by dimension: cells across the detail, and the most squares or cubes of their size in its box.
_IN_AIR = {2: (60, 20_000), 3: (16, 12_000)}


class AirSizing(NamedTuple):
    """For a scenario in which air flows."""

    materials: list[int]
    """The permeable ones."""
    rises: bool
    overturns_from: float
    """The height of a layer that may convect in rolls, in m."""
    in_details: float
    """A factor on the sizes at faces, in all but a plain slab."""
    at_edges: float
    """One on those at the edges of gaps; infinite where the scenario sets the size there."""
    coarseness: float = 1.0
    """One on all of them."""


@dataclass(frozen=True)
class Sizing:
    """Cell sizes in m, before `refine` halves them."""

    largest: float
    smallest: float | None
    """The size at joints and surfaces, where the scenario fixes it."""
    joint_fraction: float
    growth: float
    skin: Floats
    """For each material, the largest cell at its faces that follows a change in time."""
    wave: float
    """The largest cell that follows a periodic swing into the materials; infinite in other runs."""
    refine: int
    air: AirSizing | None = None

    @property
    def slope(self) -> float:
        """The rise of the cell size with distance."""
        return math.log(self.growth)

    def eased(self, steps: int) -> Sizing:
        """Coarser at the joints, and growing faster from them."""
        return replace(
            self,
            joint_fraction=self.joint_fraction * 1.5**steps,
            growth=self.growth ** (1 + steps / 20),
            wave=self.wave * 1.2**steps,
            air=self.air and self.air._replace(coarseness=1.5**steps),
        )

    def in_air_on_simplices(self, sides: Floats) -> Sizing:
        """With smaller cells where air flows, in a detail whose box has those sides."""
        if self.air is None or len(sides) == 1:
            return self
        across, most = _IN_AIR[len(sides)]
        size = max(sides.min() / across, (sides.prod() / most) ** (1 / len(sides)))
        return replace(self, largest=min(self.largest, self.air.in_details * float(size)))


def choose_sizing(scenario: Scenario, dimension: int, extent: float) -> Sizing:
    """The sizing for a detail whose longest side is `extent`."""
    mesh, metres = scenario.mesh, scenario.geometry.metres
    across, joint_fraction, growth, skin_fraction = _DEFAULTS[scenario.order, dimension]
    depths, smallest = _depths(scenario), None
    if any(material.sorption is not None for material in scenario.materials.values()) and (
        scenario.analysis.end or scenario.analysis.traits.carries_humidity
    ):
        smallest, growth = _FOR_SORPTION[dimension]
    per_depth = (0.2 if scenario.order == 1 else 1.0) * (1.0, 1.5, 2.0)[dimension - 1]
    if scenario.analysis.ice and dimension == 1 and extent >= _GROUND:
        across = _IN_FREEZING_GROUND
    return Sizing(
        largest=metres(mesh.size) if mesh.size else extent / across,
        wave=per_depth * depths.min() if scenario.analysis.type == "periodic" and not mesh.size else math.inf,
        smallest=metres(mesh.min_size) if mesh.min_size else smallest,
        joint_fraction=joint_fraction,
        growth=mesh.growth or growth,
        skin=skin_fraction * depths,
        refine=mesh.refine,
        air=_air_sizing(scenario, dimension),
    )


def _air_sizing(scenario: Scenario, dimension: int) -> AirSizing | None:
    """None where no air flows, or the scenario sets the size of its cells."""
    if scenario.mesh.size or not air_flows(scenario):
        return None
    is_moist = dimension > 1 and scenario.analysis.traits.carries_humidity
    materials = {scenario.fills.index(name): scenario.materials[name] for name in permeable(scenario)}
    openness = max((m.air_permeability or 0.0) / m.conductivity for m in materials.values())
    return AirSizing(
        materials=list(materials),
        rises=may_rise(scenario) and dimension > 1,
        overturns_from=_OVERTURNS_FROM / openness,
        in_details=_COARSER_WHEN_MOIST if is_moist else 1.0,
        at_edges=math.inf if scenario.mesh.min_size else 1.0,
    )


def _depths(scenario: Scenario) -> Floats:
    """How far heat travels in each material in the shortest time that matters."""
    analysis, materials = scenario.analysis, scenario.materials.values()
    if analysis.type == "steady":
        return np.full(len(materials), np.inf)
    time = analysis.period / 24 if analysis.type == "periodic" else min(analysis.interval, analysis.end, HOUR)
    slowest = [m.conductivity * min(m.grain.conductivity if m.grain else 1.0, 1.0) for m in materials]
    return np.sqrt(time * np.array(slowest) / [material.heat_capacity or 1.0 for material in materials])


def require_room(count: float, limit: float, what: str, cure: str = "") -> None:
    """Refuse a mesh before it is built."""
    if count > limit:
        raise InputError(
            "mesh",
            f"this would give about {count:.3g} {what}, over the limit of {limit:,.0f}. "
            f"Raise mesh.size or lower mesh.refine, and check geometry.unit{cure}.",
        )


def require_room_for_unknowns(unknowns: float, ranks: int) -> None:
    require_room(unknowns, MAX_UNKNOWNS_PER_RANK * ranks, "unknowns", "; or run on more ranks")
