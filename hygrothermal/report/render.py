"""The 3D view of a field, by PyVista. `pictures` runs this as a program."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np
import pyvista

from ..base.labels import label
from ..store.saved_fields import SavedFields


def render(saved: SavedFields, name: str, title: str, path: str) -> None:
    """The solid with the corner toward the camera cut away."""
    grid = saved.as_pyvista()
    (grid.cell_data if saved.on_cells(name) else grid.point_data)[name] = saved.field(name)
    low, high = saved.points.min(axis=0), saved.points.max(axis=0)
    middle, toward = (low + high) / 2, np.array([-1.0, -1.0, 1.0])
    in_front = np.all((saved.points[saved.cells].mean(axis=1) - middle) * toward > 0, axis=1)
    surface = grid.extract_cells(~in_front | in_front.all()).extract_surface(algorithm="dataset_surface")
    plotter = pyvista.Plotter(off_screen=True, window_size=[1000, 800])
    bar = {"title": label(name).caption(3).replace("³", "3"), "fmt": "%.3g", "position_x": 0.25}
    plotter.add_mesh(
        surface, scalars=name, cmap=label(name).colours, n_colors=24, scalar_bar_args=bar, ambient=0.35
    )
    edges = surface.extract_feature_edges(
        boundary_edges=False, non_manifold_edges=False, manifold_edges=False
    )
    if edges.n_cells:
        plotter.add_mesh(edges, color="grey")
    plotter.add_text(title.replace("$", "\\$").replace("|", "/"), font_size=11)
    plotter.add_axes()
    plotter.view_vector(toward * [0.8, 1.0, 0.6], viewup=(0, 0, 1))
    plotter.camera.zoom(0.88)
    plotter.screenshot(path)
    plotter.close()


if __name__ == "__main__":
    fields, job = SavedFields(Path(sys.argv[1])), json.loads(sys.argv[2])
    for field, target in job["fields"].items():
        render(fields, field, job["title"], target)
