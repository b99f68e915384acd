"""The EN 15026 model's rows of the series. They are sampled one by one, and worked out many at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import total
from ...base.psychrometry import saturation_pressure
from ...fem.network import Network
from ...solvers.system import State
from ..model import Readings
from ..problem import Problem
from .flows import Flows
from .record import MoistureRecord


@dataclass
class _Sample:
    quantities: Floats
    """At the sites that the record watches."""
    flows: Floats
    water: Floats
    """This rank's, in each material."""
    readings: Readings | None = None


class Readout:
    def __init__(self, problem: Problem, network: Network, flows: Flows, record: MoistureRecord) -> None:
        self._problem, self._network, self._flows, self._record = problem, network, flows, record
        self._waiting: list[_Sample] = []

    def sample(self, state: State) -> Callable[[], Readings]:
        """Sample the state that was last looked up and recorded. Calling the result is collective."""
        record = self._record
        sample = _Sample(self._network.quantities[:, record.watched], state.flows.copy(), record.own_water())
        record.keep_mould()
        self._waiting.append(sample)

        def readings() -> Readings:
            if sample.readings is None:
                self._work_out()
            assert sample.readings
            return sample.readings

        return readings

    def _work_out(self) -> None:
        problem, samples, self._waiting = self._problem, self._waiting, []
        names = {
            "probes": problem.probes.names,
            "environments": problem.surface_nodes,
            "materials": problem.scenario.materials,
        }
        found: list[Readings] = [{} for _ in samples]
        for group, columns in self._columns(samples).items():
            # By sample, name and quantity.
            table = np.stack(list(columns.values()), axis=2).tolist()
            for readings, rows in zip(found, table, strict=True):
                readings[group] = {
                    name: dict(zip(columns, row, strict=True))
                    for name, row in zip(names[group], rows, strict=True)
                }
        for sample, readings in zip(samples, found, strict=True):
            sample.readings = readings

    def _columns(self, samples: list[_Sample]) -> dict[str, dict[str, Floats]]:
        """Each has a row for every sample, and a column for every name in its group."""
        comm, record, pores = self._problem.comm, self._record, self._network.kernels.state
        in_probes, on_surfaces = record.split(np.stack([sample.quantities for sample in samples], axis=1))
        probes, surfaces = pores(*in_probes), pores(*on_surfaces)
        flows = self._flows.at_surfaces(total(comm, [sample.flows for sample in samples]))
        mould_at_probes, mould_on_surfaces = record.kept_mould()
        return {
            "probes": {
                "temperature": probes.temperature,
                "relative_humidity": np.minimum(probes.humidity, 1),
                # The saturation curve sags below a straight line between two saturated nodes.
                "vapour_pressure": np.minimum(
                    probes.vapour_pressure, saturation_pressure(probes.temperature)
                ),
                "water_content": probes.water_content,
                "mould_index": mould_at_probes,
            },
            "environments": {
                "heat_flow": flows["heat_flow"],
                "min_surface_temperature": -record.highest(-surfaces.temperature),
                "max_surface_temperature": record.highest(surfaces.temperature),
                "moisture_flow": flows["water"],
                "run_off": flows["run_off"],
                "max_surface_humidity": record.highest(surfaces.humidity),
                "surface_mould_index": mould_on_surfaces,
            },
            "materials": {"water": total(comm, [sample.water for sample in samples])},
        }
