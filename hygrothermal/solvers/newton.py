"""Newton's method for any Iterate. The iteration itself is in native/newton.c."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from .iterates import Iterate
from .native import Callbacks
from .system import NoConvergence, State

_STEADY_TOLERANCE = 1e-10  # of the linear solves
_STRICT_ROUNDS = 4
_ITERATE = ("begin", "evaluate", "factorise", "correct", "balanced", "state")


class Patience(NamedTuple):
    """When to factorise a new Jacobian, and when to stop."""

    slow: float = 0.1
    """After an iteration whose correction shrank by less than this factor."""
    drift: float = 1e-9
    """When the step has changed by more than this share."""
    wary: bool = False
    """When the residual does not fall. Past a corner in a law, an old matrix can make a correction look small."""
    age: float = math.inf
    """After this many stages. A stale matrix can leave a noise that keeps the steps short."""
    eager: bool = False
    """In every iteration, where that costs no more than the residual does."""
    noise: float = 0.0
    """Stop when a correction below this size no longer shrinks: rounding is then all that is left."""
    exacting: bool = False
    """Stop only when the iterate is balanced too, however small the correction."""


class Newton:
    """`accuracy` is the iteration error, in the system's norm."""

    def __init__(
        self,
        iterate: Iterate,
        accuracy: float = 1e-2,
        limit: int = 12,
        patience: Patience | None = None,
        name: str = "newton",
    ) -> None:
        self.iterate, self.linear, self.comm = iterate, iterate.linear, iterate.comm
        self.accuracy, self.limit = accuracy, limit
        self.patience, self.name = patience or Patience(), name
        self._compiled: CompiledNewton | None = None

    @property
    def iterations(self) -> int:
        return self._compiled.settings.iterations if self._compiled else 0

    def compiled(self, size: int) -> CompiledNewton:
        """Collective. `size` is the count of this rank's unknowns. A linear steady run never needs this."""
        if self._compiled is None:
            self._compiled = CompiledNewton(self, size)
        return self._compiled

    def start(self, values: Floats, time: float) -> State:
        return self.iterate.start(values, time)

    def steady(self, guess: Floats, time: float = 0.0) -> State:
        """Solve rate(u, time) = 0. Raises NoConvergence."""
        compiled = self.compiled(len(guess))
        self.iterate.begin(guess, np.zeros_like(guess), time, 0.0)
        if compiled.lib.converge(compiled.settings, 0.0, _STEADY_TOLERANCE):
            compiled.fail()
        return self.iterate.state()

    def implicit(self, guess: Floats, base: Floats, step: float, strictly: bool = False) -> State:
        """Solve storage(u) = base + step * rate(u, 0), with `step` in s. Raises NoConvergence."""
        compiled = self.compiled(len(guess))
        for _ in range(_STRICT_ROUNDS if strictly else 1):
            self.iterate.begin(guess, base, 0.0, 1 / step)
            if compiled.lib.converge(compiled.settings, 1 / step, _STEADY_TOLERANCE):
                compiled.fail()
            state = self.iterate.state()
            guess = state.values
        return state

    def statistics(self) -> dict[str, Any]:
        """Counts of the work done, by the summary's keys."""
        factorisations = self.linear.factorisations
        if self._compiled and self._compiled.is_unbroken:
            factorisations = self._compiled.settings.factorisations
        return {"solver": {"nonlinear_iterations": self.iterations, "factorisations": factorisations}}


class CompiledNewton(Callbacks):
    """What native/newton.c works on. It calls the iterate's compiled functions if there are any, and else its methods."""

    def __init__(self, newton: Newton, size: int) -> None:
        super().__init__(newton.comm, size)
        self._iterate = iterate = newton.iterate
        self._failure = f"{newton.name.title()}'s method did not converge in {newton.limit} iterations"
        functions = iterate.compiled_functions(self.lib.python_expose, self.context)
        self.is_unbroken = functions is not None
        self._functions = functions or self.table(*_ITERATE, "extrapolate", "error")
        settings = {
            "iterate": {name: self._functions[name] for name in ("context", *_ITERATE)},
            "is_linear": iterate.is_linear,
            "is_direct": iterate.linear.is_direct,
            "limit": newton.limit,
            "accuracy": newton.accuracy,
            "shift": math.nan,
            "contraction": 1.0,
        }
        self.settings = self.ffi.new("Newton *", settings | newton.patience._asdict())

    @property
    def contraction(self) -> float:
        return self.settings.contraction

    @contraction.setter
    def contraction(self, value: float) -> None:
        self.settings.contraction = value

    def stage_table(self) -> dict[str, Any]:
        own = {"solver": self.settings, "solve": self.ffi.addressof(self.lib, "solve_stage")}
        return own | {name: self._functions[name] for name in ("context", "extrapolate", "error")}

    def fail(self) -> None:
        """Raise the reason why a call from C did not succeed."""
        self.raise_kept()
        raise NoConvergence(self._failure, self._iterate.residual.copy())

    def _expose(self, time: float) -> None:
        self._iterate.expose(time)

    def _begin(self, guess: Any, base: Any, time: float, shift: float) -> None:
        self._iterate.begin(self.vector(guess), self.vector(base), time, shift)

    def _evaluate(self, residual: Any) -> None:
        residual[0] = self._iterate.evaluate()

    def _factorise(self, distrust: int) -> None:
        if distrust:
            self._iterate.linear.distrust()
        self._iterate.factorise()

    def _correct(self, tolerance: float, iteration: int, size: Any, turned: Any) -> None:
        size[0], turned[0] = self._iterate.correct(tolerance, iteration)

    def _balanced(self, balanced: Any) -> None:
        balanced[0] = self._iterate.is_balanced()

    def _state(self, state: Any) -> None:
        self.write(self._iterate.state(), state)

    def _extrapolate(self, values: Any, change: Any, moved: Any) -> None:
        self.vector(moved)[:] = self._iterate.extrapolated(self.vector(values), self.vector(change))

    def _error(self, estimate: Any, weight: float, size: Any, change: Any) -> None:
        size[0], self.vector(change)[:] = self._iterate.error(self.vector(estimate), weight)
