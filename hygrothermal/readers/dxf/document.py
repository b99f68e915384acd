"""From a DXF file to ezdxf's document."""

from __future__ import annotations

import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..text import require_file
from .header import BINARY_MARK, decoded

MAX_MEGABYTES = 30
SAVE_AGAIN = "Save it again from the CAD program, as DXF."


@contextmanager
def quietly() -> Iterator[None]:
    """ezdxf logs what it passes over, and NumPy warns of numbers that are refused later."""
    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)


def open_document(path: Path) -> Any:
    """A damaged file is refused, not repaired: a repair would drop parts without a word."""
    require_file(path, MAX_MEGABYTES)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None
    if re.match(rb"AC\d[\d.]{2,3}", data):
        raise ValueError(f"{path.name} is a DWG file under another name. {SAVE_AGAIN}")
    text = None if data.startswith(BINARY_MARK) else _whole_text(path, data)
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        return Drawing.read(io.StringIO(text)) if text else Drawing.load(binary_tags_loader(data))
    except Exception as error:  # ezdxf raises all kinds on a damaged file
        raise ValueError(f"{path.name} is damaged: {cause_of(error)}. {SAVE_AGAIN}") from None


def cause_of(error: Exception) -> str:
    """One printable line."""
    words = "".join(letter if letter.isprintable() else " " for letter in str(error)[:150]).split()
    return " ".join(words).rstrip(".") or "it cannot be read"


def _whole_text(path: Path, data: bytes) -> str:
    text = (
        decoded(data)
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .strip("\x1a\0\ufeff \t\n")
    )
    if not re.match(r"(0|999)[ \t]*\n", text):
        raise ValueError(f"{path.name} is {'no DXF file' if text else 'empty'}. {SAVE_AGAIN}")
    text = re.sub(r"(?<![ \t])[ \t]+\n", "\n", text)
    if not re.search(r"\nEOF(\n|$)", text):
        raise ValueError(f"{path.name} is cut short: it has no EOF line. Copy or save it again.")
    return text + "\n"
