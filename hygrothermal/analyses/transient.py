"""A model followed in time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..base.arrays import Floats, Memory
from ..base.constants import HOUR
from ..base.errors import SolverError
from ..base.parallel import total
from ..models.model import Model
from ..models.registry import with_zones
from ..solvers.history import HistoryPicard
from ..solvers.schedule import cut_into_intervals, make_schedule
from ..solvers.stepping import ImplicitStepper, Progress, StepFailure
from ..solvers.system import NoConvergence, State
from .frames import Frame, merged
from .statistics import Statistics

_VECTORS = ("values", "storage", "rate", "slope", "debt")
_COUNTERS = ("step", "smooth", "term", "restart", "contraction", "steps", "rejected")


class TransientAnalysis:
    def __init__(self, model: Model, outputs: Floats | None = None, steps: Floats | None = None) -> None:
        """`outputs` replaces the scenario's output times. `steps` are the step ends of an earlier run, to repeat."""
        self.problem, self._fields = model.problem, model.coupled_fields
        self.model = model = with_zones(model)
        analysis = self.problem.scenario.analysis
        signals = self.problem.climate.all()
        schedule = make_schedule(
            analysis.output_times(self.problem.climate.year) if outputs is None else outputs,
            signals,
            with_peaks=not analysis.time_step,
        )
        # A foil answers a jump in microseconds, and so does the vapour in a layer that stores none.
        resolution = (
            min(1.0, analysis.interval / 1000)
            if analysis.traits.carries_humidity
            else 1e-7 * analysis.interval
        )
        self._ends = set(analysis.possible_ends(self.problem.climate.year).tolist())
        width = analysis.traits.fields_per_node
        self.stages = model.stage_solver()
        self.integrator: ImplicitStepper | HistoryPicard
        if analysis.method == "exponential":
            sweeper = model.sweeper()
            grid = cut_into_intervals(
                schedule, signals, analysis.time_step, analysis.tolerance, sweeper.is_linear
            )
            self.integrator = HistoryPicard(sweeper, grid, analysis.max_iterations or 30)
        elif steps is not None:
            self.integrator = ImplicitStepper(
                self.stages, schedule.with_stops(steps), analysis.end, width=width, lumped=model.lumped
            )
        else:
            self.integrator = ImplicitStepper(
                self.stages, schedule, analysis.time_step, resolution, self._ends, width, model.lumped
            )
        self.unknowns = 0
        self._statistics = Statistics(model, schedule)

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        if not self.unknowns:  # else it was restored
            self._begin()
            yield self.frame()
        if self._has_settled():
            return
        try:
            for is_output in self.integrator.advance(self.progress):
                self.model.stepped(self.progress.state)
                if output := self._statistics.add(self.progress, is_output):
                    self._output = output
                    yield self.frame()
                    if self._has_settled():
                        return
                on_step(self.progress.state.time)
        except StepFailure as failure:
            raise SolverError(
                f"the run stopped at t = {failure.time / HOUR:.6g} h{self.problem.where_worst(failure.residual)}: "
                f"{failure}. Check the materials there and the environments at that time. "
                "If they are right, raise analysis.tolerance or analysis.max_iterations, or change mesh.min_size."
            ) from None

    def findings(self) -> dict[str, Any]:
        statistics = self.integrator.statistics()
        solver = {
            "linear": self.problem.linear_choice(stepping=True, fields=self._fields).method,
            "steps": self.progress.steps,
            "rejected_steps": self.progress.rejected,
            **statistics.pop("solver", {}),
        }
        over_the_run = self._statistics.findings(self.progress)
        found = self.model.findings(self.stored_at_start, self.progress)
        return merged(found, over_the_run, {"solver": solver}, statistics)

    def memory(self) -> Memory:
        """Collective."""
        progress, state, own = self.progress, self.progress.state, self.model.memory()
        vectors = (state.values, state.storage, state.rate, progress.slope, progress.debt + 0 * state.values)
        width = self.unknowns // self.problem.space.index_map.size_global
        numbers = {
            "time": state.time,
            "flows": total(self.problem.comm, state.flows).tolist(),
            "totals": progress.totals.tolist(),
            "turnover": progress.turnover.tolist(),
            "stored_at_start": self.stored_at_start.tolist(),
            "statistics": self._statistics.memory(),
            **{key: np.asarray(getattr(progress, key)).item() for key in _COUNTERS},
        }
        named, size = dict(zip(_VECTORS, vectors, strict=True)), self._at_nodes(state.values)
        if self.model.lumped:
            numbers["lumped"] = {name: vector[size:].tolist() for name, vector in named.items()}
        nodal = {name: vector[:size].reshape(-1, width) for name, vector in named.items()}
        return Memory(nodal | own.nodal, numbers | own.numbers)

    def restore(self, memory: Memory) -> None:
        """Collective. `frames` then goes on from there."""
        memory = self.model.upgraded(memory)
        numbers, comm = memory.numbers, self.problem.comm
        values, storage, rate, slope, debt = (
            np.append(memory.nodal[name], numbers.get("lumped", {}).get(name, [])) for name in _VECTORS
        )
        self.unknowns, self.stored_at_start = (
            comm.allreduce(self._at_nodes(values)),
            np.array(numbers["stored_at_start"]),
        )
        self.stages.start(values, numbers["time"])
        state = State(numbers["time"], values, storage, rate, np.array(numbers["flows"]) * (comm.rank == 0))
        sums = np.array(numbers["totals"]), np.array(numbers["turnover"])
        self.progress = Progress(
            state, slope, *sums, debt=debt, **{key: numbers[key] for key in _COUNTERS if key in numbers}
        )
        self.model.restore(memory)
        self.model.stepped(state)
        self._output = self._statistics.begin(self.progress, numbers.get("statistics"))

    def _at_nodes(self, values: Floats) -> int:
        return len(values) - self.model.lumped

    def _has_settled(self) -> bool:
        is_asked = self.problem.scenario.analysis.until_settled
        return is_asked and self.progress.state.time in self._ends and self.model.has_settled()

    def _begin(self) -> None:
        try:
            values = self.model.initial_values()
        except NoConvergence as failure:
            raise SolverError(
                f"the steady field at t = 0 was not found{self.problem.where_worst(failure.residual)}: {failure}. "
                "Give a value for initial.temperature."
            ) from None
        self.unknowns = self.problem.comm.allreduce(self._at_nodes(values))
        self.stored_at_start = self.model.stored(values)
        self.progress = Progress.at(self.stages.start(values, 0.0))
        self.model.stepped(self.progress.state)
        self._output = self._statistics.begin(self.progress)

    def frame(self) -> Frame:
        """That of the output time last reached, which must be now."""
        state, output, statistics = self.progress.state, self._output, self._statistics
        return Frame(
            state.time,
            lambda: statistics.readings(output),
            lambda: self.model.fields(state),
            lambda: statistics.spread(output),
        )
