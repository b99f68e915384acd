"""Rules for a scenario that only its mesh can tell. Each is collective, and raises InputError."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..base.errors import InputError
from ..base.parallel import anywhere
from ..fem.parts import reached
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
    if scenario.analysis.type != "transient" or scenario.initial.temperature == "steady":
        _check_zones_lose_heat(problem, fixing)
    cure = "Let one touch it, or join it to the rest."
    if scenario.analysis.type != "transient":
        if problem.has_steady_state:
            problem.require_reach(fixing, "geometry", "temperature", cure)
    elif scenario.initial.temperature == "steady":
        problem.require_reach(fixing, "initial.temperature", "temperature", f"Give a starting value. {cure}")


def _check_zones_lose_heat(problem: Problem, exchanging: list[str]) -> None:
    """Each needs a thermostat, or a way by air or through materials to an environment with a given temperature."""
    zones, nodes = problem.scenario.zones, problem.surface_nodes
    fixed = [name for name in nodes if name not in zones or zones[name].thermostat]

    def reaches_one(name: str) -> bool:
        changes = problem.climate.of_zone(name).get("air_changes")
        if changes and changes.at(0.0) > 0 and zones[name].supply in fixed:
            return True
        anchors = np.concatenate(
            [np.empty(0, int), *(nodes[other] for other in fixed if other in exchanging)]
        )
        is_joined = bool(reached(problem.space, anchors)[nodes[name]].any())
        return name in exchanging and anywhere(problem.comm, is_joined)

    while loose := [name for name in zones if name not in fixed]:
        if not (joined := list(filter(reaches_one, loose))):
            start = " Or give a value for initial.temperature." if problem.scenario.analysis.end else ""
            raise InputError(
                f"environments.{loose[0]}.zone",
                "exchanges heat with no given temperature, so it has no steady state. Add air_changes and a supply, "
                f"a thermostat, or an environment beyond its walls.{start}",
            )
        fixed += joined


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
