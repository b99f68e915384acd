"""The figures of a window's section: Uf and psi by ISO 10077-2, and U-factors as THERM gives them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..scenario.windows import Frame
from .frame_checks import frame_doubts
from .plain_elements import PlainElements

if TYPE_CHECKING:
    from .problem import Problem


class FramedInfill:
    """Uf = (L2D - Up bp) / bf, and psi = L2D - Uf bf - Ug bg.

    Collective. Making it checks the [frame] table against the mesh, and raises InputError.
    """

    def __init__(self, problem: Problem, frame: Frame) -> None:
        self.problem, self.frame, scenario = problem, frame, problem.scenario
        if problem.space.domain.dimension != 2 or any(e.emissivity for e in scenario.environments.values()):
            raise InputError(
                "frame", "Uf needs a 2D run without emissivity. Put radiation into the surface resistance."
            )
        air = problem.driving_temperatures()
        if len(set(air.values())) != 2:
            raise InputError(
                "frame",
                "Uf needs just two temperatures, one inside and one outside. ISO 10077-2 has 20 °C and 0 °C.",
            )
        self.inside = [name for name in air if air[name] == max(air.values())]
        self.outside = [name for name in air if name not in self.inside]
        self.width = scenario.geometry.metres(frame.width)
        self.key, infill = ("frame.panel", frame.panel) if frame.panel else ("frame.glazing", frame.glazing)
        assert infill
        elements = PlainElements(problem, self.inside, self.outside)
        self.infill = elements.figures(self.key, infill)
        self.normals = [crossing.direction for crossing in elements.crossings] or list(np.eye(2))
        self.infill["name"] = infill.name or self.key.removeprefix("frame.")
        problem.warnings.extend(frame_doubts(self))

    def figures(self, l2d: float) -> dict[str, Any]:
        """The summary's `frame`, from the section's coupling coefficient in W/(m K)."""
        rest = l2d - self.infill["conductance"]
        found = {"l2d": l2d, "width": self.width, "infill": self.infill}
        if self.frame.u_f is None:
            return found | {"u_f": rest / self.width}
        return found | {"u_f": self.frame.u_f, "psi": rest - self.frame.u_f * self.width}


def check_u_factors(problem: Problem) -> None:
    """Raises InputError."""
    temperatures = set(problem.driving_temperatures().values())
    if problem.space.domain.dimension != 2 or len(temperatures) < 2:
        raise InputError("u_factors", "need a 2D run between two different temperatures. Remove them.")
    if len(temperatures) > 2:
        problem.warnings.append(
            f"u_factors: there are {len(temperatures)} different temperatures, and each flow is divided by their whole "
            "span. If one condition is split into several environments, give them all the same temperature."
        )


def u_factors(problem: Problem, flows: Floats) -> dict[str, dict[str, float]]:
    """The summary's `u_factors`, from each environment's heat flow in W/m."""
    scenario, difference = problem.scenario, float(np.ptp(list(problem.driving_temperatures().values())))
    by_name, found = dict(zip(scenario.environments, flows.tolist(), strict=False)), {}
    for name, tag in scenario.u_factors.items():
        flow = sum(by_name[environment] for environment in dict.fromkeys(tag.environments))
        length = scenario.geometry.metres(tag.length)
        found[name] = {
            "u_value": abs(flow) / (length * difference),
            "heat_flow": flow,
            "length": length,
            "temperature_difference": difference,
        }
    return found
