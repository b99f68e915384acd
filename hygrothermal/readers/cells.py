"""The cells of a text table, held as one buffer so that a million rows need no Python loop.

Cells that differ only in their digits have one `Shape`. A column has few shapes, so a reader
works out what one cell of each means, and NumPy applies that to the digits of the others.
"""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Ints

type Row = tuple[int, list[str]]  # line number, cells
type Bytes = NDArray[np.uint8]

_BREAK = 0  # stands between cells in the buffer; no text file holds it
_NEWLINE, _SPACE, _QUOTE, _ZERO = b'\n "0'
_WIDEST = 64  # bytes; a longer cell is a shape of its own
_ANY_DIGIT = bytes.maketrans(b"123456789", b"000000000")


class CellError(ValueError):
    """What is wrong with the cell in one row of a column."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class Shape:
    """The cells of a column that are the same but for their digits."""

    rows: Ints
    """Their places in the column, rising."""
    characters: Bytes
    """One row of bytes for each cell."""

    @property
    def text(self) -> str:
        """The first of the cells."""
        return self.characters[0].tobytes().rstrip(b"\0").decode().strip()

    def digits(self) -> list[Bytes]:
        """For each digit of `text`, its value in every cell."""
        digits, place = [], 0
        for character in self.characters[0].tobytes().decode():
            if character.isdecimal() and character.isascii():
                digits.append(self.characters[:, place] - np.uint8(_ZERO))
            elif character.isdecimal():
                digits.append(np.full(len(self.rows), int(character), np.uint8))
            place += len(character.encode())
        return digits

    def part(self, chosen: Flags) -> Shape:
        """Some of the cells."""
        return Shape(self.rows[chosen], self.characters[chosen])


def whole_number(digits: Sequence[Bytes]) -> Ints:
    """The numbers that at most 18 digits spell."""
    number: NDArray[Any] = digits[0].astype(np.int32 if len(digits) < 10 else np.int64)
    for digit in digits[1:]:
        number *= 10
        number += digit
    return number


@dataclass(frozen=True, eq=False)
class Grid(Sequence[Row]):
    """Rows of cells. `grid[i]` is a row's line number and its cells."""

    data: bytes
    edges: Ints
    """Cell k lies between the bytes edges[k] and edges[k + 1]."""
    first: Ints
    """The first cell of each row."""
    counts: Ints
    """The number of cells in each row."""
    lines: Ints
    width: int = 0
    """A shorter row is filled up with empty cells."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return self.only(row)
        cells = [cell.strip() for cell in self.text(row).split("\0")]
        return int(self.lines[row]), cells + [""] * (self.width - len(cells))

    def text(self, row: int) -> str:
        """A row as the buffer holds it."""
        first = self.first[row]
        return self.data[self.edges[first] + 1 : self.edges[first + self.counts[row]]].decode()

    def only(self, rows: slice | Flags | Ints) -> Grid:
        """Those rows alone."""
        return replace(self, first=self.first[rows], counts=self.counts[rows], lines=self.lines[rows])

    def without(self, rows: Sequence[int] | Ints) -> Grid:
        """All other rows."""
        return self.only(np.delete(np.arange(len(self)), rows)) if len(rows) else self

    def may_hold(self, text: str) -> bool:
        """False if no row holds this text."""
        return self.data.find(text.encode(), self.edges[self.first.min()]) >= 0

    def rows_with(self, text: str) -> list[int]:
        """The rows that hold this text. The rows must be in the file's order."""
        wanted, places = text.encode(), []
        place = self.data.find(wanted, self.edges[self.first[0]])
        while place >= 0:
            places.append(place)
            place = self.data.find(wanted, self.data.index(b"\n", place))
        cells = self.edges.searchsorted(places) - 1
        rows = self.first.searchsorted(cells, "right") - 1
        return rows[cells < self.first[rows] + self.counts[rows]].tolist()

    def rows_without_digits(self) -> list[int]:
        """Blank rows, and rows of words."""
        buffer = np.frombuffer(self.data, np.uint8)
        starts = self.edges[self.first] + 1
        rows = np.flatnonzero(buffer[starts] - np.uint8(_ZERO) > 9)
        ends = self.edges[self.first[rows] + self.counts[rows]]
        if not (ends > starts[rows]).any():
            return rows.tolist()
        bounds = np.column_stack([starts[rows], ends])
        has_digit = np.logical_or.reduceat(buffer[: ends.max() + 1] - np.uint8(_ZERO) <= 9, bounds.ravel())[
            ::2
        ]
        return rows[~has_digit].tolist()

    def shapes(self, column: int) -> list[Shape]:
        """A column's cells by shape, in the order in which the shapes first appear."""
        if not len(self):
            return []
        cells = self.first + np.minimum(column, self.counts - 1)
        starts = self.edges[cells] + 1
        lengths = self.edges[cells + 1] - starts
        lengths[self.counts <= column] = 0
        long = np.flatnonzero(lengths > _WIDEST)
        shapes = [
            Shape(np.array([row]), np.frombuffer(self.data, np.uint8, lengths[row], starts[row])[None])
            for row in long
        ]
        rows: Ints = np.arange(len(self))
        if long.size:
            short = lengths <= _WIDEST
            rows, starts, lengths = rows[short], starts[short], lengths[short]
        if rows.size:
            shapes += _by_shape(rows, self._padded(starts, lengths))
        return sorted(shapes, key=lambda shape: shape.rows[0])

    def _padded(self, starts: Ints, lengths: Ints) -> NDArray[np.uint64]:
        """Each cell as a row of 8-byte words, filled up with zeros."""
        width = max(8, -(-int(lengths.max()) // 8) * 8)
        windows = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        masks = (np.tri(width + 1, width, -1, np.uint8) * np.uint8(255)).view(np.uint64)
        words = windows[starts].view(np.uint64).reshape(len(starts), -1)
        words &= masks.take(lengths, axis=0)
        return words


def _by_shape(rows: Ints, words: NDArray[np.uint64]) -> Iterator[Shape]:
    patterns = np.frombuffer(words.tobytes().translate(_ANY_DIGIT), np.uint64).reshape(words.shape)
    # Neighbours mostly have one shape, so only the first cell of each run needs sorting.
    changes = np.zeros(len(rows), bool)
    changes[0] = True
    for word in patterns.T:
        changes[1:] |= word[1:] != word[:-1]
    runs = np.flatnonzero(changes)
    if len(runs) == 1:
        yield Shape(rows, words.view(np.uint8))
        return
    kinds = _ranks(patterns[runs, 0])
    for word in patterns.T[1:]:
        kinds = _ranks(kinds * len(runs) + _ranks(word[runs]))
    kinds = np.repeat(kinds.astype(np.min_scalar_type(kinds.max())), np.diff(runs, append=len(rows)))
    order = np.argsort(kinds, kind="stable")
    for members in np.split(order, np.cumsum(np.bincount(kinds))[:-1]):
        yield Shape(rows[members], words.take(members, axis=0).view(np.uint8))


def _ranks(values: Ints) -> Ints:
    ordered = np.sort(values)
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return distinct.searchsorted(values)


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line. A space as the separator stands for any run of blanks."""
    if separator == " ":
        return line.split() or [""]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def split_text(text: str, separator: str) -> Grid:
    """Every line as a row, with the cells that `split_line` gives it."""
    if separator == " ":
        for blank in "\t\v\f\xa0\u2009\u202f\u3000":
            text = text.replace(blank, " ")
    data = text.encode() + b"\n"
    if separator != " " and b'"' not in data:
        return _grid(data.replace(separator.encode(), b"\0"))
    buffer = np.frombuffer(data, np.uint8).copy()
    if separator == " ":
        after_cell = (buffer[1:] == _SPACE) & (buffer[:-1] != _SPACE) & (buffer[:-1] != _NEWLINE)
        buffer[1:][after_cell] = _BREAK
    else:
        _split_quoted(data, buffer, separator)
    return _grid(buffer.tobytes())


def _split_quoted(data: bytes, buffer: Bytes, separator: str) -> None:
    """Mark the breaks in `buffer` and blank its quotes. Lines with stray quotes are split one by one."""
    ends, quotes, breaks = (np.flatnonzero(buffer == mark) for mark in (_NEWLINE, _QUOTE, ord(separator)))
    line_of_quote = ends.searchsorted(quotes)
    per_line = np.bincount(line_of_quote, minlength=len(ends))
    stray = per_line % 2 == 1
    paired = ~stray[line_of_quote]
    quotes, line_of_pair = quotes[paired], line_of_quote[paired][::2]
    for outside in (buffer[quotes[::2] - 1], buffer[quotes[1::2] + 1]):
        stray[line_of_pair[(outside != ord(separator)) & (outside != _NEWLINE)]] = True
    buffer[breaks[quotes.searchsorted(breaks) % 2 == 0]] = _BREAK
    buffer[quotes] = _SPACE
    for line in np.flatnonzero(stray):
        start, end = ends[line - 1] + 1 if line else 0, ends[line]
        cells = "\0".join(split_line(data[start:end].decode(), separator))
        buffer[start:end] = np.frombuffer(cells.encode().ljust(end - start), np.uint8)


def grid_of(rows: Iterable[Row]) -> Grid:
    """Rows that are split already."""
    rows = list(rows)
    grid = _grid("".join("\0".join(cells) + "\n" for _, cells in rows).encode())
    return replace(grid, lines=np.array([line for line, _ in rows], dtype=int))


def _grid(marked: bytes) -> Grid:
    data = b"".join([b"\n", marked, b" " * _WIDEST])
    buffer = np.frombuffer(data, np.uint8)
    edges = np.flatnonzero(buffer <= _NEWLINE)
    marks = buffer[edges]
    is_edge = (marks == _BREAK) | (marks == _NEWLINE)
    if not is_edge.all():  # a tab inside a cell
        edges, marks = edges[is_edge], marks[is_edge]
    newlines = np.flatnonzero(marks == _NEWLINE)
    return Grid(data, edges, newlines[:-1], np.diff(newlines), np.arange(1, len(newlines)))
