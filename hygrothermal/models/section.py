"""Recognising a plane element on the mesh, and the two bounds on its resistance."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..assess.section import section_figures
from ..base.arrays import Floats, Ints
from ..base.parallel import largest, total
from ..geometry.blocks import is_boxes
from ..scenario.checks import used_materials
from .grain import turns_heat_aside
from .problem import Problem

_ROUNDING = 1e-9  # relative


def plane_section(problem: Problem, coupling: dict[str, dict[str, float]]) -> dict[str, Any] | None:
    """Collective. The summary's `section`, from the coupling coefficients; None unless it is a plane element.

    That is a box full of materials, with an environment all over each of two opposite faces and no other.
    """
    scenario, domain = problem.scenario, problem.space.domain
    sides = [name for name, environment in scenario.environments.items() if not environment.adiabatic]
    if domain.dimension == 1 or not is_boxes(scenario) or len(sides) != 2 or list(coupling) != sides:
        return None
    axis, of_surfaces = _axis_between(problem, sides), _surface_resistance(problem, sides)
    if axis is None or of_surfaces is None:
        return None
    normal = np.eye(domain.dimension)[axis]
    used = [scenario.materials[name] for name in used_materials(scenario)]
    if any(
        material.ventilation or material.cavity or turns_heat_aside(material, normal) for material in used
    ):
        return None
    grid = _Grid(problem, axis)
    if not grid.is_full:
        return None
    conductivities = np.array(
        [material.conductivity_along(normal) for material in scenario.materials.values()]
    )
    materials = list(scenario.materials.items())
    return section_figures(
        coupling[sides[0]][sides[1]] / grid.area,
        grid.parallel_paths(conductivities, of_surfaces),
        grid.isothermal_planes(conductivities) + of_surfaces,
        [dict(materials[index] for index in np.flatnonzero(shares)) for shares in grid.shares],
    )


def _axis_between(problem: Problem, sides: list[str]) -> int | None:
    """The axis at whose two ends these environments cover the bounding box's faces, and touch nothing else."""
    space, bounds = problem.space, problem.space.domain.bounds
    extent = np.ptp(bounds, axis=0)
    areas = dict(zip(problem.surface_nodes, problem.areas, strict=True))
    covered = []
    for name in sides:
        points = space.points[problem.surface_nodes[name], : len(extent)]
        farthest = largest(problem.comm, [np.abs(points - end).max(axis=0, initial=0.0) for end in bounds])
        is_whole = np.isclose(areas[name], extent.prod() / extent, rtol=_ROUNDING, atol=0)
        covered.append((farthest <= _ROUNDING * extent.max()) & is_whole)
    axes = np.flatnonzero((covered[0] & covered[1][::-1]).any(axis=0))
    return int(axes[0]) if len(axes) else None


def _surface_resistance(problem: Problem, sides: list[str]) -> float | None:
    """Of both together, in m² K/W; None where one exchanges no heat."""
    free = [name for name in sides if not problem.scenario.environments[name].is_held]
    coefficients = [float(problem.climate.signal(name, "heat_transfer_coefficient").at(0.0)) for name in free]
    return sum(1 / coefficient for coefficient in coefficients) if all(coefficients) else None


class _Grid:
    """The cells of a tensor grid, as layers across an axis and as paths along it. Every method is collective."""

    def __init__(self, problem: Problem, axis: int) -> None:
        domain, self._comm = problem.space.domain, problem.comm
        geometry, self._materials = domain.mesh.geometry, domain.cell_material
        places, steps = [], []
        for along in range(domain.dimension):
            x = geometry.x[:, along]
            lines = np.unique(np.concatenate(self._comm.allgather(np.unique(x))))
            places.append(np.searchsorted(lines, x[geometry.dofmaps[0][:, 0]]))
            steps.append(np.diff(lines))
        self.is_full = self._comm.allreduce(len(self._materials)) == np.prod([len(step) for step in steps])
        self._layers, self._thicknesses = places.pop(axis), steps.pop(axis)
        self._paths = np.ravel_multi_index(tuple(places), [len(step) for step in steps])
        self._areas = np.prod(np.meshgrid(*steps, indexing="ij"), axis=0).ravel()
        self.area = float(self._areas.sum())
        count = len(problem.scenario.materials)
        by_material = self._sums(
            self._layers * count + self._materials, self._areas[self._paths], len(self._thicknesses) * count
        )
        self.shares = by_material.reshape(-1, count) / self.area
        """Of each layer's area, for each material."""

    def parallel_paths(self, conductivities: Floats, of_surfaces: float) -> float:
        """The resistance from air to air if no heat flowed sideways, in m² K/W."""
        of_cells = self._thicknesses[self._layers] / conductivities[self._materials]
        of_paths = self._sums(self._paths, of_cells, len(self._areas)) + of_surfaces
        return float(self.area / np.sum(self._areas / of_paths))

    def isothermal_planes(self, conductivities: Floats) -> float:
        """The resistance from face to face if heat flowed sideways freely, in m² K/W."""
        return float(np.sum(self._thicknesses / (self.shares @ conductivities)))

    def _sums(self, groups: Ints, values: Floats, count: int) -> Floats:
        return total(self._comm, np.bincount(groups, values, count))
