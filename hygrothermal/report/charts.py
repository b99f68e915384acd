"""The report's charts against time."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..base.arrays import Floats
from ..base.labels import label

_MOST_LINES = 16
_CHARTS = {
    "temperature": ("temperature", "min_surface_temperature"),
    "heat_flow": ("heat_flow",),
    "water": ("water",),
    "relative_humidity": ("relative_humidity", "max_surface_humidity"),
    "mould_index": ("mould_index", "surface_mould_index"),
    "run_off": ("run_off",),
}


def series_charts(series: dict[str, Floats], dimension: int) -> dict[str, Figure]:
    hours, charts = series["time_h"], {}
    times, unit = (hours / 24, "d") if hours[-1] > 240 else (hours, "h")
    for quantity, endings in _CHARTS.items():
        lines = {
            name + ("" if ending == quantity else " (surface)"): values
            for column, values in series.items()
            for name, _, ending in [column.rpartition(".")]
            if ending in endings
        }
        if lines and (quantity != "run_off" or any(values.any() for values in lines.values())):
            charts[label(quantity).title] = _chart(
                times, f"Time, {unit}", lines, label(quantity).caption(dimension)
            )
    if mould := charts.get(label("mould_index").title):
        mould.axes[0].set_ylim(-0.02, max(mould.axes[0].get_ylim()[1], 1.0))
    return charts


def periodic_charts(summary: dict[str, Any]) -> dict[str, Figure]:
    period, charts = summary["periodic"]["period_h"], {}
    hours = np.linspace(0, period, 97)
    for group, quantity, prefix in (
        ("probes", "temperature", ""),
        ("environments", "heat_flow", "heat_flow_"),
    ):
        lines = {
            name: at[quantity]
            + at[f"{prefix}amplitude"] * np.cos(2 * np.pi * (hours - at[f"{prefix}lag_h"]) / period)
            for name, at in summary[group].items()
        }
        if lines:
            charts[label(quantity).title] = _chart(
                hours, "Time in the period, h", lines, label(quantity).caption(summary["dimension"])
            )
    return charts


def _chart(times: Floats, across: str, lines: dict[str, Floats], upward: str) -> Figure:
    figure = Figure(figsize=(8.2, 2.9), layout="constrained")
    axes, shown = figure.add_subplot(), list(lines.items())[:_MOST_LINES]
    drawn = [
        axes.plot(times, values, "-" if n < 8 else "--", linewidth=1.1)[0]
        for n, (_, values) in enumerate(shown)
    ]
    axes.set(xlabel=across, ylabel=upward, xlim=(times[0], times[-1]))
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)
    figure.legend(
        drawn, [f" {name[:30]}" for name, _ in shown], loc="outside right upper", fontsize=8, frameon=False
    )
    return figure
