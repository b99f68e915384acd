"""The conductivities of plane layers, among which may be the gas gaps of a glazing."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter

from ..base.arrays import Floats
from ..base.errors import InputError
from ..physics.glazing import Gap, gap_conductivities
from ..scenario.cavities import THICKEST_PANE, USUAL_EMISSIVITY
from ..scenario.model import Scenario


def layer_conductivities(
    scenario: Scenario, layers: list[tuple[str, float]], normal: Floats | list[float], cure: str
) -> list[float]:
    """In W/(m K), for each material's name and thickness in m. `cure` is for a cavity that only a solve can tell."""
    runs = [(name, [thickness for _, thickness in run]) for name, run in groupby(layers, key=itemgetter(0))]
    found = _of_distinct(scenario, [(name, sum(thicknesses)) for name, thicknesses in runs], normal, cure)
    return [value for value, (_, thicknesses) in zip(found, runs, strict=True) for _ in thicknesses]


def _of_distinct(
    scenario: Scenario, layers: list[tuple[str, float]], normal: Floats | list[float], cure: str
) -> list[float]:
    materials = [scenario.materials[name] for name, _ in layers]
    found = [material.conductivity_along(normal) for material in materials]
    emissivities = [USUAL_EMISSIVITY, *(material.emissivity for material in materials), USUAL_EMISSIVITY]
    glazings: list[dict[int, Gap]] = []
    since_gap = float("inf")
    for index, (material, (name, thickness)) in enumerate(zip(materials, layers, strict=True)):
        if material.fluid:
            raise InputError(
                f"materials.{name}.fluid",
                f"has no U-value of its own as a plane layer. For still air in a wall, use air_layer = true; {cure}",
            )
        if material.cavity and not material.gas_gap:
            raise InputError(
                f"materials.{name}.cavity",
                "has no U-value of its own as a plane layer. Between panes, use { gas = ... }; for still air in a wall, "
                f"air_layer = true; {cure}",
            )
        if not material.gas_gap:
            since_gap += thickness
            continue
        if since_gap > THICKEST_PANE:
            glazings.append({})
        glazings[-1][index] = Gap(material.gas_gap, thickness, (emissivities[index], emissivities[index + 2]))
        since_gap = 0.0
    for gaps in glazings:
        for index, conductivity in zip(gaps, gap_conductivities(list(gaps.values())), strict=True):
            found[index] = conductivity
    return found
