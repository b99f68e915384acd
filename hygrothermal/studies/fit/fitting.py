"""The inverse problem: scenario values from measurements, by least squares."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...analyses.frames import Analysis
from ...analyses.simulate import collect, make_analysis, make_model, make_problem, release
from ...analyses.transient import TransientAnalysis
from ...base.arrays import Floats
from ...base.errors import InputError, SolverError, reading
from ...base.parallel import Comm, together
from ...models.heat.model import HeatModel
from ...scenario.loading import changed
from ...scenario.model import Scenario
from ..differences import difference
from .measurements import Measurements, quantity_of, read_measurements
from .parameters import Parameter, find_parameter
from .uncertainty import describe_uncertainty

_DIFFERENCE_STEP = 1e-4
_MOST_ROUNDS = 4


@dataclass(frozen=True)
class Fit:
    measurements: Measurements
    computed: dict[str, Floats]
    figures: dict[str, Any]


class _Forward:
    """The scenario's readings at the measured times, on one mesh and one set of forms."""

    def __init__(self, scenario: Scenario, parameters: list[Parameter], comm: Comm) -> None:
        self.problem, self.parameters = make_problem(scenario, comm), parameters
        self.model = make_model(self.problem)
        self.columns = list(next(make_analysis(self.problem, self.model).frames(lambda time: None)).row())[1:]
        self.runs = 0

    def aim_at(self, times: Floats) -> None:
        self._outputs, self._rows = np.unique(np.append(times, 0.0), return_inverse=True)
        self._steps: Floats | None = None
        if self.problem.scenario.analysis.type == "transient":
            tolerance = min(self.problem.scenario.analysis.tolerance, 2e-5)
            settings = {"analysis.duration": float(times.max()), "analysis.tolerance": tolerance}
            self.problem = self.problem.with_scenario(changed(self.problem.scenario, settings))

    def settle_steps(self, coordinates: Floats) -> None:
        """Let error control choose the steps once. Were it left on, its choices would blur the derivatives."""
        self._steps, steps = None, [0.0]
        analysis = self._analysis(coordinates)
        for _ in analysis.frames(steps.append):
            pass
        self._steps = np.array(steps) if isinstance(analysis, TransientAnalysis) else None

    def __call__(self, coordinates: Floats) -> dict[str, Floats]:
        analysis = self._analysis(coordinates)
        return {
            name: values[self._rows[:-1]]
            for name, values in collect(self.model.problem, analysis).series.items()
        }

    def _analysis(self, coordinates: Floats) -> Analysis:
        self.runs += 1
        if self.runs % 20 == 0:
            release(self.problem.comm)
        values = {
            parameter.key: parameter.value(x)
            for parameter, x in zip(self.parameters, coordinates, strict=True)
        }
        problem = self.problem.with_scenario(changed(self.problem.scenario, values))
        if isinstance(self.model, HeatModel):
            self.model.adopt(problem)
        else:
            self.model = make_model(problem)
        if problem.scenario.analysis.type == "transient":
            return TransientAnalysis(self.model, self._outputs, self._steps)
        return make_analysis(problem, self.model)


def fit(scenario: Scenario, path: Path, keys: list[str], noise: dict[str, float], comm: Comm) -> Fit:
    """Collective. `noise` gives known standard deviations by quantity; the others are estimated."""
    from scipy.optimize import least_squares

    parameters = [find_parameter(scenario, key) for key in dict.fromkeys(keys)]
    forward = _Forward(scenario, parameters, comm)
    with together(comm), reading("measurements"):
        measured = read_measurements(
            path,
            forward.columns,
            forward.problem.space.domain.dimension,
            scenario.analysis.type == "transient",
            forward.problem.climate.origin,
        )
    forward.aim_at(measured.times)
    known = {name: ~np.isnan(values) for name, values in measured.columns.items()}
    kinds = np.concatenate([[quantity_of(name)] * int(rows.sum()) for name, rows in known.items()])
    data = np.concatenate([measured.columns[name][rows] for name, rows in known.items()])
    unmeasured = [kind for kind in noise if kind not in set(kinds)]
    if unmeasured:
        raise InputError(
            "--noise", f'no "{unmeasured[0]}" was measured. Choose from: {", ".join(np.unique(kinds))}.'
        )

    def nearest(coordinates: Floats) -> dict[str, Floats]:
        computed, period = forward(coordinates), scenario.analysis.period
        return {
            name: values + difference(name, computed[name], np.nan_to_num(values), period)
            if name.endswith("lag_h")
            else computed[name]
            for name, values in measured.columns.items()
        }

    def misfit(coordinates: Floats) -> Floats:
        computed = nearest(coordinates)
        return np.concatenate([computed[name][rows] for name, rows in known.items()]) - data

    sigma = _first_sigma(kinds, data, noise)
    coordinates, bounds = (
        np.ones(len(parameters)),
        np.transpose([parameter.bounds for parameter in parameters]),
    )
    for attempt in range(_MOST_ROUNDS):
        forward.settle_steps(coordinates)
        found = least_squares(
            lambda x, s=sigma: misfit(x) / s,
            coordinates,
            bounds=bounds,
            diff_step=_DIFFERENCE_STEP,
            xtol=1e-6,
            max_nfev=60,
        )
        if not found.success:
            raise SolverError(
                f"the fit did not converge in {forward.runs} runs. Start from better first guesses."
            )
        moved, coordinates, errors = np.abs(found.x - coordinates).max(), found.x, found.fun * sigma
        sigma = _better_sigma(kinds, errors, sigma, noise, len(parameters))
        if attempt and moved < 1e-2:
            break
    steps = 10 * _DIFFERENCE_STEP * np.eye(len(parameters))
    jacobian = np.transpose([misfit(coordinates + step) - misfit(coordinates - step) for step in steps]) / (
        2 * steps[0, 0]
    )
    computed = nearest(coordinates)
    figures = describe_uncertainty(
        parameters, coordinates, jacobian / sigma[:, None], errors / sigma, set(kinds) <= noise.keys()
    )
    residuals = {name: (computed[name] - measured.columns[name])[rows] for name, rows in known.items()}
    figures["residuals"] = {
        name: {"count": len(r), "rms": float(np.sqrt(np.mean(r**2)))} for name, r in residuals.items()
    }
    figures["warnings"] += measured.notes + _residual_warnings(residuals, measured) + forward.problem.warnings
    return Fit(measured, {name: computed[name] for name in known}, figures | {"runs": forward.runs})


def _first_sigma(kinds: np.ndarray, data: Floats, noise: dict[str, float]) -> Floats:
    """Until the residuals tell: 0.1 K for a temperature, and 2 % of its size for anything else."""
    sigma = np.empty(len(data))
    for kind in np.unique(kinds):
        usual = 0.1 if kind == "temperature" else 0.02 * float(np.abs(data[kinds == kind]).mean()) or 1.0
        sigma[kinds == kind] = noise.get(kind, usual)
    return sigma


def _better_sigma(
    kinds: np.ndarray, errors: Floats, sigma: Floats, noise: dict[str, float], unknown: int
) -> Floats:
    """Weigh the quantities by their own scatter, where each has enough values to show it."""
    groups = [kinds == kind for kind in np.unique(kinds) if kind not in noise]
    if len(groups) + len(noise) < 2 or any(rows.sum() < unknown + 5 for rows in groups):
        return sigma
    better = sigma.copy()
    for rows in groups:
        better[rows] = max(float(np.sqrt(np.mean(errors[rows] ** 2))), 1e-3 * sigma[rows][0])
    return better


def _residual_warnings(residuals: dict[str, Floats], measured: Measurements) -> list[str]:
    warnings = [f"these columns were not used: {', '.join(measured.ignored)}."] * bool(measured.ignored)
    for name, values in residuals.items():
        if len(values) >= 20 and values[1:] @ values[:-1] > (0.3 + 2 / np.sqrt(len(values))) * (
            values @ values
        ):
            warnings.append(
                f"the residuals of {name} follow a pattern, so the model misses something in the data, "
                "and the standard errors are too small. See the plot."
            )
    return warnings
