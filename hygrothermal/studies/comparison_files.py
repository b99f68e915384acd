"""The files of a comparison: difference fields, tables, and the figure."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from mpi4py import MPI

from ..base.arrays import Field
from ..base.labels import label
from ..report.drawing import DPI, Ruler, draw_plane, draw_profile, levels_for, style
from ..report.pictures import views
from ..store.folder import FORMAT_VERSION, ResultFolder, as_json, write_atomically
from ..store.series import csv_line
from ..store.xdmf import HDF5, XDMF, FieldWriter, Grid
from .comparison import Comparison

_MOST_TIMES = 4


def save_comparison(comparison: Comparison, folder: ResultFolder) -> dict[str, Any]:
    """Returns what comparison.json holds."""
    _save_fields(comparison, folder)
    extremes = comparison.extremes()
    table = {
        "format_version": FORMAT_VERSION,
        "a": str(comparison.results[0].folder),
        "b": str(comparison.results[1].folder),
        "time_h": float(comparison.hours[-1]),
        "fields": extremes,
        "readings": comparison.readings(),
    }
    write_atomically(folder.claim("comparison.json"), as_json(table))
    rows: list[Any] = [extremes[0].keys(), *(row.values() for row in extremes)]
    write_atomically(folder.claim("comparison.csv"), "".join(map(csv_line, rows)))
    with style():
        _figure(comparison, "temperature").savefig(folder.claim("comparison.png"), dpi=DPI)
    return table


def _save_fields(comparison: Comparison, folder: ResultFolder) -> None:
    saved = comparison.saved[0]

    def differences(time: int) -> dict[str, Field]:
        return {
            f"{n}_difference": Field(comparison.difference(n, time), saved.on_cells(n))
            for n in comparison.names
        }

    grid = Grid(saved.shape, saved.points, saved.cells, saved.material, saved.surfaces)
    writer = FieldWriter(
        folder.claim(XDMF, HDF5).parent, MPI.COMM_SELF, grid, comparison.hours * 3600, differences(0)
    )
    for time in range(len(comparison.hours)):
        writer.write(time, differences(time))
    writer.publish(len(comparison.hours))


def _figure(comparison: Comparison, name: str) -> Figure:
    """A, B and their difference in rows, at several times."""
    saved, last = comparison.saved[0], len(comparison.hours) - 1
    scenario = comparison.results[0].scenario
    ruler = Ruler(scenario.geometry.unit, scenario.geometry.scale)
    times = np.unique(np.ceil(np.arange(1, _MOST_TIMES + 1) * last / _MOST_TIMES).astype(int))
    pairs = np.array([comparison.pair(name, time) for time in times])
    rows = [pairs[:, 0], pairs[:, 1], pairs[:, 0] - pairs[:, 1]]
    reach = float(np.abs(rows[2]).max())
    scales = [levels_for(pairs.min(), pairs.max())] * 2 + [levels_for(-reach, reach)]
    runs = [f"{r.folder.resolve().name} ({r.scenario.analysis.model})" for r in comparison.results]
    captions = [
        f"{letter}: {run}\n{label(name).caption(saved.dimension)}"
        for letter, run in zip("AB", runs, strict=True)
    ]
    place, plane = next(
        ((place, plane) for place, plane in views(scenario, saved).items() if plane), ("", None)
    )
    figure = Figure(figsize=(2 + 2.6 * len(times), 10), layout="constrained")
    grid = figure.subplots(3, len(times), squeeze=False, sharex=True, sharey="row")
    for row, (values, levels, caption) in enumerate(zip(rows, scales, [*captions, "A − B, K"], strict=True)):
        for axes, time, field in zip(grid[row], times, values, strict=True):
            if plane:
                filled = draw_plane(
                    axes, plane, field, False, ruler, "RdBu_r" if row == 2 else label(name).colours, levels
                )
            else:
                draw_profile(axes, saved, field, False, ruler)
                axes.set_ylabel(caption)
            axes.set_title(f"t = {comparison.hours[time]:g} h")
            axes.label_outer()
        if plane:
            figure.colorbar(filled, ax=grid[row], label=caption)
    figure.suptitle(", ".join(filter(None, [scenario.title, place and f"{place} {ruler.unit}"])))
    return figure
