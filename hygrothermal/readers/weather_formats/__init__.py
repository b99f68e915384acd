"""The formats of weather files, each read into columns with one set of names and units."""

from __future__ import annotations

import re
from pathlib import Path

from ..tables import MAX_MEGABYTES, read_table
from ..text import read_text
from .ccd import is_ccd, read_ccd
from .dwd import is_reference_year, read_reference_year
from .energyplus import read_epw, read_tmy3
from .plain import read_plain
from .rows import Rows
from .wac import read_wac

_HEADER_LINES = 60


def read_rows(path: Path) -> Rows:
    """The format is told by the content, and DELPHIN's by the name. Raises ValueError."""
    try:
        return read_ccd(path) if is_ccd(path) else _by_content(path)
    except (IndexError, StopIteration, OverflowError):
        raise ValueError(
            f"{path.name}: its header or its rows are cut short. Download or export it again."
        ) from None


def _by_content(path: Path) -> Rows:
    lines = read_text(path, MAX_MEGABYTES).split("\n")
    head = "\n".join(lines[:_HEADER_LINES]).upper()
    if re.search(r'^[ "]*WUFI.*WAC', head, re.MULTILINE):
        return read_wac(path, lines)
    if "DATE (MM/DD/YYYY)" in head:
        return read_tmy3(path, lines)
    if is_reference_year(lines):
        return read_reference_year(path, lines)
    # A plain table may open with a line that gives its location, but has fewer cells in a row.
    has_epw_rows = re.search(r'^[ "]*\d{1,4}"?([,;\t][^,;\t\n]*){21}', head, re.MULTILINE)
    if re.search(r'^[ "]*DATA PERIODS\b', head, re.MULTILINE) or (
        has_epw_rows
        and (path.suffix.lower() == ".epw" or re.search(r'^[ "]*LOCATION"?[,;\t]', head, re.MULTILINE))
    ):
        return read_epw(path, lines)
    return read_plain(read_table(path))
