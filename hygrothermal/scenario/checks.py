"""Rules that span several tables of a scenario, and need neither files nor a mesh."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError, suggest
from .cavity_checks import check_cavities
from .fields import KeyProblem
from .model import Scenario
from .painting import faces_of, written_out
from .shapes import Geometry, Layer, Region, Stack
from .stacks import Course


def check_names_and_shapes(scenario: Scenario) -> None:
    """Raise InputError at the first rule that is broken."""
    _check_names(scenario)
    geometry = scenario.geometry
    for index, region in enumerate(geometry.regions or []):
        _check_region(geometry, region, f"geometry.regions[{index}]")
    _check_aids(scenario)
    _check_traces(scenario)
    if geometry.layers:
        _check_layers(scenario, geometry.layers, "geometry")
    if scenario.analysis.type != "steady":
        require_of_materials(scenario, ("density", "specific_heat"), f"a {scenario.analysis.type} run")
    if scenario.analysis.method == "sor":
        _check_sor(scenario)
    check_cavities(scenario, used_materials(scenario))
    _check_needs_of_model(scenario)
    _check_supplies(scenario)


def used_materials(scenario: Scenario) -> list[str]:
    """The materials that the geometry names; all of them, where a file decides."""
    used = set(_fills_by_key(scenario.geometry).values())
    return [name for name in scenario.materials if scenario.geometry.file or name in used]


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
    for name in scenario.criteria.mould_ignores:
        if name not in scenario.materials:
            raise InputError(
                "criteria.mould_ignores", f'"{name}" is no material. {suggest(name, scenario.materials)}'
            )
    if not used_materials(scenario):
        raise InputError("geometry", "nothing is filled with a material. Fill a region or a layer with one.")


def _check_region(geometry: Geometry, region: Region, key: str) -> None:
    assert geometry.regions
    first = geometry.regions[0].dimension
    if region.dimension != first:
        raise InputError(
            key,
            f"is {region.dimension}D, but the first region is {first}D. "
            "Give all the same dimension; in 3D a polygon, a circle or a stack needs `extrude`.",
        )
    if region.box and np.any(geometry.point(region.box[0]) == geometry.point(region.box[1])):
        raise InputError(
            f"{key}.box", "has no thickness. Give two opposite corners, as [[x0, y0], [x1, y1]]."
        )
    if region.extrude and np.ptp(geometry.point(region.extrude.range)) == 0:
        raise InputError(f"{key}.extrude.range", "has no length. Give two different values.")
    if region.polygon and not is_simple(outline(geometry, region)):
        raise InputError(f"{key}.polygon", "crosses itself or has no area. List its corners in order.")


def _check_aids(scenario: Scenario) -> None:
    geometry = scenario.geometry
    try:
        written_out(geometry, scenario.materials)
    except KeyProblem as problem:
        raise InputError(problem.key, str(problem)) from None
    for index, region in enumerate(geometry.regions or []):
        key = f"geometry.regions[{index}]"
        if region.around and region.fill in scenario.materials:
            raise InputError(
                f"{key}.fill",
                f'"{region.fill}" is a material, and only an environment fills the space round a point. '
                "Paint it as a shape, before the parts that bound it.",
            )
        if region.repeat and region.repeat.count > 1 and not geometry.point(region.repeat.step).any():
            raise InputError(f"{key}.repeat.step", "has no length. Give the way from one copy to the next.")
        if region.stack:
            _check_stack(scenario, region.stack, f"{key}.stack")


def _check_stack(scenario: Scenario, stack: Stack, key: str) -> None:
    _check_layers(scenario, stack.layers, key)
    course, faces = Course(scenario.geometry, stack), faces_of(scenario.geometry, scenario.materials, stack)
    near, far = course.face(faces[0]), course.face(faces[-1])
    rings = [near[:-1], far[:-1]] if course.is_closed else [np.vstack([near, far[::-1]])]
    if not all(is_simple(ring) for ring in rings):
        raise InputError(
            f"{key}.line", "crosses itself, or its layers do. List its points in order, and check the side."
        )


def _check_traces(scenario: Scenario) -> None:
    geometry = scenario.geometry
    for index, trace in enumerate(geometry.surfaces):
        key = f"geometry.surfaces[{index}]"
        if geometry.layers or (geometry.regions and geometry.regions[0].dimension != 2):
            raise InputError(
                key, "lines mark surfaces in 2D only. Paint the environment beside the materials."
            )
        if trace.fill in scenario.materials:
            raise InputError(f"{key}.fill", f'"{trace.fill}" is a material. Name an environment.')
        if not np.ptp([geometry.point(corner) for corner in trace.along], axis=0).any():
            raise InputError(f"{key}.along", "has no length. Give two different points.")


def outline(geometry: Geometry, region: Region) -> Floats:
    """A polygon's corners in metres, without repeats such as a closing point."""
    corners = np.array([geometry.point(corner) for corner in region.polygon or []])
    return corners[np.any(corners != np.roll(corners, 1, axis=0), axis=1)]


def is_simple(corners: Floats) -> bool:
    """Whether a polygon has an area, and does not cross itself."""
    if len(corners) < 3:
        return False
    starts = (corners - corners[0]) @ np.array([1, 1j])
    ends = np.roll(starts, -1)
    tiny = 1e-12 * np.abs(starts).max() ** 2
    for start, end in zip(starts, ends, strict=True):
        across = ((starts - start) * np.conj(end - start)).imag * ((ends - start) * np.conj(end - start)).imag
        along = ((start - starts) * np.conj(ends - starts)).imag * (
            (end - starts) * np.conj(ends - starts)
        ).imag
        if np.any((across < -(tiny**2)) & (along < -(tiny**2))):
            return False
    return bool(abs(np.sum((np.conj(starts) * ends).imag)) > tiny)


def _check_layers(scenario: Scenario, layers: list[Layer], key: str) -> None:
    for index, layer in enumerate(layers):
        at_an_end = index in (0, len(layers) - 1) and layer.fill in scenario.environments
        is_membrane = layer.fill in scenario.materials and scenario.materials[layer.fill].sd
        if layer.thickness is None and not (at_an_end or is_membrane):
            raise InputError(
                f"{key}.layers[{index}].thickness",
                "is missing. Add it: only a membrane, or an environment at either end, goes without.",
            )
