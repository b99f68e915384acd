"""A short cut through pandas for a large table that holds nothing but numbers under its header.

It gives what the usual route gives, and leaves any other file to that route.
"""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Floats
from .cells import Grid, Row
from .layout import Layout, find_layout
from .text import MEGABYTE

LEAST_BYTES = 2 * MEGABYTE
_WORTH_LOADING_PANDAS = 30 * MEGABYTE
_HEAD_BYTES = 30_000
_LEAST_HEAD_ROWS = 50


@dataclass(frozen=True, eq=False)
class BareRows(Sequence[Row]):
    """Rows whose numbers are known. Their text is split only if a message must quote it."""

    columns: list[Floats]
    head: Sequence[Row]
    split: Callable[[], Sequence[Row]]

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, row: Any) -> Any:
        rows = range(len(self))[row]
        if isinstance(rows, range) and rows.step == 1 and rows.stop <= len(self.head):
            return self.head[rows.start : rows.stop]
        return self.grid[row]

    @cached_property
    def grid(self) -> Grid:
        rows = self.split()
        assert isinstance(rows, Grid)
        return rows


def bare_layout(data: bytes, decode: Callable[[bytes], str], decimal: str | None) -> Layout | None:
    """The layout of such a table, with `BareRows`; None for any other."""
    if len(data) < (LEAST_BYTES if "pandas" in sys.modules else _WORTH_LOADING_PANDAS):
        return None
    head = data[: data.rfind(b"\n", 0, _HEAD_BYTES) + 1]
    if b"\r\r" in head:  # its lines would be miscounted
        return None
    try:
        layout = find_layout(decode(head))
    except ValueError:
        return None
    above = b"".join(head.splitlines(keepends=True)[: layout.rows[0][0] - 1])
    mark = "," if layout.separator == ";" and b"," in head[len(above) :] else "."
    if len(layout.rows) < _LEAST_HEAD_ROWS or layout.separator == " " or decimal not in (None, mark):
        return None
    allowed = f"0123456789+-eE\r\n{mark}{layout.separator}".encode()
    if any(part.translate(None, allowed) != above.translate(None, allowed) for part in (head, data)):
        return None
    columns = _parse(data, len(above), layout.separator, mark)
    if len(columns) != len(layout.header.titles) or np.isnan(columns[0]).any():
        return None
    if any(np.isinf(values).any() for values in columns):
        return None
    return replace(layout, rows=BareRows(columns, layout.rows, lambda: find_layout(decode(data)).rows))


def _parse(data: bytes, start: int, separator: str, mark: str) -> list[Floats]:
    import pandas

    stream = io.BytesIO(data)
    stream.seek(start)
    rounds_exactly = tuple(map(int, pandas.__version__.split(".")[:2])) >= (3, 1)
    options = {} if rounds_exactly else {"float_precision": "round_trip"}
    try:
        frame = pandas.read_csv(stream, sep=separator, decimal=mark, header=None, dtype=float, **options)
    except ValueError:
        return []
    return [frame[column].to_numpy() for column in frame]
