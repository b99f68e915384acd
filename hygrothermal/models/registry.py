"""The class behind each value of `analysis.model`."""

from __future__ import annotations

import numpy as np

from ..base.parallel import total
from ..scenario.materials import Material
from .condensation.model import CondensationModel
from .heat.model import HeatModel
from .model import Model
from .moisture.model import MoistureModel
from .problem import Problem

MODELS: dict[str, type[Model]] = {
    "heat": HeatModel,
    "condensation": CondensationModel,
    "en15026": MoistureModel,
}


def model_class(problem: Problem) -> type[Model]:
    """The model that the scenario chooses. Its class can be asked before any form is compiled."""
    scenario = problem.scenario
    has_exchange = problem.cavities or any(e.radiation for e in scenario.environments.values())
    if scenario.has_fluid and (filling := _filling(problem)):
        fluids = [material.fluid for material in filling if material.fluid]
        has_solid = len(fluids) < len(filling)
        if has_exchange or any(f.radiates and (has_solid or f.wall_emissivity) for f in fluids):
            from .fluid.radiating import RadiatingFluidModel

            return RadiatingFluidModel
        from .fluid.model import FluidModel

        return FluidModel
    if has_exchange:
        from .heat.with_cavities import CavityHeatModel  # late, as it needs SciPy

        return CavityHeatModel
    return MODELS[scenario.analysis.model]


def _filling(problem: Problem) -> list[Material]:
    """Collective. The materials that fill any cell, if a fluid is among them."""
    materials = list(problem.scenario.materials.values())
    counts = total(problem.comm, np.bincount(problem.space.domain.cell_material, minlength=len(materials)))
    filling = [material for material, count in zip(materials, counts, strict=True) if count]
    return filling if any(material.fluid for material in filling) else []


def with_zones(model: Model) -> Model:
    """The model together with the air of its problem's zones, if there are any."""
    if not model.problem.scenario.zones:
        return model
    from .zones.model import ZonedModel  # late, as few runs have zones

    return ZonedModel(model)
