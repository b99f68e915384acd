"""One field across one interval, by the matrix exponential.

The Jacobian J is frozen over the interval. A guessed history q(t), the parabola through the start,
the middle and the end, leaves the defect rate(q, t) - M q'. The correction d solves
M d' = -J d + defect exactly. For a linear problem any guess gives the answer; for a nonlinear one
this is a step of Picard's iteration.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.parallel import Comm
from ..fem.matrices import Matrix, Sparse
from .krylov import SHIFT, propagate
from .linear import LinearSolver
from .system import Evaluation

SIMPSON = np.array([1, 4, 1]) / 6
_POWERS = np.array([[1.0, 0, 0], [-3, 4, -1], [2, -4, 2]])  # three values -> coefficients of 1, s, s^2
_SLOPES = np.array([[-3.0, 4, -1], [-1, 0, 1], [1, -4, 3]])  # three values -> d/ds at the three points

type Times = tuple[float, float, float]


class DiffusingField(Protocol):
    """A field whose storage is a constant matrix times its values."""

    comm: Comm
    held: Ints

    @property
    def capacity(self) -> Matrix: ...

    @property
    def is_linear(self) -> bool: ...

    def held_values(self, time: float) -> Floats: ...

    def evaluate(self, values: Floats, time: float) -> Evaluation: ...

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse: ...

    def flows(self, gains: Floats, reaction: Floats) -> Floats: ...


@dataclass(frozen=True)
class Crossing:
    history: Floats
    """The field at the start, the middle and the end."""
    mean: Floats
    mean_flows: Floats
    end_flows: Floats


class ExponentialStep:
    def __init__(self, field: DiffusingField, linear: LinearSolver) -> None:
        self.field, self.linear = field, linear
        self._duration = math.nan

    def cross(
        self,
        guess: Floats,
        times: Times,
        tolerance: float,
        couple: Callable[[int], None] = lambda point: None,
    ) -> Crossing:
        """`guess[0]` is the true start. `couple(k)` brings the other fields to the k-th of `times`."""
        field, held, duration = self.field, self.field.held, times[2] - times[0]

        def evaluate(point: int, values: Floats) -> Evaluation:
            couple(point)
            return field.evaluate(values, times[point])

        def solve(right: Floats) -> Floats:
            right[held] = 0
            return self.linear.solve(right, 1e-11)

        guess = guess.copy()
        guess[1:, held] = [field.held_values(time) for time in times[1:]]
        if not (field.is_linear and math.isclose(duration, self._duration, rel_tol=1e-10)):
            couple(1)
            self.linear.use(field.jacobian(guess[1], times[1], 1 / (SHIFT * duration)))
            self._duration = duration
        slopes = _SLOPES @ (guess - guess[0]) / duration
        defects = np.array([evaluate(k, guess[k]).rate - field.capacity @ slopes[k] for k in range(3)])
        change = propagate(field.comm, field.capacity, solve, _POWERS @ defects, duration, tolerance)
        history = guess + [0 * change.end, change.middle, change.end]
        # Shifted by the mean correction, Simpson's rule gives the exact mean of whatever is linear.
        means = [evaluate(k, guess[k] + change.mean) for k in range(3)]
        reaction = field.capacity @ (history[2] - history[0]) / duration - SIMPSON @ [
            part.rate for part in means
        ]
        end = evaluate(2, history[2])
        end_reaction = field.capacity @ (slopes[2] + change.final_slope / duration) - end.rate
        return Crossing(
            history,
            SIMPSON @ guess + change.mean,
            field.flows(SIMPSON @ [part.gains for part in means], reaction[held]),
            field.flows(end.gains, end_reaction[held]),
        )
