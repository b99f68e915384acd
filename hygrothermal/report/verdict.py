"""What the report opens with: the answer, and how far it can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.labels import label
from ..store.summary.model import Summary

_LIMITS = {"heat": 1e-4, "water": 1e-4}
_MOST_ANSWERS = 6


def answers(summary: Summary) -> list[tuple[str, str, str]]:
    """The headline figures: what each is, its value and its unit."""
    return list(_answers(summary))[:_MOST_ANSWERS]


def _answers(summary: Summary) -> Iterator[tuple[str, str, str]]:
    dimension, surfaces, probes = summary.dimension, summary.environments, summary.probes
    if bridge := summary.bridge:
        for key, symbol, figure in (("psi", "Ψ", bridge.psi), ("chi", "χ", bridge.chi)):
            if figure is not None:
                yield (
                    f"{symbol}, {bridge.convention} dimensions",
                    f"{round(figure, 3) + 0.0:.3f}",
                    label(key).unit_in(dimension),
                )
    if dimension == 1 and len(coupling := summary.coupling) == 2:
        (u_value,) = next(iter(coupling.values())).values()
        yield "U-value", f"{u_value:.3f}", "W/(m² K)"
    for name, material in summary.materials.items():
        if material.flooded:
            yield f"{name} is flooded, from", f"{material.flooded.since_h:.4g}", "h"
    if materials := summary.materials:
        yield (
            "Water at the end",
            f"{sum(at.water for at in materials.values()):.4g}",
            label("water").unit_in(dimension),
        )
        if trends := [at.water_grows for at in materials.values() if at.water_grows is not None]:
            yield "Water grows from year to year", "yes" if any(trends) else "no", ""
    moulds = {name: at.peak_mould_index for name, at in probes.items() if at.peak_mould_index is not None}
    if moulds:
        worst = max(moulds, key=moulds.__getitem__)
        yield f"Highest mould index, at {worst}", f"{moulds[worst]:.2f}", "of 6"
    for name, probe in list(probes.items())[:2]:
        if probe.amplitude is not None:
            yield f"Swing at {name}, lag {probe.lag_h:.2f} h", f"±{probe.amplitude:.3g}", "K"
    for name, at in surfaces.items():
        if at.heat_flow_amplitude is not None:
            yield (
                f"Swing of the heat flow from {name}",
                f"±{at.heat_flow_amplitude:.4g}",
                label("heat_flow").unit_in(dimension),
            )
    when = " at the end" if summary.time_h else ", mean" if summary.periodic else ""
    for name, at in surfaces.items():
        if at.f_rsi is not None:
            yield f"fRsi in {name}, at {at.min_surface_temperature:.1f} °C", f"{at.f_rsi:.3f}", ""
    for name, at in surfaces.items():
        direction = "from" if at.heat_flow >= 0 else "to"
        yield (
            f"Heat flow {direction} {name}{when}",
            f"{round(abs(at.heat_flow), 9):.5g}",
            label("heat_flow").unit_in(dimension),
        )


def verdict(summary: Summary) -> list[tuple[str, str]]:
    """Lines marked "good", "note" or "warning"."""
    lines = [("good", "Every solve converged.")]
    for name, value in summary.balance.entries().items():
        good = value <= _LIMITS[name]
        lines.append(
            (
                "good" if good else "warning",
                f"The {name} {'balances to' if good else 'is out of balance by'} {value:.1e}.",
            )
        )
    if found := summary.convergence:
        settled = f"Refinement changes the results by under {100 * found.tolerance:g} %"
        lines.append(("good", f"{settled}; the estimated error is {100 * found.estimated_error:.2g} %."))
    else:
        lines.append(("note", "The error of the mesh was not estimated. Run with --converge for that."))
    warnings = [
        ("warning", text[0].upper() + text[1:] if " " in text.split(":")[0] else text)
        for text in summary.warnings
    ]
    return lines + (warnings or [("good", "No warnings.")])
