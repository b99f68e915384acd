"""A steady 2D problem on the five-point grid, solved by SOR."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.parallel import Comm, together
from ..geometry.lattice import Lattice
from ..models.heat.model import HeatModel
from ..models.problem import Problem, prepare
from ..scenario.checks import check_names_and_shapes
from ..scenario.model import Scenario
from ..solvers.sor import Relaxation
from .steady import SteadyAnalysis


def prepare_lattice(scenario: Scenario, comm: Comm) -> Problem:
    with together(comm):
        check_names_and_shapes(scenario)
        lattice = Lattice(scenario, comm.size)
    problem = prepare(scenario, comm, lattice.domain(comm))
    points = problem.space.points[: problem.space.size]
    held = {name: lattice.held_nodes(name, points) for name, e in scenario.environments.items() if e.is_held}
    return replace(problem, surface_nodes=problem.surface_nodes | held, lattice=lattice)


class RelaxedAnalysis(SteadyAnalysis):
    def __init__(self, model: HeatModel) -> None:
        super().__init__(model)
        analysis, space, lattice = self.problem.scenario.analysis, model.space, self.problem.lattice
        assert lattice
        free = np.setdiff1d(np.arange(space.size), model.held)
        row_by_row = free[np.lexsort(np.round((space.points[free, :2] - lattice.origin) / lattice.step).T)]
        self.linear = self._relaxation = Relaxation(
            self.problem.linear_choice(), row_by_row, analysis.relaxation, analysis.max_iterations
        )
        self._grid = [len(lines) for lines in lattice.axes]

    def findings(self) -> dict[str, Any]:
        sweeps = self._relaxation.iterations
        return super().findings() | {
            "solver": {"linear": "sor", "linear_iterations": sweeps},
            "sor": {"iterations": sweeps, "relaxation": self._relaxation.factor, "grid": self._grid},
        }
