"""The report's charts against time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..base.arrays import Floats
from ..base.labels import label
from ..store.summary.model import Summary
from ..store.summary.verdict import History

_MOST_LINES = 16
_MOST_INTERVALS = 400  # more are merged, since they would blot the band out
# By chart: the quantities of the series, and what each adds to a name in the legend.
_CHARTS = {
    "temperature": {
        "temperature": "",
        "air_temperature": "air",
        "min_surface_temperature": "coldest",
        "max_surface_temperature": "warmest",
    },
    "operative_temperature": {"operative_temperature": "", "mean_radiant_temperature": "radiant"},
    "pmv": {"pmv": ""},
    "heat_flow": {"heat_flow": ""},
    "thermostat_power": {"heating_power": "heating", "cooling_power": "cooling"},
    "water": {"water": ""},
    "relative_humidity": {"relative_humidity": "", "max_surface_humidity": "surface"},
    "mould_index": {"mould_index": "", "surface_mould_index": "surface"},
    "run_off": {"run_off": ""},
}


class _Line(NamedTuple):
    values: Floats
    band: tuple[Floats, Floats] | None = None


def series_charts(
    series: dict[str, Floats], statistics: dict[str, Floats], dimension: int
) -> dict[str, Figure]:
    """A chart of each kind of quantity, by its title. Without statistics, the series' instants are joined."""
    hours, columns = _bands(series, statistics) if statistics else _instants(series)
    per_unit, unit = (24, "d") if hours[-1] > 240 else (1, "h")
    charts = {}
    for quantity, endings in _CHARTS.items():
        lines = {}
        for column, line in columns.items():
            name, _, ending = column.rpartition(".")
            if ending in endings and (quantity != "run_off" or line.values.any()):
                note = endings[ending]
                if note in ("coldest", "warmest") and dimension == 1:  # a face is one point
                    note = "surface"
                lines[f"{name[:22]} ({note})" if note else name] = line
        if lines:
            caption = label(quantity).caption(dimension)
            charts[label(quantity).title] = _chart(hours / per_unit, f"Time, {unit}", lines, caption)
    if mould := charts.get(label("mould_index").title):
        mould.axes[0].set_ylim(-0.02, max(mould.axes[0].get_ylim()[1], 1.0))
    return charts


def history_chart(history: History, limit: float | None) -> Figure:
    """The worst of the judged nodes, with the limit of the mould index."""
    days = np.array(history.time_h) / 24
    edges = np.append(max(2 * days[0] - days[1], 0.0), days)
    figure = Figure(figsize=(8.2, 3.8), layout="constrained")
    mould, humidity = figure.subplots(2, sharex=True)
    mould.stairs(history.mould_index, edges, baseline=None, linewidth=1.4)
    humidity.stairs(np.minimum(history.relative_humidity, 1), edges, baseline=None, linewidth=1.4)
    if limit is not None:
        mould.axhline(limit, color="0.3", linestyle="--", linewidth=1, label="limit")
        mould.legend(loc="upper left", fontsize=8, frameon=False)
    mould.set(ylabel=label("mould_index").title, ylim=(-0.1, 6.1))
    humidity.set(ylabel=label("relative_humidity").title, xlabel="Time, d", xlim=(edges[0], edges[-1]))
    for axes in (mould, humidity):
        axes.grid(alpha=0.3)
    return figure


def _instants(series: dict[str, Floats]) -> tuple[Floats, dict[str, _Line]]:
    return series["time_h"], {column: _Line(values) for column, values in series.items()}


def _bands(series: dict[str, Floats], statistics: dict[str, Floats]) -> tuple[Floats, dict[str, _Line]]:
    """Each interval is drawn level, from its start to its end."""
    edges = series["time_h"][-len(statistics["time_h"]) - 1 :]
    spans = np.diff(edges)
    stride = int(np.ceil(len(spans) / _MOST_INTERVALS))
    if stride > 1 and stride * spans[0] > 6:  # whole days, which do not beat against the sun
        stride = round(24 * np.ceil(stride * spans[0] / 24 - 1e-9) / spans[0])
    firsts = np.arange(0, len(spans), stride)
    lines = {}
    for column in series:
        if f"{column}.mean" in statistics:
            mean = np.add.reduceat(statistics[f"{column}.mean"] * spans, firsts) / np.add.reduceat(
                spans, firsts
            )
            low = np.minimum.reduceat(statistics[f"{column}.min"], firsts)
            high = np.maximum.reduceat(statistics[f"{column}.max"], firsts)
            lines[column] = _Line(np.repeat(mean, 2), (np.repeat(low, 2), np.repeat(high, 2)))
    return np.repeat(np.append(edges[firsts], edges[-1]), 2)[1:-1], lines


def periodic_charts(summary: Summary, period: float) -> dict[str, Figure]:
    """The probes' temperatures and the heat flows over one `period`, in h, by the charts' titles."""
    hours, charts = np.linspace(0, period, 97), {}

    def swing(mean: float, amplitude: float | None, lag: float | None) -> _Line:
        assert amplitude is not None and lag is not None
        return _Line(mean + amplitude * np.cos(2 * np.pi * (hours - lag) / period))

    temperatures = {
        name: swing(at.temperature, at.amplitude, at.lag_h) for name, at in summary.probes.items()
    }
    temperatures |= {
        f"{name} (air)": swing(at.air_temperature, at.air_temperature_amplitude, at.air_temperature_lag_h)
        for name, at in summary.environments.items()
        if at.air_temperature is not None
    }
    flows = {
        name: swing(at.heat_flow, at.heat_flow_amplitude, at.heat_flow_lag_h)
        for name, at in summary.environments.items()
    }
    felt = {
        name: swing(
            at.operative_temperature, at.operative_temperature_amplitude, at.operative_temperature_lag_h
        )
        for name, at in summary.probes.items()
        if at.operative_temperature is not None
    }
    for quantity, lines in (
        ("temperature", temperatures),
        ("operative_temperature", felt),
        ("heat_flow", flows),
    ):
        if lines:
            charts[label(quantity).title] = _chart(
                hours, "Time in the period, h", lines, label(quantity).caption(summary.dimension)
            )
    return charts


def _chart(times: Floats, across: str, lines: dict[str, _Line], upward: str) -> Figure:
    figure = Figure(figsize=(8.2, 2.9), layout="constrained")
    axes, shown = figure.add_subplot(), list(lines.items())[:_MOST_LINES]
    drawn = []
    for number, (_, line) in enumerate(shown):
        drawn += axes.plot(times, line.values, "-" if number < 8 else "--", linewidth=1.1)
        if line.band:
            axes.fill_between(times, *line.band, color=drawn[-1].get_color(), alpha=0.2, linewidth=0)
    axes.set(xlabel=across, ylabel=upward, xlim=(times[0], times[-1]))
    axes.ticklabel_format(useOffset=False)
    axes.grid(alpha=0.3)
    figure.legend(
        drawn, [f" {name[:32]}" for name, _ in shown], loc="outside right upper", fontsize=8, frameon=False
    )
    return figure
