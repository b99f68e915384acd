"""Warnings about a mesh and its surfaces that are valid, but probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..assess.zone_doubts import zone_slips
from ..base.constants import YEAR
from ..base.parallel import total
from ..fem.parts import pinched, unreached
from ..scenario.checks import used_materials
from ..scenario.shapes import Geometry

if TYPE_CHECKING:
    from .problem import Problem

_MOST_PLACES = 4
_HEATED = 5.0  # K between two climates


class Finding(NamedTuple):
    warning: str
    flaw: str = ""
    """In a few words, if it leaves a pass in doubt."""


def inspect(problem: Problem) -> Iterator[Finding]:
    """Collective."""
    for warnings, flaw in (
        (_oddities(problem), ""),
        (_odd_zones(problem), ""),
        (problem.space.domain.slits, "the drawing has a narrow gap"),
        (_dead_ends(problem), "a part passes no heat"),
        (_unpainted(problem), "some faces touch no environment"),
        (_odd_cavities(problem), "a cavity does not fit its kind"),
        (_dry_rooms(problem), "a room has no humidity"),
        (_no_room(problem), "no environment is taken as a room"),
    ):
        yield from (Finding(warning, flaw) for warning in warnings)
    for name, weather in problem.climate.weather.items():
        is_judged = problem.roles[name] == "outdoors" and problem.scenario.analysis.traits.carries_humidity
        if is_judged and weather.period < 0.95 * YEAR:  # its repeating has a warning of its own
            yield Finding("", f"{weather.path.name} holds only a part of the year")


def _oddities(problem: Problem) -> Iterator[str]:
    scenario, geometry, space = problem.scenario, problem.scenario.geometry, problem.space
    cells = total(problem.comm, np.bincount(space.domain.cell_material, minlength=len(scenario.materials)))
    for name in used_materials(scenario):
        if not cells[scenario.fills.index(name)] and not geometry.file and geometry.regions:
            yield f'geometry: later regions paint over all of "{name}". List it after them.'
    if (point := pinched(space)) is not None:
        yield (
            f"geometry: parts meet only in a point or an edge, near {problem.place(point)}. In reality no heat "
            "passes there, but on a mesh some does. Overlap them, or leave a gap."
        )
    held = [name for name, environment in scenario.environments.items() if environment.is_held]
    for index, first in enumerate(held):
        for second in held[:index]:
            shared = np.intersect1d(problem.surface_nodes[first], problem.surface_nodes[second])
            differ = scenario.environments[first].temperature != scenario.environments[second].temperature
            if differ and total(problem.comm, len(shared)):
                yield (
                    f'the held surfaces "{second}" and "{first}" touch at different temperatures, so the heat flow '
                    "between them grows without bound as the mesh is refined. Give one a surface_resistance."
                )


def _odd_zones(problem: Problem) -> Iterator[str]:
    if problem.scenario.zones:
        areas = dict(zip(problem.surface_nodes, problem.areas.tolist(), strict=True))
        yield from zone_slips(problem.scenario, problem.climate, problem.space.domain.dimension, areas)


def _dead_ends(problem: Problem) -> Iterator[str]:
    """Environments that no material joins: a gap, or parts that a script did not fuse."""
    environments = problem.scenario.environments
    nodes = {
        name: own
        for name, own in problem.surface_nodes.items()
        if not environments[name].adiabatic and name not in problem.unseen
    }
    if len(nodes) < 2 or problem.scenario.geometry.layers:
        return
    for name, own in nodes.items():
        others = np.concatenate([theirs for other, theirs in nodes.items() if other != name])
        if (point := unreached(problem.space, others, among=own)) is not None:
            yield (
                f'geometry: the part at {problem.place(point)} touches only "{name}", so no heat passes through it. '
                f"Look for a gap beside it{_how_to_join(problem.scenario.geometry)}."
            )
            return


def _how_to_join(geometry: Geometry) -> str:
    if geometry.file and not geometry.is_cad:
        return "; in a Gmsh script, join the parts with BooleanFragments"
    sides = [f"regions[{n}].stack.side" for n, region in enumerate(geometry.regions or []) if region.stack]
    if not sides:
        return ""
    named = sides[0] if len(sides) == 1 else "each stack's side"
    return f", and check {named}: the layers may lie on the wrong side of their line"


def _unpainted(problem: Problem) -> Iterator[str]:
    geometry, spots = problem.scenario.geometry, problem.unpainted.spots
    if not spots:
        return
    is_flat = problem.space.domain.dimension == 2
    scale, unit = (geometry.scale, geometry.unit) if is_flat else (1.0, "m²")
    listed = [f"{spot.size / scale:.4g} {unit} near {geometry.place(spot.place)}" for spot in spots]
    more = f"; and {len(spots) - _MOST_PLACES} more" if len(spots) > _MOST_PLACES else ""
    is_meshed = geometry.file and not geometry.is_cad
    cure = "Put them in an environment's group" if is_meshed else "Paint an environment against them"
    if geometry.is_drawing:
        cure = f"If they line chambers, set geometry.chambers to a cavity. {cure}"
    yield (
        f"geometry: faces that are no cut ends touch no environment, so they are adiabatic: "
        f"{'; '.join(listed[:_MOST_PLACES])}{more}. {cure}; if they are meant so, one with adiabatic = true."
    )


def _odd_cavities(problem: Problem) -> Iterator[str]:
    if problem.cavities:
        from .cavities.gas_gaps import stubby_gaps
        from .cavities.openings import wide_openings

        yield from wide_openings(problem.scenario, problem.cavities)
        yield from stubby_gaps(problem.scenario, problem.cavities)


def _dry_rooms(problem: Problem) -> Iterator[str]:
    if not problem.scenario.analysis.traits.carries_humidity:
        return
    for name, environment in problem.scenario.environments.items():
        if problem.roles[name] == "room" and not environment.has_humidity:
            yield (
                f"environments.{name}: this room has no humidity, so its surface is vapour-tight and no moisture comes "
                'from it. Add a relative_humidity or an indoor_climate; if it is meant, set role = "other".'
            )


def _no_room(problem: Problem) -> Iterator[str]:
    scenario = problem.scenario
    outdoors = [name for name, role in problem.roles.items() if role == "outdoors"]
    if not scenario.analysis.traits.carries_humidity or "room" in problem.roles.values() or len(outdoors) < 2:
        return
    times = np.linspace(0, problem.climate.end, 1009)
    means = {name: np.mean(problem.climate.signal(name, "temperature").at(times)) for name in outdoors}
    warmest = max(means, key=means.__getitem__)
    if means[warmest] - min(means.values()) > _HEATED and not scenario.environments[warmest].role:
        yield (
            f"environments.{warmest} is taken as outdoors, though it is the warm side, so mould on its faces is not "
            'judged. Set its role to "room" or "outdoors".'
        )
