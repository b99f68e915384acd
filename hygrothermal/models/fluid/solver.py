"""The steady flow, found by turning gravity up from nothing."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import SolverError
from ...solvers.continuation import Search, Unsettled
from ...solvers.system import NoConvergence, State
from .disturbances import fastest_rate, growing_disturbance
from .equations import FlowEquations
from .regimes import Drive


class _Pace(NamedTuple):
    first: float
    """The Rayleigh number of the first step."""
    stride: float
    """The factor from one to the next."""
    accuracy: float
    """On the way."""


_BOLD, _WARY = _Pace(3e3, 20.0, 0.35), _Pace(4e3, 3.0, 0.02)
_TALL = 2.5  # times as high as wide, from which on the pace is wary
_FINAL, _BEFORE_A_TEST, _AT_REST = 1e-8, 1e-4, 1e-2  # errors, over the size of the solution
_LEAST_STRIDE = 1.8
_LEAST_POWER = 0.7  # Ra rises at least as this power of gravity, though the flow evens out the temperatures
_TRIAL_MARGIN = 4.0  # over the validated range
_PUSH = 0.25  # a disturbance over the size of the solution
_MOST_PUSHES = 5
_MOST_STEPS = 100  # in time
_DRIFT = 0.005  # of the fastest rate. A row of rolls shifts along so slowly, and carries the same heat
_UNMOVED = 1e-3  # a state so near to a stable one is not tested again


class FlowSolver:
    """Collective. It takes and gives temperatures, and keeps the flow for the next call and for the model."""

    def __init__(self, equations: FlowEquations) -> None:
        self.equations, self.linear = equations, equations.linear
        self._search = Search(equations)
        self.values: Floats | None = None
        """All unknowns of the last steady state."""
        self.turned_over: set[int] = set()
        """The top-heavy bodies in which continuation led to an unstable state, which was left for another."""

    @property
    def iterations(self) -> int:
        return self._search.iterations

    def steady(self, guess: Floats, time: float = 0.0) -> State:
        """Raises InputError beyond the validated range, and SolverError or NoConvergence."""
        heat, temperatures = self.equations.heat, guess.copy()
        self._search.last_allowed = self.iterations + (
            heat.problem.scenario.analysis.max_iterations or np.inf
        )
        temperatures[heat.held] = heat.held_values(time)
        found = None if self.values is None else self._nearby(temperatures, self.values)
        self.values = self._from_rest(temperatures) if found is None else found
        return self.start(self.values[: len(guess)].copy(), time)

    def start(self, values: Floats, time: float) -> State:
        """The state at these temperatures, with the last flow."""
        heat, nodes = self.equations.heat, len(values)
        storage, rate, gains = heat.evaluate(values, time)
        if self.values is not None:
            rate = rate + self.equations.flow_gains(np.append(values, self.values[nodes:]))[:nodes]
        return State(time, values, storage, rate, heat.flows(gains, -rate[heat.held]))

    def _nearby(self, temperatures: Floats, last: Floats) -> Floats | None:
        """From the last flow, if that is near enough."""
        equations = self.equations
        equations.share = 1.0
        with suppress(NoConvergence):
            found = self._search.newton(np.append(temperatures, last[len(temperatures) :]), _FINAL)
            has_moved = equations.size(found - last, found) > _UNMOVED
            return self._accepted(
                found, has_moved and equations.regimes.may_turn_over(self._drive(found), 1.0)
            )
        return None

    def _from_rest(self, temperatures: Floats) -> Floats:
        equations, regimes, bodies = self.equations, self.equations.regimes, self.equations.bodies
        equations.share, self.turned_over = 0.0, set()
        self.linear.distrust(is_certain=True)
        at_rest = np.pad(temperatures, (0, equations.unknowns.size - len(temperatures)))
        values = self._search.newton(at_rest, np.inf if equations.heat.is_linear_at_rest else _AT_REST)
        drive = self._drive(values)
        is_tall = (bodies.heights > _TALL * bodies.widths).any()
        pace = _WARY if is_tall or regimes.may_turn_over(drive, 1.0) else _BOLD
        rayleigh = regimes.rayleigh(drive.mean, drive.span) / np.minimum(regimes.prandtl / 0.7, 1.0)
        share = pace.first / max(float(rayleigh.max()), pace.first)
        while (reached := equations.share) < 1:
            is_tested = regimes.may_turn_over(drive, share)
            try:
                values = self._advanced(
                    values, reached, share, _BEFORE_A_TEST if is_tested else pace.accuracy
                )
                values = self._accepted(values, is_tested)
            except NoConvergence as failure:
                raise self._failed(values, failure) from None
            pace = pace if equations.share == share else _WARY
            share = min(equations.share * pace.stride, 1.0)
        return values

    def _advanced(self, values: Floats, reached: float, share: float, accuracy: float) -> Floats:
        """A steady state at this share of gravity, or failing that at a smaller one."""
        equations = self.equations
        for attempt in range(3):
            equations.share = share
            ratio = share / reached if reached else 1.0
            self.linear.distrust(is_certain=not reached)
            # In boundary layers the speed grows as the root of gravity.
            guess = values * equations.unknowns.by_kind(1.0, np.sqrt(ratio), ratio)
            with suppress(NoConvergence):
                return self._search.newton(guess, _FINAL if share == 1 else accuracy)
            if attempt == 2 or 1 < ratio < _LEAST_STRIDE:
                break
            share = float(np.sqrt(reached * share)) if reached else share / 4
            accuracy = min(accuracy, _WARY.accuracy)
        # The branch has ended. The fluid would go on to another, and so does this.
        return self._march(guess, 3 / fastest_rate(equations, self._drive(values)))

    def _accepted(self, values: Floats, is_tested: bool) -> Floats:
        """This steady state if it is stable, or else one that is. Raises InputError beyond the range."""
        equations, share = self.equations, self.equations.share
        for pushes in range(_MOST_PUSHES + equations.bodies.count):
            drive = self._drive(values)
            least = share ** (1 - _LEAST_POWER) * equations.regimes.rayleigh(drive.mean, drive.span)
            basis = "is {}" if share == 1 else "is at least {}"
            if (
                equations.heat.problem.scenario.zones
            ):  # their temperatures are trials, so the model judges the last
                least, basis = least / _TRIAL_MARGIN, "is far above {}"
            equations.regimes.require_range(least, drive.is_heated_from_below, basis)
            is_last_on_the_way = share < 1 and pushes == 1
            if not is_tested or is_last_on_the_way:
                return values
            growing = growing_disturbance(equations, values, drive)
            may_drift = pushes >= _MOST_PUSHES - 2 or not drive.top_heavy.any()
            if growing is None or growing.rate < may_drift * _DRIFT * fastest_rate(equations, drive):
                return values
            push = growing.shape * (-1) ** pushes * _PUSH / equations.size(growing.shape, values)
            speeds = equations.speeds(push)
            self.turned_over |= set(
                np.flatnonzero((speeds > speeds.max() / 10) & (drive.top_heavy > 0)).tolist()
            )
            values = self._march(values + push, 0.5 / growing.rate, short_steps=1 + 3 * min(pushes, 3))
        raise NoConvergence("each steady state that was found is unstable")

    def _march(self, values: Floats, first: float, short_steps: int = 0) -> Floats:
        """On the way it need not settle, as the flow may be steady again where it is driven harder."""
        if self.equations.share == 1:
            return self._search.march(values, first, _FINAL, _MOST_STEPS, short_steps)
        try:
            return self._search.march(values, first, _BEFORE_A_TEST, _MOST_STEPS // 4, short_steps)
        except Unsettled as unsettled:
            return unsettled.values

    def _drive(self, values: Floats) -> Drive:
        return self.equations.regimes.drive(values[: self.equations.unknowns.nodes])

    def _failed(self, values: Floats, failure: NoConvergence) -> SolverError:
        regimes, drive = self.equations.regimes, self._drive(values)
        rayleigh = regimes.rayleigh(drive.mean, drive.span)
        body = int(np.argmax(rayleigh / regimes.limits(drive.is_heated_from_below)))
        return SolverError(
            f'no steady flow was found in "{regimes.names[body]}" round {regimes.place(body)}, at a Rayleigh number '
            f"of {self.equations.share * rayleigh[body]:.2g} on the way to about {rayleigh[body]:.2g}: {failure}. The "
            "real flow may be unsteady. Try mesh.refine = 1; or use a cavity, or a zone for a room's air."
        )
