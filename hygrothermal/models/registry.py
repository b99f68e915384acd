"""The class behind each value of `analysis.model`."""

from __future__ import annotations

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
    if problem.cavities or any(environment.radiation for environment in scenario.environments.values()):
        from .heat.with_cavities import CavityHeatModel  # late, as it needs SciPy

        return CavityHeatModel
    return MODELS[scenario.analysis.model]


def with_zones(model: Model) -> Model:
    """The model together with the air of its problem's zones, if there are any."""
    if not model.problem.scenario.zones:
        return model
    from .zones.model import ZonedModel  # late, as few runs have zones

    return ZonedModel(model)
