"""A progress bar on a terminal, and plain lines in a batch log."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..base.constants import HOUR
from ..models.problem import Problem
from ..runs.runner import Listener
from .launch import is_root, say, warn

_LOG_EVERY = 300.0  # s of wall time, besides every tenth of the run


class _Lines(Listener):
    def __init__(self) -> None:
        self.started = self.last_line = time.monotonic()
        self.tenths = 0
        self.warned: list[str] = []

    def prepared(self, problem: Problem) -> None:
        self.end, self.tenths = problem.scenario.analysis.end, 0
        say(describe(problem))
        self.warn(problem.warnings)

    def resumed(self, time: float | None) -> None:
        say(
            "There is no checkpoint, so the run starts afresh"
            if time is None
            else f"Going on from t = {time / HOUR:.6g} h"
        )

    def warn(self, warnings: list[str]) -> None:
        warn([warning for warning in warnings if warning not in self.warned])
        self.warned += warnings

    def reached(self, time_reached: float) -> None:
        now, tenths = time.monotonic(), int(10 * time_reached / self.end)
        if tenths > self.tenths or now - self.last_line > _LOG_EVERY:
            self.tenths, self.last_line = tenths, now
            say(
                f"  {time_reached / self.end:4.0%}  t = {time_reached / HOUR:.6g} h, after {now - self.started:.1f} s"
            )


class _Bar(_Lines):
    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, TimeElapsedColumn

        super().__init__()
        self.bar: Any = Progress(
            *Progress.get_default_columns(), TimeElapsedColumn(), console=Console(), transient=True
        )

    def prepared(self, problem: Problem) -> None:
        super().prepared(problem)
        if not self.bar.tasks:
            self.task: int = self.bar.add_task("Solving", total=self.end or None)
        self.bar.start()

    def reached(self, time_reached: float) -> None:
        self.bar.update(self.task, completed=time_reached)


@contextmanager
def show_progress() -> Iterator[_Lines]:
    listener = _Bar() if sys.stdout.isatty() and is_root() else _Lines()
    try:
        yield listener
    finally:
        if isinstance(listener, _Bar):
            listener.bar.stop()


def describe(problem: Problem) -> str:
    scenario, space, ranks = problem.scenario, problem.space, problem.comm.size
    return (
        f"{scenario.title or 'Scenario'}: {space.domain.dimension}D, {scenario.analysis.type}, "
        f"{scenario.analysis.model}; {space.index_map.size_global:,} nodes of order {space.order} "
        f"on {ranks} rank{'s' * (ranks > 1)}"
    )
