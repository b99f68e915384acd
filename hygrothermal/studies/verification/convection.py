"""Buoyant flow in closed boxes, each on its default mesh. The Nusselt numbers are those of the hot wall."""

from __future__ import annotations

from typing import Any

from mpi4py import MPI

from ...analyses.simulate import simulate
from ...base.constants import GRAVITY
from ...scenario.model import Scenario
from ...store.summary.model import Figures
from .checks import Case, Check, Solved, balance_checks

type Tables = dict[str, Any]

# Spectral solutions of the problems of de Vahl Davis; of Kaminski and Prakash; and of Wang, Xin and Le Quere.
_SQUARE = {1e3: 1.1178, 1e4: 2.2448, 1e5: 4.5216, 1e6: 8.825}
_BY_WALL = {1: (0.8670, 2.080, 2.849), 5: (1.0174, 3.404, 5.848), 10: (1.0401, 3.704, 6.756)}
_GRASHOF = (1e3, 1e5, 1e6)
_RADIATING = {  # by Ra and the side in m, then by emissivity: convection and radiation
    (1e4, 0.021): {0.2: 2.259 + 0.506, 0.8: 2.249 + 2.401},
    (1e5, 0.045): {0.2: 4.386 + 1.090, 0.8: 4.184 + 5.195},
    (1e6, 0.097): {0.2: 8.336 + 2.355, 0.8: 7.809 + 11.264},
}
# Recalled: Ouertatani and others for the square, which starts to turn at Ra 2,585; and Tric and others for the cube.
_FROM_BELOW = {2.5e3: 1.0, 1e4: 2.158, 1e5: 3.910}
_CUBE = {1e4: 2.0542, 1e5: 4.3370}
# Recalled: the fits of ElSherbiny, Raithby and Hollands to their measurements, by the height over the width.
_SLOTS, _IN_A_SLOT = {20: (0.064, 1 / 3, 6.5), 40: (0.0303, 0.402, 11)}, 1.1e4


def heated_box(
    rayleigh: float, sides: tuple[float, ...] = (1, 1), axis: int = 0, prandtl: float = 0.71
) -> Tables:
    """A scenario without dimensions, held at 1 and at 0 at the ends of an axis. Ra is formed with a length of 1."""

    def box(fill: str, start: float, end: float) -> Tables:
        low, high = [0.0] * len(sides), list(sides)
        low[axis], high[axis] = start, end
        return {"fill": fill, "box": [low, high]}

    length, fluid = sides[axis], {"viscosity": prandtl, "expansion": rayleigh * prandtl / GRAVITY}
    return {
        "geometry": {
            "regions": [box("hot", -length, 0), box("cold", length, 2 * length), box("air", 0, length)]
        },
        "materials": {"air": {"conductivity": 1, "density": 1, "specific_heat": 1, "fluid": fluid}},
        "environments": {"hot": {"temperature": 1}, "cold": {"temperature": 0}},
    }


def with_conducting_wall(grashof: float, conductivity: float) -> Tables:
    tables = heated_box(0.7 * grashof, prandtl=0.7)
    tables["geometry"]["regions"].append({"fill": "wall", "box": [[-0.2, 0], [0, 1]]})
    tables["materials"]["wall"] = {"conductivity": conductivity}
    return tables


def radiating_square(rayleigh: float, side: float, emissivity: float) -> Tables:
    """Between 298.5 and 288.5 K, so that a Nusselt number of 1 is 0.25 W/m."""
    tables, diffusivity = heated_box(1, (side, side)), 0.025 / (1.2 * 1000)
    fluid = {
        "viscosity": 0.71 * diffusivity * 1.2,
        "expansion": rayleigh * 0.71 * diffusivity**2 / (GRAVITY * 10 * side**3),
        "radiation": True,
        "wall_emissivity": emissivity,
    }
    tables["materials"]["air"] = {
        "conductivity": 0.025,
        "density": 1.2,
        "specific_heat": 1000,
        "fluid": fluid,
    }
    return tables | {"environments": {"hot": {"temperature": 25.35}, "cold": {"temperature": 15.35}}}


def _nusselt(
    cases: list[tuple[str, Tables, float]], tolerance: float, conduction: float = 1.0
) -> list[Check]:
    """Each case is a name, a scenario and its Nusselt number. The balances are those of the last."""
    checks = []
    for name, tables, expected in cases:
        summary: Figures = Solved.of(simulate(Scenario.model_validate(tables), MPI.COMM_WORLD)).summary
        found = summary.environments["hot"].heat_flow / conduction
        checks.append(Check(f"Nu at {name}", expected, found, tolerance, relative=True))
    return checks + balance_checks(summary, heat=1e-6, air=1e-6)


def square() -> list[Check]:
    return _nusselt([(f"Ra {ra:.0e}", heated_box(ra), nu) for ra, nu in _SQUARE.items()], 0.01)


def conducting_wall() -> list[Check]:
    cases = [
        (f"Gr {grashof:.0e}, wall {ratio} times as conductive", with_conducting_wall(grashof, ratio), nu)
        for ratio, row in _BY_WALL.items()
        for grashof, nu in zip(_GRASHOF, row, strict=True)
    ]
    return _nusselt(cases, 0.015)


def radiating() -> list[Check]:
    cases = [
        (f"Ra {ra:.0e}, emissivity {emissivity}", radiating_square(ra, side, emissivity), nu)
        for (ra, side), row in _RADIATING.items()
        for emissivity, nu in row.items()
    ]
    return _nusselt(cases, 0.015, conduction=0.25)


def from_below() -> list[Check]:
    return _nusselt([(f"Ra {ra:.2g}", heated_box(ra, axis=1), nu) for ra, nu in _FROM_BELOW.items()], 0.01)


def slot() -> list[Check]:
    """Upright gaps that hold a row of rolls. The fits are themselves good to a few per cent."""
    checks = []
    for height, (factor, power, blend) in _SLOTS.items():
        fit = (1 + (factor * _IN_A_SLOT**power) ** blend) ** (1 / blend)
        case = (
            f"Ra {_IN_A_SLOT:.2g}, {height} times as high as wide",
            heated_box(_IN_A_SLOT, (1, height)),
            fit,
        )
        checks += _nusselt([case], 0.05, conduction=height)
    return checks


def cube() -> list[Check]:
    return _nusselt([(f"Ra {ra:.0e}", heated_box(ra, (1, 1, 1)), nu) for ra, nu in _CUBE.items()], 0.015)


CASES: dict[str, Case] = {
    "convection-square": square,
    "convection-wall": conducting_wall,
    "convection-radiation": radiating,
    "convection-from-below": from_below,
    "convection-slot": slot,
    "convection-cube": cube,
}
