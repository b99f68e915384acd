"""Pictures of the flow of air at the final time: streamlines over the temperature."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from ..base.arrays import Floats, Ints
from ..base.labels import label
from ..scenario.model import Scenario
from ..store.saved_fields import SavedFields
from .close_up import view_title
from .drawing import Ruler, draw_plane, figure_for
from .flow import STILL, VELOCITY, PlaneFlow, busiest_section
from .planes import Plane, section, whole_plane
from .raster import Raster
from .stream_function import Pieces

_SPEEDS = LinearSegmentedColormap.from_list("speeds", ["#1560D8", "#35D0F0", "#FFFFFF"])
_ARROW_GAP = 0.085  # of the picture's sides
_MOST_SECTIONS = 6


def flow_figures(scenario: Scenario, saved: SavedFields, title: str = "") -> Iterator[tuple[str, Figure]]:
    """One for each plane along which something flows, with its place. None in 1D."""
    if VELOCITY not in saved.names or saved.dimension == 1 or not np.abs(saved.field(VELOCITY)).max() > STILL:
        return
    ruler = Ruler(scenario.geometry.unit, scenario.geometry.scale)
    openings = np.array([bool(e.pressure_keys) for e in scenario.environments.values()], bool)
    for place, plane in _planes(scenario, saved).items():
        if plane and not (flow := PlaneFlow(saved, plane, openings)).is_still:
            figure = _figure(saved, flow, ruler)
            along = place and f"flow along {view_title(place, ruler.unit)}"
            figure.suptitle(textwrap.fill(", ".join(filter(None, [title, along])), 70, max_lines=2))
            yield place, figure


def _planes(scenario: Scenario, saved: SavedFields) -> dict[str, Plane | None]:
    """In 3D, the section that shows the flow best, and those that the scenario names."""
    if saved.dimension == 2:
        return {"": whole_plane(saved)}
    geometry = scenario.geometry
    named = [(cut.plane[0], geometry.metres(cut.plane[1])) for cut in scenario.output.sections]
    cuts = [busiest_section(saved), *named][:_MOST_SECTIONS]
    return {
        f"{'xyz'[axis]} = {place / geometry.scale:g}": section(saved, axis, place) for axis, place in cuts
    }


def _figure(saved: SavedFields, flow: PlaneFlow, ruler: Ruler) -> Figure:
    figure, temperature = figure_for(flow.view), label("temperature")
    figure.set_figwidth(figure.get_figwidth() + 1.0)
    axes = figure.add_subplot()
    filled = draw_plane(
        axes, flow.view, saved.field("temperature"), False, ruler, temperature.colours, isolines=False
    )
    if pieces := flow.streamlines():
        scale = _scale(flow.speeds[pieces.triangles], flow.speeds.max())
        _draw_lines(axes, flow, pieces, ruler, scale)
    else:
        scale = _scale(flow.speeds, flow.speeds.max())
        _draw_strokes(axes, saved, flow, ruler, scale)
    bar = figure.colorbar(ScalarMappable(scale, _SPEEDS), ax=axes, label="Speed, m/s", format="%.3g")
    if isinstance(scale, LogNorm):
        bar.set_ticks(LogLocator(subs=(1, 2, 5)))
        bar.minorticks_off()
    figure.colorbar(filled, label=temperature.caption(saved.dimension))
    return figure


def _scale(shown: Floats, fastest: float) -> Normalize:
    """Logarithmic where most of what is shown is far slower than the fastest, as behind a leak."""
    if np.median(shown) > fastest / 10:
        return Normalize(0, fastest)
    return LogNorm(max(float(np.quantile(shown, 0.05)), 1e-5 * fastest), fastest, clip=True)


def _draw_lines(axes: Axes, flow: PlaneFlow, pieces: Pieces, ruler: Ruler, scale: Normalize) -> None:
    ends, colours = pieces.ends / ruler.scale, _SPEEDS(scale(flow.speeds[pieces.triangles]))
    for colour, width in (("black", 1.9), (colours, 1.2)):
        axes.add_collection(
            LineCollection(list(ends), colors=colour, linewidths=width, capstyle="round"), False
        )
    rows = _spread(pieces.ends.mean(axis=1) / np.ptp(flow.view.bounds, axis=0))
    ways = ends[rows, 1] - ends[rows, 0]
    # A quiver takes its angles from the data, so that they hold on stretched axes too.
    axes.quiver(
        *ends[rows].mean(axis=1).T,
        *(1e-3 * ways / np.linalg.norm(ways, axis=1, keepdims=True)).T,
        color=colours[rows],
        angles="xy",
        pivot="middle",
        units="inches",
        scale_units="inches",
        scale=1e-3 / 0.1,
        width=0.02,
        headwidth=4,
        headlength=5,
        headaxislength=4.2,
        edgecolor="black",
        linewidth=0.4,
        zorder=4,
    )


def _spread(places: Floats) -> Ints:
    """Some of the places, none near another."""
    left, chosen = np.random.default_rng(0).permutation(len(places)), []
    while len(left):
        chosen.append(left[0])
        left = left[np.linalg.norm((places[left] - places[left[0]]) * [1.5, 1], axis=1) > _ARROW_GAP]
    return np.array(chosen)


def _draw_strokes(axes: Axes, saved: SavedFields, flow: PlaneFlow, ruler: Ruler, scale: Normalize) -> None:
    """Short traced lines, which show the direction without claiming where the air ends up."""
    raster, on_cells = Raster.of(flow.view), saved.on_cells(VELOCITY)
    is_solid = ~(raster.inside & np.isin(raster.triangle, flow.rows))[::-1]
    parts = [
        np.ma.array(raster.sample(part, on_cells)[::-1], float, mask=is_solid)
        for part in saved.field(VELOCITY).T
    ]
    x, y = (
        low + (high - low) * (np.arange(count) + 0.5) / count
        for (low, high), count in zip(raster.bounds.T / ruler.scale, is_solid.shape[::-1], strict=True)
    )
    speeds = np.ma.filled(np.ma.sqrt(sum(part**2 for part in parts)), 0.0)
    across, upward = (parts[axis] for axis in flow.view.axes)
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    axes.streamplot(
        x,
        y,
        across,
        upward,
        color=speeds,
        cmap=_SPEEDS,
        norm=scale,
        linewidth=1.2,
        minlength=0.03,
        maxlength=0.25,
    )
    axes.set(**limits)
