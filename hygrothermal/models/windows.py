"""The figures of a window's section: Uf and psi by ISO 10077-2, and U-factors as THERM gives them."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.parallel import largest
from ..scenario.windows import Frame
from .plain_elements import PlainElements

if TYPE_CHECKING:
    from .problem import Problem

_LEAST_INFILL = 0.19  # m: what the standard wants to show of a panel or a glazing
_PANEL_CONDUCTIVITY = 0.035  # W/(m K)
_MISFIT = 1.5e-3  # m


def driving_temperatures(problem: Problem) -> dict[str, float]:
    """At t = 0, of the environments that have one."""
    return {
        name: float(problem.climate.signal(name, "temperature").at(0.0))
        for name, environment in problem.scenario.environments.items()
        if environment.has_temperature
    }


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
        air = driving_temperatures(problem)
        if len(set(air.values())) != 2:
            raise InputError(
                "frame",
                "Uf needs just two temperatures, one inside and one outside. ISO 10077-2 has 20 °C and 0 °C.",
            )
        self.inside = [name for name in air if air[name] == max(air.values())]
        self.outside = [name for name in air if name not in self.inside]
        self.width = scenario.geometry.metres(frame.width)
        key, infill = ("frame.panel", frame.panel) if frame.panel else ("frame.glazing", frame.glazing)
        assert infill
        elements = PlainElements(problem, self.inside, self.outside)
        self.infill = elements.figures(key, infill)
        self._normals = [crossing.direction for crossing in elements.crossings] or list(np.eye(2))
        self.infill["name"] = infill.name or key.removeprefix("frame.")
        self._check_sizes(key)
        self._check_panel()

    def figures(self, l2d: float) -> dict[str, Any]:
        """The summary's `frame`, from the section's coupling coefficient in W/(m K)."""
        rest = l2d - self.infill["conductance"]
        found = {"l2d": l2d, "width": self.width, "infill": self.infill}
        if self.frame.u_f is None:
            return found | {"u_f": rest / self.width}
        return found | {"u_f": self.frame.u_f, "psi": rest - self.frame.u_f * self.width}

    def _check_sizes(self, key: str) -> None:
        """Together they span the section, or Uf takes in heat that is not the frame's."""
        length, extent = self.infill["length"], self._extent()
        if abs(self.width + length - extent) > _MISFIT:
            self.problem.warnings.append(
                f"frame.width and {key}.length come to {1e3 * (self.width + length):.4g} mm, but the section is "
                f"{1e3 * extent:.4g} mm long. The length is what shows beside the frame, in geometry.unit."
            )
        elif length < _LEAST_INFILL - _MISFIT:
            self.problem.warnings.append(
                f"{key}.length: ISO 10077-2 wants at least 190 mm beside the frame, so that its far end is "
                "undisturbed. Draw it longer."
            )

    def _check_panel(self) -> None:
        materials = [self.problem.scenario.materials[layer["material"]] for layer in self.infill["layers"]]
        if self.frame.panel and any(material.conductivity != _PANEL_CONDUCTIVITY for material in materials):
            self.problem.warnings.append(
                "frame.panel: ISO 10077-2's panel is one material of 0.035 W/(m K), and Uf depends on that. "
                "For a glazing, use frame.glazing with u_f."
            )

    def _extent(self) -> float:
        """Along the infill, as far as the environments of one side or of both reach: whichever fits best."""
        space, axes = self.problem.space, [np.array([-y, x]) for x, y in self._normals]
        spans = []
        for axis, side in product(axes, (self.inside, self.outside, self.inside + self.outside)):
            nodes = np.concatenate([self.problem.surface_nodes[name] for name in side])
            reach = space.points[nodes, :2] @ axis
            spans.append(
                float(largest(space.comm, [reach.max(initial=-np.inf), -reach.min(initial=np.inf)]).sum())
            )
        return min(spans, key=lambda span: abs(span - self.width - self.infill["length"]))


def check_u_factors(problem: Problem) -> None:
    """Raises InputError."""
    if problem.space.domain.dimension != 2 or len(set(driving_temperatures(problem).values())) < 2:
        raise InputError("u_factors", "need a 2D run between two different temperatures. Remove them.")


def u_factors(problem: Problem, flows: Floats) -> dict[str, dict[str, float]]:
    """The summary's `u_factors`, from each environment's heat flow in W/m."""
    scenario, difference = problem.scenario, float(np.ptp(list(driving_temperatures(problem).values())))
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
