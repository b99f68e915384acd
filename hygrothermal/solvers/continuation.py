"""Two ways from one steady state to the next: Newton's method, and steps in time where that fails."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Protocol

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import Comm
from .pivoting import PivotingSolver
from .system import NoConvergence

_MOST_ITERATIONS = 16
_FAR = 0.15  # a change after which the matrix is another
_WILD = 3.0
_NOISE = 1e-6  # a correction below it that no longer shrinks is rounding
_STRIDE = 0.2  # the change that a step in time aims at
_LONGEST = 100.0  # step, over the first
_TRIAL = 15  # steps
_SETTLED = 10.0  # the step over the first, from which on Newton's method may take over


class Equations(Protocol):
    """mass * d values / dt = residual(values). Every method is collective."""

    comm: Comm
    linear: PivotingSolver
    mass: Floats

    def residual(self, values: Floats) -> Floats: ...

    def linearise(self, values: Floats, shift: float) -> None:
        """Give `linear` shift * mass - d residual / d values. `residual` was last called for these."""

    def moved(self, values: Floats, change: Floats) -> Floats:
        """values + change, cut short where that would leave the range of the model."""

    def size(self, change: Floats, values: Floats) -> float:
        """Over all ranks; 1 is as large as the solution."""


class Unsettled(NoConvergence):
    """Steps in time have led to no steady state, but to `values`."""

    def __init__(self, cause: str, values: Floats) -> None:
        super().__init__(cause)
        self.values = values


class Search:
    """Collective. Its methods raise NoConvergence. `accuracy` is the error left, by the equations' `size`."""

    def __init__(self, equations: Equations) -> None:
        self.equations, self.linear, self.iterations = equations, equations.linear, 0
        self.last_allowed = math.inf
        """The count of iterations beyond which it gives up."""

    def newton(self, values: Floats, accuracy: float) -> Floats:
        """It gives up as soon as the corrections grow."""
        before = last = math.inf
        for _ in range(_MOST_ITERATIONS):
            values, size = self._step(values, 0.0, float(np.clip(last / 10, 1e-4, 1e-2)))
            left = size * min(size / last, 1.0) if last < _FAR else size
            if left <= accuracy or last / 2 < size < _NOISE:
                return values
            if not size < (math.inf if math.isinf(last) else min(max(before, last), _WILD)):
                break
            before, last = last, size
        self.linear.distrust(is_certain=True)
        raise NoConvergence("Newton's method did not converge")

    def march(self, values: Floats, first: float, accuracy: float, most: int, short_steps: int) -> Floats:
        """Follow the equations in time. After some steps of at most `first` s, they lengthen as the state settles."""
        step, longest = first, _LONGEST * first
        for count in range(most):
            self.linear.distrust()
            moved, size = self._step(values, 1 / step, 1e-3)
            if size < 3 * _STRIDE:
                values = moved
            if step >= _SETTLED * first and size < _STRIDE / 10:
                with suppress(NoConvergence):
                    return self.newton(values, accuracy)
            if count % _TRIAL == _TRIAL - 1:  # long steps can hop to and fro where a pattern has far to drift
                longest = max(longest / 3, _SETTLED * first)
            step *= float(np.clip(_STRIDE / max(size, 1e-9), 0.25, 2.0))
            step = min(step, first if count < short_steps else longest)
        raise Unsettled(f"it did not settle in {most} steps in time", values)

    def _step(self, values: Floats, shift: float, tolerance: float) -> tuple[Floats, float]:
        if self.iterations >= self.last_allowed:
            raise NoConvergence("it reached analysis.max_iterations")
        equations = self.equations
        residual = equations.residual(values)
        equations.linearise(values, shift)
        change = self.linear.solve(residual, tolerance)
        moved = equations.moved(values, change)
        self.iterations += 1
        if (size := equations.size(change, moved)) > _FAR:
            self.linear.distrust()
        return moved, size
