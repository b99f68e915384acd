"""Which runs take zones, where their air comes from, and whose humidity is solved."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.errors import InputError, suggest

if TYPE_CHECKING:
    from .model import Scenario

MOST_ZONES = 20


def check_zones(scenario: Scenario) -> None:
    """Raises InputError."""
    analysis = scenario.analysis
    if len(scenario.zones) > MOST_ZONES:
        raise InputError(
            "environments",
            f"{len(scenario.zones)} of them are zones, and the limit is {MOST_ZONES}. Give some a temperature.",
        )
    for name, zone in scenario.zones.items():
        key = f"environments.{name}.zone"
        if not analysis.traits.has_zones:
            raise InputError(
                key,
                f'is not built for the {analysis.model} model. Give a temperature, or set analysis.model = "en15026".',
            )
        if analysis.method != "implicit":
            raise InputError(
                key, f'is not built for the method "{analysis.method}". Leave out analysis.method.'
            )
        if scenario.environments[name].pressure_keys:
            if analysis.type == "periodic":
                raise InputError(
                    key, 'with an air pressure is not built for a periodic run. Make it "transient".'
                )
            if zone.supply is None:
                raise InputError(
                    f"{key}.supply",
                    "is missing, and air that leaks out must be made up. Name where it comes from.",
                )
        supplies(scenario, name)
    for name in humid_zones(scenario):
        source = [name, *supplies(scenario, name)][-1]
        if not scenario.environments[source].has_humidity:
            raise InputError(
                f"environments.{name}.zone.supply",
                f'"{source}" has no humidity, so its air would be bone dry. Add a relative_humidity to it.',
            )


def supplies(scenario: Scenario, name: str) -> list[str]:
    """The environments through which air comes to a zone, from the nearest. Raises InputError."""
    way, environments = [name], scenario.environments
    while (zone := environments[way[-1]].zone) and zone.supply is not None:
        key, source = f"environments.{way[-1]}.zone.supply", zone.supply
        if source not in environments:
            raise InputError(key, f'"{source}" is no environment. {suggest(source, environments)}')
        if source in way:
            raise InputError(key, f'"{source}" gets its own air from here. Name the outdoor air.')
        if not environments[source].has_temperature:
            raise InputError(key, f'"{source}" has no temperature. Add one.')
        way.append(source)
    if len(way) > 1 and environments[way[-1]].zone:
        raise InputError(
            f"environments.{way[-1]}.zone.supply",
            f'is missing, and the air that "{way[-2]}" takes must be made up. Name where it comes from.',
        )
    return way[1:]


def humid_zones(scenario: Scenario) -> list[str]:
    """Those whose humidity is solved. The heat model does so where it is asked, with surfaces that take no vapour."""
    if scenario.analysis.traits.carries_humidity:
        return list(scenario.zones)
    asked = set()
    for name, zone in scenario.zones.items():
        way = [name, *supplies(scenario, name)]
        has_humid_supply = scenario.environments[way[-1]].given("relative_humidity", "vapour_pressure")
        has_start = zone.given("initial_relative_humidity") and scenario.analysis.type == "transient"
        if zone.moisture_source or has_start or has_humid_supply:
            asked.update(way)
    leaky = [name for name in scenario.zones if scenario.environments[name].pressure_keys]
    if asked.intersection(leaky):
        asked.update(source for name in leaky for source in (name, *supplies(scenario, name)))
    return [name for name in scenario.zones if name in asked or asked & set(supplies(scenario, name))]


def vapour_sources(scenario: Scenario) -> list[str]:
    """The environments whose air reaches a zone with a solved humidity: as its supply, or through the construction."""
    zones, environments = humid_zones(scenario), scenario.environments
    sources = [name for zone in zones for name in supplies(scenario, zone)]
    if any(environments[zone].pressure_keys for zone in zones):
        sources += [name for name, environment in environments.items() if environment.pressure_keys]
    return sources
