"""Flat views of saved fields: a 2D mesh itself, or a section of a 3D one, as triangles."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints
from ..store.saved_fields import SavedFields


@dataclass(frozen=True, eq=False)
class Plane:
    axes: tuple[int, int]
    points: Floats
    triangles: Ints
    cells: Ints
    """The saved cell that each triangle lies in."""
    material: Ints
    sources: Ints
    weights: Floats
    """Each point is a weighted sum of the saved nodes in `sources`."""
    window: Floats | None = None
    """The lowest and highest corner of a close-up."""

    @property
    def bounds(self) -> Floats:
        """The lowest and highest corner of what is shown."""
        if self.window is not None:
            return self.window
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    def nodal(self, values: Floats) -> Floats:
        """A field on the mesh's nodes, interpolated to the plane's points."""
        return (values[self.sources] * self.weights).sum(axis=1)

    @cached_property
    def welded(self) -> Ints:
        """For each point, the first that lies in the same place."""
        places = np.round(self.points / (1e-9 * np.ptp(self.points, axis=0).max()))
        _, first, merged = np.unique(places, axis=0, return_index=True, return_inverse=True)
        return first[merged.ravel()]

    @cached_property
    def outline_edges(self) -> Ints:
        """The pairs of points whose edges bound the materials."""
        edges = np.sort(self.welded[self.triangles][:, [[0, 1], [1, 2], [2, 0]]], axis=2).reshape(-1, 2)
        keys = (edges[:, 0] * len(self.points) + edges[:, 1]) * (int(self.material.max()) + 1) + np.repeat(
            self.material, 3
        )
        _, rows, counts = np.unique(keys, return_index=True, return_counts=True)
        return edges[rows[counts == 1]]


def whole_plane(saved: SavedFields) -> Plane:
    """A 2D mesh as a plane of triangles, in m."""
    fans = [[0, 1, 2], [0, 2, 3]][: saved.cells.shape[1] - 2]
    cells = np.repeat(np.arange(len(saved.cells)), len(fans))
    nodes = np.arange(len(saved.points))[:, None]
    triangles = saved.cells[:, fans].reshape(-1, 3)
    return Plane(
        (0, 1), saved.points[:, :2], triangles, cells, saved.material[cells], nodes, np.ones(nodes.shape)
    )


def section(saved: SavedFields, axis: int, place: float) -> Plane | None:
    """The cut at that coordinate, in m; None where it meets no material."""
    import pyvista

    along = saved.points[:, axis]
    nudge = 1e-7 * np.ptp(along)  # off the grid lines, where a cut would be ambiguous
    place = min(max(place + nudge, along.min() + nudge), along.max() - nudge)
    heights = along[saved.cells]
    crossed = np.flatnonzero((heights.min(axis=1) < place) & (heights.max(axis=1) > place))
    if not len(crossed):
        return None
    # Each cell gets corners of its own, so that the cut can carry the weights of those corners.
    corners = saved.cells[crossed]
    kind = pyvista.CellType.TETRA if corners.shape[1] == 4 else pyvista.CellType.HEXAHEDRON
    grid = pyvista.UnstructuredGrid(
        {kind: np.arange(corners.size).reshape(corners.shape)}, saved.points[corners.ravel()]
    )
    grid.point_data["weights"] = np.tile(np.eye(corners.shape[1]), (len(corners), 1))
    grid.point_data["owner"] = np.repeat(np.arange(len(corners), dtype=float), corners.shape[1])
    grid.cell_data["cell"] = crossed
    cut = grid.slice(
        normal=np.eye(3)[axis], origin=np.eye(3)[axis] * place, generate_triangles=True
    ).triangulate()
    first, second = (other for other in range(3) if other != axis)
    cells = np.asarray(cut.cell_data["cell"])
    return Plane(
        (first, second),
        np.asarray(cut.points, dtype=float)[:, [first, second]],
        np.asarray(cut.regular_faces),
        cells,
        saved.material[cells],
        corners[np.round(cut.point_data["owner"]).astype(int)],
        np.asarray(cut.point_data["weights"]),
    )
