"""Any model together with its zones, for runs in time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import Field, Floats, Memory
from ...base.parallel import total
from ...physics.zone import saturation
from ...solvers.bordered import BorderedIterate, without_border
from ...solvers.newton import Newton
from ...solvers.stepping import Progress
from ...solvers.system import State
from ..model import Column, Model, Readout, Rows
from .balances import Zones, airs_in, gains_in
from .readings import flow_readings, readings, with_imbalances
from .steady import settle_zones


class ZonedModel(Model):
    """The zones' values and flows follow the inner model's."""

    def __init__(self, inner: Model) -> None:
        self.inner, self.problem, self.zones = inner, inner.problem, Zones(inner)
        self.lumped = len(self.zones.nudges)
        self._stages = inner.stage_solver()

    def of_construction(self, state: State) -> State:
        return without_border(state, self.lumped, self.zones.flow_count)

    def initial_values(self) -> Floats:
        scenario, zones = self.problem.scenario, self.zones
        if isinstance(scenario.initial.temperature, str):
            many = settle_zones(zones, lambda: self._stages.start(self.inner.initial_values(), 0.0))[0].values
            few = zones.values
        else:
            few = np.tile([scenario.initial.temperature, 0.0], len(zones.names))
            zones.impose(few)
            many = self.inner.initial_values()
        for n, air in enumerate(airs_in(few)):
            few[2 * n + 1] = self._starting_pressure(n, air.temperature, air.vapour_pressure)
        return np.append(many, few)

    def stage_solver(self) -> Newton:
        own = self._stages
        assert isinstance(own, Newton)
        return Newton(
            BorderedIterate(own.iterate, self.zones), own.accuracy, own.limit, own.patience, own.name
        )

    def stepped(self, state: State) -> None:
        self.zones.impose(state.values[-self.lumped :])
        self.inner.stepped(self.of_construction(state))

    def has_settled(self) -> bool:
        return self.inner.has_settled()

    def memory(self) -> Memory:
        return self.inner.memory()

    def restore(self, memory: Memory) -> None:
        self.inner.restore(memory)

    def readout(self) -> Readout:
        return _ZoneReadout(self)

    def surface_flows(self, flows: Floats) -> dict[str, Floats]:
        return self.inner.surface_flows(flows[..., : -self.zones.flow_count])

    def further_flows(self, flows: Floats) -> dict[Column, float]:
        return _by_column(flow_readings(self.zones, gains_in(flows[-self.zones.flow_count :])))

    def fields(self, state: State) -> dict[str, Field]:
        self.zones.impose(state.values[-self.lumped :])
        return self.inner.fields(self.of_construction(state))

    def stored(self, values: Floats) -> Floats:
        self.zones.impose(values[-self.lumped :])
        return np.append(
            self.inner.stored(values[: -self.lumped]), self.zones.storage(values[-self.lumped :])
        )

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        zones, count = self.zones, self.zones.flow_count
        few = progress.state.values[-self.lumped :]
        zones.impose(few)
        inner = replace(
            progress,
            state=self.of_construction(progress.state),
            totals=progress.totals[:-count],
            turnover=progress.turnover[:-count],
        )
        found = self.inner.findings(stored_at_start[: -self.lumped], inner)
        gained = zones.storage(few) - stored_at_start[-self.lumped :]
        balance = with_imbalances(found["balance"], zones, gained, progress.totals, progress.turnover)
        return found | {"balance": balance}

    def _starting_pressure(self, index: int, temperature: float, steady: float) -> float:
        """From a humidity that is given; else from the steady state, or as the supply air."""
        scenario, zones = self.problem.scenario, self.zones
        if not zones.is_humid[index]:
            return 0.0
        choices = (
            zones.tables[index].initial_relative_humidity,
            scenario.initial.relative_humidity,
            scenario.analysis.traits.default_humidity,
        )
        humidity = next((value for value in choices if value is not None), None)
        if humidity is not None:
            return humidity * saturation(temperature)
        return min(steady or zones.fresh_air(index).vapour_pressure, saturation(temperature))


class _ZoneReadout:
    def __init__(self, model: ZonedModel) -> None:
        self._model, self._inner = model, model.inner.readout()
        self._values: list[Floats] = []
        self._flows: list[Floats] = []

    def add(self, state: State) -> None:
        model = self._model
        self._inner.add(model.of_construction(state))
        self._values.append(state.values[-model.lumped :].copy())
        self._flows.append(state.flows[-model.zones.flow_count :].copy())

    def take(self) -> Rows:
        zones, (columns, table) = self._model.zones, self._inner.take()
        rows = []
        for inner, values, flows in zip(
            table, self._values, total(zones.problem.comm, self._flows), strict=True
        ):
            coldest = [
                inner[columns.index(Column("environments", n, "min_surface_temperature"))]
                for n in zones.names
            ]
            rows.append(_by_column(readings(zones, values, gains_in(flows), coldest)))
        self._values, self._flows = [], []
        return Rows([*columns, *rows[0]], np.hstack([table, [list(row.values()) for row in rows]]))


def _by_column(by_zone: dict[str, dict[str, float]]) -> dict[Column, float]:
    return {
        Column("environments", name, quantity): value
        for name, own in by_zone.items()
        for quantity, value in own.items()
    }
