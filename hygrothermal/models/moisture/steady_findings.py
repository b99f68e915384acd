"""What a steady run of the EN 15026 model adds to the summary."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...assess.mould import lasting_index
from ...assess.verdict import judge_lasting
from ...base.constants import DAY, YEAR
from ...base.labels import label
from ...base.parallel import total
from ...solvers.system import State
from ..model import by_name, imbalance
from .findings import worst_condensate

if TYPE_CHECKING:
    from .model import MoistureModel

# Flows too small to matter, for each m2 of surface: in W, and in kg/s.
_LEAST_FLOWS = {"energy": 1e-3, "water": 1e-10}


def steady_findings(model: MoistureModel, state: State) -> dict[str, Any]:
    """Collective. The model must have stepped to that state. Condensate counts as what gathers in a year."""
    problem, network, spots = model.problem, model.network, model.watch.spots
    scenario, flows = problem.scenario, total(problem.comm, state.flows)
    balance = {}
    for name, quantity in (("heat", "energy"), ("water", "water")):
        lines = model.flows.into(flows, quantity)
        balance[name] = imbalance(0.0, lines, np.abs(lines), _LEAST_FLOWS[quantity] * problem.areas.sum())
    rates = -model.flows.from_sources(flows, "water")["drainage"] + 0.0
    unit = label("water").unit_in(problem.space.domain.dimension)
    gathers = rates * YEAR > model.floods.zones.trace
    for name, rate, is_gathering in zip(scenario.materials, rates, gathers, strict=True):
        if is_gathering:
            problem.warnings.append(
                f"water gathers in {name} without end, at {rate * DAY:.3g} {unit} a day, so its pores are full. "
                "For a real year, run it in time."
            )
    model.floods.add(YEAR, -model.flows.from_sources(state.flows, "water")["drainage"])
    run_off = YEAR * model.flows.at_surfaces(flows)["run_off"]
    condensate = worst_condensate(model.watch, network, model.floods.zones, run_off)
    temperature, humidity = network.state.temperature[spots.nodes], network.state.humidity[spots.nodes]
    materials = list(scenario.materials.values())
    indices = lasting_index(
        [materials[index].mould_class for index in spots.materials], temperature, humidity
    )
    mould, humidest = (spots.worst(values, 0 * values, spots.is_judged) for values in (indices, humidity))
    peaks = {"peak_relative_humidity": np.maximum(spots.highest(humidity), 0), "condensation_rate": rates}
    return {
        "balance": balance | model.air_balance(state),
        "materials": by_name(scenario.materials, peaks),
        "verdict": judge_lasting(scenario.criteria, mould, condensate, humidest, bool(gathers.any())),
    }
