"""The heat that air from an environment brings to the materials that it flows through."""

from __future__ import annotations

from collections.abc import Iterator

from ...base.arrays import Floats
from ...fem.matrices import Sparse
from ...physics import heat
from ...scenario.checks import used_materials
from ...scenario.model import Scenario
from ..problem import Problem


class Cavity:
    """A ventilated material. Its gain counts in the heat flow of the environment that gives the air."""

    def __init__(self, problem: Problem, name: str) -> None:
        space, scenario = problem.space, problem.scenario
        self.name = name
        inside = space.per_cell((space.domain.cell_material == scenario.fills.index(name)).astype(float))
        self._volumes = space.mass(inside * space.trial * space.test * space.dx)()
        self.adopt(problem)

    def adopt(self, problem: Problem) -> None:
        """Take the air changes of a problem on the same mesh."""
        supply = dict(supplies(problem.scenario))[self.name]
        self.environment = list(problem.scenario.environments).index(supply)
        self.air_changes = problem.climate.of_tables[f"materials.{self.name}.ventilation.air_changes"]

    def gain(self, values: Floats, ambient: Floats, time: float) -> Floats:
        """At each owned node, in W. `ambient` holds every environment's temperature."""
        per_volume = heat.ventilation_gain(values, ambient[self.environment], self.air_changes.at(time))
        return self._volumes @ per_volume

    def add_conductance(self, matrix: Sparse, time: float) -> None:
        """Add the fall of its gain with the temperatures."""
        matrix.add(self._volumes, float(heat.ventilation_conductance(self.air_changes.at(time))))


def supplies(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Each ventilated material in use, and the environment that gives its air."""
    for name in used_materials(scenario):
        if ventilation := scenario.materials[name].ventilation:
            yield name, ventilation.environment
