"""Doubts about a zone: slips in its table, and results that say more than the verdict does."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ..base.constants import DAY
from ..climate.environments import Climate
from ..scenario.model import Scenario
from .surfaces import MOULD

_WETTEST = 2e-4  # kg/(m3 s): three times what a shower gives a small bathroom
_DEEPEST = 25.0  # m3 of air for each m2 of surface
_COLDEST, _HOTTEST = -60.0, 100.0  # degrees Celsius
_FLAT_OUT = 0.98  # of a thermostat's limit
_PER = {1: "each m² of wall", 2: "each metre of the section's length"}


def zone_slips(
    scenario: Scenario, climate: Climate, dimension: int, areas: Mapping[str, float]
) -> Iterator[str]:
    """`areas` are those of the environments' surfaces."""
    for name, zone in scenario.zones.items():
        table, source = f"environments.{name}.zone", climate.of_zone(name).get("moisture_source")
        if source and source.high > _WETTEST * zone.volume:
            yield (
                f"{table}.moisture_source: it reaches {source.high * DAY:.3g} kg a day, which is steam for this volume. "
                f'A bare number is in kg/s; add the unit, as in "{source.high:g} kg/d".'
            )
        if scenario.environments[name].is_held:
            yield (
                f"environments.{name} has no surface_resistance, so its surfaces are held at the air's temperature. "
                "Add one, such as 0.13."
            )
        if dimension in _PER and zone.volume > _DEEPEST * areas[name]:
            yield (
                f"{table}.volume: in {dimension}D a zone's volume and sources are those for {_PER[dimension]}, and "
                f"{zone.volume:g} m³ is very much for that. Divide the room's figures accordingly."
            )


def zone_results(scenario: Scenario, environments: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """From the summary's environments: warnings, each with the flaw that leaves a pass in doubt, or none."""
    for name, zone in scenario.zones.items():
        at, table = environments[name], f"environments.{name}"
        extremes = at.get("extremes", {})
        ends = [extremes.get(f"{end}_air_temperature", at["air_temperature"]) for end in ("min", "max")]
        if beyond := [end for end in ends if not _COLDEST < end < _HOTTEST]:
            yield (
                f"{table}: its air reaches {beyond[0]:.0f} °C. It loses heat only through the drawn surfaces and by its "
                "air changes, so check zone.heat_source, which is for each m² in 1D and each metre in 2D.",
                "",
            )
        for kind in ("heating", "cooling"):
            most, power = getattr(zone.thermostat, f"max_{kind}", None), at.get(f"{kind}_power")
            if most and at.get(f"mean_{kind}_power", power) > _FLAT_OUT * most:
                yield (
                    f"{table}.zone.thermostat: {kind} runs at its limit of {most:g} W, and leaves the air at "
                    f"{at['air_temperature']:.1f} °C. Check max_{kind}, which is in W.",
                    "",
                )
        on_surface = extremes.get("max_surface_humidity", at.get("max_surface_humidity", 0.0))
        if not scenario.analysis.traits.carries_humidity and on_surface > MOULD:
            yield (
                f"{table}: its air is so humid that the coldest surface reaches {on_surface:.0%}, where mould may grow. "
                'The heat model does not judge that, and its surfaces take up no vapour: set analysis.model = "en15026".',
                "a zone's humidity is beyond what fRsi allows for",
            )
