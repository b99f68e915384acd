"""The equations of one implicit solve, at the values that Newton's method has reached.

    shift * (storage(u) - base) = rate(u, time),    with some of u held

Newton's method sees only sizes. The vectors stay here, or in compiled code.
"""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import Comm, length
from .system import NewtonInverse, State, System


class Iterate(Protocol):
    """Every method is collective."""

    comm: Comm
    linear: NewtonInverse
    residual: Floats

    @property
    def is_linear(self) -> bool: ...

    def compiled_functions(self, expose: Any, exposer: Any) -> dict[str, Any] | None:
        """C functions that do the work of the methods below, by their names in native/solvers.h, if it has such.

        They call the C function `expose`, with the context `exposer`, to reach the method of that name.
        """
        return None

    def expose(self, time: float) -> None:
        """Read the environments at this time, in s. Only compiled functions need it."""
        return

    def begin(self, guess: Floats, base: Floats, time: float, shift: float) -> None: ...

    def evaluate(self) -> float:
        """Find the residual at the present values. Returns its length."""

    def factorise(self) -> None:
        """Give the linear solver the Jacobian at the values last evaluated."""

    def correct(self, tolerance: float, iteration: int) -> tuple[float, bool]:
        """Move the values toward the solution.

        Returns the size of the correction, where 1 is the error allowed in a step, and whether it took
        an unknown round a corner of its laws.
        """

    def response(self, right: Floats, tolerance: float) -> Floats:
        """The change that would cancel a residual, by the Jacobian last factorised."""
        return self.linear.solve(right, tolerance)

    def is_balanced(self) -> bool:
        """Whether the residual last evaluated is small enough to be left to later steps."""
        return True

    def state(self) -> State:
        """At the values last evaluated."""

    def start(self, values: Floats, time: float) -> State:
        """The state at values that nothing has held yet."""

    def extrapolated(self, values: Floats, change: Floats) -> Floats: ...

    def error(self, estimate: Floats, weight: float) -> tuple[float, Floats]:
        """As StageSolver.error, for the state last made."""


class ArrayIterate(Iterate):
    """For a System that is assembled into NumPy arrays."""

    def __init__(self, system: System, linear: NewtonInverse) -> None:
        self.system, self.linear, self.comm = system, linear, system.comm
        self.residual = np.empty(0)

    @property
    def is_linear(self) -> bool:
        return self.system.is_linear

    def begin(self, guess: Floats, base: Floats, time: float, shift: float) -> None:
        self._values, self._base, self._time, self._shift = guess.copy(), base, time, shift
        self._values[self.system.held] = self.system.held_values(time)

    def evaluate(self) -> float:
        self._evaluation = self.system.evaluate(self._values, self._time)
        self.residual = self._evaluation.rate - self._shift * (self._evaluation.storage - self._base)
        self._reaction = -self.residual[self.system.held]
        self.residual[self.system.held] = 0
        return length(self.comm, self.residual)

    def factorise(self) -> None:
        self.linear.use(self.system.jacobian(self._values, self._time, self._shift))

    def correct(self, tolerance: float, iteration: int) -> tuple[float, bool]:
        change = self.linear.solve(self.residual, tolerance)
        size = self.system.norm(change, self._values)
        self._values = self.system.extrapolated(self._values, change)
        return size, False

    def state(self) -> State:
        storage, rate, gains = self._evaluation
        flows = self.system.flows(gains, self._reaction)
        if not self._shift:
            return State(self._time, self._values, storage, 0 * rate, flows)
        rate[self.system.held] += self._reaction
        return State(self._time, self._values, storage, rate, flows, self.residual / self._shift)

    def start(self, values: Floats, time: float) -> State:
        storage, rate, gains = self.system.evaluate(values, time)
        return State(time, values, storage, rate, self.system.flows(gains, -rate[self.system.held]))

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        return self.system.extrapolated(values, change)

    def error(self, estimate: Floats, weight: float) -> tuple[float, Floats]:
        # Passing it through the stage's matrix removes the stiff part, which the step damps anyway.
        right = estimate / weight
        right[self.system.held] = 0
        change = self.linear.solve(right, 1e-2)
        return self.system.norm(change, self._values), change
