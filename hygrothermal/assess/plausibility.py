"""Warnings for input that is valid but probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.constants import ZERO_CELSIUS
from ..base.psychrometry import saturation_pressure
from ..climate.environments import Climate
from ..readers.delphin import m6_doubts
from ..scenario.fields import varying_keys
from ..scenario.model import Scenario
from .absorption import absorption_doubts
from .draught_doubts import air_slips
from .slips import slips

_KELVIN_LIKE = 200.0  # degC
_THICKEST = 50.0  # m, of a wall, or of a detail in its thinnest direction
_LONGEST = 250.0  # m
_SOIL_BLOCK = 10.0  # times a ground floor's width, at most


def doubts(scenario: Scenario, climate: Climate, extent: Floats) -> list[str]:
    """One sentence for each doubt. `extent` is the size of the materials along each axis, in m."""
    notes = [note for signal in climate.all() for note in signal.notes]
    found = [*_temperatures(scenario, climate), *_size(scenario, extent), *_times(scenario, climate)]
    found += slips(scenario, climate)
    found += absorption_doubts(scenario)
    found += air_slips(scenario, climate)
    found += _zone_swings(scenario)
    return list(dict.fromkeys([*found, *_supersaturation(climate), *_materials(scenario), *notes]))


def _temperatures(scenario: Scenario, climate: Climate) -> Iterator[str]:
    highest = {f"environments.{name}": climate.signal(name, "temperature").high for name in climate.signals}
    if not isinstance(scenario.initial.temperature, str):
        highest["initial"] = scenario.initial.temperature
    for table, value in highest.items():
        if value > _KELVIN_LIKE and round(value + ZERO_CELSIUS, 9) % 1:  # whole kelvins were given as such
            key = (
                "zone.thermostat" if table.removeprefix("environments.") in scenario.zones else "temperature"
            )
            yield (
                f"{table}.{key}: {value:g} °C is very hot for a building. "
                f'A bare temperature is in °C; for kelvin, write "{value:g} K".'
            )


def _supersaturation(climate: Climate) -> Iterator[str]:
    times = np.linspace(0, climate.end, 2003)
    for name, signals in climate.signals.items():
        if {"vapour_pressure", "temperature"} <= signals.keys():
            saturation = saturation_pressure(np.maximum(signals["temperature"].at(times), -200))
            if (humidity := float(np.max(signals["vapour_pressure"].at(times) / saturation))) > 1.05:
                yield f"environments.{name}.vapour_pressure reaches {humidity:.0%} of saturation at that temperature."


def _size(scenario: Scenario, extent: Floats) -> Iterator[str]:
    ground = scenario.bridge.ground if scenario.bridge else None
    width = scenario.geometry.metres(ground.width) if ground else 0.0
    is_soil = width <= _LONGEST and extent.max() <= _SOIL_BLOCK * width
    if not is_soil and (extent.min() > _THICKEST or extent.max() > _LONGEST):
        size = " × ".join(f"{length:g}" for length in extent)
        yield (
            f"geometry: the construction measures {size} m, which is very thick or large. "
            'If the lengths are in millimetres, set geometry.unit = "mm".'
        )
    elif extent.max() < 2e-3:
        yield (
            f"geometry: the construction is only {extent.max() * 1e3:g} mm across. "
            f'Check geometry.unit, which is "{scenario.geometry.unit}".'
        )


def _times(scenario: Scenario, climate: Climate) -> Iterator[str]:
    analysis = scenario.analysis
    for name, environment in scenario.environments.items():
        for key in ("temperature", "heat_flux"):
            if (
                analysis.end
                and getattr(environment, f"{key}_amplitude")
                and not isinstance(getattr(environment, key) or 0.0, float)
            ):
                yield f"environments.{name}.{key}_amplitude is left out, because the {key} varies in time already."


def _zone_swings(scenario: Scenario) -> Iterator[str]:
    for name, zone in scenario.zones.items():
        if (
            scenario.analysis.end
            and zone.heat_source_amplitude
            and not isinstance(zone.heat_source, float | None)
        ):
            yield f"environments.{name}.zone.heat_source_amplitude is left out, because the source varies in time already."


def varying_inputs(scenario: Scenario, climate: Climate) -> list[str]:
    """The dotted keys of what varies in time."""
    varying = [
        f"environments.{name}.{key}"
        for name, environment in scenario.environments.items()
        for key in environment.given(*climate.signals[name], "surface_resistance", "weather")
        if not isinstance(getattr(environment, key), float)
        and not (key == "surface_resistance" and environment.resistance_rule)
    ]
    varying += [
        f"environments.{name}.zone.{key}"
        for name, zone in scenario.zones.items()
        for key, value in (
            *((key, getattr(zone, key)) for key in varying_keys(zone)),
            *((f"thermostat.{key}", getattr(zone.thermostat, key, None)) for key in ("heating", "cooling")),
        )
        if not isinstance(value, float | None)
    ]
    return varying + [
        f"materials.{name}.{key}"
        for name, m in scenario.materials.items()
        for key, value in (
            ("moisture_source", m.moisture_source),
            ("ventilation.air_changes", m.ventilation and m.ventilation.air_changes),
        )
        if not isinstance(value, float | None)
    ]


def _materials(scenario: Scenario) -> Iterator[str]:
    unset = any(
        not m.given("initial_relative_humidity", "initial_water_content") for m in scenario.materials.values()
    )
    default = scenario.analysis.traits.default_humidity
    if default is not None and scenario.initial.relative_humidity is None and unset and scenario.analysis.end:
        yield f"initial.relative_humidity is not given, so the materials start at {default:g}."
    for name, material in scenario.materials.items():
        if material.file and not material.library:
            is_moist = scenario.analysis.traits.carries_humidity
            used = dict(material) if is_moist else {"conductivity": material.conductivity}
            yield from (f"materials.{name}: {doubt}" for doubt in m6_doubts(Path(material.file), used))
        if isinstance(material.vapour_permeability, float) and material.vapour_permeability > 1e-8:
            yield (
                f"materials.{name}.vapour_permeability: {material.vapour_permeability:g} kg/(m s Pa) is far above "
                f'that of air, 2e-10. For milligrams and hours, write "{material.vapour_permeability:g} mg/(m*h*Pa)".'
            )
        if material.specific_heat is not None and material.specific_heat < 10 < (material.density or 0):
            yield (
                f"materials.{name}.specific_heat: {material.specific_heat:g} J/(kg K) is far below any "
                f'solid\'s. For kilojoules, write "{material.specific_heat:g} kJ/(kg*K)".'
            )
