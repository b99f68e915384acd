"""What the report opens with: the answer, and how far it can be trusted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..base.labels import label

_LIMITS = {"heat": 1e-4, "water": 1e-4}
_MOST_ANSWERS = 6


def answers(summary: dict[str, Any]) -> list[tuple[str, str, str]]:
    """The headline figures: what each is, its value and its unit."""
    return list(_answers(summary))[:_MOST_ANSWERS]


def _answers(summary: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
    dimension, surfaces, probes = summary["dimension"], summary["environments"], summary["probes"]
    for key, symbol in (("psi", "Ψ"), ("chi", "χ")):
        if key in (bridge := summary.get("bridge", {})):
            yield (
                f"{symbol}, {bridge['convention']} dimensions",
                f"{round(bridge[key], 3) + 0.0:.3f}",
                label(key).unit_in(dimension),
            )
    if dimension == 1 and len(coupling := summary.get("coupling", {})) == 2:
        (u_value,) = next(iter(coupling.values())).values()
        yield "U-value", f"{u_value:.3f}", "W/(m² K)"
    if materials := summary.get("materials"):
        yield (
            "Water at the end",
            f"{sum(at['water'] for at in materials.values()):.4g}",
            label("water").unit_in(dimension),
        )
        if trends := [at["water_grows"] for at in materials.values() if at.get("water_grows") is not None]:
            yield "Water grows from year to year", "yes" if any(trends) else "no", ""
    if moulds := {name: at["peak_mould_index"] for name, at in probes.items() if "peak_mould_index" in at}:
        worst = max(moulds, key=moulds.__getitem__)
        yield f"Highest mould index, at {worst}", f"{moulds[worst]:.2f}", "of 6"
    for name, at in list(probes.items())[:2]:
        if "amplitude" in at:
            yield f"Swing at {name}, lag {at['lag_h']:.2f} h", f"±{at['amplitude']:.3g}", "K"
    for name, at in surfaces.items():
        if "heat_flow_amplitude" in at:
            yield (
                f"Swing of the heat flow from {name}",
                f"±{at['heat_flow_amplitude']:.4g}",
                label("heat_flow").unit_in(dimension),
            )
    when = " at the end" if summary["time_h"] else ", mean" if "periodic" in summary else ""
    for name, at in surfaces.items():
        if "f_rsi" in at:
            yield f"fRsi in {name}, at {at['min_surface_temperature']:.1f} °C", f"{at['f_rsi']:.3f}", ""
    for name, at in surfaces.items():
        direction = "from" if at["heat_flow"] >= 0 else "to"
        yield (
            f"Heat flow {direction} {name}{when}",
            f"{round(abs(at['heat_flow']), 9):.5g}",
            label("heat_flow").unit_in(dimension),
        )


def verdict(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """Lines marked "good", "note" or "warning"."""
    lines = [("good", "Every solve converged.")]
    for name, value in summary["balance"].items():
        good = value <= _LIMITS[name]
        lines.append(
            (
                "good" if good else "warning",
                f"The {name} {'balances to' if good else 'is out of balance by'} {value:.1e}.",
            )
        )
    if found := summary.get("convergence"):
        settled = f"Refinement changes the results by under {100 * found['tolerance']:g} %"
        lines.append(("good", f"{settled}; the estimated error is {100 * found['estimated_error']:.2g} %."))
    else:
        lines.append(("note", "The error of the mesh was not estimated. Run with --converge for that."))
    warnings = [
        ("warning", text[0].upper() + text[1:] if " " in text.split(":")[0] else text)
        for text in summary["warnings"]
    ]
    return lines + (warnings or [("good", "No warnings.")])
