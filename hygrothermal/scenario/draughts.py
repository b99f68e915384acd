"""Whether air flows through a scenario's materials, and which runs take that."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.constants import AIR_VISCOSITY
from ..base.errors import InputError
from .zone_checks import vapour_sources

if TYPE_CHECKING:
    from .model import Scenario


def permeable(scenario: Scenario) -> list[str]:
    """The materials in use that air can pass."""
    given = [name for name, material in scenario.materials.items() if material.air_permeability]
    if not given:
        return []
    from .checks import used_materials  # late, as it needs the scenario's class

    return [name for name in given if name in used_materials(scenario)]


def open_to_air(scenario: Scenario) -> list[str]:
    return [name for name, e in scenario.environments.items() if e.pressure_keys]


def may_rise(scenario: Scenario) -> bool:
    """Whether buoyancy is on, and the geometry is not known to be 1D."""
    geometry = scenario.geometry
    is_line = geometry.layers or any(region.dimension == 1 for region in geometry.regions or [])
    return scenario.analysis.buoyancy and not is_line


def air_flows(scenario: Scenario) -> bool:
    """Whether a material is permeable, and a pressure or buoyancy may drive air through it."""
    return bool(permeable(scenario)) and (may_rise(scenario) or bool(open_to_air(scenario)))


def air_leaks(scenario: Scenario) -> bool:
    """Whether air may also pass between the materials and an environment."""
    return bool(permeable(scenario) and open_to_air(scenario))


def check_draughts(scenario: Scenario) -> None:
    """Raises InputError."""
    if not air_flows(scenario):
        return
    analysis, key = scenario.analysis, f"materials.{permeable(scenario)[0]}.air_permeability"
    if not analysis.traits.has_air_flow:
        raise InputError(
            key, f'is not built for the {analysis.model} model. Remove it, or set analysis.model = "en15026".'
        )
    if analysis.method != "implicit":
        raise InputError(key, f'is not built for the method "{analysis.method}". Leave out analysis.method.')
    if scenario.order != 1:
        raise InputError(
            "mesh.order",
            "air flow needs linear elements, which do not overshoot in a fast stream. "
            "Set it to 1, and use mesh.refine for more accuracy.",
        )
    for table in ("bridge", "frame", "u_factors"):
        if getattr(scenario, table) and analysis.is_steady_heat:
            raise InputError(
                table,
                f"its figures are defined for still air, and {key} lets air flow. Remove one of the two.",
            )
    _check_materials(scenario, key)
    _check_environments(scenario)


def _check_materials(scenario: Scenario, key: str) -> None:
    for name in permeable(scenario):
        if (value := scenario.materials[name].air_permeability or 0.0) >= 1:
            raise InputError(
                f"materials.{name}.air_permeability",
                f"{value:g} m² looks like a flow resistivity. For {value:g} Pa s/m², write "
                f"{AIR_VISCOSITY / value:.3g}; for {value:g} kPa s/m², {AIR_VISCOSITY / value / 1000:.3g}.",
            )
        if scenario.materials[name].cavity:
            raise InputError(
                f"materials.{name}.air_permeability",
                "does not go with cavity, which says how its air moves. For a gap that air passes, "
                "use air_layer = true.",
            )
    for name, material in scenario.materials.items():
        if material.fluid:
            raise InputError(f"materials.{name}.fluid", f"is not built beside {key}. Remove one of the two.")


def _check_environments(scenario: Scenario) -> None:
    for name in open_to_air(scenario):
        environment = scenario.environments[name]
        key = environment.pressure_keys[0]
        if not environment.has_temperature:
            raise InputError(
                f"environments.{name}.temperature",
                f"is missing, and the air that {key} lets in needs it. Add it.",
            )
        needs_humidity = scenario.analysis.traits.carries_humidity or name in vapour_sources(scenario)
        if needs_humidity and not environment.has_humidity:
            raise InputError(
                f"environments.{name}.relative_humidity",
                f"is missing, so the air that {key} lets in would be bone dry. Add it.",
            )
