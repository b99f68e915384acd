"""Heat flow into the ground: BESTEST's slabs, and the floor's share in psi by both methods."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from mpi4py import MPI

from ...analyses.simulate import simulate
from ...base.constants import DAY, HOUR, YEAR
from ...scenario.model import Scenario
from ...store.summary.bridge import FlankFigures
from ...store.summary.model import Figures
from .checks import Case, Check, Solved, balance_checks, present


class _Slab(NamedTuple):
    """A case of BESTEST for ground coupling, with its inputs as Kiva's tests give them."""

    far_field: float
    """In m beyond the wall."""
    inside: float
    outside: float | None
    """The heat transfer coefficients, in W/(m² K). With none, the surface is held."""
    flow: float
    """Through the floor, in W: converged by cubic elements in plan and the exact solution in depth."""


_SLABS = {
    "gc30b": _Slab(15, 100, 100, 2559),
    "gc30c": _Slab(8, 7.95, None, 2154),
    "gc65b": _Slab(15, 7.95, 11.95, 2001),
}
_HALF_FLOOR, _WALL, _DEPTH = 6.0, 0.24, 15.0  # m
_QUARTERS = 4
_MESH = {"min_size": 0.005, "growth": 2.5, "size": 4}
# By the floor's resistance in m2 K/W: U by ISO 13370's formula, and L2D,a by another solver.
_U_VALUES = {0.0: 0.5540, 2.5: 0.2185, 5.0: 0.1391}
_COUPLINGS = {0.0: 2.263, 2.5: 0.897}


def bestest(name: str) -> list[Check]:
    summary = _solved(quarter(name) | {"mesh": _MESH})
    flow = _QUARTERS * summary.environments["inside"].heat_flow
    return [
        Check("heat flow through the floor, W", _SLABS[name].flow, flow, 0.005, relative=True),
        *balance_checks(summary, heat=1e-6),
    ]


def yearly_swing() -> list[Check]:
    """GC40b: GC30b under a yearly swing outdoors. The floor's flow peaks some days after the coldest one."""
    tables = quarter("gc30b") | {"mesh": _MESH, "analysis": {"type": "periodic", "period": YEAR}}
    tables["environments"]["outside"]["temperature_amplitude"] = 6
    found = present(_solved(tables).periodic).conductances["inside"]["outside"]
    return [
        Check("amplitude of the floor's flow, W/K", 70.1, _QUARTERS * found.modulus, 0.01, relative=True),
        Check("its lag, days", 18.1, found.lag_h * HOUR / DAY, 0.5),
    ]


def quarter(name: str) -> dict[str, Any]:
    """The tables of a quarter of one of BESTEST's slabs, with the default mesh."""
    slab = _SLABS[name]
    wall, far = _HALF_FLOOR + _WALL, _HALF_FLOOR + _WALL + slab.far_field
    regions = [
        _box("outside", [0, 0, 0], [far, far, 1]),
        _box("wall", [0, 0, 0], [wall, wall, 1]),
        _box("inside", [0, 0, 0], [_HALF_FLOOR, _HALF_FLOOR, 1]),
        _box("soil", [0, 0, -_DEPTH], [far, far, 0]),
        _box("deep ground", [0, 0, -_DEPTH - 1], [far, far, -_DEPTH]),
    ]
    return {
        "geometry": {"regions": regions},
        "materials": {"soil": {"conductivity": 1.9, "density": 1490, "specific_heat": 1800}},
        "environments": {
            "inside": {"temperature": 30, "heat_transfer_coefficient": slab.inside},
            "outside": {"temperature": 10, "heat_transfer_coefficient": slab.outside},
            "deep ground": {"temperature": 10},
            "wall": {"adiabatic": True},
        },
        "criteria": {"f_rsi": False},
    }


def floor_methods() -> list[Check]:
    """B' is 8 m and the wall 0.3 m thick, on flat soil of 2 W/(m K)."""
    by_formula = [
        Check(f"method A, Rf {floor:g}: U, W/(m² K)", expected, _floor("A", floor).u_value, 0.00005)
        for floor, expected in _U_VALUES.items()
    ]
    return by_formula + [
        Check(
            f"method B, Rf {floor:g}: L2D,a, W/(m K)",
            expected,
            _floor("B", floor).conductance,
            0.005,
            relative=True,
        )
        for floor, expected in _COUPLINGS.items()
    ]


def _floor(method: str, resistance: float) -> FlankFigures:
    """The reference adds the floor's resistance to that of its surface, so here it is a thin layer."""
    thin = 0.002  # m
    regions = [
        _box("inside", [0, 0], [4, 1]),
        _box("outside", [4.3, 0], [24.3, 1]),
        _box("soil", [0, -20], [24.3, 0]),
        _box("wall", [4, -0.6], [4.3, 1]),
    ]
    materials = {"soil": {"conductivity": 2.0}, "wall": {"conductivity": 0.5}}
    if resistance:
        regions.append(_box("floor", [0, 0], [4, thin]))
        materials["floor"] = {"conductivity": thin / resistance}
    tables = {
        "geometry": {"regions": regions},
        "materials": materials,
        "environments": {
            "inside": {"temperature": 20, "surface_resistance": "iso6946"},
            "outside": {"temperature": 0, "surface_resistance": 0.04},
        },
        "bridge": {"convention": "internal", "flanking": [{"ground": {"width": 8, "method": method}}]},
    }
    return present(_solved(tables).bridge).flanking[0]


def _box(fill: str, low: list[float], high: list[float]) -> dict[str, Any]:
    return {"fill": fill, "box": [low, high]}


def _solved(tables: dict[str, Any]) -> Figures:
    return Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD)).summary


CASES: dict[str, Case] = {
    **{f"bestest-{name}": partial(bestest, name) for name in _SLABS},
    "bestest-gc40b": yearly_swing,
    "ground-floor": floor_methods,
}
