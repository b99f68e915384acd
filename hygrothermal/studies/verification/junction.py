"""The wall-slab junction, against finite volumes on 75,000 cells."""

from __future__ import annotations

from functools import partial

import numpy as np
from mpi4py import MPI

from ...analyses.frames import Frame
from ...analyses.simulate import collect, make_analysis, make_problem
from ...base.arrays import Floats
from ...library.examples import example_path
from ...models.problem import Problem
from ...scenario.loading import changed, load
from .checks import Case, Check, Solved, balance_checks, present, probe_checks


def junction(method: str) -> list[Check]:
    """The condensation model by one `analysis.method`, and its difference from the heat model."""
    problem = make_problem(load(example_path("junction"), {"analysis.method": method}), MPI.COMM_WORLD)
    coupled, warm = _with_final_field(problem)
    linear, plain = _with_final_field(
        problem.with_scenario(changed(problem.scenario, {"analysis.model": "heat"}))
    )
    summary, probe = coupled.summary, coupled.summary.probes["wool"]
    water = sum(material.water for material in summary.materials.values())
    return [
        *probe_checks(summary, {"wool": -6.96}, 0.05),
        Check("the same, linear, °C", -8.88, linear.summary.probes["wool"].temperature, 0.05),
        Check("least coupled - linear, K", -0.25, -problem.space.peak(plain - warm)[0], 0.05),
        Check("greatest coupled - linear, K", 2.06, problem.space.peak(warm - plain)[0], 0.05),
        Check("p at wool, Pa", 579.3, present(probe.vapour_pressure), 0.01, relative=True),
        Check("h at wool, kg/m³", 1.146, present(probe.water_content), 0.02, relative=True),
        Check("peak h, kg/m³", 1.60, present(summary.condensation).peak_water_content, 0.02, relative=True),
        Check("water, kg/m", 0.549, water, 0.02, relative=True),
        *balance_checks(summary, heat=1e-4),
    ]


def _with_final_field(problem: Problem) -> tuple[Solved, Floats]:
    final = np.empty(problem.space.size)

    def keep(frame: Frame) -> None:
        if frame.time == problem.scenario.analysis.end:
            final[:] = frame.fields()["temperature"].values

    return Solved.of(collect(problem, make_analysis(problem), keep)), final


CASES: dict[str, Case] = {
    f"junction-{method}": partial(junction, method) for method in ("implicit", "exponential")
}
