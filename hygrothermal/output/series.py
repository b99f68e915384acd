"""series.csv."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..arrays import Floats

SERIES = "series.csv"
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's name for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def csv_line(cells: Iterable[str | float | None]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerow(as_text(c) if isinstance(c, str) else c for c in cells)
    return buffer.getvalue()


def append_row(path: Path, row: dict[str, float], first: bool) -> None:
    line = ",".join([f"{value:.12g}" for value in row.values()]) + "\n"
    with path.open("w" if first else "a", encoding="utf-8", newline="") as file:
        file.write(csv_line(row) + line if first else line)


def read_series(path: Path) -> dict[str, Floats]:
    with path.open(encoding="utf-8", newline="") as file:
        names = [name.removeprefix("'") for name in next(csv.reader(file))]
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))
