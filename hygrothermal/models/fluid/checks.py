"""What is refused of a fluid before anything is solved. Each check is collective, and raises InputError."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.errors import InputError
from ...base.parallel import largest, total
from ...geometry.fluid_sizes import require_room_for_fluid
from ...scenario.checks import used_materials
from ..flanking import require_difference
from ..problem import Problem
from .bodies import NO_BODY, Bodies
from .regimes import Regimes

MOST_FLUID_NODES_IN_3D = 16_000
_LEAST_SHARE = 0.01  # of the difference between the environments, that falls across a body
_MOST_VISCOUS_GAS, _DENSEST_GAS = 5e-5, 10.0  # Pa s, kg/m3
_FROM_A_SOURCE = 1.0  # K: the least difference that a source is taken to make


def check_bodies(problem: Problem) -> None:
    if (dimension := problem.space.domain.dimension) == 1:
        name = next(name for name, material in problem.scenario.materials.items() if material.fluid)
        raise InputError(f"materials.{name}.fluid", "cannot flow in 1D. Use air_layer = true or a cavity.")
    bodies = Bodies(problem.scenario, problem.space)
    _check_neighbours(problem, bodies)
    regimes = Regimes(problem, bodies)
    _check_range(problem, regimes)
    problem.warnings.extend(_lost_radiation(problem, regimes))
    if problem.bridge and not problem.scenario.zones:
        require_difference(problem.driving_temperatures(), problem.bridge.inside, problem.bridge.outside)
    require_room_for_fluid(problem.space.index_map.size_global, dimension)
    nodes = int(total(problem.comm, (bodies.of_nodes[: problem.space.size] != NO_BODY).sum()))
    if dimension == 3 and nodes > MOST_FLUID_NODES_IN_3D:
        raise InputError(
            "mesh",
            f"the fluid has {nodes:,} nodes, and in 3D it may have {MOST_FLUID_NODES_IN_3D:,}. Raise mesh.min_size "
            "or lower mesh.refine, take a 2D section, or give the material a cavity in place of the fluid.",
        )


def _lost_radiation(problem: Problem, regimes: Regimes) -> Iterator[str]:
    """Defaults that suit a benchmark's bare box, and would leave much of the heat out of a real detail."""
    scenario = problem.scenario
    if all(scenario.materials[name].fluid for name in used_materials(scenario)):
        return
    touched = {
        name: regimes.bodies.sum_of_nodes(np.isin(np.arange(problem.space.size), nodes).astype(float)) > 0
        for name, nodes in problem.surface_nodes.items()
        if not scenario.environments[name].adiabatic
    }
    for body, (name, fluid) in enumerate(zip(regimes.names, regimes.fluids, strict=True)):
        is_gas = regimes.viscosity[body] < _MOST_VISCOUS_GAS and regimes.density[body] < _DENSEST_GAS
        if is_gas and fluid.radiation is None and not fluid.radiates:
            yield (
                f"materials.{name}.fluid: no radiation crosses this gas, though that is often most of the heat. "
                "Set its radiation to true; or to false, if that is meant."
            )
        ends = [environment for environment, bodies in touched.items() if bodies[body]]
        if ends and fluid.radiates and fluid.wall_emissivity is None:
            yield (
                f'materials.{name}.fluid ends on "{ends[0]}" with no solid between, and that face emits no radiation. '
                "Set its wall_emissivity: 0.9 for most surfaces, or 0 if that is meant."
            )


def _check_neighbours(problem: Problem, bodies: Bodies) -> None:
    """Nothing would keep a fluid apart from another, or from a cavity's air."""
    space, materials = problem.space, problem.scenario.materials
    names, corners = list(materials), space.mesh.ufl_cell().num_vertices
    for index, (name, material) in enumerate(materials.items()):
        if not (material.fluid or material.cavity):
            continue
        nodes = space.cell_nodes[space.domain.cell_material == index, 0 if material.fluid else corners :]
        touches = bodies.sum_of_nodes(bodies.touched(nodes.ravel())[: space.size].astype(float)) > 0
        for other in (names[number] for number in bodies.materials[touches]):
            keys = ("fluid", "conductivity", "density", "specific_heat")
            if any(getattr(material, key) != getattr(materials[other], key) for key in keys):
                raise InputError(
                    f"materials.{other}.fluid",
                    f'touches "{name}", which is {"another fluid" if material.fluid else "a cavity"}, and that is '
                    "not built. Put a solid between them, or fill both with the same fluid.",
                )


def _check_range(problem: Problem, regimes: Regimes) -> None:
    """By what is known without a solve: held surfaces on the body itself, or else the least that is likely."""
    scenario, bodies, air = problem.scenario, regimes.bodies, problem.driving_temperatures()
    ends = np.full((2, bodies.count), -np.inf)
    for name, nodes in problem.surface_nodes.items():
        if scenario.environments[name].is_held and not scenario.environments[name].zone:
            touching = np.setdiff1d(bodies.of_nodes[nodes], NO_BODY)
            ends[:, touching] = np.maximum(ends[:, touching], [[air[name]], [-air[name]]])
    held = np.maximum(largest(problem.comm, ends).sum(axis=0), 0.0)
    warmest, level = max(air.values(), default=0.0), np.zeros(bodies.count, dtype=bool)
    regimes.require_range(regimes.rayleigh(warmest, held), level, "is at least {}")
    least = _LEAST_SHARE * max(warmest - min(air.values(), default=0.0), _FROM_A_SOURCE * problem.has_sources)
    regimes.require_range(
        regimes.rayleigh(warmest, least), level, f"is {{}} with just {least:.2g} K across it"
    )
