"""series.csv and statistics.csv."""

from __future__ import annotations

import csv
import errno
import io
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..base.arrays import Floats

SERIES, STATISTICS = "series.csv", "statistics.csv"
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's name for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def csv_line(cells: Iterable[str | float | None]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(as_text(c) if isinstance(c, str) else c for c in cells)
    return buffer.getvalue()


def append_rows(path: Path, rows: list[dict[str, float]], first: bool) -> None:
    """The `first` rows replace the file, under their titles."""
    pattern = ",".join(["%.12g"] * len(rows[0])) + "\n"
    lines = "".join([pattern % tuple(row.values()) for row in rows])
    data = (csv_line(rows[0]) + lines if first else lines).encode()
    with path.open("wb" if first else "ab", buffering=0) as file:
        size = file.tell()
        if file.write(data) != len(data):  # the disk is full: half a number must not pass for a whole one
            file.truncate(size)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))


def read_series(path: Path) -> dict[str, Floats]:
    with path.open(encoding="utf-8", newline="") as file:
        names = [name.removeprefix("'") for name in next(csv.reader(file))]
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))
