"""The steady state of the heat model where air moves by buoyancy, and whether a state is stable.

With K the Jacobian at a fixed flow and R the part that the flow's change adds, a correction solves
((1 + r) K - R) d = residual. A large restraint r makes that a short step of Picard's method, which leaves an
unstable state as nature does, and r = 0 makes it Newton's. A state counts as unstable where K^-1 R has a
real eigenvalue above 1. For a still layer heated from below, that eigenvalue is Ra / (4 pi^2).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import largest
from ...fem.matrices import Sparse
from ...solvers.arnoldi import Mode, mode_above
from ...solvers.iterates import ArrayIterate
from ...solvers.linear import LinearSolver
from ...solvers.newton import Newton
from ...solvers.system import NoConvergence, State

if TYPE_CHECKING:
    from ..heat.model import HeatModel
    from .heat import Draught

_MOST_ITERATIONS = 300
# Sizes of a correction, as shares of the range of the temperatures.
_AIM, _LONGEST, _SETTLED, _ROUNDING = 0.15, 0.45, 1e-9, 1e-6
_KICK = 0.2
_MOST_KICKS = 4
_LEAST_RESTRAINT, _MOST_RESTRAINT = 0.01, 1e4
_UNSTABLE = 1.003
_IN_TIME = 'It may have no steady state: follow it with analysis.type = "transient"'
_CELLS = (
    "cold air lies over warm near {place}, and overturns in cells. Other patterns of cells may be steady too, "
    "with heat flows that differ by a fifth or more."
)
_MISSED = (
    "the state at the end is unstable near {place}: cold air lies over warm, and would overturn and carry more heat. "
    'Set analysis.type = "transient" with a short analysis.time_step, so that the run can follow it.'
)


def unstable_mode(
    model: HeatModel, values: Floats, time: float, shift: float = 0.0, least: float = _UNSTABLE
) -> Mode | None:
    """Collective. One that grows at a rate of over `shift`, in 1/s. Raises NoConvergence."""
    assert model.draught
    space, linear = model.space, LinearSolver(model.problem.linear_choice(), symmetric=False)
    linear.use(Sparse(model.jacobian(values, time, shift).mat))
    feedback = model.draught.feedback(model.held)
    low, high = space.domain.bounds
    places = (space.points[: space.size, : len(low)] - low) / (high - low)
    start = np.prod(0.3 + np.cos(2 * places + 40 * places**3), axis=1) + np.cos(2 * places).sum(axis=1)
    return mode_above(model.comm, lambda change: linear.solve(feedback(change), 1e-5), start, least)


def warn_if_unstable(model: HeatModel, values: Floats, time: float, least: float) -> None:
    """Collective. For the state that a run ends in, which is so by an eigenvalue above `least`."""
    problem = model.problem
    try:
        mode = unstable_mode(model, values, time, 5 / time if time else 0.0, least)
    except NoConvergence as failure:
        problem.warnings.append(
            f"whether the air's flow is stable could not be found: {failure}. Check [solver]."
        )
        return
    if mode:
        problem.warnings.append(_MISSED.format(place=_place(model, mode)))
        problem.flaws.append("the air's flow is unstable")


class Convection(Newton):
    """Newton's method for steady states alone. It finds one that is stable, or fails."""

    def __init__(self, model: HeatModel, draught: Draught) -> None:
        super().__init__(ArrayIterate(model, model.linear_solver()))
        self._model, self._draught, self._count = model, draught, 0
        self.limit = model.problem.scenario.analysis.max_iterations or _MOST_ITERATIONS

    @property
    def iterations(self) -> int:
        return self._count

    def steady(self, guess: Floats, time: float = 0.0) -> State:
        model, state, kicks = self._model, self._converge(guess, time), 0
        while mode := unstable_mode(model, state.values, time):
            if kicks == _MOST_KICKS:
                raise NoConvergence(
                    f"the air keeps overturning, and finds no stable state. {_IN_TIME}", mode.vector
                )
            if not self._draught.has_overturned:
                self._draught.has_overturned = True
                model.problem.warnings.append(_CELLS.format(place=_place(model, mode)))
            size = (
                _KICK * model.range(state.values) / largest(self.comm, np.abs(mode.vector).max(initial=0.0))
            )
            state = self._converge(state.values + size * mode.vector, time, mode.value, 8 * 2**kicks)
            kicks += 1
        return state

    def _converge(self, values: Floats, time: float, growth: float = 0.0, patience: int = 0) -> State:
        """For `patience` iterations the restraint stays high enough for a mode of that eigenvalue to grow."""
        restraint, last, kept = 0.0, np.inf, values
        for iteration in range(self.limit):
            restraint = max(restraint, 2 * (growth - 1) * (iteration < patience))
            size = self._correct(kept, time, restraint)
            if not size <= _LONGEST and (iteration or not np.isfinite(size)):
                restraint = max(4 * restraint, 1.0)
                if restraint > _MOST_RESTRAINT:
                    break
                continue
            self.iterate.evaluate()
            state = self.iterate.state()
            if not restraint and (size < _SETTLED or _ROUNDING > size > 0.7 * last):
                return state
            restraint *= float(np.clip(size / _AIM, 0.5 if size < last else 0.9, 2.0))
            restraint *= restraint > _LEAST_RESTRAINT
            kept, last = state.values, size
        raise NoConvergence(
            f"the flow of air had not settled after {iteration + 1} iterations. {_IN_TIME}",
            self.iterate.residual,
        )

    def _correct(self, values: Floats, time: float, restraint: float) -> float:
        """Returns the size of the correction, over the range of the temperatures."""
        iterate = self.iterate
        iterate.begin(values, 0 * values, time, 0.0)
        iterate.evaluate()
        self._count += 1
        try:
            self._draught.restraint = restraint
            iterate.factorise()
            return iterate.correct(1e-3, 0)[0] * self._model.problem.scenario.analysis.tolerance
        except NoConvergence:
            return np.inf
        finally:
            self._draught.restraint = 0.0


def _place(model: HeatModel, mode: Mode) -> str:
    return model.problem.place(model.space.peak(np.abs(mode.vector))[1])
