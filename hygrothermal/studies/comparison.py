"""Two runs on one mesh, side by side."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..store.result import open_result
from ..store.saved_fields import SavedFields
from .differences import difference


class Comparison:
    """The fields and times that both runs have, in the first run's numbering."""

    def __init__(self, first: Path, second: Path) -> None:
        self.results = open_result(first), open_result(second)
        self.saved = a, b = SavedFields(first), SavedFields(second)
        nodes = _matching(a.points, b.points)
        cells = _matching(*(saved.points[saved.cells].mean(axis=1) for saved in self.saved))
        if nodes is None or cells is None:
            raise InputError(
                "mesh",
                f"it differs from that of {first} ({len(b.points)} and {len(a.points)} nodes). "
                "Run both with one geometry and one [mesh] table, with mesh.min_size and mesh.order given.",
                second,
            )
        self._period = self.results[0].scenario.analysis.period
        self._rows = {False: nodes, True: cells}
        self.names = [name for name in a.names if name in b.names and a.on_cells(name) == b.on_cells(name)]
        self.hours, *self._frames = np.intersect1d(a.hours.round(9), b.hours.round(9), return_indices=True)

    def pair(self, name: str, time: int) -> tuple[Floats, Floats]:
        """A field of both runs at one of the common times."""
        a, b = (
            saved.field(name, int(frames[time]))
            for saved, frames in zip(self.saved, self._frames, strict=True)
        )
        return a, b[self._rows[self.saved[0].on_cells(name)]]

    def difference(self, name: str, time: int) -> Floats:
        """The first run less the second at one of the common times, in the field's unit."""
        return difference(name, *self.pair(name, time), self._period)

    def extremes(self) -> list[dict[str, Any]]:
        """For each scalar field and common time, the least and the greatest difference."""
        return [
            {"field": name, "time_h": float(hours), "min": float(values.min()), "max": float(values.max())}
            for name in self.names
            for time, hours in enumerate(self.hours)
            if (values := self.difference(name, time)).ndim == 1
        ]

    def readings(self) -> dict[str, dict[str, float]]:
        """The series' common columns at the last common time."""
        series = [result.series for result in self.results]
        a, b = (
            {key: float(column[np.abs(s["time_h"] - self.hours[-1]).argmin()]) for key, column in s.items()}
            for s in series
        )
        return {
            key: {"a": a[key], "b": b[key], "difference": difference(key, a[key], b[key], self._period)}
            for key in a
            if key in b and key != "time_h"
        }


def _matching(ours: Floats, theirs: Floats) -> Ints | None:
    """For each of our points, the same one among theirs. Ranks number a mesh differently."""
    from scipy.spatial import KDTree

    if ours.shape != theirs.shape:
        return None
    distances, rows = KDTree(theirs).query(ours)
    return rows if distances.max() <= 1e-9 * np.abs(ours).max() else None
