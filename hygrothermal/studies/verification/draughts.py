"""Air that flows through materials: closed forms, the porous cavity and HAMSTAD's benchmark 3.

The figures of the last two were calculated for this project by other methods, and are not published ones.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from mpi4py import MPI

from ...analyses.simulate import simulate
from ...base.arrays import Floats
from ...scenario.model import Scenario
from ...store.summary.model import Figures
from .checks import Case, Check, Solved, balance_checks, present, solved

_THICKNESS, _CONDUCTIVITY, _PERMEABILITY = 0.2, 0.04, 1e-9  # m, W/(m K), m2
_VISCOSITY, _HEAT_CAPACITY = 1.8e-5, 1206.0  # Pa s, J/(m3 K)
_SHARES = np.array([0.25, 0.5, 0.75])
_SPEEDS = (0.1e-3, 0.5e-3, -0.5e-3, 2e-3, -2e-3)  # m/s
_NUSSELT = {10: 1.0791, 25: 1.3809, 50: 1.9841, 100: 3.1114, 1000: 13.64}  # by a spectral method
# By day, from 200 finite volumes: the water content and the temperature at each depth, and the whole water.
_DEPTHS = (50, 100, 150, 170, 190)
_HAMSTAD_3 = {
    5: ("68.4 81.8 96.1 99.1 100.9", "17.78 16.81 13.78 11.31 7.64", 15.19),
    10: ("85.8 101.4 108.5 110.2 111.1", "17.36 16.32 13.29 10.91 7.42", 17.31),
    20: ("102.4 111.8 116.9 118.1 118.8", "17.95 16.86 13.70 11.23 7.65", 21.31),
    40: ("55.3 72.6 76.0 74.9 70.9", "6.30 3.41 2.33 2.10 1.95", 11.89),
    60: ("", "6.58 3.19 2.10 1.89 1.80", 7.53),  # the probes now sit on moving fronts
    100: ("", "7.26 3.14 1.96 1.97 1.99", 2.71),
}


def _solve(**tables: Any) -> Figures:
    return Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD)).summary


def _through_a_slab(speed: float, material: Any, left: Any, right: Any, **tables: Any) -> Figures:
    wool = {"conductivity": _CONDUCTIVITY, "air_permeability": _PERMEABILITY} | material
    pressure = speed * _VISCOSITY * _THICKNESS / _PERMEABILITY
    return _solve(
        geometry={"layers": [{"fill": "left"}, {"fill": "wool", "thickness": _THICKNESS}, {"fill": "right"}]},
        materials={"wool": wool},
        environments={"left": left | {"air_pressure": pressure}, "right": right | {"air_pressure": 0}},
        probes={f"{share:g}": [share * _THICKNESS] for share in _SHARES},
        **tables,
    )


def _profile(peclet: float, left: float, right: float) -> Floats:
    return left + (right - left) * np.expm1(peclet * _SHARES) / np.expm1(peclet)


def advection() -> list[Check]:
    """Air through a slab between held faces, against the exponential profile."""
    checks = []
    for speed in _SPEEDS:
        summary = _through_a_slab(speed, {}, {"temperature": 20}, {"temperature": 0})
        rate, case = _HEAT_CAPACITY * speed, f"{1e3 * speed:g} mm/s"
        peclet = rate * _THICKNESS / _CONDUCTIVITY
        for (name, probe), exact in zip(summary.probes.items(), _profile(peclet, 20, 0), strict=True):
            checks.append(Check(f"{case}: T at {name} L, °C", exact, probe.temperature, 0.01))
        flows = {"left": 20 * rate / np.expm1(peclet), "right": 20 * rate / np.expm1(-peclet)}
        for name, exact in flows.items():
            found, tolerance = summary.environments[name].heat_flow, 0.005 * max(map(abs, flows.values()))
            checks.append(Check(f"{case}: conduction at the {name}, W/m²", exact, found, tolerance))
    return checks + balance_checks(summary, heat=1e-6, air=1e-6)


def vapour_advection() -> list[Check]:
    """The same for vapour at 20 °C, in a material that is as open to it as still air."""
    checks, diffusivity, per_pascal = [], 26.1e-6, 0.018 / (8.314 * 293.15)
    for speed in _SPEEDS:
        summary = _through_a_slab(
            speed,
            {"sorption": "10 * phi", "vapour_resistance_factor": 1, "density": 30, "specific_heat": 1000},
            {"temperature": 20, "vapour_pressure": 1800},
            {"temperature": 20, "vapour_pressure": 600},
            analysis={"model": "en15026"},
        )
        peclet, case = speed * _THICKNESS / diffusivity, f"{1e3 * speed:g} mm/s"
        for (name, probe), exact in zip(summary.probes.items(), _profile(peclet, 1800, 600), strict=True):
            checks.append(Check(f"{case}: p at {name} L, Pa", exact, present(probe.vapour_pressure), 0.6))
        exact = 1e6 * speed * per_pascal * (1800 + 1200 / np.expm1(peclet))
        found = 1e6 * present(summary.environments["left"].moisture_flow)
        checks.append(Check(f"{case}: vapour flow, mg/(m² s)", exact, found, 0.005, relative=True))
    return checks + balance_checks(summary, heat=1e-6, water=1e-6, air=1e-6)


def porous_cavity() -> list[Check]:
    """A closed square of 1 m between sides at 21 and 19 °C."""
    checks, boxes = [], {"hot": (-0.1, 0), "wool": (0, 1), "cold": (1, 1.1)}
    per_permeability = _HEAT_CAPACITY * 1.2 * 9.81 * 2 / (293.15 * _VISCOSITY * _CONDUCTIVITY)
    for rayleigh, nusselt in _NUSSELT.items():
        summary = _solve(
            geometry={"regions": [{"fill": name, "box": [[a, 0], [b, 1]]} for name, (a, b) in boxes.items()]},
            materials={
                "wool": {"conductivity": _CONDUCTIVITY, "air_permeability": rayleigh / per_permeability}
            },
            environments={"hot": {"temperature": 21}, "cold": {"temperature": 19}},
        )
        found = summary.environments["hot"].heat_flow / (2 * _CONDUCTIVITY)
        checks.append(Check(f"Nu at Ra {rayleigh}", nusselt, found, 0.01, relative=True))
    return checks + balance_checks(summary, heat=1e-6, air=1e-6)


def light_wall() -> list[Check]:
    """Benchmark 3. The consortium's results were not available."""
    run, checks = solved("hamstad3"), []
    for day, (contents, temperatures, water) in _HAMSTAD_3.items():
        for symbol, quantity, values, tolerance in (
            ("w", "water_content", contents, 2.0),
            ("T", "temperature", temperatures, 0.15),
        ):
            for depth, value in zip(_DEPTHS, values.split(), strict=False):
                found = float(run.series[f"x{depth}.{quantity}"][day])
                checks.append(Check(f"{symbol} at {depth} mm, day {day}", float(value), found, tolerance))
        checks.append(
            Check(f"water on day {day}, kg/m²", water, float(run.series["wall.water"][day]), 0.02, True)
        )
    return checks + balance_checks(run.summary, heat=1e-6, water=1e-6, air=1e-6)


CASES: dict[str, Case] = {
    "advection": advection,
    "advection-vapour": vapour_advection,
    "porous-cavity": porous_cavity,
    "hamstad3": light_wall,
}
