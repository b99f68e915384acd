"""The picture of a drawing whose outlines do not close."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..geometry.drawings.open_outline import Linework
from .drawing import DPI, PALETTE, style

_MARK = "#E4007C"
_MOST_LAYERS = 20


def draw_loose_ends(linework: Linework, path: Path) -> None:
    """The whole drawing, and a close view of the gap that the refusal names."""
    with style():
        figure = Figure(figsize=(11, 5.5), layout="constrained")
        whole, close = figure.subplots(1, 2, width_ratios=(3, 2))
        for axes in (whole, close):
            _draw(axes, linework)
        points = np.concatenate([line for lines in linework.lines.values() for line in lines])
        reach = max(3 * np.ptp(linework.gap, axis=0).max(), 0.01 * np.ptp(points, axis=0).max())
        x, y = linework.gap.mean(axis=0)
        close.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), title="The narrowest gap")
        whole.set_title("Lines that end at nothing")
        handles, labels = whole.get_legend_handles_labels()
        figure.legend(
            handles[-_MOST_LAYERS:], labels[-_MOST_LAYERS:], loc="outside right upper", frameon=False
        )
        figure.savefig(path, dpi=DPI, format="png")


def _draw(axes: Axes, linework: Linework) -> None:
    for index, (layer, lines) in enumerate(linework.lines.items()):
        colour, width = PALETTE[index % len(PALETTE)], 1.6 if layer in linework.loose_ends else 0.6
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, label=f" {layer[:30]}"))
    x, y = np.concatenate(list(linework.loose_ends.values())).T
    axes.plot(
        x, y, "o", color=_MARK, markersize=13, markerfacecolor="none", markeredgewidth=2, label=" loose end"
    )
    axes.set(aspect="equal", xlabel=f"x, {linework.unit}", ylabel=f"y, {linework.unit}")
