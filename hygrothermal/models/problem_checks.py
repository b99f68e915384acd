"""Rules for a scenario that only its mesh can tell. Each is collective, and raises InputError."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.errors import InputError
from ..geometry.domain import Domain
from ..scenario.model import Scenario
from .windows import check_u_factors

if TYPE_CHECKING:
    from .problem import Problem


def check_problem(problem: Problem) -> None:
    _check_sections(problem.scenario, problem.space.domain)
    _check_steady_state(problem)
    _check_vents(problem)


def check_figures(problem: Problem) -> None:
    """The tables that ask for a figure. Making the bridge and the frame checks them."""
    scenario, warnings = problem.scenario, problem.warnings
    if scenario.bridge and problem.bridge is None:
        warnings.append("bridge: psi and chi are figures of a steady heat run, so this run leaves them out.")
    if scenario.frame and problem.frame is None:
        warnings.append("frame: Uf and psi are figures of a steady heat run, so this run leaves them out.")
    if scenario.u_factors and scenario.analysis.is_steady_heat:
        check_u_factors(problem)
    elif scenario.u_factors:
        warnings.append("u_factors: they are figures of a steady heat run, so this run leaves them out.")


def _check_steady_state(problem: Problem) -> None:
    scenario = problem.scenario
    fixing = [
        name
        for name, environment in scenario.environments.items()
        if environment.is_held
        or environment.radiation
        or any(
            problem.climate.signal(name, key).at(0.0) > 0
            for key in ("heat_transfer_coefficient", "emissivity")
        )
    ]
    cure = "Let one touch it, or join it to the rest."
    if scenario.analysis.type != "transient":
        if problem.has_steady_state:
            problem.require_reach(fixing, "geometry", "temperature", cure)
    elif scenario.initial.temperature == "steady":
        problem.require_reach(fixing, "initial.temperature", "temperature", f"Give a starting value. {cure}")


def _check_vents(problem: Problem) -> None:
    for vent in problem.vents:
        if problem.scenario.environments[vent.environment].is_held:
            raise InputError(
                f"environments.{vent.environment}",
                "is held at its temperature, and a slightly ventilated cavity opens to it. Give it a surface_resistance.",
            )


def _check_sections(scenario: Scenario, domain: Domain) -> None:
    for index, cut in enumerate(scenario.output.sections):
        axis, place = cut.plane
        if domain.dimension < 3:
            raise InputError("output.sections", "only a 3D field has sections. Remove them.")
        low, high = domain.bounds[:, axis] / scenario.geometry.scale
        if not low - 1e-9 <= scenario.geometry.metres(place) / scenario.geometry.scale <= high + 1e-9:
            raise InputError(
                f"output.sections[{index}]", f"misses the materials. Put it between {low:g} and {high:g}."
            )
