"""Bodies of fluid beside long-wave exchange: across them, in cavities, or in environments."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...fem.views.walls import Kind
from ...physics.radiosity import emissive_power
from ...scenario.model import Scenario
from ..cavities.survey import NOTHING, survey_cavities
from ..heat.with_cavities import CavityHeatModel
from ..problem import Problem
from ..radiation.exchange import Enclosure, Exchange
from .bodies import Bodies
from .model import FluidModel


class InFluids:
    """Collective. A wall that is no solid's reflects diffusely what it does not absorb."""

    bridges_a_void = True  # conduction across a boundary layer is no stand-in for it

    def __init__(self, scenario: Scenario, bodies: Bodies, radiating: list[int]) -> None:
        survey = survey_cavities(scenario, bodies.space, "fluid")
        assert survey
        walls, self._count = survey.walls, bodies.count
        self._bodies = walls.gather(bodies.of_nodes[bodies.space.cell_nodes[walls.local[:, 0], 0]])
        self._beyond, self._within = survey.beyond, survey.materials[survey.of_walls]
        rows = [
            np.flatnonzero((self._bodies == body) & (survey.piece_beyond == NOTHING)) for body in radiating
        ]
        enclosures = [Enclosure(own, np.full(len(own), Kind.RADIATING), survey.beyond[own]) for own in rows]
        self.exchange = Exchange(walls, enclosures)

    def adopt(self, scenario: Scenario) -> None:
        materials = scenario.materials.values()
        of_solids = np.array([material.emissivity for material in materials])
        of_ends = np.array(
            [material.fluid and material.fluid.wall_emissivity or 0.0 for material in materials]
        )
        is_solid = (self._beyond != NOTHING) & (self._beyond < len(materials))
        self.exchange.adopt(np.where(is_solid, of_solids[self._beyond * is_solid], of_ends[self._within]))

    def gain(self, power: Floats, ambient: Floats) -> tuple[Floats, Floats]:
        return self.exchange.gain(power)[0], np.zeros(len(ambient))

    def carried(self, power: Floats) -> Floats:
        """For each body, the gain of those parts of its walls that gain."""
        at_patches = self.exchange.gain(power)[1]
        return np.bincount(self._bodies[self.exchange.first_faces], np.maximum(at_patches, 0.0), self._count)


class RadiatingFluidModel(FluidModel, CavityHeatModel):
    def __init__(self, problem: Problem) -> None:
        self._across: InFluids | None = None
        super().__init__(problem)
        if radiating := self._radiating_bodies():
            self._across = InFluids(problem.scenario, self.bodies, radiating)
            self._across.adopt(problem.scenario)
            self._radiation.append(self._across)
            problem.warnings.extend(self._across.exchange.doubts(problem.scenario.geometry))

    def radiated(self, values: Floats) -> Floats:
        return self._across.carried(emissive_power(values)) if self._across else super().radiated(values)

    def _radiating_bodies(self) -> list[int]:
        """Those with a wall that emits."""
        bodies, space = self.bodies, self.space
        corners = space.mesh.ufl_cell().num_vertices
        of_solids = bodies.touched(np.delete(space.cell_nodes, bodies.cells, axis=0)[:, corners:].ravel())
        has_solid = bodies.sum_of_nodes(of_solids[: space.size].astype(float)) > 0
        return [
            body
            for body, fluid in enumerate(self.regimes.fluids)
            if fluid.radiates and (fluid.wall_emissivity or has_solid[body])
        ]
