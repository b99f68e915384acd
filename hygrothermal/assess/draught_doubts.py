"""Keys of air flow that do nothing, and likely slips in them."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.constants import AIR_VISCOSITY
from ..climate.environments import Climate
from ..scenario.checks import used_materials
from ..scenario.draughts import air_flows, air_leaks, open_to_air, permeable
from ..scenario.model import Scenario

# In m2: of a slit of 350 mm, of coarse rubble, and of anything in the library.
_MOST_OF_AIR, _MOST_OF_RUBBLE, _MOST_OF_FABRIC = 1e-2, 1e-5, 1e-7
_STORM = 2000.0  # Pa


def idle_air_keys(scenario: Scenario) -> Iterator[tuple[list[str], str]]:
    """Dotted keys, and why they are not used."""
    analysis, environments = scenario.analysis, scenario.environments
    settings = ["analysis.buoyancy"] * (not analysis.buoyancy)
    height = ["analysis.stack_height"] * bool(analysis.stack_height)
    if not permeable(scenario):
        pressures = [
            f"environments.{name}.{key}" for name, e in environments.items() for key in e.pressure_keys
        ]
        yield pressures + settings + height, "no material has an air_permeability"
    elif not air_flows(scenario):
        keys = [f"materials.{name}.air_permeability" for name in permeable(scenario)]
        yield keys + height, "nothing drives the air. Give the environments an air_pressure, which may be 0"
    elif not open_to_air(scenario):
        yield height, "no environment has an air_pressure"


def air_slips(scenario: Scenario, climate: Climate) -> Iterator[str]:
    for name in permeable(scenario):
        material, key = scenario.materials[name], f"materials.{name}.air_permeability"
        value = material.air_permeability or 0.0
        most = _MOST_OF_FABRIC if material.given("library", "file") else _MOST_OF_RUBBLE
        if value > (_MOST_OF_AIR if material.is_air else most):
            yield (
                f"{key}: {value:g} m² is far above that of any insulation, which is under 1e-7. For a value in "
                f"m³/(m s Pa), write {AIR_VISCOSITY * value:.3g}."
            )
        if material.infiltration and air_leaks(scenario):
            yield f"materials.{name}.infiltration stands for leaking air, which this run has already. Remove it."
    if not air_leaks(scenario):
        return
    for name in used_materials(scenario):
        if scenario.materials[name].air_layer and scenario.materials[name].air_permeability is None:
            yield (
                f"materials.{name}: this air layer has no air_permeability, so no air passes it. Give the square "
                "of its thickness in m over 12; or 0, if it is meant to be tight."
            )
    for name in open_to_air(scenario):
        signal, wind = climate.signal(name, "air_pressure"), scenario.environments[name].wind
        if (peak := max(signal.high, -signal.low)) > _STORM:
            yield (
                f"environments.{name}: its air pressure reaches {peak:.0f} Pa, more than a storm's. It is the pressure "
                "over the atmosphere's: a building has about 5 Pa, and a blower door 50."
            )
        if wind and not isinstance(wind.speed, float | None) and not scenario.analysis.end:
            yield f"environments.{name}.wind.speed varies in time, and this run takes its value at t = 0."
