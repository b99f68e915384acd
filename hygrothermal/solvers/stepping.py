"""Implicit time stepping: second order, L-stable, with error control.

The method is TR-BDF2 (Hosea and Shampine, 1996), written as a Runge-Kutta method on the stored
quantity, so that what is stored equals what flowed in. Its trapezoidal stage needs the rate at
the start of the step, which means nothing just after a jump. There the two-stage SDIRK method
takes over: it has the same matrix and the same stability function.

The steps are chosen here. Their stages are in native/step.c.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import total
from .headway import Headway
from .newton import Newton
from .schedule import Schedule
from .stages import Attempts
from .system import NoConvergence, StageSolver, State

DIAGONAL = 1 - math.sqrt(0.5)
_SHORTEST = 1e-6  # s
_MOST_RETRIES, _PATIENT_RETRIES = 40, 10
_LONGEST_TERM = 1e6  # s


class StepFailure(Exception):
    """The run cannot get on from `time`, in s. `residual` is largest where the trouble is."""

    def __init__(self, time: float, cause: str, residual: Floats | None) -> None:
        super().__init__(cause)
        self.time, self.residual = time, residual


@dataclass
class Progress:
    """All that an integrator needs in order to go on."""

    state: State
    slope: Floats
    """d values / dt, for first guesses."""
    totals: Floats
    """The time integral of each flow, over all ranks."""
    turnover: Floats
    """The same of its magnitude."""
    step: float = 0.0
    """The step to try next; 0 for none yet."""
    smooth: bool = False
    """Whether state.rate holds for the time just after the state."""
    debt: Floats | float = 0.0
    """The defects of earlier solves. Later steps take them in, so they never add up to an imbalance."""
    term: float = 0.0
    """The time over which to take in the debt: all at once, it would upset a much shorter step."""
    restart: float = 0.0
    """The step that served after the last jump."""
    contraction: float = 1.0
    """Newton's last. Without it a resumed run would iterate otherwise, and soon take other steps."""
    steps: int = 0
    rejected: int = 0

    @classmethod
    def at(cls, state: State) -> Progress:
        return cls(state, np.zeros_like(state.values), np.zeros_like(state.flows), np.zeros_like(state.flows))

    def book(self, state: State, amounts: Floats) -> None:
        """Move to `state`, reached by a step in which `amounts` flowed."""
        self.state = state
        self.totals = self.totals + amounts
        self.turnover = self.turnover + np.abs(amounts)
        self.steps += 1


@dataclass(slots=True)
class _Leg:
    """The way from one stop of the schedule to the next. Times are in s."""

    end: float
    signal_time: float
    """At which to read the signals for the step that lands."""
    longest_step: float
    is_last: bool


class ImplicitStepper:
    """Steps of `resolution` or less are not held to the tolerance: what is that quick is of no interest."""

    def __init__(
        self,
        stages: Newton | StageSolver,
        schedule: Schedule,
        fixed_step: float | None = None,
        resolution: float = 0.0,
        early_ends: Collection[float] = (),
        width: int = 1,
        lumped: int = 0,
    ) -> None:
        """`early_ends` are stops at which the run may be left off.

        `width` is the count of a node's unknowns, and `lumped` that of the unknowns after all nodes'.
        """
        self._width, self._lumped = width, lumped
        self._ends = {*early_ends, schedule.times.item(-1)}
        self.stages, self.schedule = stages, schedule
        self.fixed_step, self.resolution = fixed_step, resolution
        # The last error or residual, which shows what holds the steps back.
        self._trouble: Floats | None = None

    def advance(self, progress: Progress) -> Iterator[bool]:
        """Step to the end, updating `progress`. After each step, yield whether it is an output time."""
        times = self.schedule.times
        progress.step = progress.step or self.fixed_step or 1e-3 * float(times[1])
        first = int(np.searchsorted(times, progress.state.time, "right"))
        if progress.state.time == times[first - 1] and self.schedule.is_jump[first - 1]:
            progress.smooth = False  # the end of a run that is now longer
        self._attempts = Attempts(self.stages, progress.state, progress.slope, progress.debt)
        progress.slope, progress.debt = self._attempts.slope, self._attempts.debt
        self._attempts.stages.contraction = progress.contraction
        self._headway = Headway(self.stages.comm, progress.state.time, float(times[-1]))
        for stop in range(first, len(times)):
            leg = self._leg(stop)
            while not self._step(progress, leg):
                yield False
            if self.schedule.is_jump[stop]:
                progress.smooth = False
                progress.step = self.fixed_step or min(progress.step, 3 * progress.restart or math.inf)
            yield bool(self.schedule.is_output[stop])

    def statistics(self) -> dict[str, Any]:
        return self.stages.statistics()

    def _leg(self, stop: int) -> _Leg:
        schedule, end = self.schedule, self.schedule.times.item(stop)
        longest = min(end - schedule.times.item(stop - 1), self.fixed_step or math.inf)
        return _Leg(end, schedule.just_before(stop), longest, is_last=end in self._ends)

    def _step(self, progress: Progress, leg: _Leg) -> bool:
        """Take one step toward a stop, retrying it shorter as needed. Return whether it landed."""
        start, restarting, attempts = progress.state.time, not progress.smooth, self._attempts
        for retry in range(_MOST_RETRIES):
            if self._headway.is_lost(start, leg.longest_step):
                creeping = f"it makes no headway, with steps of {self._headway.mean_step:.2g} s"
                raise StepFailure(start, creeping, self._trouble)
            # Even steps to the stop, so that one factorisation serves them all.
            count = math.ceil((leg.end - start) / progress.step * (1 - 1e-9 if self.fixed_step else 0.95))
            step, lands = (leg.end - start) / count, count == 1
            end_time = leg.signal_time if lands else start + step
            # No later step can take in the debt of the last, so that pays it all and is solved strictly.
            is_last = lands and leg.is_last
            paid = 1.0 if is_last or step >= progress.term else step / progress.term
            try:
                error = attempts.attempt(
                    start, step, end_time, paid, progress.smooth, is_last, not self.fixed_step
                )
            except NoConvergence as failure:
                cause, self._trouble = str(failure), failure.residual
                progress.step, progress.smooth = step / 4, False
                if is_last:
                    self._share_debt(progress.state.storage)
                # The debt may be more than a node can give at that rate, however short the step.
                progress.term = min(4 * max(progress.term, step), max(_LONGEST_TERM, step))
            else:
                accepted = error <= 1 or step <= 1.1 * self.resolution
                # The power of the step in the error. One that has outlived a cut is that of a corner.
                order = 1 if retry and not accepted else 3 if progress.smooth else 2
                proposed = max(
                    self._next_step(progress.step, step, error, order), min(self.resolution, 4 * step)
                )
                progress.step = min(proposed, 1.5 * step) if retry else proposed
                self._trouble = self._trouble if self.fixed_step else attempts.change[: -self._lumped or None]
                if accepted:
                    state = attempts.accept(leg.end if lands else start + step)
                    progress.book(state, total(self.stages.comm, attempts.amounts))
                    progress.smooth, progress.term = error <= 1, max(step, progress.term - step)
                    progress.contraction = attempts.stages.contraction
                    progress.restart = step if restarting else progress.restart
                    return lands
                if retry >= _PATIENT_RETRIES:  # the error is that of the debt, which no length changes
                    progress.step = max(min(progress.step, step / 4), self.resolution)
                cause = "the error could not be brought within analysis.tolerance"
            progress.rejected += 1
            if progress.step < max(_SHORTEST, 1e-13 * start):
                break
        raise StepFailure(start, f"{cause}, however short the step", self._trouble)

    def _share_debt(self, storage: Floats) -> None:
        """Spread the sum of each balance's debt by what the nodes hold, since a dry one cannot pay its own."""
        nodal = slice(len(storage) - self._lumped)
        debts = self._attempts.debt[nodal].reshape(-1, self._width)
        held = np.abs(storage[nodal]).reshape(-1, self._width)
        owed, whole = total(self.stages.comm, [debts.sum(axis=0), held.sum(axis=0)])
        debts[:, whole > 0] = held[:, whole > 0] * owed[whole > 0] / whole[whole > 0]

    def _next_step(self, planned: float, taken: float, error: float, order: int) -> float:
        if self.fixed_step:
            return min(2 * planned, self.fixed_step)
        factor = min(max(0.9 * max(error, 1e-12) ** (-1 / order), 0.1), 5.0)
        if error > 1:
            return taken * min(factor, 0.8)
        if factor < 0.95 or taken * factor > 1.3 * planned:
            return taken * factor
        return planned  # a small gain is not worth a new factorisation
