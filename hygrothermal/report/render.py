"""The 3D view of a field, by PyVista. `pictures` runs this as a program."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista

from ..base.arrays import Floats
from ..base.labels import label
from ..store.saved_fields import SavedFields

_ON_SCALE = 0.98  # of a room's area: a radiator is left above the scale, which it would use up


def render(saved: SavedFields, name: str, title: str, path: str) -> None:
    """The solid with the corner toward the camera cut away."""
    grid = saved.as_pyvista()
    (grid.cell_data if saved.on_cells(name) else grid.point_data)[name] = saved.field(name)
    low, high = saved.points.min(axis=0), saved.points.max(axis=0)
    middle, toward = (low + high) / 2, np.array([-1.0, -1.0, 1.0])
    in_front = np.all((saved.points[saved.cells].mean(axis=1) - middle) * toward > 0, axis=1)
    surface = grid.extract_cells(~in_front | in_front.all()).extract_surface(algorithm="dataset_surface")
    plotter = _showing(surface, name, ambient=0.35)
    _shoot(plotter, title, toward * [0.8, 1.0, 0.6], path)


def render_inside(saved: SavedFields, rooms: list[int], title: str, path: str) -> None:
    """The surfaces of some environments, seen from their air. The walls that would hide them are left out."""
    grid = saved.as_pyvista()
    grid.point_data["temperature"] = saved.field("temperature")
    grid.point_data["rooms"] = saved.surfaces[:, rooms].astype(np.uint8)
    skin = grid.extract_surface(algorithm="dataset_surface")
    faces = skin.regular_faces
    faces = faces[np.reshape(skin["rooms"], (skin.n_points, -1))[faces].all(axis=1).any(axis=1)]
    surface = pyvista.PolyData.from_regular_faces(skin.points, faces)
    surface.point_data["temperature"] = skin["temperature"]
    corners, values = np.asarray(skin.points)[faces], skin["temperature"][faces].mean(axis=1)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
    sizes = np.linalg.norm(areas, axis=1)
    low = skin["temperature"][faces].min()
    median, high = np.quantile(values, (0.5, _ON_SCALE), weights=sizes, method="inverted_cdf")
    is_hidden = areas @ (toward := _facing(areas, np.abs(values - median))) <= 0
    scale: dict[str, Any] = {"clim": (low, skin["temperature"][faces].max())}
    if values.max() - high > high - low > 0.1:
        scale = {"clim": (low, high), "above_color": "white"}
    plotter = _showing(
        surface.remove_cells(is_hidden & ~is_hidden.all()), "temperature", ambient=1.0, diffuse=0.0, **scale
    )
    plotter.enable_parallel_projection()
    _shoot(plotter, f"{title}, from inside".lstrip(", "), toward, path)


def _facing(areas: Floats, interest: Floats) -> Floats:
    """The way to a camera that faces the surfaces which stand out, from a little to the side and from above."""
    way = (interest + 0.05 * interest.max() + 1e-9) @ areas
    chief = int(np.abs(way[:2]).argmax())
    lengths = np.where(np.arange(3) == chief, 1.0, 0.5)
    return lengths * np.where(way < [0, 0, -np.linalg.norm(way[:2])], -1, 1)


def _showing(surface: Any, name: str, **looks: Any) -> Any:
    plotter = pyvista.Plotter(off_screen=True, window_size=[1000, 800])
    bar = {"title": label(name).caption(3).replace("³", "3"), "fmt": "%.3g", "position_x": 0.25}
    plotter.add_mesh(
        surface, scalars=name, cmap=label(name).colours, n_colors=24, scalar_bar_args=bar, **looks
    )
    edges = surface.extract_feature_edges(non_manifold_edges=False, manifold_edges=False)
    if edges.n_cells:
        plotter.add_mesh(edges, color="grey")
    return plotter


def _shoot(plotter: Any, title: str, toward: Floats, path: str) -> None:
    plotter.add_text(title.replace("$", "\\$").replace("|", "/"), font_size=11)
    plotter.add_axes()
    plotter.view_vector(toward, viewup=(0, 0, 1))
    plotter.camera.zoom(0.88)
    plotter.screenshot(path)
    plotter.close()


if __name__ == "__main__":
    fields, job = SavedFields(Path(sys.argv[1])), json.loads(sys.argv[2])
    for field, target in job["fields"].items():
        render(fields, field, job["title"], target)
    if job["rooms"]:
        render_inside(fields, job["rooms"], job["title"], job["inside"])
