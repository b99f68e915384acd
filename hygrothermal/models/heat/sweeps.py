"""The heat model under the exponential integrator."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import largest
from ...solvers.exponential import ExponentialStep, Times
from ...solvers.history import Span

if TYPE_CHECKING:
    from .model import HeatModel

KRYLOV_SHARE = 1e-4  # of the error allowed in a step


def guessed_history(start: Floats, previous: Span | None) -> Floats:
    """The values at an interval's start, middle and end: those of the last iterate, or else constant."""
    return np.array([start, start, start] if previous is None else [start, previous.middle, previous.end])


class HeatSweeper:
    def __init__(self, model: HeatModel) -> None:
        self.model, self.comm, self.is_linear = model, model.comm, model.is_linear
        self._step = ExponentialStep(model, model.problem.linear_solver(stepping=True))

    def cross(self, start: Floats, times: Times, previous: Span | None) -> Span:
        """The next iterate of the interval with these times, in s."""
        tolerance = KRYLOV_SHARE * self.model.problem.scenario.analysis.tolerance * self.model.range(start)
        crossing = self._step.cross(guessed_history(start, previous), times, tolerance)
        return Span(crossing.history[1], crossing.history[2], crossing.mean_flows, crossing.end_flows)

    def distance(self, change: Floats, values: Floats) -> tuple[float, float]:
        """A change's norm, where 1 is the error allowed in a step; and its largest temperature, in K."""
        return self.model.norm(change, values), float(largest(self.comm, change.max(initial=0.0)))
