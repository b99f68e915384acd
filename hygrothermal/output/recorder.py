"""Saving the frames of a run as they come."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..analyses.frames import Frame
from ..arrays import Floats
from ..constants import HOUR
from ..models.problem import Problem
from ..parallel import on_root
from ..scenario.model import Scenario
from .series import SERIES, append_row
from .xdmf import FieldWriter

MOST_FIELDS = 1000


def field_times(scenario: Scenario) -> Floats:
    """The output times at which fields are saved: every so many, and the last."""
    analysis, times = scenario.analysis, scenario.analysis.output_times()
    if interval := scenario.output.field_interval:
        stride = max(round(interval / analysis.interval), 1)
    else:
        stride = max(int(np.ceil((len(times) - 1) / MOST_FIELDS)), 1)
    return np.union1d(times[::stride], times[-1:])


class Recorder:
    """Collective."""

    def __init__(self, problem: Problem, folder: Path) -> None:
        self._problem, self._folder = problem, folder
        self._times = field_times(problem.scenario)
        self._writer: FieldWriter | None = None
        self.rows = self.frames = 0

    def record(self, frame: Frame) -> None:
        row = {"time_h": frame.time / HOUR, **frame.row()}
        on_root(self._problem.comm, lambda: append_row(self._folder / SERIES, row, first=not self.rows))
        self.rows += 1
        if frame.time >= self._times[self.frames]:
            fields = frame.fields()
            if self._writer is None:
                display, domain = self._problem.display, self._problem.space.domain
                grid = (
                    display.shape,
                    display.points,
                    display.cells,
                    display.per_cell(domain.cell_material).values,
                )
                self._writer = FieldWriter(self._folder, self._problem.comm, grid, self._times, fields)
            self._writer.write(self.frames, fields)
            self.frames += 1

    def publish(self) -> None:
        if self._writer:
            self._writer.publish(self.frames)
