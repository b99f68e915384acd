"""Form coefficients of a pipe in a rectangle, fitted to the finite-element field."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analyses.simulate import simulate
from ..analytic.sources import PAPER_COEFFICIENTS, Annulus
from ..base.arrays import Floats
from ..base.constants import ZERO_CELSIUS
from ..base.errors import InputError, SolverError
from ..base.parallel import Comm
from ..library.examples import FOLDER
from ..scenario.model import Scenario
from ..store.summary.model import Figures

_SAMPLES = 200


@dataclass(frozen=True)
class PipeField:
    """The temperature in K along the axis from the pipe to the nearest side."""

    annulus: Annulus
    radii: Floats
    temperatures: Floats
    shape_factor: float

    def curves(self) -> dict[str, tuple[tuple[float, float], Floats]]:
        """For each formula, its coefficients and its temperatures."""
        seven, eleven = self.annulus.formula_7, self.annulus.formula_11
        choices = {
            "annulus": (seven, (1.0, 1.0)),
            "formula_7_paper": (seven, PAPER_COEFFICIENTS),
            "formula_11_paper": (eleven, PAPER_COEFFICIENTS),
            "formula_7_fitted": (seven, self._fit(seven)),
            "formula_11_fitted": (eleven, self._fit(eleven)),
        }
        return {name: (k, formula(self.radii, *k)) for name, (formula, k) in choices.items()}

    def figures(self) -> dict[str, Any]:
        """The shape factors, and each formula's coefficients and largest error, in % and in K."""
        formulas = {}
        for name, ((k_in, k_ex), values) in self.curves().items():
            errors = np.abs(values - self.temperatures)
            percent = float(100 * (errors / self.temperatures).max())
            formulas[name] = {
                "k_in": k_in,
                "k_ex": k_ex,
                "error_percent": percent,
                "error_kelvin": float(errors.max()),
            }
        return {
            "shape_factor": self.shape_factor,
            "annulus_shape_factor": self.annulus.shape_factor,
            "formulas": formulas,
        }

    def _fit(self, formula: Any) -> tuple[float, float]:
        """By least squares of the relative error, at evenly spaced points."""
        from scipy.optimize import least_squares

        fitted = least_squares(
            lambda logs: formula(self.radii, *np.exp(logs)) / self.temperatures - 1, [0.0, 0.0], gtol=1e-14
        )
        if not fitted.success:
            raise SolverError(f"the form coefficients did not converge: {fitted.message}")
        k_in, k_ex = np.exp(fitted.x).tolist()
        return k_in, k_ex


def pipe_field(
    radius: float, width: float, height: float, pipe: float, outside: float, comm: Comm
) -> PipeField:
    """Solve for a pipe at the centre of a rectangle. Temperatures are in K; lengths in any one unit."""
    reach = min(width, height) / 2
    if not 1e-4 * reach <= radius <= 0.98 * reach:
        raise InputError(
            "--radius", f"must lie between 0.01 % and 98 % of {reach:g}, half of the shorter side."
        )
    if max(width, height) > 200 * reach:
        raise InputError(
            "--width", "the sides differ more than 100 times. Beyond 1:5 the result is the same: use that."
        )
    if pipe == outside:
        raise InputError("--pipe", "equals the outside temperature, so no heat flows. Give another.")
    radii = np.linspace(radius, reach, _SAMPLES)
    sizes = {"radius": radius / reach, "width": 2, "height": max(width, height) / reach}
    scenario = Scenario.model_validate(
        {
            "geometry": {"file": FOLDER / "../meshes/rectangle.geo", "parameters": sizes},
            "mesh": {"size": 0.05, "growth": 1.2},
            "materials": {"solid": {"conductivity": 1}},
            "environments": {"pipe": {"temperature": 1}, "outside": {"temperature": 0}},
            "probes": {str(index): [r / reach, 0] for index, r in enumerate(radii)},
        }
    )
    summary = Figures.model_validate(simulate(scenario, comm).summary)
    shares = np.array([probe.temperature for probe in summary.probes.values()])
    annulus = Annulus(radius, reach, pipe, outside)
    return PipeField(annulus, radii, outside + (pipe - outside) * shares, summary.coupling["pipe"]["outside"])


def kelvin(celsius: float) -> float:
    """A temperature in °C, in K."""
    return celsius + ZERO_CELSIUS
