"""From a prepared problem to numbers, with no file written."""

from __future__ import annotations

import gc
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from petsc4py import PETSc

from ..assess.comfort import comfort_doubts
from ..assess.verdict import conclude
from ..assess.zone_doubts import zone_results
from ..base.arrays import Floats
from ..base.constants import HOUR
from ..base.parallel import Comm
from ..models.heat.model import HeatModel
from ..models.model import Model
from ..models.moisture.model import MoistureModel
from ..models.problem import Problem, prepare
from ..models.registry import model_class
from ..scenario.model import Scenario
from .frames import BATCH, Analysis, Frame, merged, seen
from .periodic import PeriodicAnalysis
from .relaxed import RelaxedAnalysis, prepare_lattice
from .steady import SteadyAnalysis
from .steady_moisture import SteadyMoistureAnalysis
from .transient import TransientAnalysis

_WORST_BALANCE = 1e-4


@dataclass(frozen=True)
class Numbers:
    summary: dict[str, Any]
    series: dict[str, Floats]


def make_problem(scenario: Scenario, comm: Comm) -> Problem:
    """Collective. Everything that can be wrong with the input is found here, as an InputError."""
    preparation = prepare_lattice if scenario.analysis.method == "sor" else prepare
    problem = preparation(scenario, comm)
    model_class(problem).check(problem)
    return problem


def make_model(problem: Problem) -> Model:
    model = model_class(problem)(problem)
    problem.space.domain.release_skin()
    return model


def make_analysis(problem: Problem, model: Model | None = None) -> Analysis:
    model, analysis = model or make_model(problem), problem.scenario.analysis
    if analysis.type == "transient":
        return TransientAnalysis(model)
    if isinstance(model, MoistureModel):
        return SteadyMoistureAnalysis(model)
    assert isinstance(model, HeatModel)
    if analysis.type == "periodic":
        return PeriodicAnalysis(model)
    return RelaxedAnalysis(model) if analysis.method == "sor" else SteadyAnalysis(model)


def summarise(problem: Problem, analysis: Analysis, last: Frame) -> dict[str, Any]:
    """The final readings, with the analysis's findings laid into them."""
    summary: dict[str, Any] = {
        "dimension": problem.space.domain.dimension,
        "unknowns": analysis.unknowns,
        "ranks": problem.comm.size,
        "time_h": last.time / HOUR,
    }
    areas = {
        name: {"area": float(area)} for name, area in zip(problem.surface_nodes, problem.areas, strict=True)
    }
    weather = {"weather": {name: file.summary() for name, file in problem.climate.weather.items()}}
    summary = merged(
        summary,
        weather if problem.climate.weather else {},
        last.readings(),
        {"environments": areas},
        analysis.findings(),
    )
    summary = seen(summary, problem.unseen)
    for name, surface in summary["environments"].items():
        surface["role"] = problem.roles[name]
        if summary["dimension"] > 1 and problem.scenario.analysis.type == "steady":
            surface["heat_flow_per_area"] = surface["heat_flow"] / surface["area"]
    for warning, flaw in zone_results(problem.scenario, summary["environments"]):
        problem.warnings.append(warning)
        problem.flaws.extend([flaw] if flaw else [])
    outdoors = [name for name, role in problem.roles.items() if role == "outdoors"]
    summary = {
        "verdict": conclude(problem.scenario, summary.pop("verdict", {}), outdoors, problem.flaws)
    } | summary
    for name, value in summary["balance"].items():
        if value > _WORST_BALANCE and model_class(problem).conserves(problem, name) and not problem.flaws:
            problem.warnings.append(
                f"the {name} balances only to {value:.1e}, so the flows are no more accurate than that. "
                "Rounding does this where a very thin or very conductive part lies in a poor conductor."
            )
    problem.warnings.extend(comfort_doubts(summary["probes"]))
    return summary | {"warnings": list(dict.fromkeys(problem.warnings))}


def collect(problem: Problem, analysis: Analysis, on_frame: Callable[[Frame], None] | None = None) -> Numbers:
    rows: list[list[float]] = []
    waiting: list[Frame] = []
    for frame in analysis.frames(lambda time: None):
        if len(waiting) == BATCH:
            rows += [list(earlier.row().values()) for earlier in waiting]
            waiting = []
        waiting.append(replace(frame, fields=dict))  # its fields would keep the whole state alive
        if on_frame:
            on_frame(frame)
    rows += [list(earlier.row().values()) for earlier in waiting]
    series = dict(zip(frame.row(), np.array(rows).T, strict=True))
    return Numbers(summarise(problem, analysis, frame), series)


def simulate(scenario: Scenario, comm: Comm) -> Numbers:
    """Collective. Raises InputError or SolverError."""
    release(comm)
    problem = make_problem(scenario, comm)
    return collect(problem, make_analysis(problem))


def release(comm: Comm) -> None:
    """Destroy the PETSc objects of earlier runs, which all ranks must do together."""
    gc.collect()
    PETSc.garbage_cleanup(comm)
