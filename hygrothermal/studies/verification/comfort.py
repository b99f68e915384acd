"""Reference cases: the radiant temperature in a room of 4 × 3 × 2.5 m, with one end wall at 10 °C and the rest at 20 °C."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from mpi4py import MPI

from ...analyses.simulate import simulate
from ...fem.views.factors import find_views
from ...fem.views.points import seen_from
from ...physics import radiosity
from ...scenario.model import Scenario
from . import enclosures
from .checks import Case, Check, Solved, balance_checks, present

_SIZES = (4.0, 3.0, 2.5)  # m
_CRACK = 1e-5  # m: it keeps the cold wall from conducting to the others
_SKIN = 0.01  # m


def seen_rectangle(a: float, b: float, distance: float) -> float:
    """The view factor from a small sphere to a rectangle a × b, whose middle is straight ahead."""
    return math.asin(a * b / math.hypot(a, 2 * distance) / math.hypot(b, 2 * distance)) / math.pi


def cold_wall_room(emissivity: float) -> dict[str, Any]:
    """The tables of the room. Its walls are thin and conduct well, and their backs are held."""
    far = np.array(_SIZES)
    boxes = [
        ("warm", [_CRACK, -2 * _SKIN, -2 * _SKIN], far + 2 * _SKIN),
        ("sheet", [_CRACK, -_SKIN, -_SKIN], far + _SKIN),
        ("room", [0, 0, 0], far),
        ("cold", [-2 * _SKIN, 0, 0], [0, *far[1:]]),
        ("sheet", [-_SKIN, 0, 0], [0, *far[1:]]),
    ]
    regions = [{"fill": fill, "box": np.array(corners).tolist()} for fill, *corners in boxes]
    return {
        "geometry": {"regions": regions, "snap": 0},
        "mesh": {"size": 1, "min_size": 1, "order": 1},
        "materials": {"sheet": {"conductivity": 200, "emissivity": emissivity}},
        "environments": {
            "room": {"temperature": 22, "heat_transfer_coefficient": 0, "radiation": True},
            "warm": {"temperature": 20},
            "cold": {"temperature": 10},
        },
        "probes": {"centre": (far / 2).tolist()},
        "criteria": {"f_rsi": False},
    }


def _by_faces() -> list[Check]:
    """With one radiosity for each of the six faces."""
    walls = enclosures.box([0, 0, 0], _SIZES, 4)
    (views,) = find_views([walls], MPI.COMM_WORLD)
    sizes = np.bincount(walls.labels, walls.sizes)
    absorbed = radiosity.absorbed(
        enclosures.label_factors(walls, views) * sizes[:, None], sizes, np.full(6, 0.9)
    )
    power = radiosity.emissive_power(np.array([10.0, 20, 20, 20, 20, 20]))
    seen = np.bincount(walls.labels, seen_from(np.array([_SIZES]) / 2, walls, MPI.COMM_WORLD).toarray()[0])
    return [
        Check("ε 0.9: gain of the cold wall, W", 361.11, absorbed[0] @ (power - power[0]), 1e-3, True),
        *(
            Check(
                f"F from a sphere to the {name}",
                seen_rectangle(_SIZES[axis - 1], _SIZES[axis - 2], _SIZES[axis] / 2),
                seen[2 * axis],
                1e-3,
                True,
            )
            for axis, name in enumerate(("end wall", "side wall", "floor"))
        ),
    ]


def _radiant_temperature() -> list[Check]:
    summary = Solved.of(simulate(Scenario.model_validate(cold_wall_room(1.0)), MPI.COMM_WORLD)).summary
    probe = summary.probes["centre"]
    return [
        *_by_faces(),
        Check("black walls: radiant temperature, °C", 19.016, present(probe.mean_radiant_temperature), 0.002),
        Check("operative temperature in air of 22 °C", 20.508, present(probe.operative_temperature), 0.002),
        *balance_checks(summary, heat=1e-6),
    ]


CASES: dict[str, Case] = {"radiant-temperature": _radiant_temperature}
