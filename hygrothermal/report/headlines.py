"""What follows the verdict in the report: the main figures, and how far they can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.constants import HOUR
from ..base.labels import label
from ..store.summary.model import Summary
from .tables import settling
from .verdict import where

_LIMITS = {"heat": 1e-4, "water": 1e-4, "air": 1e-4}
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
                    f"{symbol}, {bridge.basis}",
                    f"{round(figure, 3) + 0.0:.3f}",
                    label(key).unit_in(dimension),
                )
    if frame := summary.frame:
        if frame.psi is None:
            yield "Uf of the frame", f"{frame.u_f:.3f}", "W/(m² K)"
        else:
            yield "Ψ of the glazing", f"{round(frame.psi, 3) + 0.0:.3f}", "W/(m K)"
        yield "L2D", f"{frame.l2d:.4f}", "W/(m K)"
    for name, tag in summary.u_factors.items():
        yield f"U-factor, {name}", f"{tag.u_value:.4g}", "W/(m² K)"
    if dimension == 1 and len(coupling := summary.coupling) == 2:
        (u_value,) = next(iter(coupling.values())).values()
        yield "U-value", f"{u_value:.3f}", "W/(m² K)"
    if section := summary.section:
        yield "U-value", f"{section.u_value:.3f}", "W/(m² K)"
        bounds = f"{1 / section.upper_resistance:.3f} to {1 / section.lower_resistance:.3f}"
        if section.remark:
            yield "ISO 6946's bounds on U; their mean does not hold here", bounds, "W/(m² K)"
        else:
            yield f"U from ISO 6946's bounds, {bounds}", f"{section.u_value_iso6946:.3f}", "W/(m² K)"
    for name, material in summary.materials.items():
        if material.flooded:
            yield f"{name} is flooded, from", f"{material.flooded.since_h:.4g}", "h"
    yield from _moisture(summary)
    yield from _zones(summary)
    for name, probe in probes.items():
        if (vote := probe.mean_pmv if summary.time_h else probe.pmv) is not None:
            yield f"PMV at {name}{', mean' if summary.time_h else ''}", f"{vote:+z.2f}", ""
    yield from _leaks(summary)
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
    for name, at in surfaces.items():
        if at.f_rsi_iso13788 is not None:
            resistance = summary.scenario["criteria"]["inside_resistance"]
            yield f"fRsi in {name}, at {resistance:g} m² K/W", f"{at.f_rsi_iso13788:.3f}", ""
        elif at.f_rsi is not None:
            yield f"fRsi in {name}, at its own resistance", f"{at.f_rsi:.3f}", ""
    yield from _heat_flows(summary)
    for name, at in surfaces.items():
        if at.extremes and at.role != "other":
            span = f"{at.extremes.min_surface_temperature:.1f} to {at.extremes.max_surface_temperature:.1f}"
            yield f"Surface to {name}, over the run", span, "°C"


def _moisture(summary: Summary) -> Iterator[tuple[str, str, str]]:
    if not summary.materials or not summary.verdict:
        return
    for criterion in summary.verdict.criteria:
        if criterion.name == "mould":
            yield f"Highest mould index {where(criterion, summary)}", f"{criterion.value:.2f}", "of 6"
    if (humidity := summary.verdict.highest_humidity) and humidity.value:
        yield f"Highest humidity {where(humidity, summary)}", f"{100 * min(humidity.value, 1):.1f}", "%"
    materials = summary.materials.values()
    first, last = sum(at.water_at_start or 0.0 for at in materials), sum(at.water for at in materials)
    yield "Water, from start to end", f"{first:.3g} to {last:.3g}", label("water").unit_in(summary.dimension)


def _zones(summary: Summary) -> Iterator[tuple[str, str, str]]:
    unit = label("heat_flow").unit_in(summary.dimension)
    for name, at in summary.environments.items():
        if at.air_temperature is None:
            continue
        if at.extremes:
            span = f"{at.extremes.min_air_temperature:z.1f} to {at.extremes.max_air_temperature:z.1f}"
            yield f"Air in {name}, over the run", span, "°C"
        else:
            swing = f" ±{at.air_temperature_amplitude:.2g}" if at.air_temperature_amplitude else ""
            yield f"Air in {name}", f"{at.air_temperature:z.1f}{swing}", "°C"
        for kind in ("heating", "cooling"):
            if power := getattr(at, f"{'mean_' if summary.time_h else ''}{kind}_power"):
                yield f"{kind.title()} of {name}{', mean' if summary.time_h else ''}", f"{power:.4g}", unit


def _leaks(summary: Summary) -> Iterator[tuple[str, str, str]]:
    mean = "mean_" if summary.time_h else ""
    inflows = {name: getattr(at, f"{mean}air_inflow") or 0.0 for name, at in summary.environments.items()}
    if most := max(inflows.values(), default=0.0):
        name, unit = (
            max(inflows, key=inflows.__getitem__),
            ("m³/(m² h)", "m³/(m h)", "m³/h")[summary.dimension - 1],
        )
        yield f"Air that enters from {name}{', mean' if mean else ''}", f"{HOUR * most:.3g}", unit


def _heat_flows(summary: Summary) -> Iterator[tuple[str, str, str]]:
    """A run in time gives its means: the flow at its last instant says little."""
    unit = label("heat_flow").unit_in(summary.dimension)
    when = ", mean" if summary.time_h or summary.periodic else ""
    for name, at in summary.environments.items():
        flow = at.mean_heat_flow if summary.time_h else at.heat_flow
        if flow is None or summary.scenario["environments"][name].get("adiabatic"):
            continue
        if at.role == "room" and at.heat_flow_per_area is not None and flow < 0 and not summary.bridge:
            yield f"Heat output to {name}", f"{-at.heat_flow_per_area:.4g}", "W/m²"
        else:
            yield (
                f"Heat flow {'from' if flow >= 0 else 'to'} {name}{when}",
                f"{round(abs(flow), 9):.5g}",
                unit,
            )


def assurances(summary: Summary) -> list[tuple[str, str]]:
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
        lines.append(("good", f"{settling(found, summary.dimension)}."))
    else:
        lines.append(("note", "The error of the mesh was not estimated. Run with --converge for that."))
    warnings = [
        ("warning", text[0].upper() + text[1:] if " " in text.split(":")[0] else text)
        for text in summary.warnings
    ]
    has_passed = summary.verdict and summary.verdict.status == "pass"
    return warnings + lines + [("good", "No warnings.")] * bool(has_passed and not warnings)
