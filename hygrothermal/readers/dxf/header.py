"""The text of a DXF file and the unit that it states, without the cost of loading ezdxf."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

BINARY_MARK = b"AutoCAD Binary DXF\r\n\x1a\x00"
UNITS = ("mm", "cm", "m", "in", "ft")
"""Those that a scenario can have."""

_HEADER_BYTES = 200_000
# By $INSUNITS. The US survey foot and inch differ from the others by two millionths.
_UNIT_NAMES = {
    1: "in", 2: "ft", 3: "miles", 4: "mm", 5: "cm", 6: "m", 7: "km", 8: "microinches", 9: "mils", 10: "yards",
    11: "ångströms", 12: "nm", 13: "µm", 14: "dm", 15: "dam", 16: "hm", 21: "ft", 22: "in",
}  # fmt: skip
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def stated_unit(path: Path) -> str | None:
    """None for a file that states none, or that cannot be read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(_HEADER_BYTES)
    except OSError:
        return None
    if head.startswith(BINARY_MARK):
        packed = re.search(rb"\$INSUNITS\x00(?:F\x00(.)\x00\x09|F(.)\x00)", head, re.DOTALL)
        return _UNIT_NAMES.get(ord(packed[1] or packed[2])) if packed else None
    written = re.search(r"\$INSUNITS\s+70\s+(\d{1,2})\s", decoded(head))
    return _UNIT_NAMES.get(int(written[1])) if written else None


def decoded(data: bytes) -> str:
    """Many programs write UTF-8 whatever code page the header names, so that is tried first."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        page = re.search(
            rb"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d{3,4})\s", data[:_HEADER_BYTES], re.IGNORECASE
        )
    try:
        return data.decode(f"cp{page[1].decode()}" if page else "cp1252", "replace")
    except LookupError:
        return data.decode("cp1252", "replace")
