"""Reading fields.h5 back, on one rank and without DOLFINx."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError

_SHAPES = {
    (1, 2): "interval",
    (2, 3): "triangle",
    (2, 4): "quadrilateral",
    (3, 4): "tetrahedron",
    (3, 8): "hexahedron",
}
_VTK_TYPES = {"interval": 3, "triangle": 5, "quadrilateral": 9, "tetrahedron": 10, "hexahedron": 12}


class SavedFields:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "fields.h5"
        with self._open() as file:
            self.points: Floats = file["mesh/points"][()]
            self.cells: Ints = file["mesh/cells"][()]
            self.material: Ints = file["mesh/material"][()]
            self.surfaces = file["mesh/surfaces"][:, 1:] > 0
            """For each node, whether it lies on each environment's surface."""
            self.unpainted = np.zeros(len(self.points), dtype=bool)
            """For each node, whether it lies on a face that looks adiabatic by oversight."""
            if "mesh/unpainted" in file:
                self.unpainted = file["mesh/unpainted"][()] > 0
            self.hours: Floats = file["time_h"][()]
            self.names: list[str] = list(file.get("fields", []))
            self._on_cells = {name: bool(file["fields"][name].attrs["on_cells"]) for name in self.names}
        self.dimension = int(np.count_nonzero(np.ptp(self.points, axis=0)))
        self.shape = _SHAPES[self.dimension, self.cells.shape[1]]

    def field(self, name: str, frame: int = -1) -> Floats:
        """A field at one of the saved times, by default the last, in the unit of its label."""
        with self._open() as file:
            return file[f"fields/{name}/{frame % len(self.hours)}"][()]

    def on_cells(self, name: str) -> bool:
        """Whether a field has a value for each cell, rather than each node."""
        return self._on_cells[name]

    def as_pyvista(self) -> Any:
        """The mesh in m, with the field `material` alone."""
        import pyvista

        grid = pyvista.UnstructuredGrid({_VTK_TYPES[self.shape]: self.cells}, self.points)
        grid.cell_data["material"] = self.material
        return grid

    def _open(self) -> h5py.File:
        try:
            return h5py.File(self._path, "r", locking=False)
        except OSError:
            raise InputError("", "is missing or damaged. Run the scenario again.", self._path) from None
