"""The one place where a user's text file is opened and decoded."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from ..base.errors import suggest

MEGABYTE = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path, megabytes: float) -> None:
    """Raise ValueError unless `path` is a file of at most that size."""
    try:
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Name a file in it.")
        if not path.is_file():
            beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = suggest(path.name, beside)
            raise ValueError(f"there is no file {path}. {hint if hint[0] == 'D' else 'Check the path.'}")
        size = path.stat().st_size / MEGABYTE
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None
    if size > megabytes:
        raise ValueError(f"{path} has {size:,.0f} MB, over the limit of {megabytes:,.0f} MB. Shorten it.")


def read_text(path: Path, megabytes: float, encoding: str | None = None) -> str:
    """The file's text with plain line ends, whatever its encoding. Raises ValueError."""
    return decode_text(read_bytes(path, megabytes), path, encoding)


def read_bytes(path: Path, megabytes: float) -> bytes:
    """The content of a file of at most that size. Raises ValueError."""
    require_file(path, megabytes)
    try:
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None


def decode_text(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text in what was read from `path`, with plain line ends. Raises ValueError."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is a spreadsheet or an archive. Save it as plain text (CSV).")
    try:
        text = data.decode(encoding or _encoding(data))
    except (UnicodeError, LookupError):
        raise ValueError(
            f"{path} is not text in {encoding or 'a known encoding'}. Save it as UTF-8."
        ) from None
    if "\0" in text:
        raise ValueError(f"{path} is not a text file. Save it as UTF-8 text.")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:  # a pattern is many times slower than `replace`
        plain = text.replace("\r\n", "\n")
        text = re.sub(r"\r+\n?", "\n", text) if "\r" in plain else plain
    return unicodedata.normalize("NFC", text)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Cyrillic words are made of high bytes alone; a Western word mixes them with ASCII letters.

    Digits are the same in both pages, so the choice can change a name but never a number.
    """
    words = re.findall(rb"[A-Za-z\xc0-\xff]+", data[:MEGABYTE])
    cyrillic = sum(len(word) for word in words if min(word) >= 0xC0)
    western = sum(len(word) for word in words if min(word) < 0xC0 <= max(word))
    return "cp1251" if cyrillic > western else "cp1252"
