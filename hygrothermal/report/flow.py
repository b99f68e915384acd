"""The saved velocity on a plane: where air moves, and which edges of that are walls."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..store.saved_fields import SavedFields
from .planes import Plane
from .stream_function import Pieces, contours, doubled_areas, fit_stream_function

VELOCITY = "velocity"
STILL = 1e-12  # m/s: anything slower is rounding
_OPEN = 0.3  # a surface is an opening if this share of the velocity on it is normal to it
_MOST_MISFIT = 0.35
_MARGIN = 0.2  # of the flow's extent, round it in a picture
_LINES = (4, 16)  # in a body of air: the least, and the most
_LINES_ACROSS = 70  # that a picture has room for


def moving_cells(saved: SavedFields) -> Flags:
    """The cells in which something flows. A solid may share its nodes with them."""
    is_moving = np.linalg.norm(saved.field(VELOCITY), axis=1) > 0
    if saved.on_cells(VELOCITY):
        return is_moving
    materials = np.unique(saved.material)
    touches = np.zeros((len(materials), len(saved.points)), bool)
    for row, material in zip(touches, materials, strict=True):
        row[saved.cells[saved.material == material]] = True
    has_own_flow = (touches & is_moving & (touches.sum(axis=0) == 1)).any(axis=1)
    return np.isin(saved.material, materials[has_own_flow])


class PlaneFlow:
    """The triangles of a plane in which something flows. `openings` says of each environment if air may pass."""

    def __init__(self, saved: SavedFields, plane: Plane, openings: Flags) -> None:
        self._saved, self._plane, self._openings = saved, plane, openings
        welded = plane.welded[plane.triangles]
        doubled = doubled_areas(plane.points[welded])
        welded[doubled < 0] = welded[doubled < 0, ::-1]
        self._whole = welded[doubled != 0]
        self.rows = np.flatnonzero(moving_cells(saved)[plane.cells] & (doubled != 0))
        """Among the plane's triangles."""
        self.points, self.triangles = plane.points, welded[self.rows]
        field = saved.field(VELOCITY).astype(float)
        if saved.on_cells(VELOCITY):
            self._at_corners = np.repeat(field[plane.cells[self.rows], None], 3, axis=1)
        else:
            self._at_corners = np.column_stack([plane.nodal(part) for part in field.T])[self.triangles]
        self.speeds = np.linalg.norm(self._at_corners.mean(axis=1), axis=1)
        """Of each triangle, with what passes through the plane."""

    @property
    def is_still(self) -> bool:
        """Whether nothing moves along the plane."""
        along = np.abs(self._at_corners[:, :, self._plane.axes]).max(initial=0.0)
        return bool(along <= max(STILL, 1e-4 * self.speeds.max(initial=0.0)))

    @cached_property
    def view(self) -> Plane:
        """The plane, narrowed to the flow."""
        corners = self.points[self.triangles]
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        margin = _MARGIN * (high - low)
        return replace(self._plane, window=np.clip([low - margin, high + margin], *self._plane.bounds))

    def streamlines(self) -> Pieces | None:
        """None where air comes into the plane or has a source, and so has no stream function."""
        velocity = self._at_corners.mean(axis=1)[:, self._plane.axes]
        stream = fit_stream_function(self.points, self.triangles, velocity, self._walls())
        found = []
        for body, misfit in enumerate(stream.misfits):
            own = np.flatnonzero(stream.bodies == body)
            if np.abs(velocity[own]).max() <= max(STILL, 1e-4 * self.speeds.max()):
                continue
            if misfit > _MOST_MISFIT:
                return None
            ends, crossed = contours(self.points, self.triangles[own], stream.values, self._line_count(own))
            found.append(Pieces(ends, own[crossed]))
        return Pieces(*map(np.concatenate, zip(*found, strict=True))) if found else None

    def _line_count(self, own: Ints) -> int:
        """Fewer where a body is thin in the picture."""
        corners = self.points[self.triangles[own]] / np.ptp(self.view.bounds, axis=0)
        width = doubled_areas(corners).sum() / 2 / np.ptp(corners, axis=(0, 1)).max()
        return int(np.clip(_LINES_ACROSS * width / 2, *_LINES))

    def _walls(self) -> Ints:
        """The edges round the flow, but for those of an outer surface through which it passes."""
        edges, count = _edges(self.triangles), len(self.points)
        rim = np.flatnonzero(_is_alone(edges, count))
        whole = _edges(self._whole)
        is_outer = np.isin(edges[rim] @ [count, 1], whole[_is_alone(whole, count)] @ [count, 1])
        is_open = np.zeros(len(rim), bool)
        if is_outer.any():
            is_open[is_outer] = self._is_opening(rim[is_outer], edges[rim[is_outer]])
        return edges[rim[~is_open]]

    def _is_opening(self, rows: Ints, edges: Ints) -> Flags:
        """For outer edges. Those of one material, one environment and one direction are judged together."""
        plane, (triangles, corners) = self._plane, np.divmod(rows, 3)
        on_surfaces = (self._saved.surfaces[plane.sources[edges]] * plane.weights[edges][..., None]).sum(
            axis=2
        )
        is_on = (on_surfaces > 1 - 1e-4).all(axis=1)
        spans = self.points[edges[:, 1]] - self.points[edges[:, 0]]
        lengths = np.linalg.norm(spans, axis=1)
        velocity = (self._at_corners[triangles, corners] + self._at_corners[triangles, (corners + 1) % 3])[
            :, plane.axes
        ]
        kinds = np.column_stack(
            [is_on, plane.material[self.rows[triangles]], np.round(spans / lengths[:, None]) + 0.0]
        )
        groups = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
        through = np.bincount(groups, np.abs(velocity[:, 0] * spans[:, 1] - velocity[:, 1] * spans[:, 0]))
        moving = np.bincount(groups, np.linalg.norm(velocity, axis=1) * lengths)
        return (through > _OPEN * moving + STILL * lengths.sum())[groups] | is_on[:, self._openings].any(
            axis=1
        )


def busiest_section(saved: SavedFields) -> tuple[int, float]:
    """The axis along which a 3D flow moves least, and the place on it where most moves."""
    field, corners = saved.field(VELOCITY).astype(float), saved.points[saved.cells]
    velocity: Floats = field if saved.on_cells(VELOCITY) else field[saved.cells].mean(axis=1)
    energies = velocity**2 * (np.ptp(corners, axis=1).prod(axis=1) * moving_cells(saved))[:, None]
    sums = energies.sum(axis=0)
    # Of two idle axes, the longer: a section across it then shows a gap's width and not its face.
    is_idle = sums <= sums.min() + 1e-6 * sums.max()
    axis = int(np.where(is_idle, np.ptp(corners[moving_cells(saved)], axis=(0, 1)), -1).argmax())
    places, weights = corners[:, :, axis].mean(axis=1), energies.sum(axis=1)
    order = np.argsort(places)
    cell = order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]
    digits = int(np.ceil(-np.log10(np.ptp(corners[cell, :, axis]) / 2)))  # a round place within that cell
    return axis, round(float(places[cell]), digits)


def _edges(triangles: Ints) -> Ints:
    return triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2).astype(np.int64)


def _is_alone(edges: Ints, count: int) -> Flags:
    """Whether no other triangle has the edge, which it would run the other way."""
    return ~np.isin(edges @ [count, 1], edges @ [1, count])
