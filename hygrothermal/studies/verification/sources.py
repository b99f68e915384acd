"""Pipes and cables, against closed forms and the method of fundamental solutions; and the inverse problem."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from mpi4py import MPI

from ...analytic.sources import Annulus, rod_temperature
from ...base.constants import HOUR, ZERO_CELSIUS
from ...library.examples import example_path
from ...scenario.loading import load
from ..fit.fitting import fit
from ..form_coefficients import pipe_field
from .checks import Case, Check, balance_checks, solved

_ANNULUS = Annulus(25, 250, 600, 300)
_EXPECTED = {  # the temperature in K at the probe, and the heat flow into the outside in W/m
    "annulus": (_ANNULUS.temperature(100), 300 * _ANNULUS.shape_factor),
    "rod": (rod_temperature(0, 0.25, 3000, 1, 300), 3000 * np.pi * 0.25**2),
    "square": (424.897, 300 * 2.64183),
    "rectangle": (432.561, 300 * 2.46998),
}


def source(example: str, by_sor: bool) -> list[Check]:
    """A pipe or a cable: the probe's temperature in K, and the heat flow in W/m."""
    summary = solved(example, {"analysis.method": "sor", "mesh.size": 1} if by_sor else {}).summary
    (probe,) = summary.probes.values()
    kelvin, flow = map(float, _EXPECTED[example])
    return [
        Check(
            "T at the probe, K",
            kelvin,
            probe.temperature + ZERO_CELSIUS,
            0.003 if by_sor else 0.05,
            by_sor,
        ),
        Check(
            "heat flow, W/m",
            flow,
            -summary.environments["outside"].heat_flow,
            0.003 if by_sor else 0.001,
            True,
        ),
        *balance_checks(summary, heat=1e-6),
    ]


def form_coefficients() -> list[Check]:
    """The coefficients and the errors of the formulas for a pipe in a rectangle."""
    fields = {ratio: pipe_field(25, 500, 500 * ratio, 600, 300, MPI.COMM_WORLD) for ratio in (1, 3, 4.8)}
    square, oblong = (fields[ratio].figures()["formulas"] for ratio in (1, 3))
    checks = [
        Check("square: formula 7, paper's k, error %", 1.8, square["formula_7_paper"]["error_percent"], 0.05)
    ]
    for name, found, expected in (
        ("square", square, (1.68, 0.984, 1.140, 0.36)),
        ("1:3", oblong, (3.43, 0.993, 1.311, 0.19)),
    ):
        fitted = found["formula_11_fitted"]
        checks += [
            Check(f"{name}: annulus, error %", expected[0], found["annulus"]["error_percent"], 0.01),
            Check(f"{name}: formula 11, k_in", expected[1], fitted["k_in"], 0.002),
            Check(f"{name}: formula 11, k_ex", expected[2], fitted["k_ex"], 0.002),
            Check(f"{name}: formula 11, error %", expected[3], fitted["error_percent"], 0.01),
        ]
    change = float(np.abs(fields[4.8].temperatures / fields[3].temperatures - 1).max())
    return [*checks, Check("1:4.8 against 1:3", 0.0, change, 6e-5)]


def heated_slab_readings(conductivity: float, heat_capacity: float, seed: int) -> str:
    """A CSV of a half-space under 100 W/m2, by Carslaw and Jaeger's closed form, with 0.05 K of noise."""
    from scipy.special import erfc

    hours, depths = np.arange(1, 49) / 4, np.array([0.0, 0.02, 0.05])
    spread = 2 * np.sqrt(conductivity / heat_capacity * hours[:, None] * HOUR)
    rise = (
        100
        / conductivity
        * (spread / np.sqrt(np.pi) * np.exp(-((depths / spread) ** 2)) - depths * erfc(depths / spread))
    )
    noisy = 20 + rise + np.random.default_rng(seed).normal(0, 0.05, rise.shape)
    rows = [",".join(f"{value:.3f}" for value in row) for row in np.column_stack([hours, noisy])]
    return "\n".join(["time_h,surface.temperature,shallow.temperature,deep.temperature", *rows]) + "\n"


def inverse() -> list[Check]:
    """A fit to noisy readings must find the true values within three standard errors."""
    truth = {"materials.brick.conductivity": 0.7, "materials.brick.specific_heat": 880.0}
    with TemporaryDirectory() as folder:
        path = Path(folder, "readings.csv")
        path.write_text(heated_slab_readings(0.7, 1800 * 880, seed=1))
        found = fit(load(example_path("heated-slab")), path, list(truth), {}, MPI.COMM_WORLD).figures[
            "parameters"
        ]
    return [
        Check(key, value, found[key]["value"], 3 * found[key]["standard_error"])
        for key, value in truth.items()
    ]


CASES: dict[str, Case] = {
    **{f"sources-{example}": partial(source, example, False) for example in _EXPECTED},
    **{f"sor-{example}": partial(source, example, True) for example in _EXPECTED},
    "form-coefficients": form_coefficients,
    "fit": inverse,
}
