"""Cell sizes for a drawing. A real profile has hundreds of small fillets, and most of its points are no corners."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..sizing import Sizing

type Entity = tuple[int, int]  # dimension, tag

_PER_TURN = 48
_PER_SMALL_TURN = 12  # quadratic sides then miss a disc's area by 0.016 %
_FINEST_CURVE = 16  # times below the largest cell
_FINEST_CORNER = 256
_CLUSTER = 8  # corners that are looked at round each: those within the finest cell are one with it
_SMOOTH = math.cos(math.radians(15))


class _Curve(NamedTuple):
    length: float
    radius: float
    headings: dict[int, np.ndarray]
    """From each of its ends into it."""


def profile_sizes(
    gmsh: Any, order: int, sizing: Sizing, surfaces: dict[Entity, float]
) -> dict[Entity, float]:
    """For the curves and the corners of the current model, which is in m."""
    curves = {tag: _curve(gmsh, tag) for _, tag in gmsh.model.getEntities(1)}
    finest = sizing.largest / _FINEST_CURVE
    sizes = {(1, tag): surfaces.get((1, tag), sizing.largest) for tag in curves}
    for part in gmsh.model.getEntities(2):
        rim = gmsh.model.getAdjacencies(*part)[1].tolist()
        thickness = 2 * abs(gmsh.model.occ.getMass(*part)) / sum(curves[tag].length for tag in rim)
        for tag in rim:
            across = max(thickness * order**2 / 4, finest)
            sizes[1, tag] = min(sizes[1, tag], across, _on_arc(curves[tag].radius, thickness, finest))
    return sizes | _corner_sizes(gmsh, curves, sizing)


def _on_arc(radius: float, thickness: float, finest: float) -> float:
    """A chord must also stay within a bent foil, or its cells fold over."""
    turn = math.tau * radius
    return min(max(turn / _PER_TURN, finest), turn / _PER_SMALL_TURN, math.sqrt(2 * radius * thickness))


def _curve(gmsh: Any, tag: int) -> _Curve:
    model = gmsh.model
    (low,), (high,) = model.getParametrizationBounds(1, tag)
    places = np.reshape(model.getValue(1, tag, [low, high]), (2, 3))
    slopes = np.reshape(model.getDerivative(1, tag, [low, high]), (2, 3)) * [[1], [-1]]
    headings = {}
    for point in model.getAdjacencies(1, tag)[1].tolist():
        slope = slopes[np.linalg.norm(places - model.getValue(0, point, []), axis=1).argmin()]
        headings[point] = slope / np.linalg.norm(slope)
    curvature = model.getCurvature(1, tag, [(low + high) / 2])[0]
    return _Curve(abs(model.occ.getMass(1, tag)), 1 / curvature if curvature > 0 else math.inf, headings)


def _corner_sizes(gmsh: Any, curves: dict[int, _Curve], sizing: Sizing) -> dict[Entity, float]:
    headings = defaultdict(list)
    for curve in curves.values():
        for point, heading in curve.headings.items():
            headings[point].append(heading)
    corners = [point for point, own in headings.items() if len(own) != 2 or own[0] @ own[1] > -_SMOOTH]
    if not corners:
        return {}
    places = np.array([gmsh.model.getValue(0, point, []) for point in corners])
    finest = sizing.largest / _FINEST_CORNER
    gaps = KDTree(places).query(places, k=_CLUSTER)[0]
    gaps = np.where(gaps > finest, gaps, np.inf).min(axis=1, initial=2 * sizing.largest)
    sizes = np.maximum(2 * sizing.joint_fraction * gaps, finest)
    return {(0, point): sizing.smallest or size for point, size in zip(corners, sizes, strict=True)}
