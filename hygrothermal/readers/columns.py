"""The columns of a table, each parsed when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from .bare_numbers import BareRows
from .cells import CellError, Grid, Row, Shape, grid_of
from .numerals import Numbers, is_empty, is_error, proven_marks, read_numbers


class Columns:
    """What is parsed is kept and shared, so a caller must not change it."""

    def __init__(
        self, path: Path, header: list[str], rows: Sequence[Row], separator: str, decimal: str | None
    ) -> None:
        self.header, self.rows = header, rows
        self._path, self._separator, self._decimal = path, separator, decimal
        self._numbers: dict[int, Numbers] = {}
        self._shapes: dict[int, list[Shape]] = {}
        if isinstance(rows, BareRows):
            no_errors = np.zeros(len(rows), bool)
            self._numbers = {
                index: Numbers(values, no_errors, []) for index, values in enumerate(rows.columns)
            }

    @cached_property
    def grid(self) -> Grid:
        if isinstance(self.rows, BareRows):
            return self.rows.grid
        return self.rows if isinstance(self.rows, Grid) else grid_of(self.rows)

    def numbers(self, index: int) -> Numbers:
        """A column of numbers. Raises ValueError."""
        if index not in self._numbers:
            with self.blaming(index):
                self._numbers[index] = read_numbers(self.grid.shapes(index), self._is_decimal)
        return self._numbers[index]

    def shapes(self, index: int) -> list[Shape]:
        """A column of any cells."""
        if index not in self._shapes:
            self._shapes[index] = self.grid.shapes(index)
        return self._shapes[index]

    def first_values(self) -> list[str]:
        """Each column's first cell that is no gap, as it is written; empty if none is near the top."""
        top = [cells for _, cells in self.rows[:50]]
        columns = ((cells[index] for cells in top) for index in range(len(self.header)))
        return [
            next((cell for cell in cells if not is_empty(cell) and not is_error(cell)), "")
            for cells in columns
        ]

    @contextmanager
    def blaming(self, index: int) -> Iterator[None]:
        """Turn a CellError into a ValueError that names the file, the line, the column and the cell."""
        try:
            yield
        except CellError as error:
            line, cells = self.grid[error.row]
            where = f'line {line}, column "{self.header[index]}": "{cells[index][:40]}"'
            raise self.error(f"{where} {error}") from None

    def error(self, message: str) -> ValueError:
        """An error to raise, which names the file."""
        return ValueError(f"{self._path.name}: {message}")

    def _is_decimal(self, mark: str) -> bool | None:
        """Whether the mark in 1,234 or 1.234 is a decimal mark; None if the file leaves that open."""
        if self._decimal:
            return mark == self._decimal
        is_usual = mark == "." or self._separator == ";"
        if is_usual and not self.grid.may_hold("," if mark == "." else "."):
            return True
        if self._decimal_marks == {mark} or (is_usual and not self._decimal_marks):
            return True
        return None

    @cached_property
    def _decimal_marks(self) -> set[str]:
        columns = (self._shapes.get(index) or self.grid.shapes(index) for index in range(len(self.header)))
        return proven_marks(shape for shapes in columns for shape in shapes)
