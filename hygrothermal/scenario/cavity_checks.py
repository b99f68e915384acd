"""Which runs take cavities, radiation between faces, and the figures of a window."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.errors import InputError, suggest

if TYPE_CHECKING:
    from .model import Scenario


def check_cavities(scenario: Scenario, used: list[str]) -> None:
    """`used` names the materials in use. Raises InputError."""
    analysis = scenario.analysis
    cavities = [name for name in used if scenario.materials[name].cavity]
    radiating = [name for name, environment in scenario.environments.items() if environment.radiation]
    cures = {f"materials.{name}.cavity": "Use air_layer = true" for name in cavities}
    cures |= {f"environments.{name}.radiation": "Use emissivity" for name in radiating}
    if cures:
        key, cure = next(iter(cures.items()))
        if analysis.traits.carries_humidity:
            raise InputError(
                key, f'is not built for the {analysis.model} model. {cure}, or set analysis.model = "heat".'
            )
        if analysis.method != "implicit":
            raise InputError(
                key, f'is not built for the method "{analysis.method}". Leave out analysis.method.'
            )
    for name in radiating:
        _check_radiation(scenario, name)
    for name, tag in scenario.u_factors.items():
        for environment in tag.environments:
            if environment not in scenario.environments:
                raise InputError(
                    f"u_factors.{name}.environments",
                    f'"{environment}" is no environment. {suggest(environment, scenario.environments)}',
                )


def _check_radiation(scenario: Scenario, name: str) -> None:
    environment, key = scenario.environments[name], f"environments.{name}.radiation"
    if not environment.has_temperature:
        raise InputError(key, "needs the temperature of the surroundings. Add a temperature.")
    if environment.weather:
        raise InputError(key, "is not built for a weather file. Use emissivity, which reads the sky.")
    if isinstance(environment.surface_resistance, str) and environment.surface_resistance.startswith("iso"):
        raise InputError(
            key,
            "is part of a standard's surface resistance already. Give a heat_transfer_coefficient instead.",
        )
    if not isinstance(environment.emissivity, float | None):
        raise InputError(
            f"environments.{name}.emissivity", "must be a single number beside radiation. Give one."
        )
    if scenario.bridge or scenario.frame:
        raise InputError(key, "does not go with [bridge] or [frame]. Put it into the surface resistance.")
