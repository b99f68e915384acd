"""Which runs take a fluid."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.errors import InputError

if TYPE_CHECKING:
    from .model import Scenario

_INSTEAD = "or use air_layer = true or a cavity in its place"


def check_fluids(scenario: Scenario, used: list[str]) -> None:
    """`used` names the materials in use. Raises InputError."""
    fluids = [name for name in used if scenario.materials[name].fluid]
    if not fluids:
        return
    analysis, geometry, key = scenario.analysis, scenario.geometry, f"materials.{fluids[0]}.fluid"
    if geometry.layers or (geometry.regions and geometry.regions[0].dimension == 1):
        raise InputError(key, f"cannot flow in 1D. Draw it in 2D or 3D, {_INSTEAD}.")
    if analysis.traits.carries_humidity:
        raise InputError(
            key,
            f'is not built for the {analysis.model} model. Set analysis.model = "heat", or use air_layer = true.',
        )
    if analysis.type != "steady":
        raise InputError(
            key, f'is not built for a {analysis.type} run. Set analysis.type = "steady", {_INSTEAD}.'
        )
    if not analysis.buoyancy:
        raise InputError(
            "analysis.buoyancy",
            f'is off, but "{fluids[0]}" is a fluid, which only buoyancy moves. In a plan, give it a cavity instead.',
        )
    if analysis.method != "implicit":
        raise InputError(key, f'is not built for the method "{analysis.method}". Leave out analysis.method.')
    if permeable := [name for name in used if scenario.materials[name].air_permeability]:
        raise InputError(
            f"materials.{permeable[0]}.air_permeability",
            f'is not built for a scenario with a fluid, which "{fluids[0]}" is. Remove one of the two.',
        )
    _check_numerics(scenario)


def _check_numerics(scenario: Scenario) -> None:
    if scenario.mesh.order == 1:
        raise InputError("mesh.order", "a fluid needs quadratic elements. Leave it out.")
    if scenario.solver.linear not in ("auto", "direct"):
        raise InputError("solver.linear", "a fluid needs the direct solver. Leave it out.")
    if scenario.solver.petsc_options:
        raise InputError("solver.petsc_options", "are not built for a scenario with a fluid. Leave them out.")
