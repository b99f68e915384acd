"""Coupling coefficients where cavities make the heat flow a little nonlinear, so that no unit field gives them."""

from __future__ import annotations

from dataclasses import replace

from ..base.arrays import Floats
from ..base.parallel import total
from ..climate.signals import constant
from ..models.flanking import require_difference
from ..models.heat.model import HeatModel
from ..solvers.system import State

type Coupling = dict[str, dict[str, float]]


def between_two(model: HeatModel, state: State) -> Coupling:
    """Collective. The heat flow over the difference; nothing unless just two environments drive it."""
    air = model.problem.driving_temperatures()
    if (
        len(air) != 2
        or len(set(air.values())) != 2
        or not model.has_linear_surfaces
        or model.problem.has_sources
    ):
        return {}
    first, second = air
    value = _flows(model, state)[first] / (air[first] - air[second])
    return {first: {second: value}, second: {first: value}}


def between_sides(model: HeatModel, state: State, inside: list[str], outside: list[str]) -> Coupling:
    """Collective. From the rooms as one, under the first's name, to each outside. Raises NoConvergence.

    The rooms are all at the warmest one's temperature, the rest at the coldest outside's, and there is no source.
    """
    air = model.problem.driving_temperatures()
    require_difference(air, inside, outside)
    warm, cold = max(air[name] for name in inside), min(air[name] for name in outside)
    flows = _flows(
        model, passive_state(model, state, {name: warm if name in inside else cold for name in air})
    )
    idle = {name: dict.fromkeys(outside, 0.0) for name in inside}
    return idle | {inside[0]: {name: flows[name] / (cold - warm) for name in outside}}


def passive_state(model: HeatModel, state: State, air: dict[str, float]) -> State:
    """Collective. Under these temperatures, with no source; `state` itself if it is that. Raises NoConvergence."""
    if air == model.problem.driving_temperatures() and not model.problem.has_sources:
        return state
    signals = {
        name: {key: signal for key, signal in own.items() if key != "heat_flux"}
        | ({"temperature": constant(air[name])} if name in air else {})
        for name, own in model.climate.signals.items()
    }
    with model.passive_under(replace(model.climate, signals=signals)):
        return model.steady_solver().steady(state.values)


def _flows(model: HeatModel, state: State) -> dict[str, float]:
    flows: Floats = total(model.comm, state.flows)
    return dict(zip(model.problem.scenario.environments, flows.tolist(), strict=False))
