"""Numbers in cells: decimal marks, thousands, a unit after them, and what stands for no number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats
from .cells import CellError, Shape, whole_number
from .dates import is_date
from .title_units import is_plain_unit

_EMPTY = {"", "-", "--", "—", "–", "na", "n/a", "nan", "null", "none"}
_ERROR = re.compile(
    r"""\#[¡¿]?[^\W\d][\w/. ]{1,16}[!?]  # spreadsheets end most errors so, in every language
    | \#(n/?[avbd]|н/д|n\.a\.?|i/t|saknas|puuttuu|yok|brak|hiányzik|není_k_dispozici|getting_data|error|div/0|value|ref|num)
    | \#{3,} | \*{2,} | \?+ | x{3,} | [-+]?[-–—_]+([.,]?[-–—_]+)+ | \+{3,}([.,]\++)?
    | (err|error|errore|erreur|fehler|fout|ошибка)([\s:.\#_-]*\d+|\.)?
    | [-+]?(inf|infinity|∞|nan|1\.\#(inf|ind|qnan)\d*|ovf|ovr|ofl|ufl|ol|o\.l\.?)
    | [-+]?(over|under)([\s_-]?(range|flow|load))? | out[\s_]of[\s_]range
    | no[\s_-]?(data|value|reading|signal|sensor|probe) | n\.\s?[avc]\.? | n/[cv] | k\.\s?a\.
    | missing | invalid | bad | fault | fail(ed|ure)? | open | offline | burnout | unknown | unavailable | undefined
    | bruch | fühlerbruch | ungültig""",
    re.IGNORECASE | re.VERBOSE,
)
_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d(?:[\d.,\s'’]*[\d.,])?(?:[eE][-+]?\d+)?")
_EXACT_DIGITS = 15  # so many fit a float, and one division then rounds as float() does


@dataclass(frozen=True)
class Numbers:
    """A column as it is written."""

    values: Floats
    """NaN where a cell is empty or holds an error."""
    failed: Flags
    """Where a cell holds an error, such as #DIV/0!."""
    units: list[str]
    """The units that stand after the numbers."""


def is_empty(cell: str) -> bool:
    """Whether the cell says that there is no value."""
    return cell.casefold() in _EMPTY


def is_error(cell: str) -> bool:
    """Whether a spreadsheet or a logger wrote that it failed to get the value."""
    return not is_empty(cell) and _ERROR.fullmatch(cell) is not None


def split_number(cell: str) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "21.3 °C"; None if it holds no number."""
    match = _NUMERIC.match(cell)
    if match is None:
        return None
    unit = cell[match.end() :].strip()
    is_unit = is_plain_unit(unit) and not unit.startswith("-")  # 3.25- is negative in some ledgers
    return (match[0], unit) if not unit or is_unit else None


def read_numbers(shapes: list[Shape], is_decimal: Callable[[str], bool | None]) -> Numbers:
    """`is_decimal` tells what the mark in 1,234 or 1.234 is, or None if that is open. Raises CellError."""
    size = sum(len(shape.rows) for shape in shapes)
    values, failed, units = np.full(size, np.nan), np.zeros(size, bool), []
    for shape in _zeros_apart(shapes):
        cell = shape.text
        if is_empty(cell):
            continue
        if is_error(cell):
            failed[shape.rows] = True
            continue
        number, unit = split_number(cell) or ("", "")
        found = _values(shape, _plain(number, is_decimal, shape.rows[0]))
        if not np.isfinite(found).all():
            row = shape.rows[np.argmin(np.isfinite(found))]
            raise CellError(row, "is not a number. Correct it, or leave the cell empty.")
        values[shape.rows] = found
        if unit and unit not in units:
            units.append(unit)
    return Numbers(values, failed, units)


def proven_marks(shapes: Iterable[Shape]) -> set[str]:
    """The decimal marks of those numbers that can be read in one way only."""
    marks = set()
    for shape in _zeros_apart(shapes):
        number, _ = split_number(shape.text) or ("", "")
        mark = max(".,", key=number.rfind)
        if number.count(mark) == 1 and not _is_grouped(number, mark) and not is_date(number):
            marks.add(mark)
    return marks


def _zeros_apart(shapes: Iterable[Shape]) -> Iterator[Shape]:
    """0.123 has the shape of 1.234, but its mark cannot separate thousands."""
    for shape in shapes:
        if re.match(r"\D?\d{1,3}[.,]\d{3}(?!\d)", shape.text):
            zero = shape.digits()[0] == 0
            yield from (shape.part(chosen) for chosen in (zero, ~zero) if chosen.any())
        else:
            yield shape


def _plain(number: str, is_decimal: Callable[[str], bool | None], row: int) -> str:
    """The number as Python writes it, with the same digits."""
    text = re.sub(r"[\s'’](?=\d{3}(?!\d))", "", number.replace("\u2212", "-"))
    for mark in ".,":
        if not _is_grouped(text, mark):
            continue
        decimal = text.count(".") + text.count(",") == 1 and is_decimal(mark)
        if decimal is None:
            raise CellError(
                row,
                "could have a decimal mark or a thousands separator. "
                "Save the file with one kind of decimal mark and no thousands separators.",
            )
        if not decimal:
            text = text.replace(mark, "")
    return text.replace(",", ".")


def _values(shape: Shape, plain: str) -> Floats:
    """Each cell's digits, put in the places of those of `plain`. NaN if that is no number."""
    try:
        float(plain)
    except ValueError:
        return np.full(len(shape.rows), np.nan)
    places = [place for place, character in enumerate(plain) if character.isdecimal()]
    digits = shape.digits()[: len(places)]
    if len(digits) <= _EXACT_DIGITS and "e" not in plain.lower():
        scale = float(10 ** len(plain.partition(".")[2]))
        return whole_number(digits) / (-scale if plain[0] == "-" else scale)
    texts = np.tile(np.frombuffer(plain.encode("ascii", "replace"), np.uint8), (len(shape.rows), 1))
    for place, digit in zip(places, digits, strict=True):
        texts[:, place] = digit + ord("0")
    return np.fromiter(map(float, texts.view(f"S{len(plain)}").ravel().tolist()), float, len(texts))


def _is_grouped(text: str, mark: str) -> bool:
    other = re.escape("." if mark == "," else ",")
    return (
        re.fullmatch(rf"[-+\u2212]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+({other}\d+)?", text) is not None
    )
