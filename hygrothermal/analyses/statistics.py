"""The readings after every step, kept as means and extremes: over each output interval, and over the run."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Flags, Floats
from ..base.constants import HOUR
from ..models.model import Column, Model, Readings
from ..solvers.schedule import Schedule
from ..solvers.stepping import Progress
from .frames import BATCH, seen

_PARTS = ("mean", "min", "max")
_VECTORS = ("integral", "integral_at_first", "integral_at_opening", "low", "high", "lowest", "highest")
# The summary's `extremes`: by quantity, the keys for the lowest and for the highest value.
_EXTREMES = {
    "temperature": ("min_temperature", "max_temperature"),
    "relative_humidity": ("min_relative_humidity", "max_relative_humidity"),
    "vapour_pressure": (None, "max_vapour_pressure"),
    "mean_radiant_temperature": ("min_mean_radiant_temperature", "max_mean_radiant_temperature"),
    "operative_temperature": ("min_operative_temperature", "max_operative_temperature"),
    "pmv": ("min_pmv", "max_pmv"),
    "ppd": (None, "max_ppd"),
    "water_content": ("min_water_content", "max_water_content"),
    "heat_flow": ("min_heat_flow", "max_heat_flow"),
    "min_surface_temperature": ("min_surface_temperature", None),
    "max_surface_temperature": (None, "max_surface_temperature"),
    "max_surface_humidity": (None, "max_surface_humidity"),
    "water": ("min_water", "max_water"),
    "air_temperature": ("min_air_temperature", "max_air_temperature"),
    "heating_power": (None, "max_heating_power"),
    "cooling_power": (None, "max_cooling_power"),
}
_OF_AIR = ("air_temperature", "air_flow", "air_inflow", "air_heat_flow")
_FELT = ("mean_radiant_temperature", "operative_temperature", "pmv", "ppd")
_MEANS = ("temperature", "relative_humidity", "water_content", "water", *_OF_AIR, *_FELT)


@dataclass
class Output:
    """The numbers of one output time. They are filled in when they are first asked for."""

    time: float
    step: int
    """Its place among the steps that are waiting."""
    totals: Floats
    values: Floats | None = None
    spread: Floats | None = None
    """The mean, the lowest and the highest of each column in turn; None where no interval ends."""


class Statistics:
    """Every method is collective. An interval includes both of its ends.

    The mean of a flow is the integrator's own, so that it agrees with the balance. Others are by trapezoids.
    The flow through a held surface is infinite just after a jump, and a step shows only its own length there.
    So up to the schedule's next stop, that flow has no part in the extremes.
    """

    def __init__(self, model: Model, schedule: Schedule) -> None:
        self._model, self._readout, self._stops = model, model.readout(), schedule.times
        scenario = model.problem.scenario
        self._is_shock = schedule.is_jump.copy()
        self._is_shock[0] = (
            scenario.initial.temperature != "steady" or scenario.analysis.traits.carries_humidity
        )
        self._times: list[float] = []
        self._outputs: list[Output] = []

    def begin(self, progress: Progress, saved: dict[str, Any] | None = None) -> Output:
        """Start at this state; or go on from it, with what `memory` gave."""
        self._readout.add(progress.state)
        self._columns, (self._row,) = self._readout.take()
        self._time = self._first = self._opened = progress.state.time
        self._integral = self._with_flows(np.zeros((1, len(self._row))), progress.totals[None, :])[0]
        self._integral_at_first = self._integral_at_opening = self._integral
        self._low = self._high = self._lowest = self._highest = self._unshocked([self._time], [self._row])[0]
        if saved:
            self._first, self._opened = saved["first"], saved["opened"]
            for name in _VECTORS:
                own = zip(self._columns, getattr(self, f"_{name}"), strict=True)
                setattr(
                    self,
                    f"_{name}",
                    np.array([saved[name].get(column.title, value) for column, value in own]),
                )
        return Output(self._time, 0, progress.totals, self._row)

    def add(self, progress: Progress, is_output: bool) -> Output | None:
        """Note the step that has just ended."""
        self._readout.add(progress.state)
        output = Output(progress.state.time, len(self._times), progress.totals) if is_output else None
        self._times.append(progress.state.time)
        if output:
            self._outputs.append(output)
        if len(self._times) >= BATCH:
            self._work_out()
        return output

    def readings(self, output: Output) -> Readings:
        found: Readings = {"probes": {}, "environments": {}}
        for column, value in zip(self._columns, self.row(output), strict=True):
            found.setdefault(column.group, {}).setdefault(column.name, {})[column.quantity] = value
        return seen(found, self._model.problem.unseen)

    def row(self, output: Output) -> list[float]:
        if output.values is None:
            self._work_out()
        assert output.values is not None
        return output.values.tolist()

    def spread(self, output: Output) -> dict[str, float]:
        """A row of statistics.csv; empty where no interval ends."""
        if output.values is None:
            self._work_out()
        if output.spread is None:
            return {}
        row = dict(zip(self._titles, [output.time / HOUR, *output.spread.tolist()], strict=True))
        row.pop("", None)
        return row

    def findings(self, progress: Progress) -> Readings:
        """The summary's means and extremes."""
        self._work_out()
        span = self._time - self._first
        means = (self._integral - self._integral_at_first) / span if span else self._row
        found: Readings = {}
        for column, mean, *ends in zip(self._columns, means, self._lowest, self._highest, strict=True):
            own = found.setdefault(column.group, {}).setdefault(column.name, {})
            if column.quantity in _MEANS:
                own[f"mean_{column.quantity}"] = float(np.clip(mean, *ends))
            for key, value in zip(_EXTREMES.get(column.quantity, ()), ends, strict=False):
                if key:
                    own.setdefault("extremes", {})[key] = float(value)
        heat = self._model.surface_flows(progress.totals)["heat_flow"]
        for name, amount in zip(self._model.problem.surface_nodes, heat.tolist(), strict=True):
            found["environments"][name]["mean_heat_flow"] = amount / self._time
        for column, amount in self._model.further_flows(progress.totals).items():
            found[column.group][column.name][f"mean_{column.quantity}"] = amount / self._time
        if self._first:
            self._model.problem.warnings.append(
                f"the checkpoint held no statistics, so the extremes and the verdict cover the run from "
                f"{self._first / HOUR:g} h on. For the whole of it, run afresh."
            )
        return found

    def memory(self) -> dict[str, Any]:
        self._work_out()
        titles = [column.title for column in self._columns]
        vectors = {
            name: dict(zip(titles, getattr(self, f"_{name}").tolist(), strict=True)) for name in _VECTORS
        }
        return vectors | {"first": self._first, "opened": self._opened}

    @cached_property
    def _titles(self) -> list[str]:
        """Empty for what is not shown."""
        titles = ["time_h"]
        for column in self._columns:
            is_shown = column.group != "environments" or column.name not in self._model.problem.unseen
            titles += [f"{column.title}.{part}" if is_shown else "" for part in _PARTS]
        return titles

    @cached_property
    def _is_held_flow(self) -> Flags:
        scenario = self._model.problem.scenario

        def is_held(column: Column) -> bool:
            if column.quantity == "moisture_flow" and scenario.analysis.traits.holds_all_humidity:
                return True
            return (
                column.quantity in ("heat_flow", "moisture_flow")
                and scenario.environments[column.name].is_held
            )

        return np.array(list(map(is_held, self._columns)), dtype=bool)

    def _unshocked(self, times: ArrayLike, table: ArrayLike) -> Floats:
        """The rows of these times, with NaN for what is no extreme."""
        stops = np.searchsorted(self._stops, times, "right") - 1
        is_shocked = self._is_shock[stops] & ((self._stops[stops] != times) | (stops == 0))
        return np.where(np.outer(is_shocked, self._is_held_flow), np.nan, table)

    def _with_flows(self, integrals: Floats, totals: Floats) -> Floats:
        names = list(self._model.problem.surface_nodes)
        for quantity, amounts in self._model.surface_flows(totals).items():
            places = [self._columns.index(Column("environments", name, quantity)) for name in names]
            integrals[:, places] = amounts
        for row, own in zip(integrals, totals if self._model.lumped else (), strict=False):
            for column, amount in self._model.further_flows(own).items():
                row[self._columns.index(column)] = amount
        return integrals

    def _work_out(self) -> None:
        if not self._times:
            return
        times, outputs = np.array([self._time, *self._times]), self._outputs
        table = np.vstack([self._row, self._readout.take().table])
        integrals = self._integral + np.cumsum(np.diff(times)[:, None] * (table[1:] + table[:-1]) / 2, axis=0)
        # Each step with both of its ends, and one of no length, so that the interval left open is never empty.
        earlier = self._unshocked(times, table)
        later = np.vstack([earlier[1:], earlier[-1]])
        starts = [0, *(output.step + 1 for output in outputs)]
        lows = np.fmin.reduceat(np.fmin(earlier, later), starts)
        highs = np.fmax.reduceat(np.fmax(earlier, later), starts)
        lows[0], highs[0] = np.fmin(lows[0], self._low), np.fmax(highs[0], self._high)
        if outputs:
            self._close(outputs, table[1:], integrals, lows[:-1], highs[:-1])
        self._lowest = np.fmin.reduce([self._lowest, *lows])
        self._highest = np.fmax.reduce([self._highest, *highs])
        self._time, self._row, self._integral = self._times[-1], table[-1], integrals[-1]
        self._low, self._high, self._times, self._outputs = lows[-1], highs[-1], [], []

    def _close(
        self, outputs: list[Output], table: Floats, integrals: Floats, lows: Floats, highs: Floats
    ) -> None:
        """Fill in the outputs. A flow that jumps can have its mean beyond the steps' ends, which widens its range."""
        steps = [output.step for output in outputs]
        at_ends = self._with_flows(integrals[steps], np.array([output.totals for output in outputs]))
        spans = np.diff([self._opened, *(output.time for output in outputs)])
        means = np.diff(at_ends, axis=0, prepend=[self._integral_at_opening]) / spans[:, None]
        flows, further = (
            of(outputs[0].totals) for of in (self._model.surface_flows, self._model.further_flows)
        )
        is_flow = [column.quantity in flows or column in further for column in self._columns]
        means = np.where(is_flow, means, np.clip(means, lows, highs))
        np.minimum(lows, means, out=lows)
        np.maximum(highs, means, out=highs)
        spreads = np.stack([means, lows, highs], axis=2).reshape(len(outputs), -1)
        for output, values, spread in zip(outputs, table[steps], spreads, strict=True):
            output.values, output.spread = values, spread
        self._opened, self._integral_at_opening = outputs[-1].time, at_ends[-1]
