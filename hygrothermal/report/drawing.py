"""Fields drawn with Matplotlib, which needs no display."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..base.arrays import Floats
from ..store.saved_fields import SavedFields
from .planes import Plane

DPI = 130
# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#F0E442", "#555555")
_WIDEST = 6.0  # beyond this ratio of its sides, a detail is stretched to be seen


@dataclass(frozen=True)
class Ruler:
    """The scenario's unit of length."""

    unit: str
    scale: float


def style() -> Any:
    """A context in which a user's $ stays a dollar sign."""
    cycle = cycler(color=PALETTE)
    return matplotlib.rc_context({"text.parse_math": False, "font.size": 9, "axes.prop_cycle": cycle})


def figure_for(plane: Plane | None) -> Figure:
    """An empty figure in the proportions of a plane, or for a 1D profile."""
    if plane is None:
        return Figure(figsize=(7.5, 4), layout="constrained")
    width, height = np.ptp(plane.bounds, axis=0)
    ratio = float(np.clip(height / width, 0.3, 1.6))
    return Figure(figsize=(min(6.0, 5.5 / ratio) + 1.8, min(6.0 * ratio, 5.5) + 0.9), layout="compressed")


def levels_for(low: float, high: float) -> Floats:
    """Round edges for up to about 20 bands of colour, in the field's unit."""
    pad = max(1e-3 * max(abs(low), abs(high)), 1e-9) if high - low < 1e-6 * max(abs(low), 1e-3) else 0.0
    return np.asarray(MaxNLocator(20, steps=[1, 2, 2.5, 5, 10]).tick_values(low - pad, high + pad))


def draw_outlines(axes: Axes, plane: Plane, ruler: Ruler, colour: str = "0.55") -> None:
    """Draw the materials' outlines, in the ruler's unit."""
    axes.add_collection(
        LineCollection(list(plane.points[plane.outline_edges] / ruler.scale), colors=colour, linewidths=0.7)
    )
    width, height = np.ptp(plane.bounds, axis=0)
    stretched = not 1 / _WIDEST <= width / height <= _WIDEST
    axes.set_aspect("auto" if stretched else "equal")
    axes.set_xlabel(f"{'xyz'[plane.axes[0]]}, {ruler.unit}" + "  (axes not to one scale)" * stretched)
    axes.set_ylabel(f"{'xyz'[plane.axes[1]]}, {ruler.unit}")


def draw_plane(
    axes: Axes,
    plane: Plane,
    values: Floats,
    on_cells: bool,
    ruler: Ruler,
    colours: str,
    levels: Floats | None = None,
    isolines: bool = True,
) -> Any:
    """Filled contours with isolines, or flat cells. Returns what a colour bar needs."""
    x, y = (plane.points / ruler.scale).T
    mesh = Triangulation(x, y, plane.triangles)
    shown = values[plane.cells] if on_cells else plane.nodal(values)
    levels = levels_for(shown.min(), shown.max()) if levels is None else levels
    if on_cells:
        filled: Any = axes.tripcolor(mesh, facecolors=shown, cmap=colours, vmin=levels[0], vmax=levels[-1])
    else:
        shown = np.clip(shown, levels[0] + 1e-9 * np.ptp(levels), levels[-1])
        filled = axes.tricontourf(mesh, shown, levels, cmap=colours)
        if isolines and len(inner := levels[(levels > shown.min()) & (levels < shown.max())]):
            axes.tricontour(mesh, shown, inner, colors="white", linewidths=0.3, alpha=0.6, linestyles="solid")
    draw_outlines(axes, plane, ruler)
    across, upward = plane.bounds.T / ruler.scale
    axes.set(xlim=across, ylim=upward)
    return filled


def draw_profile(
    axes: Axes, saved: SavedFields, values: Floats, on_cells: bool, ruler: Ruler, **line: Any
) -> None:
    """A 1D field, broken where the wall has a gap."""
    x = saved.points[:, 0] / ruler.scale
    order = np.argsort(x[saved.cells].mean(axis=1))
    cells = np.take_along_axis(saved.cells, np.argsort(x[saved.cells], axis=1), axis=1)[order]
    heights = np.repeat(values[order], 2) if on_cells else values[cells].ravel()
    gaps = 2 + 2 * np.flatnonzero(cells[1:, 0] != cells[:-1, 1])
    axes.plot(
        np.insert(x[cells].ravel(), gaps, np.nan), np.insert(heights.astype(float), gaps, np.nan), **line
    )
    for joint in x[cells[1:, 0][np.diff(saved.material[order]) != 0]]:
        axes.axvline(joint, color="0.7", linewidth=0.7, zorder=0)
    axes.set(xlabel=f"x, {ruler.unit}", xlim=(x.min(), x.max()))
