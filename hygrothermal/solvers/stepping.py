"""Implicit time stepping: second order, L-stable, with error control.

The method is TR-BDF2 (Hosea and Shampine, 1996), written as a Runge-Kutta method on the stored
quantity, so that what is stored equals what flowed in. Its trapezoidal stage needs the rate at
the start of the step, which means nothing just after a jump. There the two-stage SDIRK method
takes over: it has the same matrix and the same stability function.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import total
from .schedule import Schedule
from .system import NoConvergence, StageSolver, State

DIAGONAL = 1 - math.sqrt(0.5)
_SIDE = math.sqrt(2) / 4
_SHORTEST = 1e-6  # s
_MOST_RETRIES = 40


class StepFailure(Exception):
    """No step, however short, could be taken from `time`."""

    def __init__(self, time: float, cause: NoConvergence) -> None:
        super().__init__(str(cause))
        self.time, self.residual = time, cause.residual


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


@dataclass
class _Attempt:
    end: State
    slope: Floats
    mean_flows: Floats
    debt: Floats | float
    estimate: Floats
    order: int
    """The power of the step in the estimate."""


class ImplicitStepper:
    """Steps of `resolution` or less are not held to the tolerance: what is that quick is of no interest."""

    def __init__(
        self,
        stages: StageSolver,
        schedule: Schedule,
        fixed_step: float | None = None,
        resolution: float = 0.0,
    ) -> None:
        self.stages, self.schedule, self.fixed_step, self.resolution = (
            stages,
            schedule,
            fixed_step,
            resolution,
        )

    def advance(self, progress: Progress) -> Iterator[bool]:
        """Step to the end, updating `progress`. After each step, yield whether it is an output time."""
        times = self.schedule.times
        progress.step = progress.step or self.fixed_step or 1e-3 * float(times[1])
        first = int(np.searchsorted(times, progress.state.time, "right"))
        progress.smooth &= not self.schedule.is_jump[first - 1]  # the end of a run that is now longer
        for stop in range(first, len(times)):
            while not self._step(progress, stop):
                yield False
            if self.schedule.is_jump[stop]:
                progress.smooth = False
                progress.step = self.fixed_step or min(progress.step, 3 * progress.restart or math.inf)
            yield bool(self.schedule.is_output[stop])

    def statistics(self) -> dict[str, Any]:
        return self.stages.statistics()

    def _step(self, progress: Progress, stop: int) -> bool:
        """Take one step toward a stop, retrying it shorter as needed. Return whether it landed."""
        start, target, restarting = progress.state.time, float(self.schedule.times[stop]), not progress.smooth
        for retry in range(_MOST_RETRIES):
            # Even steps to the stop, so that one factorisation serves them all.
            count = math.ceil((target - start) / progress.step * (1 - 1e-9 if self.fixed_step else 0.95))
            step = (target - start) / count
            end_time = self.schedule.just_before(stop) if count == 1 else start + step
            try:
                attempt = self._attempt(
                    progress, step, end_time, count == 1 and stop == len(self.schedule.times) - 1
                )
                error, change = self._error(attempt, step)
            except NoConvergence as failure:
                cause, progress.step, progress.smooth = failure, step / 4, False
            else:
                accepted = error <= 1 or step <= 1.1 * self.resolution
                proposed = max(
                    self._next_step(progress.step, step, error, attempt.order), min(self.resolution, 4 * step)
                )
                progress.step = min(proposed, 1.5 * step) if retry else proposed
                if accepted:
                    attempt.end.time = target if count == 1 else start + step
                    progress.book(attempt.end, total(self.stages.comm, step * attempt.mean_flows))
                    progress.slope, progress.smooth = attempt.slope, error <= 1
                    progress.debt, progress.term = attempt.debt, max(step, progress.term - step)
                    progress.restart = step if restarting else progress.restart
                    return count == 1
                cause = NoConvergence("the error could not be brought within analysis.tolerance", change)
            progress.rejected += 1
            if progress.step < max(_SHORTEST, 1e-13 * start):
                break
        raise StepFailure(start, cause)

    def _attempt(self, progress: Progress, step: float, end_time: float, last: bool) -> _Attempt:
        """No later step can take in the debt of the last, so that pays it all and is solved strictly."""
        old, weight, smooth = progress.state, DIAGONAL * step, progress.smooth
        paid = progress.debt * (1.0 if last else step / max(step, progress.term))
        lead = 2 * weight if smooth else weight
        # Paid evenly through the step, the debt is a steady source, which the error estimate ignores.
        base, guess = old.storage + paid * (lead / step), old.values
        if smooth:
            base, guess = (
                base + weight * old.rate,
                self.stages.extrapolated(old.values, lead * progress.slope),
            )
        middle = self.stages.solve(guess, base, old.time + lead, weight)
        rise = (middle.values - old.values) / lead
        if smooth:
            # The parabola that leaves the old state along its slope and meets the middle one.
            guess = self.stages.extrapolated(
                middle.values, (step - lead) * (rise + (rise - progress.slope) * (step / lead))
            )
            rates, flows = _SIDE * (old.rate + middle.rate), _SIDE * (old.flows + middle.flows)
        else:
            guess, rates, flows = middle.values, (1 - DIAGONAL) * middle.rate, (1 - DIAGONAL) * middle.flows
        end = self.stages.solve(guess, old.storage + paid + step * rates, end_time, weight, strictly=last)
        late_rise = (end.values - middle.values) / (step - lead)
        if smooth:
            estimate = step / 3 * ((4 * _SIDE - 1) * old.rate - middle.rate + 2 * DIAGONAL * end.rate)
            late_rise += (late_rise - rise) * (1 - lead / step)
        else:
            estimate = weight * (end.rate - middle.rate)
        debt = progress.debt - paid + end.defect
        return _Attempt(end, late_rise, flows + DIAGONAL * end.flows, debt, estimate, 3 if smooth else 2)

    def _error(self, attempt: _Attempt, step: float) -> tuple[float, Floats | None]:
        if self.fixed_step:
            return 0.0, None
        error, change = self.stages.error(attempt.estimate, attempt.end, DIAGONAL * step)
        if not math.isfinite(error):
            raise NoConvergence("the solution is not finite", change)
        return error, change

    def _next_step(self, planned: float, taken: float, error: float, order: int) -> float:
        if self.fixed_step:
            return min(2 * planned, self.fixed_step)
        factor = min(max(0.9 * max(error, 1e-12) ** (-1 / order), 0.1), 5.0)
        if error > 1:
            return taken * min(factor, 0.8)
        if factor < 0.95 or taken * factor > 1.3 * planned:
            return taken * factor
        return planned  # a small gain is not worth a new factorisation
