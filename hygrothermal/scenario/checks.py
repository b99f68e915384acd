"""Rules that span several tables of a scenario, and need neither files nor a mesh."""

from __future__ import annotations

from ..base.errors import InputError, suggest
from .cavity_checks import check_cavities
from .draughts import check_draughts
from .fluid_checks import check_fluids
from .model import Scenario
from .shape_checks import check_shapes
from .shapes import Geometry
from .zone_checks import check_zones


def check_names_and_shapes(scenario: Scenario) -> None:
    """Raise InputError at the first rule that is broken."""
    _check_names(scenario)
    check_shapes(scenario)
    check_fluids(scenario, used_materials(scenario))
    if scenario.analysis.type != "steady":
        require_of_materials(scenario, ("density", "specific_heat"), f"a {scenario.analysis.type} run")
    if scenario.analysis.method == "sor":
        _check_sor(scenario)
    check_cavities(scenario, used_materials(scenario))
    check_zones(scenario)
    check_draughts(scenario)
    _check_needs_of_model(scenario)
    _check_supplies(scenario)


def used_materials(scenario: Scenario) -> list[str]:
    """The materials that the geometry names; all of them, where a file decides."""
    used = set(_fills_by_key(scenario.geometry).values())
    return [name for name in scenario.materials if scenario.geometry.file or name in used]


def undrawn_supplies(scenario: Scenario) -> set[str]:
    """The environments with a given climate that supply a zone, and that no region, layer or material names."""
    drawn = {
        *_fills_by_key(scenario.geometry).values(),
        *(trace.fill for trace in scenario.geometry.surfaces),
    }
    supplies = {zone.supply for zone in scenario.zones.values() if zone.supply is not None}
    drawn |= {
        getattr(material, key).environment
        for material in scenario.materials.values()
        for key in material.given("ventilation", "rain_leak", "infiltration")
    }
    return supplies - drawn - scenario.zones.keys()


def _fills_by_key(geometry: Geometry) -> dict[str, str]:
    """The names that the regions and layers use."""
    uses = {f"layers[{index}].fill": layer.fill for index, layer in enumerate(geometry.layers or [])}
    for index, region in enumerate(geometry.regions or []):
        if region.fill:
            uses[f"regions[{index}].fill"] = region.fill
        for number, layer in enumerate(region.stack.layers if region.stack else []):
            uses[f"regions[{index}].stack.layers[{number}].fill"] = layer.fill
    return uses


def require_of_materials(scenario: Scenario, keys: tuple[str, ...], purpose: str) -> None:
    for name in used_materials(scenario):
        for key in keys:
            material = scenario.materials[name]
            if getattr(material, key) is None and not (key == "sorption" and material.is_air):
                raise InputError(f"materials.{name}.{key}", f"is missing, and {purpose} needs it. Add it.")


def _check_needs_of_model(scenario: Scenario) -> None:
    traits, model = scenario.analysis.traits, f"the {scenario.analysis.model} model"
    materials = {name: scenario.materials[name] for name in used_materials(scenario)}
    if traits.needs_vapour_law:
        for name, material in materials.items():
            if not material.has_moisture_properties:
                raise InputError(
                    f"materials.{name}.vapour_resistance_factor",
                    "is missing. Add it, a vapour_permeability or an sd.",
                )
    require_of_materials(scenario, traits.material_keys, model)
    if traits.needs_constant_permeability:
        for name, material in materials.items():
            if not isinstance(material.vapour_permeability, float) or material.vapour_permeability == 0:
                raise InputError(
                    f"materials.{name}.vapour_permeability", f"must be one positive number in {model}."
                )
    if traits.carries_humidity and scenario.order != 1:
        raise InputError(
            "mesh.order",
            f"{model} needs linear elements, which do not overshoot at a wet front. "
            "Set it to 1, and use mesh.refine for more accuracy.",
        )


def _check_supplies(scenario: Scenario) -> None:
    """Each source in a material must name an environment that has what it draws on."""
    traits, model = scenario.analysis.traits, f"the {scenario.analysis.model} model"
    for name, material in scenario.materials.items():
        if (unbuilt := material.given(*traits.lacks)) and name in used_materials(scenario):
            raise InputError(
                f"materials.{name}.{unbuilt[0]}",
                f'is not built for {model}. Remove it, or set analysis.model = "en15026".',
            )
        for key in material.given("ventilation", "rain_leak", "infiltration"):
            source, table = getattr(material, key).environment, f"materials.{name}.{key}.environment"
            if source not in scenario.environments:
                raise InputError(
                    table, f'"{source}" is no environment. {suggest(source, scenario.environments)}'
                )
            environment = scenario.environments[source]
            needs = {
                "rain. Add driving_rain or rain to it": key == "rain_leak" and not environment.has_rain,
                "temperature. Add one": key != "rain_leak" and not environment.has_temperature,
                "humidity, so its air would be bone dry. Add a relative_humidity to it": (
                    key != "rain_leak" and traits.carries_humidity and not environment.has_humidity
                ),
            }
            if lacking := [what for what, is_lacking in needs.items() if is_lacking]:
                raise InputError(table, f'"{source}" has no {lacking[0]}.')


def _check_sor(scenario: Scenario) -> None:
    geometry, mesh = scenario.geometry, scenario.mesh
    faults = {
        "analysis.type": (scenario.analysis.type != "steady", f"a {scenario.analysis.type} run"),
        "geometry.file": (geometry.file, "a mesh or script file; paint the shape with regions"),
        "geometry": (not geometry.regions or geometry.regions[0].dimension != 2, "a geometry that is not 2D"),
        **{
            f"geometry.regions[{index}].around": (region.around, "an environment round a point; paint it")
            for index, region in enumerate(geometry.regions or [])
        },
        "geometry.surfaces": (geometry.surfaces, "surfaces along lines; paint them as regions"),
        "mesh.order": (mesh.order == 2, "quadratic elements"),
        "mesh": (mesh.given("min_size", "growth"), "a graded mesh, as min_size and growth ask"),
        "solver": (
            scenario.solver.linear != "auto" or scenario.solver.petsc_options,
            "another linear solver",
        ),
        **{
            f"environments.{name}.emissivity": (e.emissivity, "radiation")
            for name, e in scenario.environments.items()
        },
        **{
            f"materials.{name}.{key}": (getattr(material, key), what)
            for name, material in scenario.materials.items()
            for key, what in (("grain", "a grain"), ("ventilation", "a ventilated cavity"))
        },
    }
    for key, (present, what) in faults.items():
        if present:
            raise InputError(
                key, f"SOR cannot represent {what}. Leave out analysis.method to use finite elements."
            )
    if mesh.size is None:
        raise InputError("mesh.size", "is missing, and it is the step of SOR's grid. Add it.")


def _check_names(scenario: Scenario) -> None:
    for name in scenario.environments:
        if name in scenario.materials:
            raise InputError(f"environments.{name}", "is also the name of a material. Rename one of them.")
    geometry = scenario.geometry
    uses = _fills_by_key(geometry)
    uses |= {f"surfaces[{index}].fill": trace.fill for index, trace in enumerate(geometry.surfaces)}
    uses |= {f"groups.{group}": name for group, name in geometry.groups.items()}
    for key, name in uses.items():
        if name not in scenario.fills:
            raise InputError(
                f"geometry.{key}",
                f'"{name}" is neither a material nor an environment. {suggest(name, scenario.fills)}',
            )
    if geometry.chambers and geometry.chambers not in scenario.materials:
        raise InputError(
            "geometry.chambers",
            f'"{geometry.chambers}" is no material. {suggest(geometry.chambers, scenario.materials)}',
        )
    for name in scenario.criteria.mould_ignores:
        if name not in scenario.materials:
            raise InputError(
                "criteria.mould_ignores", f'"{name}" is no material. {suggest(name, scenario.materials)}'
            )
    if not used_materials(scenario):
        raise InputError("geometry", "nothing is filled with a material. Fill a region or a layer with one.")
