"""The condensation model under the exponential integrator, in the paper's order: p, then G and h, then T.

No exponential can keep the water from going negative, so the water alone crosses each interval by
a two-stage implicit step, under the interval's mean phase change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import largest
from ...physics.condensation import saturation_pressure
from ...solvers.exponential import SIMPSON, Crossing, ExponentialStep, Times
from ...solvers.history import Span
from ...solvers.stepping import DIAGONAL
from ..heat.sweeps import KRYLOV_SHARE, guessed_history
from ..model import join, split
from .fields import PhaseChange

if TYPE_CHECKING:
    from .model import CondensationModel

# After so many sweeps, a node that was wet in an interval stays so for the vapour: one on the very
# edge could else flip for ever. Its mean phase change is not affected.
_SETTLING = 5


class _Coupling(NamedTuple):
    phase: PhaseChange
    vapour: Crossing
    sweeps: int


class CondensationSweeper:
    is_linear = False

    def __init__(self, model: CondensationModel) -> None:
        self.model, self.comm = model, model.comm
        self._heat = ExponentialStep(model.heat, model.problem.linear_solver(stepping=True))
        self._vapour = ExponentialStep(model.vapour, model.problem.linear_solver(stepping=True))

    def cross(self, start: Floats, times: Times, previous: Span | None) -> Span:
        """The next iterate of the interval with these times, in s."""
        model = self.model
        temperature, pressure, water = (
            guessed_history(start, previous).reshape(3, -1, 3).transpose(2, 0, 1).copy()
        )
        tolerances = 100 * KRYLOV_SHARE * model.allowances(start)
        saturation = saturation_pressure(temperature)
        phase = previous.coupling.phase if previous else PhaseChange(*np.zeros_like(water))
        if previous and model.vapour.is_linear:
            vapour = previous.coupling.vapour
        else:
            vapour = self._vapour.cross(
                pressure, times, tolerances[1], lambda k: model.vapour.lose(phase, saturation[k])
            )
        mean_flows = end_flows = model.water.rates(0 * water[0], 0 * water[0])[1]
        if previous:
            excess = vapour.mean - SIMPSON @ saturation
            water, phase, mean_flows, end_flows = self._water(water[0], times[2] - times[0], excess)
            if previous.coupling.sweeps >= _SETTLING:
                phase = phase._replace(gain=np.maximum(phase.gain, previous.coupling.phase.gain))
        heat = self._heat.cross(
            temperature, times, tolerances[0], lambda k: model.heat.wet(water[k], phase.rate)
        )
        middle, end = (join(heat.history[k], vapour.history[k], water[k]) for k in (1, 2))
        return Span(
            middle,
            end,
            np.concatenate([heat.mean_flows, vapour.mean_flows, mean_flows]),
            np.concatenate([heat.end_flows, vapour.end_flows, end_flows]),
            _Coupling(phase, vapour, previous.coupling.sweeps + 1 if previous else 0),
        )

    def distance(self, change: Floats, values: Floats) -> tuple[float, float]:
        """A change's norm, where 1 is the error allowed in a step; and its largest temperature, in K."""
        return self.model.norm(change, values), float(
            largest(self.comm, split(change, 3)[0].max(initial=0.0))
        )

    def _water(
        self, start: Floats, duration: float, excess: Floats
    ) -> tuple[Floats, PhaseChange, Floats, Floats]:
        """The history, the mean phase change, and the mean and final flows."""
        water, weight, early = self.model.water, DIAGONAL * duration, 1 - DIAGONAL
        inner, first = water.stage(water.volumes * start, weight, excess)
        rate, first_flows = water.rates(inner, first.rate)
        end, last = water.stage(water.volumes * start + early * duration * rate, weight, excess)
        _, end_flows = water.rates(end, last.rate)
        phase = PhaseChange(
            early * first.rate + DIAGONAL * last.rate, excess, np.maximum(first.gain, last.gain)
        )
        return (
            np.array([start, (start + end) / 2, end]),
            phase,
            early * first_flows + DIAGONAL * end_flows,
            end_flows,
        )
