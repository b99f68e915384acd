"""The titles of a table, from the rows above its data."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .dates import is_clock, is_date
from .numerals import split_number
from .timelines import SECONDS, is_time_title
from .title_units import is_plain_unit

_UNIT_LABEL = re.compile(r"(?i)#?\s*(units?|einheit(en)?|unités?|unidad(es)?|TS):?")  # TS is Campbell's
_OTHER_UNIT = re.compile(r"[\[(].*[\])]|°.*|(W|kg)/.*|RN|(?i:[dmyhstj]+([-./: ]+[dmyhstj]+)+)")
_SETTING = re.compile(r"(?i)zone|format|step|interval|created|export")
_PROCESSING = re.compile(r"(?i)smp|avg|min|max|tot|std|wvc|tmn|tmx|sample|average|mean|total")


@dataclass(frozen=True)
class Header:
    titles: list[str]
    """With the cell of a row of units joined to each, as in "T [K]"."""
    captions: list[list[str]] = field(default_factory=list)
    """All that the header rows say of each column."""
    preamble: str = ""
    """The text above them."""


def read_header(above: list[list[str]]) -> Header | None:
    """The header starts at the last row with a title for the time, or else at the last row of names."""
    # A row with one cell is a title of the file, unless that cell stands over a later column.
    first = next((place for place, cells in enumerate(above) if _is_wide(cells)), len(above) - 1)
    wide = [cells for cells in above[first:] if any(cells[1:])] or above[-1:]
    if not wide:
        return None
    naming = [0] + [
        place for place in range(1, len(wide)) if _has_names(wide[place]) and _is_wide(wide[place])
    ]
    timed = [place for place in naming if _has_time_title(wide[place], wide[naming[-1]])]
    top = (timed or naming)[-1]
    rows = wide[top:]
    if top and _is_all_units(wide[top - 1]):
        rows.append(wide[top - 1])
    width = max(len(cells) for cells in rows)
    rows = [[_tidy(cell) for cell in cells] + [""] * (width - len(cells)) for cells in rows]
    unit_rows = [cells for cells in rows[1:] if _has_units(cells)]
    name_rows = [cells for cells in rows[1:] if _has_names(cells) and not _has_units(cells)]
    titles = []
    for index, title in enumerate(rows[0]):
        if not title or _is_value(title):
            title = next((cells[index] for cells in reversed(name_rows) if cells[index]), title)
        unit = next((cells[index] for cells in unit_rows if cells[index]), "")
        unit = unit[1:-1] if re.fullmatch(r"[\[(].*[\])]", unit) else unit
        titles.append(f"{title} [{unit}]" if unit and not _UNIT_LABEL.fullmatch(unit) else title)
    captions = [[cells[index] for cells in rows if cells[index]] for index in range(width)]
    return Header(titles, captions, "\n".join(" ".join(cells) for cells in above[: above.index(wide[top])]))


def _tidy(cell: str) -> str:
    # A leading apostrophe is how series.csv keeps a name from being a spreadsheet formula.
    return cell.removeprefix("#").strip().removeprefix("'")


def _is_wide(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1


def _is_value(cell: str) -> bool:
    return split_number(cell) is not None or is_date(cell)


def _is_unit(cell: str) -> bool:
    return bool(
        is_plain_unit(cell) or cell in SECONDS or _OTHER_UNIT.fullmatch(cell) or _UNIT_LABEL.fullmatch(cell)
    )


def _is_all_units(cells: list[str]) -> bool:
    return all(_is_unit(cell) for cell in cells if cell)


def _has_units(cells: list[str]) -> bool:
    """A row under the titles may have a few units that are not known here."""
    filled = [cell for cell in cells[1:] if cell]
    return bool(_UNIT_LABEL.fullmatch(cells[0])) or 2 * sum(map(_is_unit, filled)) > len(filled)


def _has_names(cells: list[str]) -> bool:
    if _is_all_units(cells) or all(_PROCESSING.fullmatch(cell) for cell in cells if cell):
        return False
    if all(len(cell) > 1 and is_plain_unit(cell) for cell in cells[1:]) and not is_time_title(cells[0], 0):
        return False
    return cells[:2] != ["TS", "RN"] and (cells[0] == "TS" or not _UNIT_LABEL.fullmatch(cells[0]))


def _is_setting(cells: list[str]) -> bool:
    """Such as "Start time, 10:00" or "Time zone, UTC"."""
    return bool(_SETTING.search(cells[0])) or any(is_date(cell) or is_clock(cell) for cell in cells)


def _has_time_title(cells: list[str], last: list[str]) -> bool:
    if cells is not last and (len(cells) < len(last) or _is_setting(cells)):
        return False
    return any(is_time_title(_tidy(cell), index) for index, cell in enumerate(cells))
