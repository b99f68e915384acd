"""The outlines of layers that follow a line. Lengths are in m."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from .fields import KeyProblem
from .shapes import Geometry, Stack

_SHARPEST = math.radians(160)  # a bend whose mitre is nearly six times as long as the layers are thick
_FLATTEST = math.sin(math.radians(10))  # of the angle between the line and the cut at its end
_CUTS = {"vertical": np.array([0.0, 1.0]), "horizontal": np.array([1.0, 0.0])}
_LEVEL = 1e-12


class Course:
    """A stack's line, and the mitres at its points. Raises KeyProblem for a key of the stack."""

    def __init__(self, geometry: Geometry, stack: Stack) -> None:
        self._geometry = geometry
        self._points = np.array([geometry.point(point) for point in stack.line])
        steps = np.diff(self._points, axis=0)
        lengths = np.linalg.norm(steps, axis=1)
        if lengths.min() <= _LEVEL * np.abs(self._points).max():
            place = geometry.place(self._points[lengths.argmin()])
            raise KeyProblem("line", f"has the point {place} twice in a row. Remove one.")
        self._directions = steps / lengths[:, None]
        self.is_closed = np.array_equal(self._points[0], self._points[-1])
        normals = self._handedness(stack) * self._directions @ np.array([[0, 1], [-1, 0]])
        self._mitres = self._mitred(stack, normals)

    @property
    def is_aligned(self) -> bool:
        """Whether each piece of a layer is a box, or makes one with its share of a corner."""
        ends = self._mitres[[] if self.is_closed else [0, -1]]
        return bool(np.all(np.abs(np.vstack([self._directions, ends])).min(axis=1) < _LEVEL))

    def face(self, offset: float) -> Floats:
        """The points of the line that runs at this distance beside it."""
        points = self._points + offset * self._mitres
        lengths = (np.diff(points, axis=0) * self._directions).sum(axis=1)
        if lengths.min() <= _LEVEL:
            start, end = map(self._geometry.place, self._points[lengths.argmin() :][:2])
            raise KeyProblem(
                "line",
                f"is too short from {start} to {end} for the mitres of layers this thick. "
                "Lengthen it there, or check the stack's side and thicknesses.",
            )
        return points

    def pieces(self, near: float, far: float) -> list[Floats]:
        """The four corners of a layer beside each straight part."""
        sides = zip(pairwise(self.face(near)), pairwise(self.face(far)), strict=True)
        return [np.array([*inner, *outer[::-1]]) for inner, outer in sides]

    def _handedness(self, stack: Stack) -> float:
        """1 if the layers lie on the left, and -1 if on the right."""
        if stack.side in ("left", "right"):
            return 1.0 if stack.side == "left" else -1.0
        ways = {float(np.sign(run)) for run in self._directions[:, 0] if abs(run) > _LEVEL}
        if len(ways) != 1:
            raise KeyProblem(
                "side",
                f'nothing is "{stack.side}" a line that is vertical or turns back. '
                'Write "left" or "right", as seen when walking along it.',
            )
        return ways.pop() * (1.0 if stack.side == "above" else -1.0)

    def _mitred(self, stack: Stack, normals: Floats) -> Floats:
        """For each point, where it lies on the face that is 1 away."""
        first, last = (normals[-1], normals[0]) if self.is_closed else (normals[0], normals[-1])
        before, after = np.vstack([first, normals]), np.vstack([normals, last])
        cosines = (before * after).sum(axis=1)
        if cosines.min() < math.cos(_SHARPEST):
            place = self._geometry.place(self._points[cosines.argmin()])
            raise KeyProblem("line", f"turns back on itself at {place}. List its points in order.")
        mitres = (before + after) / (1 + cosines[:, None])
        for end, cut in zip((0, -1), stack.ends, strict=True):
            if cut == "square":
                continue
            if self.is_closed:
                raise KeyProblem("ends", "a closed line has no ends. Remove them.")
            if abs(reach := _CUTS[cut] @ normals[end]) < _FLATTEST:
                raise KeyProblem("ends", f'a {cut} cut runs along the line there. Write "square".')
            mitres[end] = _CUTS[cut] / reach
        return mitres
