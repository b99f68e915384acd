"""Newton's method, keeping each factorisation for as long as it converges quickly."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import length
from .linear import LinearSolver
from .system import Evaluation, NoConvergence, State, System


class Patience(NamedTuple):
    """When to factorise a new Jacobian."""

    slow: float = 0.1
    """After an iteration whose correction shrank by less than this factor."""
    drift: float = 1e-9
    """When the step has changed by more than this share."""
    wary: bool = False
    """When the residual does not fall. Past a corner in a law, an old matrix can make a correction look small."""
    age: float = math.inf
    """After this many stages. A stale matrix can leave a noise that keeps the steps short."""


class Newton:
    """A StageSolver for any System. `accuracy` is the iteration error, in the system's norm."""

    def __init__(
        self,
        system: System,
        linear: LinearSolver,
        accuracy: float = 1e-2,
        limit: int = 12,
        patience: Patience | None = None,
        name: str = "newton",
    ) -> None:
        self.system, self.linear, self.comm = system, linear, system.comm
        self.accuracy, self.limit = accuracy, limit
        self.patience, self.name = patience or Patience(), name
        self.iterations = self._age = 0
        self._shift = math.nan  # that of the factorised Jacobian
        self._contraction = 1.0

    def start(self, values: Floats, time: float) -> State:
        storage, rate, gains = self.system.evaluate(values, time)
        return State(time, values, storage, rate, self.system.flows(gains, -rate[self.system.held]))

    def steady(self, guess: Floats, time: float = 0.0) -> State:
        """Solve rate(u, time) = 0. Raises NoConvergence."""
        values, evaluation = self._iterate(guess, np.zeros_like(guess), time, 0.0, 1e-10)
        reaction = -evaluation.rate[self.system.held]
        return State(
            time, values, evaluation.storage, 0 * values, self.system.flows(evaluation.gains, reaction)
        )

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        return self.system.extrapolated(values, change)

    def solve(self, guess: Floats, base: Floats, time: float, weight: float, strictly: bool = False) -> State:
        values, (storage, rate, gains) = self._iterate(guess, base, time, 1 / weight, 1e-4)
        for _ in range(3 * (strictly and self.patience.wary)):  # only there can the defect be large
            values, (storage, rate, gains) = self._iterate(values, base, time, 1 / weight, 1e-4)
        held = self.system.held
        reaction = (storage[held] - base[held]) / weight - rate[held]
        rate[held] += reaction
        return State(
            time, values, storage, rate, self.system.flows(gains, reaction), base + weight * rate - storage
        )

    def error(self, estimate: Floats, state: State, weight: float) -> tuple[float, Floats]:
        # Passing it through the stage's matrix removes the stiff part, which the step damps anyway.
        right = estimate / weight
        right[self.system.held] = 0
        change = self.linear.solve(right, 1e-2)
        return self.system.norm(change, state.values), change

    def statistics(self) -> dict[str, Any]:
        return {
            "solver": {"nonlinear_iterations": self.iterations, "factorisations": self.linear.factorisations}
        }

    def factorise(self, values: Floats, time: float, shift: float) -> None:
        self.linear.use(self.system.jacobian(values, time, shift))
        self._shift, self._age = shift, 1

    def _iterate(
        self, guess: Floats, base: Floats, time: float, shift: float, tolerance: float
    ) -> tuple[Floats, Evaluation]:
        system, values = self.system, guess.copy()
        values[system.held] = system.held_values(time)
        slow, drift, wary, age = self.patience
        self._age += 1
        renew = not math.isclose(shift, self._shift, rel_tol=drift) or self._age > age
        exact = system.is_linear and self.linear.is_direct and shift > 0
        # Until it is measured, trust the last contraction a little less each time.
        contraction = self._contraction = 0.0 if exact else max(self._contraction, tolerance) ** 0.8
        size = left = math.inf
        for iteration in range(self.limit + 1):
            evaluation = system.evaluate(values, time)
            residual = evaluation.rate - shift * (evaluation.storage - base)
            residual[system.held] = 0
            stalled = False
            if wary:
                before, left = left, length(self.comm, residual)
                contraction = max(contraction, min(left / max(before, 1e-300), 1.0))
                stalled = iteration > 0 and left > 0.5 * before and size > 1e-8 and not renew
            if (
                iteration
                and not stalled
                and size * min(1.0, contraction / max(1 - contraction, 1e-9)) <= self.accuracy
            ):
                return values, evaluation
            if iteration == self.limit:
                break
            if iteration:
                renew = not system.is_linear and (
                    stalled or not shift or (iteration > 1 and contraction > slow)
                )
            if stalled or iteration > 3:
                self.linear.distrust()
            if renew:
                self.factorise(values, time, shift)
            if iteration and shift and not self.linear.is_direct:  # what is left needs few digits
                tolerance = max(tolerance, min(1e-2, 0.1 * self.accuracy / max(size * contraction, 1e-300)))
            change = self.linear.solve(residual, tolerance)
            self.iterations += 1
            previous, size = size, system.correction_norm(change, values)
            if not math.isfinite(size):
                break
            if iteration:
                self._contraction = min(size / max(previous, 1e-300), 1.0)
                contraction = max(self._contraction, tolerance)
            values = system.corrected(values, change, shift, iteration)
        self._shift, self._contraction = math.nan, 1.0
        raise NoConvergence(
            f"{self.name.title()}'s method did not converge in {self.limit} iterations", residual
        )
