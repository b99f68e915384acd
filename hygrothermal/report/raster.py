"""A plane as pixels. Once each pixel knows its triangle, a frame costs a few milliseconds."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from ..base.arrays import Flags, Floats, Ints
from .planes import Plane

_PIXELS = 760  # along the longer side


@dataclass(frozen=True)
class Raster:
    plane: Plane
    bounds: Floats
    triangle: Ints
    inside: Flags
    weights: Floats
    """Of the triangle's corners, at each pixel."""

    @staticmethod
    @lru_cache(maxsize=2)
    def of(plane: Plane) -> Raster:
        """Find the triangle under each pixel."""
        bounds = plane.bounds
        extent = np.ptp(bounds, axis=0)
        width, height = np.maximum(_PIXELS * extent / extent.max(), _PIXELS / 3).astype(int).tolist()
        corners = ((plane.points - [bounds[0, 0], bounds[1, 1]]) / extent * [width, -height])[plane.triangles]
        canvas = Image.new("I", (width, height), -1)
        draw, is_tiny = ImageDraw.Draw(canvas), np.ptp(corners, axis=1).max(axis=1) < 1.0
        is_shown = ((corners.max(axis=1) >= 0) & (corners.min(axis=1) <= [width, height])).all(axis=1)
        for index in np.flatnonzero(is_shown & ~is_tiny).tolist():
            draw.polygon(corners[index].ravel().tolist(), fill=index)
        triangle, is_tiny = np.array(canvas), is_tiny & is_shown
        column, row = np.minimum(corners[is_tiny].mean(axis=1), [width - 1, height - 1]).astype(int).T
        triangle[row, column] = np.flatnonzero(is_tiny)
        a, b, c = np.moveaxis((corners @ [1, 1j])[triangle], 2, 0) - (
            np.arange(width) + 0.5 + 1j * (np.arange(height)[:, None] + 0.5)
        )
        areas = np.stack([(b.conj() * c).imag, (c.conj() * a).imag, (a.conj() * b).imag], axis=2)
        areas = np.maximum(areas * np.sign(areas.sum(axis=2, keepdims=True)), 1e-12)
        return Raster(
            plane,
            bounds,
            np.maximum(triangle, 0),
            triangle >= 0,
            (areas / areas.sum(axis=2, keepdims=True)).astype(np.float32),
        )

    def sample(self, values: Floats, on_cells: bool) -> Floats:
        """A saved field at each pixel, in its own unit."""
        if on_cells:
            return values[self.plane.cells][self.triangle]
        at_corners = self.plane.nodal(values).astype(np.float32)[self.plane.triangles]
        return np.einsum("ijk,ijk->ij", at_corners.take(self.triangle, axis=0), self.weights)
