"""Warnings about a mesh that is valid but probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..base.parallel import total
from ..fem.parts import pinched, unreached
from ..scenario.checks import used_materials

if TYPE_CHECKING:
    from .problem import Problem

_MOST_PLACES = 4


def inspect(problem: Problem) -> Iterator[str]:
    """Collective."""
    scenario, space = problem.scenario, problem.space
    cells = total(problem.comm, np.bincount(space.domain.cell_material, minlength=len(scenario.materials)))
    for name in used_materials(scenario):
        if not cells[scenario.fills.index(name)] and scenario.geometry.regions:
            yield f'geometry: later regions paint over all of "{name}". List it after them.'
    if (point := pinched(space)) is not None:
        yield (
            f"geometry: parts meet only in a point or an edge, near {problem.place(point)}. In reality no heat "
            "passes there, but on a mesh some does. Overlap them, or leave a gap."
        )
    yield from _dead_ends(problem)
    yield from _unpainted(problem)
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


def _dead_ends(problem: Problem) -> Iterator[str]:
    """Environments that no material joins: a gap, or parts that a script did not fuse."""
    environments = problem.scenario.environments
    nodes = {name: own for name, own in problem.surface_nodes.items() if not environments[name].adiabatic}
    if len(nodes) < 2 or problem.scenario.geometry.layers:
        return
    for name, own in nodes.items():
        others = np.concatenate([theirs for other, theirs in nodes.items() if other != name])
        if (point := unreached(problem.space, others, among=own)) is not None:
            yield (
                f'geometry: the part at {problem.place(point)} touches only "{name}", so no heat passes through it. '
                "Look for a gap beside it; in a Gmsh script, join the parts with BooleanFragments."
            )
            return


def _unpainted(problem: Problem) -> Iterator[str]:
    geometry, spots = problem.scenario.geometry, problem.unpainted.spots
    if not spots:
        return
    is_flat = problem.space.domain.dimension == 2
    scale, unit = (geometry.scale, geometry.unit) if is_flat else (1.0, "m²")
    listed = [f"{spot.size / scale:.4g} {unit} near {geometry.place(spot.place)}" for spot in spots]
    more = f"; and {len(spots) - _MOST_PLACES} more" if len(spots) > _MOST_PLACES else ""
    cure = "Put them in an environment's group" if geometry.file else "Paint an environment against them"
    yield (
        f"geometry: faces that are no cut ends touch no environment, so they are adiabatic: "
        f"{'; '.join(listed[:_MOST_PLACES])}{more}. {cure}; if they are meant so, one with adiabatic = true."
    )
