"""The state that heat and moisture come to, if the environments never change."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ..base.errors import SolverError
from ..base.parallel import total
from ..models.model import Readings
from ..models.moisture.model import MoistureModel
from ..models.moisture.steady_findings import steady_findings
from ..models.registry import with_zones
from ..models.zones.model import ZonedModel
from ..models.zones.readings import with_steady_imbalances
from ..solvers.newton import Newton
from ..solvers.settling import settle
from ..solvers.system import NoConvergence
from .frames import Frame, seen

_WORST_BALANCE = 1e-4


class SteadyMoistureAnalysis:
    def __init__(self, model: MoistureModel) -> None:
        self.model, self.problem, self._whole = model, model.problem, with_zones(model)
        newton = self._whole.stage_solver()
        assert isinstance(newton, Newton)
        self.newton = newton
        self.unknowns = model.problem.space.index_map.size_global * model.coupled_fields

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        model, readout = self._whole, self._whole.readout()
        try:
            state = settle(self.newton, model.initial_values())
            if (values := self.model.overturned(state.values)) is not None:
                state = settle(self.newton, values)
        except NoConvergence as failure:
            raise SolverError(
                f"no steady state was found{self.problem.where_worst(failure.residual)}: {failure}. "
                'Check the sources there, or follow it in time with analysis.type = "transient".'
            ) from None
        model.stepped(state)
        readout.add(state)
        columns, (row,) = readout.take()
        readings: Readings = {"probes": {}, "environments": {}}
        for column, value in zip(columns, row.tolist(), strict=True):
            if not column.quantity.endswith("mould_index"):  # mould takes time
                readings.setdefault(column.group, {}).setdefault(column.name, {})[column.quantity] = value
        own = model.of_construction(state) if isinstance(model, ZonedModel) else state
        self._found = steady_findings(self.model, own)
        if isinstance(model, ZonedModel):
            flows = total(self.problem.comm, state.flows)
            self._found["balance"] = with_steady_imbalances(self._found["balance"], model.zones, flows)
        if (worst := max(self._found["balance"].values())) > _WORST_BALANCE:
            raise SolverError(
                f"no steady state was found{self.problem.where_worst(own.rate)}: the flows balance only to "
                f'{worst:.1e}. Follow it in time with analysis.type = "transient".'
            )
        yield Frame(0.0, lambda: seen(readings, self.problem.unseen), lambda: model.fields(state))

    def findings(self) -> dict[str, Any]:
        method = self.problem.linear_choice(stepping=True, fields=self.model.coupled_fields).method
        return self._found | {"solver": {"linear": method, **self.newton.statistics()["solver"]}}
