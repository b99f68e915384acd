"""fields.xdmf and fields.h5, written by all ranks at once.

Rank 0 lays out every dataset before the first value is written, and each rank then writes its own
rows at their offsets. So no field is gathered, and HDF5's index is never half-written.
"""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import quoteattr

import h5py
import numpy as np

from ..arrays import Field, Floats, Ints
from ..constants import HOUR
from ..parallel import Comm, from_root, on_root, together
from .folder import FORMAT_VERSION, write_atomically

XDMF, HDF5 = "fields.xdmf", "fields.h5"
_TOPOLOGY = {
    "interval": "Polyline",
    "triangle": "Triangle",
    "quadrilateral": "Quadrilateral",
    "tetrahedron": "Tetrahedron",
    "hexahedron": "Hexahedron",
}


@dataclass(frozen=True)
class _Layout:
    shape: tuple[int, ...]
    dtype: np.dtype
    first_row: int

    def item(self, path: str) -> str:
        kind = "Float" if self.dtype.kind == "f" else "Int"
        return (
            f'<DataItem Dimensions="{" ".join(map(str, self.shape))}" NumberType="{kind}" '
            f'Precision="{self.dtype.itemsize}" Format="HDF">{HDF5}:{path}</DataItem>'
        )


class FieldWriter:
    """Every method is collective. `sample` shows which fields each frame has."""

    def __init__(
        self,
        folder: Path,
        comm: Comm,
        grid: tuple[str, Floats, Ints, Ints],
        times: Floats,
        sample: dict[str, Field],
    ) -> None:
        """`grid` is the cell shape, then this rank's points, cells and cell materials."""
        self._folder, self._comm, self._times = folder, comm, times
        self._shape, points, cells, material = grid
        self._on_cells = {name: field.on_cells for name, field in sample.items()}
        small = comm.allreduce(len(points)) < 2**31
        fixed = {
            "/mesh/points": points,
            "/mesh/cells": cells.astype(np.int32 if small else np.int64),
            "/mesh/material": material.astype(np.int32),
        }
        self._layouts = {path: self._layout(values) for path, values in fixed.items()}
        for name, field in sample.items():
            self._layouts |= dict.fromkeys(
                (f"/fields/{name}/{n}" for n in range(len(times))), self._layout(field.values)
            )
        self._offsets = from_root(comm, self._allocate)
        self._write(fixed)

    def write(self, frame: int, fields: dict[str, Field]) -> None:
        self._write({f"/fields/{name}/{frame}": field.values for name, field in fields.items()})

    def publish(self, frames: int) -> None:
        """Describe the first `frames` frames, which must have been written."""
        on_root(self._comm, lambda: write_atomically(self._folder / XDMF, self._xml(frames)))

    def _layout(self, values: np.ndarray) -> _Layout:
        counts = self._comm.allgather(len(values))
        return _Layout((sum(counts), *values.shape[1:]), values.dtype, sum(counts[: self._comm.rank]))

    def _allocate(self) -> dict[str, int]:
        settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        settings.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
        with h5py.File(self._folder / HDF5, "w", locking=False) as file:
            file.attrs["format_version"] = FORMAT_VERSION
            file["time_h"] = self._times / HOUR
            for name, on_cells in self._on_cells.items():
                file.create_group(f"fields/{name}").attrs["on_cells"] = on_cells
            return {
                path: file.create_dataset(path, layout.shape, layout.dtype, dcpl=settings).id.get_offset()
                for path, layout in self._layouts.items()
            }

    def _write(self, arrays: dict[str, np.ndarray]) -> None:
        with together(self._comm), (self._folder / HDF5).open("r+b") as file:
            for path, values in arrays.items():
                layout = self._layouts[path]
                row = layout.dtype.itemsize * int(np.prod(layout.shape[1:]))
                file.seek(self._offsets[path] + layout.first_row * row, os.SEEK_SET)
                file.write(np.ascontiguousarray(values, layout.dtype).ravel().data)

    def _xml(self, frames: int) -> str:
        """Each time names its own mesh: with shared or included grids, readers crash or split the fields."""
        count, corners = self._layouts["/mesh/cells"].shape
        lines = [
            '<?xml version="1.0" encoding="utf-8"?>',
            '<Xdmf Version="3.0"><Domain>',
            '<Grid Name="fields" GridType="Collection" CollectionType="Temporal">',
        ]
        for frame in range(frames):
            lines += [
                f'<Grid Name="mesh" GridType="Uniform"><Time Value="{float(self._times[frame] / HOUR)!r}"/>',
                f'<Topology TopologyType="{_TOPOLOGY[self._shape]}" NumberOfElements="{count}" '
                f'NodesPerElement="{corners}">{self._item("/mesh/cells")}</Topology>',
                f'<Geometry GeometryType="XYZ">{self._item("/mesh/points")}</Geometry>',
                *(
                    self._attribute(name, f"/fields/{name}/{frame}", on)
                    for name, on in self._on_cells.items()
                ),
                self._attribute("material", "/mesh/material", True),
                "</Grid>",
            ]
        return "\n".join([*lines, "</Grid></Domain></Xdmf>\n"])

    def _item(self, path: str) -> str:
        return self._layouts[path].item(path)

    def _attribute(self, name: str, path: str, on_cells: bool) -> str:
        kind = "Vector" if len(self._layouts[path].shape) > 1 else "Scalar"
        return (
            f'<Attribute Name={quoteattr(name)} AttributeType="{kind}" Center="{"Cell" if on_cells else "Node"}">'
            f"{self._item(path)}</Attribute>"
        )
