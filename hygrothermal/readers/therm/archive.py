"""The XML members of a zip archive, read in memory and within stated limits. Nothing is unpacked."""

from __future__ import annotations

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element

from ..text import MEGABYTE
from . import markup
from .markup import AGAIN

MAX_MEGABYTES = 200
MAX_MEMBERS = 1000
MAX_RATIO = 200
"""Of a member's size to its packed size, where it has over a megabyte. THERM's own files reach about 13."""
MAX_FOLDERS = 1
"""Above a member. An archive that was packed again by hand often has one."""
_ENTRY = b"PK\x01\x02"


class Archive:
    def __init__(self, data: bytes) -> None:
        if data.count(_ENTRY) > MAX_MEMBERS:  # before the slow reading of its directory
            raise ValueError(f"the archive has over {MAX_MEMBERS:,} members, which is the limit. {AGAIN}")
        with _unless_damaged():
            self._zip = zipfile.ZipFile(io.BytesIO(data))

    def find(self, name: str) -> Element | None:
        """The root of the member of that name, in any letter case. Raises ValueError."""
        found = [member for member in self._zip.infolist() if _is_named(member, name)]
        if len(found) > 1:
            raise ValueError(f"the archive holds {name} {len(found)} times. Keep one model in it.")
        return markup.parse(self._read(found[0], name), name) if found else None

    def require(self, name: str) -> Element:
        root = self.find(name)
        if root is None:
            raise ValueError(f"the archive has no {name} at its top or one folder down. {AGAIN}")
        return root

    def _read(self, member: zipfile.ZipInfo, name: str) -> bytes:
        size = member.file_size
        if size > markup.MAX_MEGABYTES * MEGABYTE:
            raise ValueError(
                f"{name} unpacks to {size / MEGABYTE:,.0f} MB, over the limit of {markup.MAX_MEGABYTES} MB. "
                "Simplify the model."
            )
        if size > max(MEGABYTE, MAX_RATIO * member.compress_size):
            raise ValueError(
                f"{name} unpacks to over {MAX_RATIO} times its size, which is the limit. {AGAIN}"
            )
        # Python sets no bound to what the other methods unpack at once.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
            raise ValueError(f"{name} is encrypted, or packed by another method than deflate. {AGAIN}")
        with _unless_damaged(), self._zip.open(member) as stream:
            return stream.read(size + 1)


def _is_named(member: zipfile.ZipInfo, name: str) -> bool:
    *folders, last = member.filename.replace("\\", "/").split("/")
    return len(folders) <= MAX_FOLDERS and last.lower() == name.lower()


@contextmanager
def _unless_damaged() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OverflowError, RuntimeError, ValueError):
        raise ValueError(
            "the archive is damaged or cut short. Copy it again, or save it again from THERM."
        ) from None
