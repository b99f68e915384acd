"""Radiation across a vacuum against closed forms, glazings by EN 673, and a cavity by ISO 15099."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from mpi4py import MPI

from ...analyses.simulate import simulate
from ...base.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from ...scenario.model import Scenario
from ...store.summary.model import Figures
from .checks import Case, Check, Solved, balance_checks

_DRIVE = STEFAN_BOLTZMANN * ((ZERO_CELSIUS + 20) ** 4 - ZERO_CELSIUS**4)  # W/m2, from 20 to 0 degrees Celsius
_HELD = {"warm": {"temperature": 20}, "cold": {"temperature": 0}}
_ISOTHERMAL, _INSULATING = 1e4, 1e-6  # W/(m K)
_INNER, _OUTER = 0.08, 0.14  # m
_EMISSIVITIES = ((0.9, 0.9), (0.1, 0.9), (0.9, 0.1), (0.1, 0.1))
# Heat flow over sigma dT^4 by emissivity, from a converged solution of the integral equation.
_SQUARE = {1.0: 0.68438, 0.9: 0.59383}
# U in W/(m2 K) with 25 and 7.7 W/(m2 K), from a separate coding of the formulas. Panes are 4 mm thick.
_GLAZINGS: dict[str, tuple[list[Any], float]] = {
    "single": (["glass"], 5.751),
    "12 mm air": (["glass", (12, "air"), "glass"], 2.850),
    "16 mm air": (["glass", (16, "air"), "glass"], 2.732),
    "16 mm air, coated": (["glass", (16, "air"), "coated"], 1.344),
    "16 mm argon, coated": (["glass", (16, "argon"), "coated"], 1.064),
    "16 mm of 90 % argon, coated": (["glass", (16, {"argon": 0.9}), "coated"], 1.103),
    "10 mm krypton, coated": (["glass", (10, "krypton"), "coated"], 0.917),
    "2 x 14 mm argon, coated": (["coated", (14, "argon"), "glass", (14, "argon"), "coated"], 0.604),
}


def _solve(**tables: Any) -> Figures:
    return Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD)).summary


def _box(fill: str, low: tuple[float, float], high: tuple[float, float]) -> dict[str, Any]:
    return {"fill": fill, "box": [low, high]}


def concentric(dimension: int, pairs: tuple[tuple[float, float], ...]) -> list[Check]:
    """Q = A_1 sigma dT^4 / (1/eps_1 + (A_1/A_2) (1/eps_2 - 1)), for cylinders in 2D and spheres in 3D."""
    radii = {"cold": 0.2, "outer": 0.17, "vacuum": _OUTER, "inner": _INNER, "warm": 0.05}
    regions = [
        {"fill": fill, "circle": {"center": [0] * dimension, "radius": r}} for fill, r in radii.items()
    ]
    area = 2 * math.pi * _INNER if dimension == 2 else 4 * math.pi * _INNER**2
    checks = []
    for inner, outer in pairs:
        materials = {
            "inner": {"conductivity": _ISOTHERMAL, "emissivity": inner},
            "outer": {"conductivity": _ISOTHERMAL, "emissivity": outer},
            "vacuum": {"cavity": "vacuum"},
        }
        summary = _solve(geometry={"regions": regions}, materials=materials, environments=_HELD)
        exact = area * _DRIVE / (1 / inner + (_INNER / _OUTER) ** (dimension - 1) * (1 / outer - 1))
        name = f"heat flow with emissivities {inner} and {outer}, {'W/m' if dimension == 2 else 'W'}"
        checks.append(Check(name, exact, summary.environments["warm"].heat_flow, 0.003, relative=True))
    return checks + balance_checks(summary, heat=1e-6)


def re_radiating_square() -> list[Check]:
    """A warm and a cold wall face each other. The other two pass no heat, so they give back all that they get."""
    regions = [
        _box("warm", (-0.2, -0.1), (0, 1.1)),
        _box("cold", (1, -0.1), (1.2, 1.1)),
        _box("plate", (-0.1, -0.1), (1.1, 1.1)),
        _box("side", (0, -0.1), (1, 1.1)),
        _box("vacuum", (0, 0), (1, 1)),
    ]
    checks = []
    for emissivity, expected in _SQUARE.items():
        materials = {
            "plate": {"conductivity": _ISOTHERMAL, "emissivity": emissivity},
            "side": {"conductivity": _INSULATING, "emissivity": emissivity},
            "vacuum": {"cavity": "vacuum"},
        }
        summary = _solve(geometry={"regions": regions}, materials=materials, environments=_HELD)
        share = summary.environments["warm"].heat_flow / _DRIVE
        checks.append(
            Check(f"q / (σ ΔT⁴) with emissivity {emissivity}", expected, share, 0.003, relative=True)
        )
    return checks + balance_checks(summary, heat=1e-6)


def glazings() -> list[Check]:
    return [
        Check(f"U of {name}, W/(m² K)", u, _u_value(parts), 0.005) for name, (parts, u) in _GLAZINGS.items()
    ]


def _u_value(parts: list[Any]) -> float:
    panes = {
        "glass": {"conductivity": 1, "emissivity": 0.837},
        "coated": {"conductivity": 1, "emissivity": 0.03},
    }
    materials: dict[str, Any] = {}
    layers = []
    for part in parts:
        name, thickness = (part, 4) if isinstance(part, str) else ("gap", part[0])
        materials[name] = panes.get(name) or {"cavity": {"gas": part[1]}}
        layers.append({"fill": name, "thickness": thickness})
    environments = {
        "outside": {"temperature": 0, "heat_transfer_coefficient": 25},
        "inside": {"temperature": 20, "heat_transfer_coefficient": 7.7},
    }
    geometry = {"unit": "mm", "layers": [{"fill": "outside"}, *layers, {"fill": "inside"}]}
    return _solve(geometry=geometry, materials=materials, environments=environments).coupling["inside"][
        "outside"
    ]


def iso15099_cavity() -> list[Check]:
    """200 mm square, between walls at 11.198 and -4.119 °C. A result of THERM's implies 1.1327 W/(m K)."""
    regions = [
        _box("warm", (-0.02, -0.01), (0, 0.21)),
        _box("cold", (0.2, -0.01), (0.22, 0.21)),
        _box("plate", (-0.01, -0.01), (0.21, 0.21)),
        _box("side", (0, -0.01), (0.2, 0.21)),
        _box("air", (0, 0), (0.2, 0.2)),
    ]
    summary = _solve(
        geometry={"regions": regions},
        materials={
            "plate": {"conductivity": _ISOTHERMAL},
            "side": {"conductivity": _INSULATING},
            "air": {"cavity": "unventilated"},
        },
        environments={"warm": {"temperature": 11.198}, "cold": {"temperature": -4.119}},
        analysis={"cavities": "iso15099"},
    )
    return [
        Check(
            "effective conductivity, W/(m K)", 1.1327, summary.coupling["warm"]["cold"], 0.001, relative=True
        )
    ]


CASES: dict[str, Case] = {
    "radiation-cylinders": partial(concentric, 2, _EMISSIVITIES),
    "radiation-spheres": partial(concentric, 3, _EMISSIVITIES),
    "radiation-square": re_radiating_square,
    "en673": glazings,
    "iso15099-cavity": iso15099_cavity,
}
