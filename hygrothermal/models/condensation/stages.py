"""The condensation model under the implicit stepper: Picard's iteration over its three fields."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import largest
from ...fem.matrices import Diagonal
from ...physics.condensation import LATENT_HEAT, saturation_pressure, saturation_slope
from ...solvers.exponential import DiffusingField
from ...solvers.linear import LinearSolver
from ...solvers.picard import PicardLog
from ...solvers.system import NoConvergence, State
from ..model import join, split
from .fields import PhaseChange

if TYPE_CHECKING:
    from .model import CondensationModel

_ACCURACY = 0.05  # of the error allowed in a step
_RENEW_EVERY = 5  # iterations, for the heat matrix


class CondensationStages:
    def __init__(self, model: CondensationModel) -> None:
        self.model, self.comm, self.log = model, model.comm, PicardLog()
        self.limit = model.problem.scenario.analysis.max_iterations or 25
        self._heat, self._vapour = (model.problem.linear_solver(stepping=True) for _ in range(2))
        self._weight = math.nan  # that of the factorised matrices
        self._vapour_gain = np.empty(0)

    def start(self, values: Floats, time: float) -> State:
        """The state of these values at a time in s."""
        temperature, pressure, water = fields = split(values, 3)
        self._phase = self.model.water.at_once(water, pressure - saturation_pressure(temperature))
        return self._state(fields, self._phase, time, None, math.inf)

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        """A first guess, which this model need not limit."""
        return values + change

    def solve(self, guess: Floats, base: Floats, time: float, weight: float, strictly: bool = False) -> State:
        """Solve storage = base + weight * rate by Picard's iteration. Times are in s. Raises NoConvergence."""
        model, fields, bases = self.model, split(guess, 3), split(base, 3)
        fields[0, model.heat.held] = model.heat.held_values(time)
        fields[1, model.vapour.held] = model.vapour.held_values(time)
        fresh, self._weight = not math.isclose(weight, self._weight, rel_tol=1e-9), math.nan
        phase, changes, size = self._phase, [], math.inf
        for iteration in range(self.limit):
            before, saturation = fields.copy(), saturation_pressure(fields[0])
            if not (iteration and model.vapour.is_linear):
                model.vapour.lose(phase, saturation)
                self._prepare_vapour(fields[1], phase, time, weight, fresh and not iteration)
                fields[1] += _correction(model.vapour, self._vapour, fields[1], bases[1], time, weight)
            fields[2], phase = model.water.stage(bases[2], weight, fields[1] - saturation)
            model.heat.wet(fields[2], phase.rate)
            if iteration % _RENEW_EVERY == 0 and (fresh or iteration):
                self._prepare_heat(fields[0], phase, time, weight)
            fields[0] += _correction(model.heat, self._heat, fields[0], bases[0], time, weight)
            change = join(*(fields - before))
            previous, size = size, model.norm(change, join(*fields))
            changes.append(float(largest(self.comm, np.abs(fields[0] - before[0]).max(initial=0.0))))
            if not math.isfinite(size):
                break
            if iteration and size * (
                1.0 if 2 * size >= previous else size / (previous - size)
            ) <= _ACCURACY / (1 + 99 * strictly):
                self.log.note(changes)
                self._phase, self._weight = phase, weight
                return self._state(fields, phase, time, bases, weight)
        raise NoConvergence(f"Picard's iteration did not converge in {len(changes)} iterations", change)

    def error(self, estimate: Floats, state: State, weight: float) -> tuple[float, Floats]:
        """The norm of the error in the values that an error in the storage causes, and that error."""
        model, (heat, vapour, water) = self.model, split(estimate / weight, 3)
        heat[model.heat.held] = vapour[model.vapour.held] = 0
        if not model.vapour.is_linear:
            # Each node that dries out jolts the vapour. That is the mesh's doing, and is gone in a minute.
            vapour /= 25
        liquid = model.water.diffusion
        parts = self._heat.solve(heat, 1e-2), self._vapour.solve(vapour, 1e-2)
        change = join(*parts, liquid.restricted(water, weight, liquid.present))
        return model.norm(change, state.values), change

    def statistics(self) -> dict[str, Any]:
        """The summary's `picard`."""
        return {"picard": self.log.summary()}

    def _prepare_vapour(
        self, pressure: Floats, phase: PhaseChange, time: float, weight: float, fresh: bool
    ) -> None:
        vapour = self.model.vapour
        if fresh or (
            not vapour.is_linear and largest(self.comm, not np.array_equal(phase.gain, self._vapour_gain))
        ):
            self._vapour.use(vapour.jacobian(pressure, time, 1 / weight))
            self._vapour_gain = phase.gain

    def _prepare_heat(self, temperature: Floats, phase: PhaseChange, time: float, weight: float) -> None:
        """Warming slows condensation. With that in the matrix, a fast phase change still converges."""
        matrix = self.model.heat.jacobian(temperature, time, 1 / weight)
        if self.model.vapour.is_linear:  # in the conserving form diffusion, not temperature, sets the rate
            matrix.add(Diagonal(LATENT_HEAT * phase.gain * saturation_slope(temperature)))
        self._heat.use(matrix)

    def _state(
        self, fields: Floats, phase: PhaseChange, time: float, bases: Floats | None, weight: float
    ) -> State:
        """All three balances are drawn up with one and the same phase change."""
        model = self.model
        model.heat.wet(fields[2], phase.rate)
        model.vapour.lose(phase._replace(gain=0 * phase.gain), phase.excess)
        storages, rates, flows = [], [], []
        diffusing: tuple[DiffusingField, ...] = (model.heat, model.vapour)
        for index, field in enumerate(diffusing):
            storage, rate, gains = field.evaluate(fields[index], time)
            base = storage if bases is None else bases[index]
            reaction = ((storage - base) / weight - rate)[field.held]
            rate[field.held] += reaction
            storages.append(storage)
            rates.append(rate)
            flows.append(field.flows(gains, reaction))
        water_rate, water_flows = model.water.rates(fields[2], phase.rate)
        storage, rate = join(*storages, model.water.volumes * fields[2]), join(*rates, water_rate)
        defect = 0.0 if bases is None else join(*bases) + weight * rate - storage
        return State(time, join(*fields), storage, rate, np.concatenate([*flows, water_flows]), defect)


def _correction(
    field: DiffusingField, linear: LinearSolver, values: Floats, base: Floats, time: float, weight: float
) -> Floats:
    storage, rate, _ = field.evaluate(values, time)
    residual = rate - (storage - base) / weight
    residual[field.held] = 0
    return linear.solve(residual, 1e-7)
