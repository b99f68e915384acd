"""The curves of one of ezdxf's entities, in the coordinates of the block that holds it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .curves import Arc, Curve, Figure, Islands, Line, Placement, Spline

ANNOTATIONS = {
    "TEXT", "MTEXT", "ATTDEF", "ATTRIB", "RTEXT", "ARCALIGNEDTEXT", "DIMENSION", "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION", "LEADER", "MLEADER", "MULTILEADER", "TOLERANCE", "ACAD_TABLE", "POINT", "XLINE",
    "RAY", "VIEWPORT", "IMAGE", "WIPEOUT", "OLE2FRAME", "OLEFRAME", "PDFUNDERLAY", "PDFREFERENCE",
    "DWFUNDERLAY", "DGNUNDERLAY", "SHAPE", "LIGHT", "SEQEND",
}  # fmt: skip
MAX_FIT_POINTS = 1000
_MAX_DEGREE = 11
_STYLES: dict[int, Islands] = {0: "alternate", 1: "outermost", 2: "ignored"}
_ROUND_TEXT = 8  # the flag of a hatch's island that only keeps a text clear
_SPLINE_FRAME = 16  # the flag of a polyline's vertex that is a control point
_STRAIGHT = 1e-6  # a bulge
_WIDE = 0.1  # of a polyline's size: more than a pen's width

type Path = tuple[Curve, ...]


class Unread(Exception):
    """An entity that may have an area, but is not understood. The message names its kind."""


def figure_of(entity: Any) -> Figure:
    """Raises Unread."""
    kind, layer = entity.dxftype(), entity.dxf.layer
    if kind in ("HATCH", "MPOLYGON"):
        paths = [_boundary(path) for path in entity.paths if not path.path_type_flags & _ROUND_TEXT]
        style = _STYLES.get(entity.dxf.hatch_style, "alternate") if kind == "HATCH" else "alternate"
        return Figure(layer, tuple(filter(None, paths)), style).placed(own_plane(entity))
    if kind in ("SOLID", "TRACE"):
        corners = [(corner.x, corner.y, 0.0) for corner in entity.vertices()]
        return Figure(layer, (_polyline(corners, True),), "alternate").placed(own_plane(entity))
    if kind not in _READERS:
        raise Unread(kind)
    figure = Figure(layer, (_READERS[kind](entity),))
    is_in_own_plane = kind in ("ARC", "CIRCLE", "LWPOLYLINE") or (
        kind == "POLYLINE" and entity.is_2d_polyline
    )
    return figure.placed(own_plane(entity)) if is_in_own_plane else figure


def own_plane(entity: Any) -> Placement:
    """From the entity's own axes, which a mirrored entity has flipped. Raises Unread."""
    x, y, z = entity.dxf.extrusion
    if not math.hypot(x, y) <= 1e-6 * abs(z):
        raise Unread(f"{entity.dxftype()} out of the x-y plane")
    return Placement(np.diag([-1.0 if z < 0 else 1.0, 1.0]), np.zeros(2))


def _xy(points: Sequence[Any]) -> np.ndarray:
    return np.array([(point[0], point[1]) for point in points], dtype=float).reshape(-1, 2)


def _sweep(start: float, end: float) -> float:
    """Anticlockwise, in radians. Angles that are whole turns apart make a full turn."""
    sweep = (end - start) % math.tau
    return math.tau if sweep < 1e-9 < abs(end - start) else sweep


def _circular(centre: Any, radius: float, start: float = 0.0, end: float = 360.0) -> Arc:
    start, end = math.radians(start), math.radians(end)
    return Arc(_xy([centre])[0], abs(radius) * np.eye(2), start, _sweep(start, end))


def _elliptic(ellipse: Any) -> Arc:
    start, end = ellipse.start_param, ellipse.end_param
    axes = _xy([ellipse.major_axis, ellipse.minor_axis])
    return Arc(_xy([ellipse.center])[0], axes, start, _sweep(start, end) or math.tau)


def _ellipse(entity: Any) -> Path:
    own_plane(entity)
    return (_elliptic(entity.construction_tool()),)


def _polyline(vertices: Sequence[Sequence[float]], is_closed: bool) -> Path:
    """Each vertex is x, y, and the bulge of the side that starts there."""
    rows = np.array(vertices, dtype=float).reshape(-1, 3)
    if not np.isfinite(rows).all():
        raise ValueError("a vertex is not a number")
    rows = np.concatenate([rows, rows[:1]]) if is_closed else rows
    sides = [(rows[index : index + 2, :2], rows[index, 2]) for index in range(len(rows) - 1)]
    return tuple(_bulged(ends, bulge) for ends, bulge in sides if np.any(ends[0] != ends[1]))


def _bulged(ends: np.ndarray, bulge: float) -> Curve:
    """The bulge is the tangent of a quarter of the angle."""
    if abs(bulge) < _STRAIGHT:
        return Line(ends)
    dx, dy = ends[1] - ends[0]
    spoke = -np.array([dx, dy]) / 2 - np.array([-dy, dx]) * (1 / bulge - bulge) / 4
    return Arc(ends[0] - spoke, np.array([spoke, [-spoke[1], spoke[0]]]), 0.0, 4 * math.atan(bulge))


def _light_polyline(entity: Any) -> Path:
    rows = np.array(entity.get_points("xybse"), dtype=float).reshape(-1, 5)
    _require_no_width(rows[:, :2], max(entity.dxf.const_width, rows[:, 3:].max(initial=0)), entity.closed)
    return _polyline(rows[:, :3].tolist(), entity.closed)


def _heavy_polyline(entity: Any) -> Path:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        raise Unread("POLYLINE mesh")
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME]
    rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices]
    _require_no_width(_xy(rows), entity.dxf.default_start_width, entity.is_closed)
    return _polyline(rows, entity.is_closed)


def _require_no_width(points: np.ndarray, width: float, is_closed: bool) -> None:
    """A ring drawn as a wide line is not the disc within that line."""
    if is_closed and len(points) and width > _WIDE * np.ptp(points, axis=0).max():
        raise Unread("wide polyline")


def _spline(source: Any, degree: int) -> Path:
    """`source` is a SPLINE entity, or the edge of a hatch."""
    if degree > _MAX_DEGREE or (not len(source.control_points) and len(source.fit_points) > MAX_FIT_POINTS):
        raise Unread(f"SPLINE of over {MAX_FIT_POINTS} fit points or degree {_MAX_DEGREE}")
    is_periodic = getattr(source, "closed", False) or getattr(source, "periodic", False)
    if is_periodic and not len(source.control_points):
        return (_closed_through(_xy(source.fit_points)),)
    tool = source.construction_tool()
    controls, knots = _xy(tool.control_points), np.array(tool.knots(), dtype=float)
    weights = np.array(tool.weights() or np.ones(len(controls)), dtype=float)
    spans = knots[tool.degree : len(controls) + 1]
    is_sound = np.isfinite([*knots, *weights]).all() and np.all(np.diff(knots) >= 0) and weights.min() > 0
    if not is_sound or tool.degree < 1 or spans[0] == spans[-1]:
        raise ValueError("its knots or weights are out of order")
    return (Spline(controls, weights, knots, tool.degree),)


def _closed_through(points: np.ndarray) -> Spline:
    """The smooth closed cubic, with knots spaced by the chords."""
    from scipy.interpolate import make_interp_spline

    points = points[np.any(points != np.roll(points, -1, axis=0), axis=1)]
    ring = np.concatenate([points, points[:1]])
    lengths = np.concatenate([[0], np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()])
    spline = make_interp_spline(lengths, ring, bc_type="periodic")
    return Spline(spline.c, np.ones(len(spline.c)), spline.t, 3)


def _boundary(path: Any) -> Path:
    if hasattr(path, "vertices"):
        return _polyline(path.vertices, True)
    return tuple(curve for edge in path.edges for curve in _edge(edge))


def _edge(edge: Any) -> Path:
    """ezdxf turns each arc anticlockwise, so an edge may run against its boundary."""
    match edge.type.name:
        case "LINE":
            return (Line(_xy([edge.start, edge.end])),)
        case "ARC":
            return (_circular(edge.center, edge.radius, edge.start_angle, edge.end_angle),)
        case "ELLIPSE":
            return (_elliptic(edge.construction_tool()),)
    return _spline(edge, edge.degree)


_READERS: dict[str, Callable[[Any], Path]] = {
    "LINE": lambda e: (Line(_xy([e.dxf.start, e.dxf.end])),),
    "ARC": lambda e: (_circular(e.dxf.center, e.dxf.radius, e.dxf.start_angle, e.dxf.end_angle),),
    "CIRCLE": lambda e: (_circular(e.dxf.center, e.dxf.radius),),
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _heavy_polyline,
    "SPLINE": lambda e: _spline(e, e.dxf.degree),
}
