"""Warnings for keys that are given, but that the run makes no use of."""

from __future__ import annotations

from collections.abc import Iterator

from ..climate.environments import reads_humidity, uses_weather_start
from ..scenario.checks import used_materials
from ..scenario.fields import Section
from ..scenario.model import Scenario
from ..scenario.shapes import DRAWINGS, SOLIDS
from ..scenario.zone_checks import vapour_sources
from .draught_doubts import idle_air_keys

_MOST_LISTED = 6
_HUMID_AIR = ("relative_humidity", "vapour_pressure", "humidity_over")
_WET_SURFACE = ("vapour_transfer_coefficient", "sd", "rain", "driving_rain")
_SORBING = (
    "sorption", "porosity", "vapour_resistance_factor", "sd", "liquid_conductivity", "liquid_diffusivity",
    "suction_diffusivity", "water_absorption", "initial_relative_humidity", "initial_water_content",
)  # fmt: skip
_WETTING = ("rain_leak", "infiltration", "moisture_source")
_OF_DAMAGE = ["wood_moisture", "wood_decay", "frost", "corrosion"]
_PAPERS_MODEL = ("conserve_vapour", "air_speed", "contact_area", "vapour_capacity")


def unused_inputs(scenario: Scenario) -> list[str]:
    """One sentence for each cause."""
    warnings = []
    if keys := _moisture_keys(scenario):
        warnings.append(
            f"moisture was not computed, so {_are_unused(keys)}: the heat model says nothing of condensate or mould "
            'within the construction. For that, use "hygrothermal glaser" on layers, or set analysis.model = "en15026".'
        )
    for keys, cause in _idle_keys(scenario):
        if keys:
            warnings.append(f"{_are_unused(keys)}, because {cause}.")
    return warnings


def ignores_moisture(scenario: Scenario) -> bool:
    """Whether moisture data are given to a model that has no moisture."""
    return bool(_moisture_keys(scenario))


def _moisture_keys(scenario: Scenario) -> list[str]:
    if scenario.analysis.traits.carries_humidity:
        return []
    sources = vapour_sources(scenario)
    sources += scenario.rooms_with_air if scenario.comfort else []
    supplied = [f"environments.{name}.{key}" for name in sources for key in _HUMID_AIR]
    return [
        *(key for key in _of_environments(scenario, *_HUMID_AIR, *_WET_SURFACE) if key not in supplied),
        *_of_materials(scenario, *_SORBING, "vapour_permeability", "liquid_transfer"),
        *(
            f"materials.{n}.{key}"
            for n in used_materials(scenario)
            for key in scenario.materials[n].given(*_WETTING)
        ),
        *([] if reads_humidity(scenario) else _set("initial", scenario.initial, "relative_humidity")),
    ]


def _idle_keys(scenario: Scenario) -> Iterator[tuple[list[str], str]]:
    analysis, traits = scenario.analysis, scenario.analysis.traits
    if traits.carries_humidity:
        lacking = f"the {analysis.model} model has no such term"
        if traits.takes_rain:
            yield _of_materials(scenario, "liquid_transfer"), lacking
        else:
            yield _of_environments(scenario, *_WET_SURFACE) + _of_materials(scenario, *_SORBING), lacking
    if traits.takes_rain:
        yield _set("analysis", analysis, *_PAPERS_MODEL), "only the condensation model has such a term"
    if analysis.type != "transient":
        keys = _set("analysis", analysis, "duration", "output_interval", "time_step")
        keys += _set("initial", scenario.initial, "temperature") * (analysis.type == "steady")
        keys += _of_zones(scenario, "initial_relative_humidity")
        yield keys, f'the run is {analysis.type}. To follow it in time, set analysis.type = "transient"'
    if analysis.type == "steady":
        swings = _of_environments(scenario, "temperature_amplitude", "heat_flux_amplitude")
        swings += _of_zones(scenario, "heat_source_amplitude")
        yield swings, 'the run is steady. For the swing, set analysis.type = "periodic"'
    if analysis.method != "sor":
        yield _set("analysis", analysis, "relaxation"), 'analysis.method is not "sor"'
    if not uses_weather_start(scenario):
        yield (
            _set("analysis", analysis, "weather_start"),
            "no environment has a weather file or monthly values",
        )
    yield from _idle_in_environments(scenario)
    yield from idle_air_keys(scenario)
    if scenario.geometry.file and scenario.geometry.file.suffix.lower() not in (".geo", *DRAWINGS, *SOLIDS):
        keys = _set("mesh", scenario.mesh, "size", "min_size", "growth")
        yield keys, "the file is meshed already. For finer cells, set mesh.refine"
    used = used_materials(scenario)
    yield (
        [f"materials.{name}" for name in scenario.materials if name not in used],
        "no part is filled with it",
    )
    yield from _idle_without_cavities(scenario)
    not_judged = [] if traits.carries_humidity else ["mould", "mould_ignores", "drying", "condensate"]
    not_judged += [] if traits.takes_rain and analysis.end else _OF_DAMAGE
    not_judged += [] if analysis.is_steady_heat else ["f_rsi", "inside_resistance"]
    limits = [key for key in not_judged if getattr(scenario.criteria, key) is not False]
    yield _set("criteria", scenario.criteria, *limits), "this kind of run does not judge that"


def _idle_without_cavities(scenario: Scenario) -> Iterator[tuple[list[str], str]]:
    cavities = [scenario.materials[name].cavity for name in used_materials(scenario)]
    if not any(isinstance(cavity, str) for cavity in cavities):
        yield _set("analysis", scenario.analysis, "cavities"), "no material is a cavity of air or a vacuum"
    if not scenario.has_enclosures:
        yield (
            _of_materials(scenario, "emissivity"),
            "there is no cavity, and no fluid or environment has radiation = true",
        )


def _idle_in_environments(scenario: Scenario) -> Iterator[tuple[list[str], str]]:
    for name, environment in scenario.environments.items():
        table = f"environments.{name}"
        zone = environment.zone
        if zone and zone.air_changes is None and not environment.pressure_keys:
            is_drawn_on = any(other.supply == name for other in scenario.zones.values())
            yield _set(f"{table}.zone", zone, "supply") * (not is_drawn_on), "the zone has no air_changes"
        if not (
            environment.temperature_amplitude
            or environment.heat_flux_amplitude
            or zone
            and zone.heat_source_amplitude
        ):
            yield _set(table, environment, "lag"), "it has no amplitude"
        if not environment.weather:
            keys = _set(table, environment, "azimuth", "site", "ground_reflectance")
            has_air_layer = any(material.follows_thickness for material in scenario.materials.values())
            is_read = has_air_layer or (
                scenario.geometry.layers
                and any(e.resistance_rule == "iso6946" for e in scenario.environments.values())
            )
            keys += [] if is_read else _set(table, environment, "tilt")
            yield keys, "sun, sky and driving rain need a weather file"
        elif not environment.solar_absorptance:
            keys = _set(table, environment, "site", "ground_reflectance")
            faces_wind = environment.wind and environment.wind.coefficient is None
            keys += [] if environment.driving_rain or faces_wind else _set(table, environment, "azimuth")
            yield keys, "the surface takes up no sun. Add a solar_absorptance"
        if not environment.has_humidity:
            yield (
                _set(table, environment, "humidity_over") * scenario.analysis.traits.carries_humidity,
                ("it has no humidity"),
            )


def _set(table: str, section: Section, *keys: str) -> list[str]:
    """Those of the keys that differ from their defaults."""
    fields = type(section).model_fields
    return [f"{table}.{key}" for key in keys if getattr(section, key) != fields[key].default]


def _of_environments(scenario: Scenario, *keys: str) -> list[str]:
    return [
        key for name, e in scenario.environments.items() for key in _set(f"environments.{name}", e, *keys)
    ]


def _of_zones(scenario: Scenario, *keys: str) -> list[str]:
    return [
        key for name, zone in scenario.zones.items() for key in _set(f"environments.{name}.zone", zone, *keys)
    ]


def _of_materials(scenario: Scenario, *keys: str) -> list[str]:
    """What a library or a file brings along was not asked for."""
    own = {name: scenario.materials[name] for name in used_materials(scenario)}
    own = {name: material for name, material in own.items() if not material.given("library", "file")}
    return [
        key
        for name, material in own.items()
        for key in _set(f"materials.{name}", material, *keys)
        if not (material.sd and key.endswith(".sorption"))
        and not (
            (material.air_layer or material.cavity)
            and key.endswith((".sorption", ".vapour_resistance_factor"))
        )
    ]


def _are_unused(keys: list[str]) -> str:
    more = f" and {len(keys) - _MOST_LISTED} more" if len(keys) > _MOST_LISTED else ""
    return f"{', '.join(keys[:_MOST_LISTED])}{more} {'is' if len(keys) == 1 else 'are'} not used"
