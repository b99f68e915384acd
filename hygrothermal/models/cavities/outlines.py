"""Each cavity as the rectangle that the standards' formulas are written for."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...fem.faces import FaceShapes
from ...physics.cavities import Rectangle
from .survey import NOTHING, Survey

_SQUARE = (
    1e-3  # the most by which a cosine may differ from 0 or 1 between faces that are square to each other
)
_FACING = math.sqrt(0.5)  # the cosine from which a wall counts to the warm or the cold side
_CANDIDATES = 200
_FILLED = 0.9  # the share of its box that a straight chamber covers at least


class Outline(NamedTuple):
    direction: Floats
    """A unit vector along the heat flow."""
    drawn: Rectangle
    mirrored: Rectangle
    """If it goes on beyond its cut ends."""
    sides: tuple[Ints, Ints]
    """The walls that the heat comes from, and those that it goes to."""


class _Span(NamedTuple):
    length: float
    copies: float


def drawing_axes(survey: Survey) -> Floats:
    """Unit vectors along which most walls lie: the coordinate axes, unless the drawing is clearly turned."""
    shapes = survey.walls.shapes
    normals, sizes, usual = shapes.normals, shapes.sizes, np.eye(shapes.normals.shape[1])
    if len(usual) == 1:
        return usual
    by_size = np.searchsorted(np.cumsum(sizes), (np.arange(_CANDIDATES) + 0.5) / _CANDIDATES * sizes.sum())
    candidates = normals[by_size]
    support = sizes @ (np.abs(normals @ candidates.T) > 1 - _SQUARE**2)
    first = candidates[support.argmax()]
    if len(usual) == 2:
        axes = np.array([first, [-first[1], first[0]]])
    else:
        second = candidates[(support * (np.abs(candidates @ first) < _SQUARE)).argmax()]
        axes = _completed(first, second if abs(second @ first) < _SQUARE else usual[np.abs(first).argmin()])

    along_own, along_usual = _share_along(shapes, axes), _share_along(shapes, usual)
    return axes if along_own > 0.3 and along_own > 1.5 * along_usual else usual


def _share_along(shapes: FaceShapes, axes: Floats) -> float:
    is_along = np.abs(shapes.normals @ axes.T).max(axis=1) > 1 - _SQUARE**2
    return float(shapes.sizes[is_along].sum() / shapes.sizes.sum())


def flow_directions(survey: Survey, temperatures: Floats, axes: Floats) -> Floats:
    """Each piece's mean of -grad T, which is the sum of T n dA over its walls; with none, its thinnest axis."""
    shapes, directions = survey.walls.shapes, []
    for piece, rows in enumerate(survey.rows):
        sizes = shapes.sizes[rows]
        excess = temperatures[rows] - np.average(temperatures[rows], weights=sizes)
        flow = (excess * sizes) @ shapes.normals[rows]
        length = float(np.linalg.norm(flow))
        has_one = length > 1e-2 * np.abs(excess) @ sizes and length > 1e-9 * sizes.sum()
        directions.append(flow / length if has_one else thinnest_axis(survey, piece, axes))
    return np.array(directions)


def thinnest_axis(survey: Survey, piece: int, axes: Floats) -> Floats:
    """The one that most of its true walls face."""
    shapes, rows = survey.walls.shapes, survey.rows[piece]
    rows = rows[survey.beyond[rows] != NOTHING]
    return axes[np.round(shapes.sizes[rows] @ np.abs(shapes.normals[rows] @ axes.T), 12).argmax()]


def nearest_axis(direction: Floats, axes: Floats) -> Floats:
    cosines = axes @ direction
    nearest = np.abs(cosines).round(6).argmax()
    return axes[nearest] * np.sign(cosines[nearest])


def outline(survey: Survey, piece: int, direction: Floats, axes: Floats) -> Outline:
    shapes, rows = survey.walls.shapes, survey.rows[piece]
    cosines = shapes.normals[rows] @ direction
    reach = min(cosines.max(), -cosines.min())
    least = _FACING if reach >= _FACING else reach / 2
    sides = rows[cosines >= least], rows[cosines <= -least]
    volume = float(survey.volumes[piece])
    if len(direction) == 1:
        return Outline(direction, Rectangle(volume, math.inf), Rectangle(volume, math.inf), sides)
    points = np.concatenate([shapes.corners[rows], shapes.middles[rows]], axis=1).reshape(-1, len(direction))
    points = points - survey.centres[piece]
    cuts = shapes.normals[rows[survey.beyond[rows] == NOTHING]]
    spans = [
        _Span(float(np.ptp(points @ axis)), _copies(cuts @ axis)) for axis in _across(direction, axes, points)
    ]
    deep = float(np.ptp(points @ direction))
    if len(spans) == 2:
        spans = _straightened(shapes.take(rows), direction, deep, spans)
    wide, *long = sorted(spans, key=lambda span: (span.length * span.copies, span.length))
    area = volume / math.prod(span.length for span in long)
    depth = math.sqrt(area * deep / wide.length)
    return Outline(
        direction, Rectangle(depth, area / depth), Rectangle(depth, wide.copies * area / depth), sides
    )


def gas_outlines(survey: Survey) -> dict[int, Outline]:
    """By piece. Heat crosses a gap from pane to pane, however the glazing is turned."""
    axes, pieces = drawing_axes(survey), np.flatnonzero(survey.is_gas).tolist()
    return {piece: outline(survey, piece, _pane_normal(survey, piece, axes), axes) for piece in pieces}


def _pane_normal(survey: Survey, piece: int, axes: Floats) -> Floats:
    shapes, rows = survey.walls.shapes, survey.rows[piece]
    rows = rows[survey.beyond[rows] != NOTHING]
    normals = shapes.normals[rows]
    if not len(rows):
        return thinnest_axis(survey, piece, axes)
    principal = np.linalg.eigh((normals.T * shapes.sizes[rows]) @ normals)[1][:, -1]
    return normals[np.abs(normals @ principal).round(9).argmax()]


def _copies(cut_cosines: Floats) -> float:
    """How many times as long a cavity is along an axis, if it goes on beyond its cut ends as in a mirror."""
    ends = int((cut_cosines > _FACING).any()) + int((cut_cosines < -_FACING).any())
    return (1, 2, math.inf)[ends]


def _straightened(walls: FaceShapes, direction: Floats, depth: float, spans: list[_Span]) -> list[_Span]:
    """A chamber that turns a corner fills little of its box. It counts as the strip with its shadow's area and rim."""
    cosines = walls.normals @ direction
    shadow = float(walls.sizes @ np.abs(cosines)) / 2
    if shadow > _FILLED * spans[0].length * spans[1].length:
        return spans
    mean_side = float(walls.sizes @ np.sqrt(np.maximum(1 - cosines**2, 0))) / depth / 4
    length = max(mean_side + math.sqrt(max(mean_side**2 - shadow, 0.0)), math.sqrt(shadow))
    return [_Span(shadow / length, 1), _Span(length, 1)]


def _across(direction: Floats, axes: Floats, points: Floats) -> list[Floats]:
    """Unit vectors square to the direction. In 3D, one follows the cavity's length."""
    if len(direction) == 2:
        return [np.array([-direction[1], direction[0]])]
    lengths = np.ptp(points @ axes.T, axis=0) * (1 - (axes @ direction) ** 2)
    return list(_completed(direction, axes[lengths.argmax()])[1:])


def _completed(first: Floats, towards: Floats) -> Floats:
    second = towards - (towards @ first) * first
    second = second / np.linalg.norm(second)
    return np.array([first, second, np.cross(first, second)])
