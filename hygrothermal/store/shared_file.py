"""An HDF5 file that all ranks write at once.

Rank 0 lays out every dataset before the first value is written, and each rank then writes its own
rows at their offsets. So nothing is gathered, and HDF5's index is never half-written.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from ..base.errors import HygrothermalError
from ..base.parallel import Comm, from_root, together
from .folder import FORMAT_VERSION

_WITH_GROUPS = h5py.h5p.create(h5py.h5p.LINK_CREATE)
_WITH_GROUPS.set_create_intermediate_group(True)


@dataclass(frozen=True)
class Layout:
    shape: tuple[int, ...]
    dtype: np.dtype
    first_row: int
    """This rank's."""

    @classmethod
    def of(cls, values: np.ndarray, comm: Comm) -> Layout:
        counts = comm.allgather(len(values))
        return cls((sum(counts), *values.shape[1:]), values.dtype, sum(counts[: comm.rank]))


class SharedFile:
    """Every method is collective. `annotate` adds what rank 0 alone writes."""

    def __init__(
        self, path: Path, comm: Comm, layouts: dict[str, Layout], annotate: Callable[[h5py.File], None]
    ) -> None:
        self.path, self.comm, self.layouts = path, comm, layouts
        self._offsets = from_root(comm, lambda: self._allocate(annotate))

    def write(self, arrays: dict[str, np.ndarray], durably: bool = False) -> None:
        with together(self.comm), self.path.open("r+b") as file:
            for name, values in arrays.items():
                layout = self.layouts[name]
                row = layout.dtype.itemsize * int(np.prod(layout.shape[1:]))
                file.seek(self._offsets[name] + layout.first_row * row)
                file.write(np.ascontiguousarray(values, layout.dtype).ravel().data)
            if durably:
                file.flush()
                os.fsync(file.fileno())

    def _allocate(self, annotate: Callable[[h5py.File], None]) -> dict[str, int]:
        settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        settings.set_fill_time(h5py.h5d.FILL_TIME_NEVER)
        settings.set_obj_track_times(False)
        image = _Index()
        with h5py.File(image, "w") as file:
            file.attrs["format_version"] = FORMAT_VERSION
            offsets = {name: _create(file, name, layout, settings) for name, layout in self.layouts.items()}
            annotate(file)
        try:
            image.save(self.path)
        except OSError as error:
            raise HygrothermalError(f"cannot write {self.path}: {error.strerror}.") from None
        return offsets


def _create(file: h5py.File, name: str, layout: Layout, settings: h5py.h5p.PropDCID) -> int:
    """Make a dataset, and give its offset. h5py's `create_dataset` takes five times as long, for thousands."""
    space, kind = h5py.h5s.create_simple(layout.shape), h5py.h5t.py_create(layout.dtype, logical=True)
    return h5py.h5d.create(file.id, name.encode(), kind, space, dcpl=settings, lcpl=_WITH_GROUPS).get_offset()


class _Index:
    """Notes what HDF5 writes, because HDF5 itself does not survive a full disk."""

    def __init__(self) -> None:
        self._pieces: list[tuple[int, bytes]] = []
        self._position = self._size = 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def write(self, data: bytes) -> int:
        self._pieces.append((self._position, bytes(data)))
        self._position += len(data)
        self._size = max(self._size, self._position)
        return len(data)

    def read(self, count: int) -> bytes:
        found, first = bytearray(count), self._position
        for start, piece in self._pieces:
            low, high = max(start, first), min(start + len(piece), first + count)
            if low < high:
                found[low - first : high - first] = piece[low - start : high - start]
        self._position += count
        return bytes(found)

    def truncate(self, size: int) -> int:
        self._size = size
        return size

    def flush(self) -> None:
        pass

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            for start, piece in self._pieces:
                file.seek(start)
                file.write(piece)
            file.truncate(self._size)
