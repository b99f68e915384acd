"""fields.xdmf and fields.h5."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from ..base.arrays import Field, Floats, Ints
from ..base.constants import HOUR
from ..base.parallel import Comm, on_root
from .folder import write_atomically
from .shared_file import Layout, SharedFile

XDMF, HDF5 = "fields.xdmf", "fields.h5"
_TOPOLOGY = {
    "interval": "Polyline",
    "triangle": "Triangle",
    "quadrilateral": "Quadrilateral",
    "tetrahedron": "Tetrahedron",
    "hexahedron": "Hexahedron",
}


class Grid(NamedTuple):
    """This rank's part of the mesh."""

    shape: str
    points: Floats
    cells: Ints
    material: Ints
    surfaces: np.ndarray
    """For each point, whether it lies on each environment's surface."""
    keys: tuple[np.ndarray, ...] = ()
    """Of the points and of the cells, by which a resumed run finds them."""
    unpainted: np.ndarray | None = None
    """For each point, whether it lies on a face that looks adiabatic by oversight."""


class FieldWriter:
    """Every method is collective. `sample` shows which fields each frame has.

    The file takes its name when it is first published, so an older one stays whole until then.
    """

    def __init__(self, folder: Path, comm: Comm, grid: Grid, times: Floats, sample: dict[str, Field]) -> None:
        self._folder, self._comm, self._times, self._shape = folder, comm, times, grid.shape
        self._on_cells = {name: field.on_cells for name, field in sample.items()}
        self._described: list[str] = []
        small = comm.allreduce(len(grid.points)) < 2**31
        fixed = {
            "/mesh/points": grid.points,
            "/mesh/cells": grid.cells.astype(np.int32 if small else np.int64),
            "/mesh/material": grid.material.astype(np.int32),
            "/mesh/surfaces": np.column_stack([grid.surfaces.any(axis=1), grid.surfaces]).astype(np.uint8),
            **dict(zip(("/mesh/point_keys", "/mesh/cell_keys"), grid.keys, strict=False)),
        }
        if grid.unpainted is not None:
            fixed["/mesh/unpainted"] = grid.unpainted.astype(np.uint8)
        layouts = {path: Layout.of(values, comm) for path, values in fixed.items()}
        for name, field in sample.items():
            layouts |= dict.fromkeys(
                (f"/fields/{name}/{n}" for n in range(len(times))), Layout.of(field.values, comm)
            )
        self._file = SharedFile(folder / f"{HDF5}.tmp", comm, layouts, self._annotate)
        self._file.write(fixed)

    def write(self, frame: int, fields: dict[str, Field]) -> None:
        self._file.write({f"/fields/{name}/{frame}": field.values for name, field in fields.items()})

    def publish(self, frames: int, durably: bool = False) -> None:
        """Describe the first `frames` frames, which must have been written."""

        def describe() -> None:
            self._file.path.replace(self._folder / HDF5)
            self._described += map(self._frame, range(len(self._described), frames))
            start = (
                '<?xml version="1.0" encoding="utf-8"?>\n<Xdmf Version="3.0"><Domain>\n'
                '<Grid Name="fields" GridType="Collection" CollectionType="Temporal">'
            )
            write_atomically(
                self._folder / XDMF, "\n".join([start, *self._described, "</Grid></Domain></Xdmf>\n"])
            )

        self._file.write({}, durably)
        on_root(self._comm, describe)
        self._file.path = self._folder / HDF5

    def cut(self, frames: int) -> None:
        """Drop all frames after the first `frames`, which must have been published. Nothing can be written then."""

        def drop() -> None:
            with h5py.File(self._file.path, "r+", locking=False) as file:
                for name in self._on_cells:
                    for frame in range(frames, len(self._times)):
                        del file[f"fields/{name}/{frame}"]
                del file["time_h"]
                file["time_h"] = self._times[:frames] / HOUR

        on_root(self._comm, drop)

    def _annotate(self, file: h5py.File) -> None:
        file["time_h"] = self._times / HOUR
        for name, on_cells in self._on_cells.items():
            file[f"fields/{name}"].attrs["on_cells"] = on_cells

    def _frame(self, frame: int) -> str:
        """Each time names its own mesh: with shared or included grids, readers crash or split the fields."""
        count, corners = self._file.layouts["/mesh/cells"].shape
        lines = [
            f'<Grid Name="mesh" GridType="Uniform"><Time Value="{float(self._times[frame] / HOUR)!r}"/>',
            f'<Topology TopologyType="{_TOPOLOGY[self._shape]}" NumberOfElements="{count}" '
            f'NodesPerElement="{corners}">{self._item("/mesh/cells")}</Topology>',
            f'<Geometry GeometryType="XYZ">{self._item("/mesh/points")}</Geometry>',
            *(self._attribute(name, f"/fields/{name}/{frame}", on) for name, on in self._on_cells.items()),
            self._attribute("material", "/mesh/material", True),
            "</Grid>",
        ]
        return "\n".join(lines)

    def _item(self, path: str) -> str:
        layout = self._file.layouts[path]
        return (
            f'<DataItem Dimensions="{" ".join(map(str, layout.shape))}" '
            f'NumberType="{"Float" if layout.dtype.kind == "f" else "Int"}" '
            f'Precision="{layout.dtype.itemsize}" Format="HDF">{HDF5}:{path}</DataItem>'
        )

    def _attribute(self, name: str, path: str, on_cells: bool) -> str:
        kind = "Vector" if len(self._file.layouts[path].shape) > 1 else "Scalar"
        centre = "Cell" if on_cells else "Node"
        return f'<Attribute Name="{escape(name)}" AttributeType="{kind}" Center="{centre}">{self._item(path)}</Attribute>'
