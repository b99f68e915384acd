"""A first, linear solve that shows which way heat crosses each cavity."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.constants import YEAR
from ...base.errors import SolverError
from ...climate.environments import Climate
from ...climate.signals import constant
from ...solvers.system import NoConvergence
from ..cavities.conduction import of_kind, rough_conductivities
from ..cavities.survey import Survey
from ..problem import Problem
from .model import HeatModel

_RADIATIVE = 5.0  # W/(m2 K)
_LEAST_DRIVE = 10.0  # K
_SETTLED = 100 * YEAR  # one step of this length also serves a part that has no steady state


class _Pilot(HeatModel):
    def make_draught(self, problem: Problem) -> None:
        """Conduction alone shows the direction."""

    def cell_values(self, problem: Problem, key: str) -> Floats:
        values = problem.cell_values(key)
        if problem.cavities and key == "conductivity":
            return problem.cavities.in_cells(rough_conductivities(problem.scenario, problem.cavities), values)
        return values


def wall_temperatures(problem: Problem, survey: Survey) -> Floats:
    """Collective. Of each wall of the cavities; all alike where no direction is needed. Raises SolverError."""
    scenario = problem.scenario
    kinds = ["unventilated"] + ["slightly ventilated", "vacuum"] * (scenario.analysis.cavities != "radiosity")
    if problem.space.domain.dimension == 1 or not of_kind(scenario, survey, *kinds).any():
        return np.zeros(len(survey.of_walls))
    model, linear = _Pilot(problem.under(_driving(problem))), problem.linear_solver()
    field = np.zeros(problem.space.size)
    field[model.held] = model.held_values(0.0)
    # Where the environments drive heat, a cavity's direction is the detail's own, whatever the sources.
    with model.passive_under(model.climate) if _differ(problem) else nullcontext():
        residual = model.evaluate(field, 0.0).rate
    residual[model.held] = 0
    linear.use(model.jacobian(field, 0.0, 0.0 if scenario.analysis.type == "steady" else 1 / _SETTLED))
    try:
        return survey.walls.means(field + linear.solve(residual, 1e-8))
    except NoConvergence as failure:
        raise SolverError(f"the first solve for the cavities failed: {failure}. Check [solver].") from None


def _driving(problem: Problem) -> Climate:
    """That at t = 0, made linear. If nothing drives any heat then, the first temperature is raised."""
    scenario, climate, signals = problem.scenario, problem.climate, {}
    for name, environment in scenario.environments.items():
        at = {key: float(signal.at(0.0)) for key, signal in climate.signals[name].items()}
        if at.pop("emissivity", 0.0) or environment.radiation:
            at["heat_transfer_coefficient"] = at.get("heat_transfer_coefficient", 0.0) + _RADIATIVE
        if _differ(problem):
            at.pop("heat_flux", None)
        signals[name] = at
    if not problem.has_sources and not _differ(problem) and (names := list(problem.driving_temperatures())):
        signals[names[0]]["temperature"] += _LEAST_DRIVE
    fixed = {name: {key: constant(value) for key, value in at.items()} for name, at in signals.items()}
    return replace(climate, signals=fixed)


def _differ(problem: Problem) -> bool:
    return len(set(problem.driving_temperatures().values())) > 1
