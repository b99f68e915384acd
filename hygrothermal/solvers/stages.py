"""A step's attempts in compiled code, for any solver of its stages."""

from __future__ import annotations

import math
from typing import Any, Protocol

import numpy as np

from ..base.arrays import Floats
from .native import Callbacks
from .newton import Newton
from .system import NoConvergence, StageSolver, State


class _Stages(Protocol):
    """A solver as native/step.c takes it."""

    ffi: Any
    lib: Any
    contraction: float
    """What Newton's method remembers from one stage to the next. Other methods ignore it."""

    def stage_table(self) -> dict[str, Any]: ...

    def fail(self) -> None:
        """Raise the reason why a call from C did not succeed."""


class _PythonStages(Callbacks):
    def __init__(self, solver: StageSolver, size: int) -> None:
        super().__init__(solver.comm, size)
        self._solver, self.contraction = solver, 1.0

    def stage_table(self) -> dict[str, Any]:
        return self.table("solve", "extrapolate", "error") | {"solver": self.context}

    def fail(self) -> None:
        self.raise_kept()

    def _solve(self, guess: Any, base: Any, time: float, weight: float, strictly: int, state: Any) -> None:
        self._last = self._solver.solve(self.vector(guess), self.vector(base), time, weight, bool(strictly))
        self.write(self._last, state)

    def _extrapolate(self, values: Any, change: Any, moved: Any) -> None:
        self.vector(moved)[:] = self._solver.extrapolated(self.vector(values), self.vector(change))

    def _error(self, estimate: Any, weight: float, size: Any, change: Any) -> None:
        size[0], self.vector(change)[:] = self._solver.error(self.vector(estimate), self._last, weight)


class Attempts:
    """Collective. It holds the state from which the next step starts, with its slope and its debt."""

    def __init__(
        self, solver: Newton | StageSolver, state: State, slope: Floats, debt: Floats | float
    ) -> None:
        size, flows = len(state.values), len(state.flows)
        self.stages: _Stages = (
            solver.compiled(size) if isinstance(solver, Newton) else _PythonStages(solver, size)
        )
        self._lib, ffi = self.stages.lib, self.stages.ffi
        lengths = dict.fromkeys(("old", "middle", "end"), 4 * size + flows) | {"amounts": flows}
        lengths |= dict.fromkeys(("slope", "debt", "end_slope", "change", "guess", "base", "work"), size)
        self._arrays = {name: np.zeros(length) for name, length in lengths.items()}
        pointers = {name: ffi.from_buffer("double[]", array) for name, array in self._arrays.items()}
        self._step = ffi.new(
            "Step *", {"stages": self.stages.stage_table(), "size": size, "flow_count": flows, **pointers}
        )
        self._size, self._old = size, self._arrays["old"]
        self.slope, self.debt = self._arrays["slope"], self._arrays["debt"]
        self.amounts = self._arrays["amounts"]
        """This rank's share of what flowed in the last attempt."""
        self.change = self._arrays["change"]
        """The estimate of the last attempt's error."""
        state.pack(self._old)
        self.slope[:], self.debt[:] = slope, debt

    def attempt(
        self,
        time: float,
        length: float,
        end_time: float,
        paid: float,
        smooth: bool,
        strictly: bool,
        controlled: bool,
    ) -> float:
        """Try a step that takes in the share `paid` of the debt. Returns its error. Raises NoConvergence."""
        if self._lib.attempt_step(self._step, time, length, end_time, paid, smooth, strictly, controlled):
            self.stages.fail()
        error: float = self._step.error
        if not math.isfinite(error):
            raise NoConvergence("the solution is not finite", self.change.copy())
        return error

    def accept(self, time: float) -> State:
        """Go on from the end of the last attempt."""
        self._lib.accept_step(self._step)
        return State.unpacked(time, self._old.copy(), self._size)
