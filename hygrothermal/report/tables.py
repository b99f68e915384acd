"""A summary as tables, for the terminal and the report alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..base.labels import label


class Table(NamedTuple):
    header: Sequence[str]
    rows: list[list[Any]]


def number(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, list):
        return f"({', '.join(map(number, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, 12) + 0.0:.5g}" if isinstance(value, float) else str(value)


def tables(summary: dict[str, Any]) -> Iterator[Table]:
    dimension = summary["dimension"]
    if bridge := summary.get("bridge"):
        yield _bridge(bridge, dimension)
    for group in ("environments", "probes", "materials"):
        yield from _group(group[:-1].capitalize(), summary.get(group, {}), dimension)
    unit = label("coupling").unit_in(dimension)
    coupling = summary.get("coupling", {})
    if pairs := [[f"{a} - {b}", value] for a in coupling for b, value in coupling[a].items() if a < b]:
        yield Table(["Between", f"Coupling coefficient, {unit}"], pairs)
    weights = {
        name: at["weighting_factors"]
        for name, at in summary["environments"].items()
        if "weighting_factors" in at
    }
    if len(coupling) > 2 and weights:
        yield Table(
            ["Weighting factors at the coldest point of", *coupling],
            [[name, *map(g.get, coupling)] for name, g in weights.items()],
        )
    conductances = summary.get("periodic", {}).get("conductances", {})
    if rows := [
        [f"{a} - {b}", value["modulus"], value["lag_h"]]
        for a in conductances
        for b, value in conductances[a].items()
    ]:
        yield Table(["Periodic conductance", f"Modulus, {unit}", "Lag, h"], rows)
    if convergence := summary.get("convergence"):
        yield from _convergence(convergence)


def remarks(summary: dict[str, Any]) -> Iterator[str]:
    """Sentences on the files and the solver."""
    for weather in summary.get("weather", {}).values():
        gaps = sum(weather["gaps_filled"].values())
        rain = (
            "no usable rain"
            if weather["yearly_rain_mm"] is None
            else f"{weather['yearly_rain_mm']:.0f} mm of rain a year"
        )
        yield f"{weather['file']}: {weather['days']:g} days, {rain}, {gaps} gaps filled"
    if sor := summary.get("sor"):
        yield f"SOR: {sor['iterations']} iterations with the relaxation factor {sor['relaxation']:.5f}"
    if convergence := summary.get("convergence"):
        error = convergence["estimated_error"]
        yield f"Settled to {100 * convergence['tolerance']:g} %; the estimated error is {100 * error:.2g} %"
    yield "Imbalance: " + ", ".join(f"{name} {value:.1e}" for name, value in summary["balance"].items())


def _group(title: str, group: dict[str, dict[str, Any]], dimension: int) -> Iterator[Table]:
    """A row for each name and a column for each quantity; the other way round where that is too wide."""
    keys = [
        key
        for at in group.values()
        for key, value in at.items()
        if value is not None and not isinstance(value, dict)
    ]
    keys = [key for key in dict.fromkeys(keys) if key != "water_by_year"]
    captions = [label(key).caption(dimension) for key in keys]
    if sum(map(len, captions)) > 80 and len(group) <= 6:
        yield Table(
            [title, *group],
            [
                [text, *(at.get(key) for at in group.values())]
                for key, text in zip(keys, captions, strict=True)
            ],
        )
    elif keys:
        yield Table([title, *captions], [[name, *map(at.get, keys)] for name, at in group.items()])


def _bridge(bridge: dict[str, Any], dimension: int) -> Table:
    kind, measure = ("psi", "length") if dimension == 2 else ("chi", "area")
    rows = [[f"{', '.join(bridge['inside'])} - {bridge['outside']}", "", "", bridge["coupling"]]]
    rows += [
        [f"less {part['name']}", part["u_value"], part[measure], -part["conductance"]]
        for part in bridge["flanking"]
    ]
    rows += [
        [f"less {part['name']} (psi, length)", part["psi"], part["length"], -part["conductance"]]
        for part in bridge["linear"]
    ]
    rows.append([f"{kind}, {bridge['convention']} dimensions", "", "", bridge[kind]])
    return Table(
        [
            "Thermal bridge",
            "U, W/(m² K)",
            "Length, m" if dimension == 2 else "Area, m²",
            label(kind).unit_in(dimension),
        ],
        rows,
    )


def _convergence(convergence: dict[str, Any]) -> Iterator[Table]:
    levels = convergence["levels"]
    rows = [
        [level["refine"], level["unknowns"], level["change"] and 100 * level["change"]] for level in levels
    ]
    yield Table(["Refinement", "Unknowns", "Largest change, %"], rows)
    header = ["Quantity", *(f"Level {level['refine']}" for level in levels), "Estimated error", "Order"]
    quantities = convergence["quantities"].items()
    yield Table(
        header,
        [
            [name, *(level["values"][name] for level in levels), at["error"], at["order"]]
            for name, at in quantities
        ],
    )
