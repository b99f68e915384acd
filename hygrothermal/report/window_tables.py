"""The rows for a window's frame, its U-factors and its cavities."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..store.summary.model import Summary
    from ..store.summary.windows import FrameFigures

type Rows = tuple[list[str], list[list[Any]]]

_MOST_CAVITIES = 12
_METHODS = {
    "radiosity": "Cavities follow the radiosity method of ISO 10077-2:2017; their conductivity is the air's alone.",
    "equivalent": "Cavities have the equivalent conductivity of ISO 10077-2:2012.",
    "iso15099": "Cavities have the effective conductivity of ISO 15099.",
    "en673": "Gas gaps have the conductance that EN 673 declares, whatever the temperatures.",
}


def window_figures(summary: Summary) -> Iterator[Rows]:
    if summary.frame:
        yield _frame(summary.frame)
    if summary.u_factors:
        rows = [[name, at.u_value, at.length, at.heat_flow] for name, at in summary.u_factors.items()]
        yield ["U-factor", "U, W/(m² K)", "Length, m", "Heat flow in, W/m"], rows


def cavities(summary: Summary) -> Iterator[Rows]:
    if not summary.cavities:
        return
    count = len(summary.cavities)
    title = "Cavity" if count <= _MOST_CAVITIES else f"The {_MOST_CAVITIES} largest of {count} cavities"
    rows = [
        [at.material, at.place, 1e3 * at.depth, at.width and 1e3 * at.width, at.conductivity]
        for at in summary.cavities[:_MOST_CAVITIES]
    ]
    yield [title, "Near", "Depth, mm", "Width, mm", "Conductivity, W/(m K)"], rows


def cavity_methods(summary: Summary) -> list[str]:
    used = {cavity.method for cavity in summary.cavities}
    return [text for method, text in _METHODS.items() if method in used]


def _frame(frame: FrameFigures) -> Rows:
    infill, share = frame.infill, frame.u_f * frame.width
    rows: list[list[Any]] = [
        ["L2D", "", "", frame.l2d],
        [f"less {infill.name}", infill.u_value, infill.length, -infill.conductance],
    ]
    if frame.psi is None:
        rows.append(["frame: Uf", frame.u_f, frame.width, share])
    else:
        rows += [["less frame", frame.u_f, frame.width, -share], ["psi of the glazing", "", "", frame.psi]]
    return ["Window frame", "U, W/(m² K)", "Length, m", "W/(m K)"], rows
