"""What was made of the last few files, so that each is parsed once for all its columns."""

from __future__ import annotations

import time
import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .text import MEGABYTE

_MOST_FILES = 16
_MOST_BYTES = 150 * MEGABYTE  # on disk
_TICK = 2.0  # s, of the coarsest clock that a file system stamps changes with


@dataclass
class _Entry:
    stamp: tuple[int, ...]
    size: int
    checksum: int | None
    """Of a file so new that another change could leave its stamp as it is."""
    content: Any


_entries: dict[Hashable, _Entry] = {}


def remembered[T](path: Path, options: Hashable, read: Callable[[], T]) -> T:
    """What `read` gives, or gave for these options if the file has not changed since."""
    try:
        status = path.stat()
        stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        entry = _entries.pop((path, options), None)
        is_new = time.time() - status.st_ctime < _TICK
        to_check = is_new or (entry is not None and entry.checksum is not None)
        if not path.is_file() or status.st_size > _MOST_BYTES:
            return read()
        checksum = zlib.crc32(path.read_bytes()) if to_check else None
    except OSError:
        return read()  # which explains the failure
    if entry is None or entry.stamp != stamp or entry.checksum not in (None, checksum):
        entry = _Entry(stamp, status.st_size, checksum, read())
    entry.checksum = checksum if is_new else None
    _entries[path, options] = entry
    while len(_entries) > _MOST_FILES or sum(kept.size for kept in _entries.values()) > _MOST_BYTES:
        del _entries[next(iter(_entries))]
    return entry.content
