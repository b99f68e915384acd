"""The parts of a ground floor's share in psi."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..store.summary.bridge import GroundFigures

_METHODS = {"A": "ISO 13370", "B": "a second run"}


def ground_header(ground: GroundFigures) -> list[str]:
    return [f"Ground floor, method {ground.method}: {_METHODS[ground.method]}", "Value"]


def ground_rows(ground: GroundFigures) -> list[list[Any]]:
    parts = {
        "characteristic dimension B', m": ground.width,
        "wall thickness w, m": ground.wall_thickness,
        "soil": ground.soil,
        "its conductivity, W/(m K)": ground.soil_conductivity,
        "inside surface Rsi, m² K/W": ground.inside_resistance,
        "floor Rf, m² K/W": ground.floor_resistance,
        "outside surface Rse, m² K/W": ground.outside_resistance,
        "equivalent thickness dt, m": ground.equivalent_thickness,
        "L2D,a with no wall or foundation, W/(m K)": ground.coupling,
    }
    return [[name, value] for name, value in parts.items() if value is not None]
