"""The labelled drawing of a detail: its materials, surfaces and probes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..base.arrays import Flags, Floats
from ..scenario.model import Scenario
from ..store.saved_fields import SavedFields
from .close_up import view_title
from .drawing import PALETTE, Ruler, draw_outlines, figure_for
from .planes import Plane
from .raster import Raster

_FILLS = (
    "#DDCC77",
    "#BBBBBB",
    "#99DDFF",
    "#EE8866",
    "#BBCC33",
    "#FFAABB",
    "#44BB99",
    "#77AADD",
    "#EEEEEE",
    "#AA9977",
)
_MOST_LABELS = 30
_ROOM = 20.0  # degrees Celsius
_UNPAINTED: dict[str, Any] = {"color": "#E4007C", "linewidth": 4}


def sketch(scenario: Scenario, saved: SavedFields, plane: Plane | None, place: str) -> Figure:
    """`place` names the section of a 3D detail, onto which the probes are projected, or a close-up."""
    ruler, figure = Ruler(scenario.geometry.unit, scenario.geometry.scale), figure_for(plane)
    figure.set_figwidth(figure.get_figwidth() + 1.2)
    axes = figure.add_subplot()
    airs = _air_colours(scenario)
    if plane is None:
        _layers(axes, saved, ruler, airs)
    else:
        _plane(axes, saved, plane, ruler, airs)
    for index, (name, point) in enumerate(scenario.probes.items()):
        spot = scenario.geometry.point(point) / ruler.scale
        if plane and plane.window is not None and not _is_within(spot * ruler.scale, plane.window):
            continue
        x, y = spot[list(plane.axes)] if plane else (spot[0], 0.15 + 0.7 * (index * 0.382 % 1))
        if plane and plane.window is None:
            _widen_to(axes, x, y)
        axes.plot(x, y, "o", color="white", markeredgecolor="black", markersize=5, clip_on=False, zorder=5)
        if index < _MOST_LABELS:
            leader = {"arrowstyle": "-", "linewidth": 0.5, "relpos": (0, 0.5)}
            plate = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}
            lift = (8, -14, 21, -27)[index % 4]  # neighbours in the list are often neighbours in space
            axes.annotate(
                name[:30],
                (x, y),
                (8, lift),
                textcoords="offset points",
                fontsize=8,
                zorder=6,
                arrowprops=leader,
                bbox=plate,
            )
    present = np.unique(saved.material if plane is None else plane.material)
    handles: list[Any] = [Patch(facecolor=_FILLS[n % len(_FILLS)], edgecolor="0.4") for n in present]
    labels = [_caption(scenario, scenario.fills[n]) for n in present]
    handles += [Line2D([], [], color=colour, linewidth=3) for colour in airs]
    handles.append(Line2D([], [], color="0.4", linewidth=0.7))
    labels += [*map(_short, scenario.environments), "adiabatic, or a joint"]
    if saved.unpainted.any():
        handles.append(Line2D([], [], marker="o", markersize=13, markerfacecolor="none", **_UNPAINTED))
        labels.append("adiabatic, but no cut end")
    figure.legend(
        handles, [f" {text}" for text in labels], loc="outside right upper", fontsize=8, frameon=False
    )
    axes.set_title(view_title(place, ruler.unit) + ", probes projected" * (saved.dimension == 3), fontsize=9)
    return figure


def _widen_to(axes: Axes, x: float, y: float) -> None:
    """A probe in a room's air may lie beyond the materials."""
    for place, limits, setter in ((x, axes.get_xlim(), axes.set_xlim), (y, axes.get_ylim(), axes.set_ylim)):
        low, high = limits
        margin = 0.1 * (max(high, place) - min(low, place))
        setter(place - margin if place < low else low, place + margin if place > high else high)


def _air_colours(scenario: Scenario) -> list[str]:
    """For each environment. The coldest is blue and the warmest orange, so that swapped sides show."""
    levels = {}
    for name, environment in scenario.environments.items():
        if isinstance(environment.temperature, float):
            levels[name] = environment.temperature
        elif environment.weather or environment.indoor_climate:
            levels[name] = -np.inf if environment.weather else _ROOM
    by_level = sorted(levels, key=levels.__getitem__)
    ends = [by_level[0], by_level[-1]] if len(by_level) > 1 else []
    order = list(dict.fromkeys([*ends, *scenario.environments]))
    return [PALETTE[order.index(name) % len(PALETTE)] for name in scenario.environments]


def _is_within(point: Floats, window: Floats) -> bool:
    return bool(np.allclose(point, np.clip(point, *window), rtol=0, atol=1e-9))


def _caption(scenario: Scenario, name: str) -> str:
    material = scenario.materials[name]
    if material.fluid:
        return f"{_short(name)}, fluid"
    if material.cavity:
        return f"{_short(name)}, {'gas gap' if material.gas_gap else material.cavity}"
    return f"{_short(name)}, λ = {material.conductivity:.4g}"


def _short(name: str) -> str:
    """Long names often differ only at their ends."""
    return name if len(name) <= 30 else f"{name[:17]}…{name[-12:]}"


def _layers(axes: Axes, saved: SavedFields, ruler: Ruler, airs: list[str]) -> None:
    x = saved.points[:, 0] / ruler.scale
    for material in np.unique(saved.material):
        ends = np.sort(x[saved.cells[saved.material == material]], axis=1)
        ends = ends[np.argsort(ends[:, 0])]
        for run in np.split(ends, 1 + np.flatnonzero(ends[1:, 0] != ends[:-1, 1])):
            axes.axvspan(
                run.min(), run.max(), facecolor=_FILLS[material % len(_FILLS)], edgecolor="0.4", linewidth=0.7
            )
    for node, environment in np.argwhere(saved.surfaces):
        axes.axvline(x[node], color=airs[environment], linewidth=4)
    axes.set(xlabel=f"x, {ruler.unit}", yticks=[], ylim=(0, 1))


def _plane(axes: Axes, saved: SavedFields, plane: Plane, ruler: Ruler, airs: list[str]) -> None:
    raster = Raster.of(plane)
    colours = np.array([(*to_rgb(colour), 1.0) for colour in _FILLS])
    image = colours[plane.material[raster.triangle] % len(_FILLS)] * raster.inside[..., None]
    (left, bottom), (right, top) = raster.bounds / ruler.scale
    axes.imshow(image, extent=(left, right, bottom, top), interpolation="nearest")
    draw_outlines(axes, plane, ruler, "0.4")
    for colour, on_surface in zip(airs, saved.surfaces.T, strict=False):
        lines = _edges_on(plane, on_surface) / ruler.scale
        axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=3, capstyle="round"))
    if len(lines := _edges_on(plane, saved.unpainted) / ruler.scale):
        axes.add_collection(LineCollection(list(lines), capstyle="round", zorder=4, **_UNPAINTED))
        # In a block of soil, a facade is a speck.
        axes.plot(
            *lines[len(lines) // 2].mean(axis=0), "o", markersize=26, markerfacecolor="none", **_UNPAINTED
        )
    margin = 0.03 if plane.window is None else 0.0  # a close-up's lines go on beyond it
    margin_x, margin_y = margin * (right - left), margin * (top - bottom)
    axes.set(xlim=(left - margin_x, right + margin_x), ylim=(bottom - margin_y, top + margin_y))


def _edges_on(plane: Plane, nodes: Flags) -> Floats:
    """The two ends, in m, of each edge of an outline that lies on these nodes."""
    edges = plane.outline_edges
    return plane.points[edges[(plane.nodal(nodes.astype(float))[edges] > 1 - 1e-4).all(axis=1)]]
