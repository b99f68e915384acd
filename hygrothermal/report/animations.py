"""A field through time, for the report: one picture of the axes, and a light frame under it for each time."""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from PIL import Image

from ..base.arrays import Floats, Ints
from ..base.labels import label
from ..store.saved_fields import SavedFields
from .close_up import view_title
from .drawing import PALETTE, Ruler, draw_outlines, draw_profile, figure_for, levels_for
from .planes import Plane
from .raster import Raster

_DPI = 110
_NOTHING = 255  # in the palette, where band n has the colour n, and its isoline n + 100


@dataclass(frozen=True)
class Animation:
    title: str
    axes: str
    """A picture that is transparent where the frames go."""
    box: tuple[float, float, float, float]
    """That place: left, top, width and height, in percent."""
    frames: list[str]


def data_address(content: bytes, kind: str = "image/png") -> str:
    """A data: URL, which puts a file into the page itself."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def embedded(figure: Figure, transparent: bool = False) -> str:
    """A figure as the data: URL of a PNG."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=_DPI, transparent=transparent, metadata={"Software": None})
    return data_address(buffer.getvalue())


def make_animation(
    saved: SavedFields, plane: Plane | None, name: str, times: Ints, ruler: Ruler, place: str
) -> Animation:
    """One colour scale serves all times."""
    figure, on_cells = figure_for(plane), saved.on_cells(name)
    axes, caption = figure.add_subplot(), label(name).caption(saved.dimension)
    if plane is None:
        fields = [saved.field(name, int(time)) for time in times]
        levels = levels_for(np.min(fields), np.max(fields))
        span = levels[0] - 0.02 * np.ptp(levels), levels[-1] + 0.02 * np.ptp(levels)
        for field in fields:
            draw_profile(axes, saved, field, on_cells, ruler, visible=False)
        axes.set(ylabel=caption, ylim=span)
        frames = [
            _line(np.asarray(line.get_xydata()), axes.get_xlim(), span)
            for line in axes.lines
            if not line.get_visible()
        ]
    else:
        raster = Raster.of(plane)
        pixels = [raster.sample(saved.field(name, int(time)), on_cells) for time in times]
        levels = levels_for(
            min(p[raster.inside].min() for p in pixels), max(p[raster.inside].max() for p in pixels)
        )
        colours = matplotlib.colormaps[label(name).colours].resampled(len(levels) - 1)
        palette = colours(np.arange(colours.N), bytes=True)[:, :3]
        frames = [_bands(values, raster, levels, palette, isolines=not on_cells) for values in pixels]
        draw_outlines(axes, plane, ruler)
        (left, bottom), (right, top) = raster.bounds / ruler.scale
        axes.set(xlim=(left, right), ylim=(bottom, top))
        figure.colorbar(ScalarMappable(BoundaryNorm(levels, colours.N), colours), ax=axes, label=caption)
    picture = embedded(figure, transparent=True)
    box = axes.get_position()
    title = label(name).title + (f", {view_title(place, ruler.unit)}" if place else "")
    return Animation(
        title, picture, (100 * box.x0, 100 * (1 - box.y1), 100 * box.width, 100 * box.height), frames
    )


def _bands(values: Floats, raster: Raster, levels: Floats, palette: np.ndarray, isolines: bool) -> str:
    bands = np.clip(
        (values - float(levels[0])) / float(levels[1] - levels[0]) + 1e-4, 0, len(levels) - 2
    ).astype(np.uint8)
    shown = bands.copy()
    if isolines:  # where the band changes by one: steeper than that, lines would hide the colours
        shown[1:][np.abs(np.diff(bands.astype(np.int8), axis=0)) * raster.inside[:-1] == 1] += 100
        shown[:, 1:] = np.where(
            np.abs(np.diff(bands.astype(np.int8), axis=1)) * raster.inside[:, :-1] == 1,
            bands[:, 1:] + 100,
            shown[:, 1:],
        )
    shown[~raster.inside] = _NOTHING
    table = np.full((256, 3), 255, dtype=np.uint8)
    table[: len(palette)] = palette
    table[100 : 100 + len(palette)] = np.where(
        palette.mean(axis=1, keepdims=True) < 150, palette // 2 + 110, palette // 2
    )
    image, buffer = Image.fromarray(shown), io.BytesIO()
    image.putpalette(table.tobytes())
    image.save(buffer, "png", compress_level=3)
    return data_address(buffer.getvalue())


def _line(points: Floats, across: tuple[float, float], upward: tuple[float, float]) -> str:
    scaled = (points - [across[0], upward[1]]) / [np.ptp(across), -np.ptp(upward)] * 1000
    scaled = scaled[:: 1 + len(scaled) // 4000]
    path = "M" + " ".join("M" if np.isnan(x) else f"{x:.1f},{y:.1f}" for x, y in scaled)
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000" preserveAspectRatio="none">'
        f'<path d="{path}" fill="none" stroke="{PALETTE[0]}" stroke-width="2" vector-effect="non-scaling-stroke"/></svg>'
    )
    return data_address(svg.encode(), "image/svg+xml")
