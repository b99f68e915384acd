"""The tensor by which a material's grain stretches its transport, cell by cell."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Field, Floats
from ..scenario.checks import used_materials
from ..scenario.materials import Material

if TYPE_CHECKING:
    from .problem import Problem

_ROUNDING = 1e-9


def stretch(problem: Problem, factor: str) -> Floats | None:
    """I + (f - 1) d d^T in each cell, of shape (cells, dimension, dimension).

    `factor` is the key of the grain that gives f: "conductivity", "vapour" or "liquid".
    None, on every rank alike, where no material in use has such a grain.
    """
    scenario, domain = problem.scenario, problem.space.domain
    tensors = {name: _tensor(m, factor, domain.dimension) for name, m in scenario.materials.items()}
    if all(np.array_equal(tensors[name], np.eye(domain.dimension)) for name in used_materials(scenario)):
        return None
    return np.array(list(tensors.values()))[domain.cell_material]


def directions(problem: Problem) -> Floats | None:
    """A row for each material: the unit vector along its grain, or zeros. None where no material has one."""
    dimension, materials = problem.space.domain.dimension, problem.scenario.materials.values()
    rows = np.array([m.grain.unit_vector(dimension) if m.grain else np.zeros(dimension) for m in materials])
    return rows if rows.any() else None


def stretched(flux: Field, tensors: Floats | None) -> Field:
    """A flux on the display grid's cells, from what it would be with no grain. `tensors` are from `stretch`."""
    if tensors is None or not len(tensors):
        return flux
    cells, dimension, _ = tensors.shape
    values = flux.values.reshape(cells, -1, 3).copy()
    values[:, :, :dimension] = np.einsum("cij,cpj->cpi", tensors, values[:, :, :dimension])
    return Field(values.reshape(-1, 3), on_cells=True)


def turns_heat_aside(material: Material, normal: Floats) -> bool:
    """Whether its grain is so oblique to a layer with this unit normal that heat also flows along the layer."""
    flux = _tensor(material, "conductivity", len(normal)) @ normal
    return bool(np.linalg.norm(flux - (flux @ normal) * normal) > _ROUNDING)


def _tensor(material: Material, factor: str, dimension: int) -> Floats:
    if material.grain is None:
        return np.eye(dimension)
    along = material.grain.unit_vector(dimension)
    return np.eye(dimension) + (getattr(material.grain, factor) - 1) * np.outer(along, along)
