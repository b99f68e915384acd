"""The report's charts against time."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..base.arrays import Floats
from ..base.labels import label
from ..store.summary.model import Summary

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
    """A chart of each kind of quantity in the columns of series.csv, by its title."""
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


def periodic_charts(summary: Summary, period: float) -> dict[str, Figure]:
    """The probes' temperatures and the heat flows over one `period`, in h, by the charts' titles."""
    hours, charts = np.linspace(0, period, 97), {}

    def swing(mean: float, amplitude: float | None, lag: float | None) -> Floats:
        assert amplitude is not None and lag is not None
        return mean + amplitude * np.cos(2 * np.pi * (hours - lag) / period)

    temperatures = {
        name: swing(at.temperature, at.amplitude, at.lag_h) for name, at in summary.probes.items()
    }
    flows = {
        name: swing(at.heat_flow, at.heat_flow_amplitude, at.heat_flow_lag_h)
        for name, at in summary.environments.items()
    }
    for quantity, lines in (("temperature", temperatures), ("heat_flow", flows)):
        if lines:
            charts[label(quantity).title] = _chart(
                hours, "Time in the period, h", lines, label(quantity).caption(summary.dimension)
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
