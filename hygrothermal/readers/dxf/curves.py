"""Exact curves in the plane, and the figures that they make up."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from ...base.arrays import Floats

MAX_POINTS = 400_000
_LEAST_STEPS = 4


class Placement(NamedTuple):
    """An affine map: a point, as a row, times the matrix, plus the shift."""

    matrix: Floats
    shift: Floats

    def __call__(self, points: Floats) -> Floats:
        return points @ self.matrix + self.shift

    def then(self, outer: Placement) -> Placement:
        return Placement(self.matrix @ outer.matrix, outer(self.shift))


UNMOVED = Placement(np.eye(2), np.zeros(2))


@dataclass(frozen=True)
class Line:
    ends: Floats

    @property
    def hull(self) -> Floats:
        """Points whose bounds hold the curve."""
        return self.ends

    def placed(self, placement: Placement) -> Line:
        return Line(placement(self.ends))

    def flattened(self, sagitta: float) -> Floats:
        """Points on the curve, whose chords stay within `sagitta` of it."""
        return self.ends


@dataclass(frozen=True)
class Arc:
    """Of a circle or an ellipse: centre + cos(t) axes[0] + sin(t) axes[1], from t = start."""

    centre: Floats
    axes: Floats
    start: float
    sweep: float

    @property
    def hull(self) -> Floats:
        return self._at(16)

    def placed(self, placement: Placement) -> Arc:
        return replace(self, centre=placement(self.centre), axes=self.axes @ placement.matrix)

    def flattened(self, sagitta: float) -> Floats:
        radius = np.linalg.norm(self.axes, 2)
        return self._at(_steps(abs(self.sweep) * math.sqrt(radius / (8 * sagitta))))

    def _at(self, steps: int) -> Floats:
        angles = self.start + np.linspace(0, self.sweep, steps + 1)
        return self.centre + np.column_stack([np.cos(angles), np.sin(angles)]) @ self.axes


@dataclass(frozen=True)
class Spline:
    """A NURBS curve."""

    controls: Floats
    weights: Floats
    knots: Floats
    degree: int

    @property
    def hull(self) -> Floats:
        return self.controls

    def placed(self, placement: Placement) -> Spline:
        return replace(self, controls=placement(self.controls))

    def flattened(self, sagitta: float) -> Floats:
        from scipy.interpolate import BSpline

        weighted = np.column_stack([self.controls * self.weights[:, None], self.weights])
        spline = BSpline(self.knots, weighted, self.degree)

        def at(parameters: Floats) -> Floats:
            values = spline(parameters)
            return values[:, :2] / values[:, 2:]

        breaks = np.unique(self.knots[self.degree : len(self.controls) + 1])
        places = np.linspace(0, len(breaks) - 1, _LEAST_STEPS * (len(breaks) - 1) + 1)
        parameters = np.interp(places, np.arange(len(breaks)), breaks)
        for _ in range(30):
            points, middles = at(parameters), (parameters[1:] + parameters[:-1]) / 2
            coarse = np.linalg.norm(at(middles) - (points[1:] + points[:-1]) / 2, axis=1) > sagitta
            if not coarse.any():
                break
            parameters = np.union1d(parameters, middles[coarse])
            _steps(len(parameters))
        return points


type Curve = Line | Arc | Spline
type Islands = Literal["alternate", "outermost", "ignored"]


@dataclass(frozen=True)
class Figure:
    """What one entity draws."""

    layer: str
    paths: tuple[tuple[Curve, ...], ...]
    """One run of curves; for a hatch, one for each boundary."""
    islands: Islands | None = None
    """How a filled figure treats its inner boundaries. None for mere lines."""
    is_hidden: bool = False
    """Whether its layer is off or frozen, or it is in a block on a frozen layer."""

    @property
    def curves(self) -> list[Curve]:
        return [curve for path in self.paths for curve in path]

    def placed(self, placement: Placement) -> Figure:
        paths = tuple(tuple(curve.placed(placement) for curve in path) for path in self.paths)
        return replace(self, paths=paths)


def _steps(needed: float) -> int:
    if not needed <= MAX_POINTS:
        raise ValueError(f"has a curve that takes over {MAX_POINTS:,} points to follow. Check the unit.")
    return max(_LEAST_STEPS, 2 * math.ceil(needed / 2))
