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


class Outline(NamedTuple):
    direction: Floats
    """A unit vector along the heat flow."""
    shape: Rectangle
    sides: tuple[Ints, Ints]
    """The walls that the heat comes from, and those that it goes to."""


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
    dimension, normals = len(direction), shapes.normals[rows]
    points = np.concatenate([shapes.corners[rows], shapes.middles[rows]], axis=1).reshape(-1, dimension)
    points = points - survey.centres[piece]
    cuts = normals[survey.beyond[rows] == NOTHING]

    def reach(axis: Floats) -> float:
        """Between two cut ends, the cavity goes on."""
        is_endless = (cuts @ axis > _FACING).any() and (cuts @ axis < -_FACING).any()
        return math.inf if is_endless else float(np.ptp(points @ axis))

    across = sorted(_across(direction, axes, points), key=reach)
    area = survey.volumes[piece] / math.prod(float(np.ptp(points @ axis)) for axis in across[1:])
    shape = Rectangle(float(area), math.inf)
    if across:
        depth = math.sqrt(area * np.ptp(points @ direction) / np.ptp(points @ across[0]))
        shape = Rectangle(depth, float(area / depth) if math.isfinite(reach(across[0])) else math.inf)
    cosines = normals @ direction
    least = min(_FACING, cosines.max() / 2, -cosines.min() / 2) if not _has_sides(cosines) else _FACING
    return Outline(direction, shape, (rows[cosines >= least], rows[cosines <= -least]))


def _has_sides(cosines: Floats) -> bool:
    return bool(cosines.max() >= _FACING and cosines.min() <= -_FACING)


def _across(direction: Floats, axes: Floats, points: Floats) -> list[Floats]:
    """Unit vectors square to the direction. In 3D, one follows the cavity's length."""
    if len(direction) == 1:
        return []
    if len(direction) == 2:
        return [np.array([-direction[1], direction[0]])]
    lengths = np.ptp(points @ axes.T, axis=0) * (1 - (axes @ direction) ** 2)
    return list(_completed(direction, axes[lengths.argmax()])[1:])


def _completed(first: Floats, towards: Floats) -> Floats:
    second = towards - (towards @ first) * first
    second = second / np.linalg.norm(second)
    return np.array([first, second, np.cross(first, second)])
