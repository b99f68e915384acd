"""What is asked of the probes outside the materials, and of [comfort], before the solve."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ...base.errors import InputError
from ...fem.probes import misplaced
from ...scenario.model import Scenario

if TYPE_CHECKING:
    from ..problem import Problem
    from .probes import AirProbes


def require_comfort_library(scenario: Scenario) -> None:
    """Raise InputError if [comfort] is given, and its optional package does not load."""
    if not scenario.comfort:
        return
    try:
        import_module("pythermalcomfort.models")
    except ImportError as error:
        raise InputError(
            "comfort",
            f"PMV needs the optional package pythermalcomfort ({str(error).splitlines()[0]}). Install the extra "
            '"comfort" with: python -m pip install pythermalcomfort. Or remove this table.',
        ) from None


def air_probes(problem: Problem) -> AirProbes | None:
    """Collective. Raises InputError for a probe that lies neither in a material nor in a room's air."""
    scenario, found = problem.scenario, None
    outside = [name for name in scenario.probes if name not in problem.probes.names]
    if outside and scenario.rooms_with_air:
        from .probes import find_air_probes  # late, as it needs SciPy

        found = find_air_probes(scenario, problem.space, outside)
    if lost := [name for name in outside if not found or name not in found.names]:
        raise misplaced(scenario, problem.space, lost[0])
    if scenario.comfort:
        problem.warnings.extend(_idle_comfort(problem, found))
    return found


def _idle_comfort(problem: Problem, probes: AirProbes | None) -> list[str]:
    if not probes:
        return [
            "comfort is not used, because no probe lies in the air of an environment with radiation or a zone."
        ]
    comfort, signals = problem.scenario.comfort, list(problem.climate.signals.values())
    are_humid = all(signals[room].keys() & {"relative_humidity", "vapour_pressure"} for room in probes.rooms)
    if are_humid and comfort and comfort.relative_humidity != type(comfort)().relative_humidity:
        return ["comfort.relative_humidity is not used, because the room has a humidity of its own."]
    return []
