"""Picard's iteration over a whole history, starting from the linear solution."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..base.arrays import Floats
from ..base.constants import HOUR
from ..base.parallel import Comm, largest, total
from .exponential import Times
from .picard import PicardLog
from .schedule import Schedule
from .stepping import Progress, StepFailure
from .system import NoConvergence, State

_LONGEST_WINDOW = 128  # intervals
_WINDOW_BYTES = 200e6  # of one history, on a rank
_ACCURACY = 0.05  # of the error allowed in a step
_MOST_LISTED = 100  # windows, in the summary


@dataclass(frozen=True)
class Span:
    """One interval of a history."""

    middle: Floats
    end: Floats
    mean_flows: Floats
    end_flows: Floats
    coupling: Any = None
    """What the model wants to know of this iterate when it makes the next."""


class Sweeper(Protocol):
    comm: Comm

    @property
    def is_linear(self) -> bool: ...

    def cross(self, start: Floats, times: Times, previous: Span | None) -> Span:
        """The next iterate of an interval; with no previous one, the linear solution."""

    def distance(self, change: Floats, values: Floats) -> tuple[float, float]:
        """A change's norm, where 1 is the error allowed in a step; and its largest temperature, in K."""


class HistoryPicard:
    """A long history is cut into windows, and a window that does not converge is halved."""

    def __init__(self, sweeper: Sweeper, grid: Schedule, limit: int) -> None:
        self.sweeper, self.grid, self.limit = sweeper, grid, limit
        self.log = PicardLog()
        self.windows: list[dict[str, Any]] = []

    def advance(self, progress: Progress) -> Iterator[bool]:
        """As ImplicitStepper.advance."""
        grid, comm = self.grid, self.sweeper.comm
        room = _WINDOW_BYTES / (32 * float(largest(comm, len(progress.state.values))))
        width = widest = 1 if self.sweeper.is_linear else int(np.clip(room, 1, _LONGEST_WINDOW))
        first = int(np.searchsorted(grid.times, progress.state.time, "right"))
        while first < len(grid.times):
            stops = range(first, min(first + width, len(grid.times)))
            try:
                spans = self._converge(progress.state.values, stops)
            except NoConvergence as failure:
                if len(stops) == 1:
                    raise StepFailure(
                        progress.state.time, f"{failure}, however short the step", failure.residual
                    ) from None
                width, progress.rejected = len(stops) // 2, progress.rejected + 1
                continue
            for stop, span in zip(stops, spans, strict=True):
                amounts = total(comm, span.mean_flows * (grid.just_before(stop) - grid.just_before(stop - 1)))
                unused = np.zeros_like(span.end)
                progress.book(
                    State(float(grid.times[stop]), span.end, unused, unused, span.end_flows), amounts
                )
                yield bool(grid.is_output[stop])
            first, width = stops.stop, min(math.ceil(1.25 * width), widest)

    def statistics(self) -> dict[str, Any]:
        return {"picard": {**self.log.summary(), "windows": self.windows}}

    def _converge(self, start: Floats, stops: range) -> list[Span]:
        spans = self._sweep(start, stops, [None] * len(stops))
        if self.sweeper.is_linear:
            return spans
        changes, sizes = [], []
        for _ in range(self.limit):
            old, spans = spans, self._sweep(start, stops, spans)
            moved = (
                np.abs([new.middle - was.middle, new.end - was.end])
                for new, was in zip(spans, old, strict=True)
            )
            change = np.max([both.max(axis=0) for both in moved], axis=0)
            size, kelvin = self.sweeper.distance(change, spans[-1].end)
            changes.append(kelvin)
            sizes.append(size)
            if size <= _ACCURACY:
                self._note(stops, changes)
                return spans
            if not size <= 100 * max(sizes[:3]):
                break
        raise NoConvergence(f"Picard's iteration did not converge in {len(changes)} iterations", change)

    def _sweep(self, values: Floats, stops: range, previous: list[Span] | list[None]) -> list[Span]:
        spans = []
        for stop, old in zip(stops, previous, strict=True):
            begin, end = self.grid.just_before(stop - 1), self.grid.just_before(stop)
            spans.append(self.sweeper.cross(values, (begin, (begin + end) / 2, end), old))
            values = spans[-1].end
        return spans

    def _note(self, stops: range, changes: list[float]) -> None:
        self.log.note(changes)
        if len(self.windows) < _MOST_LISTED:
            start, end = (self.grid.times[[stops.start - 1, stops.stop - 1]] / HOUR).tolist()
            self.windows.append({"start_h": start, "end_h": end, "changes": changes})
