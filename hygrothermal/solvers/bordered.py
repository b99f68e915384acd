"""An Iterate with a few more unknowns, each of which acts on many of its own.

The few are eliminated: a response of the many to each of them is kept beside the Jacobian. Slopes are taken
by differences, so this knows nothing of either side's equations.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import length
from .iterates import Iterate
from .system import Evaluation, State

_RESPONSE_TOLERANCE = 1e-4
_MOST_REFINEMENTS = 3
_DRIFT = 0.05  # of the step, after which the responses are found again


class Stage(NamedTuple):
    """The equations shift * (storage - base) = rate, at a time."""

    base: Floats
    time: float
    shift: float


class Border(Protocol):
    """The few unknowns. Every rank has them all, and `loads` are all that they feel of the many."""

    nudges: Floats
    """For each, a change that is small enough for a slope."""
    are_felt: list[bool]
    """For each, whether the many depend on it."""
    flow_count: int

    def impose(self, values: Floats) -> None:
        """Let the many feel these values."""

    def loads(self, state: State) -> Floats:
        """Collective. From the state of the many."""

    def evaluate(self, values: Floats, loads: Floats, time: float) -> Evaluation: ...

    def move(self, values: Floats, loads: Floats, slopes: Floats, stage: Stage) -> Floats:
        """The change that solves their equations, where the loads follow it by these slopes."""

    def norm(self, change: Floats, many: Floats) -> float:
        """Collective. 1 is the error allowed in one step."""


def without_border(state: State, count: int, flow_count: int) -> State:
    """Views of the part that belongs to the many."""
    many = slice(-count)
    defect = state.defect[many] if isinstance(state.defect, np.ndarray) else state.defect
    return State(
        state.time,
        state.values[many],
        state.storage[many],
        state.rate[many],
        state.flows[:-flow_count],
        defect,
    )


class BorderedIterate(Iterate):
    """The border's unknowns follow the others on every rank, and so do its flows, which rank 0 alone counts."""

    is_linear = False

    def __init__(self, inner: Iterate, border: Border) -> None:
        self.inner, self.border, self.comm, self.linear = inner, border, inner.comm, inner.linear
        self._count = len(border.nudges)
        self._response_shift = math.nan

    @property
    def residual(self) -> Floats:  # type: ignore[override]
        """Of the many alone: it shows where the trouble is."""
        return self.inner.residual

    def begin(self, guess: Floats, base: Floats, time: float, shift: float) -> None:
        many, self._base = guess[: -self._count], base[: -self._count].copy()
        self._few, self._stage = guess[-self._count :].copy(), Stage(base[-self._count :].copy(), time, shift)
        self._corrections = 0
        self._go_to(many, self._few)

    def evaluate(self) -> float:
        of_many = self.inner.evaluate()
        self._state = self.inner.state()
        self._loads = self.border.loads(self._state)
        self._evaluation = storage, rate, _ = self.border.evaluate(self._few, self._loads, self._stage.time)
        self._own_residual = rate - self._stage.shift * (storage - self._stage.base)
        return math.hypot(of_many, *self._own_residual)

    def factorise(self) -> None:
        self.inner.factorise()
        shift = self._stage.shift
        if self._corrections > 1 or not abs(shift - self._response_shift) <= _DRIFT * shift:
            residual = self.inner.residual.copy()
            responses, slopes = zip(*(self._response(n, residual) for n in range(self._count)), strict=True)
            self._responses, self._slopes = np.array(responses), np.array(slopes).T
            self._response_shift = shift
            self._loads_at(self._state.values, self._few)

    def correct(self, tolerance: float, iteration: int) -> tuple[float, bool]:
        size, turned = self.inner.correct(tolerance, iteration)
        self._corrections += 1
        if not math.isfinite(self.inner.evaluate() + size):
            return math.inf, turned
        state = self.inner.state()
        change = self.border.move(self._few, self.border.loads(state), self._slopes, self._stage)
        self._few = self._few + change
        self._go_to(self.inner.extrapolated(state.values, change @ self._responses), self._few)
        return max(size, self.border.norm(change, state.values)), turned

    def is_balanced(self) -> bool:
        return self.inner.is_balanced()

    def state(self) -> State:
        shift = self._stage.shift
        defect = self._own_residual / shift if shift else np.zeros(self._count)
        return self._joined(self._state, self._few, self._evaluation, defect)

    def start(self, values: Floats, time: float) -> State:
        few = values[-self._count :]
        self.border.impose(few)
        state = self.inner.start(values[: -self._count], time)
        evaluation = self.border.evaluate(few, self.border.loads(state), time)
        return self._joined(state, few, evaluation, np.zeros(self._count))

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        many = self.inner.extrapolated(values[: -self._count], change[: -self._count])
        return np.append(many, values[-self._count :] + change[-self._count :])

    def error(self, estimate: Floats, weight: float) -> tuple[float, Floats]:
        size, of_many = self.inner.error(estimate[: -self._count], weight)
        values = self._state.values
        loads = self._loads_at(self.inner.extrapolated(values, of_many), self._few)
        # The stage that the state solves exactly, put out by the estimate.
        storage, rate, _ = self._evaluation
        stage = self._stage._replace(
            base=storage - weight * rate + estimate[-self._count :], shift=1 / weight
        )
        of_few = self.border.move(self._few, loads, self._slopes, stage)
        change = np.append(of_many + of_few @ self._responses, of_few)
        return max(size, self.border.norm(of_few, values)), change

    def _response(self, index: int, residual: Floats) -> tuple[Floats, Floats]:
        """The slopes by one of the few: of the many, and of the loads."""
        if not self.border.are_felt[index]:
            return np.zeros(len(residual)), np.zeros(len(self._loads))
        nudge, few = self.border.nudges[index], self._few.copy()
        few[index] += nudge
        change, first = np.zeros(len(residual)), 0.0
        for refinement in range(_MOST_REFINEMENTS + 1):
            loads = self._loads_at(self._state.values + change, few)
            left = self.inner.residual - residual
            size = length(self.comm, left)
            first = first or size
            if size <= _RESPONSE_TOLERANCE * first or refinement == _MOST_REFINEMENTS:
                break
            change += self.inner.response(left, 0.1 * _RESPONSE_TOLERANCE * first / size)
        return change / nudge, (loads - self._loads) / nudge

    def _go_to(self, many: Floats, few: Floats) -> None:
        self.border.impose(few)
        self.inner.begin(many, self._base, self._stage.time, self._stage.shift)

    def _loads_at(self, many: Floats, few: Floats) -> Floats:
        self._go_to(many, few)
        self.inner.evaluate()
        return self.border.loads(self.inner.state())

    def _joined(self, state: State, few: Floats, evaluation: Evaluation, defect: Floats) -> State:
        return State(
            state.time,
            np.append(state.values, few),
            np.append(state.storage, evaluation.storage),
            np.append(state.rate, evaluation.rate),
            np.append(state.flows, evaluation.gains * (self.comm.rank == 0)),
            np.append(state.defect + 0 * state.values, defect),
        )
