"""A results folder. New results are made beside the old, and replace them only when complete."""

from __future__ import annotations

import errno
import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..base.errors import InputError

FORMAT_VERSION = 1
SUMMARY = "summary.json"
CHECKPOINT = "checkpoint.h5"
WORKING = "in-progress"
_LOCK = ".hygrothermal.lock"
_MANIFEST = ".hygrothermal.files"


def write_atomically(path: Path, text: str) -> None:
    """A reader finds the old text or the new, whenever the job is killed."""
    scratch = path.with_name(f"{path.name}.tmp")
    with scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    scratch.replace(path)


def as_json(data: Any) -> str:
    """The text of a JSON file. Raises ValueError for a number that is not finite."""
    return json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


class ResultFolder:
    """Used on one rank. It removes only files that a manifest of its own lists."""

    def __init__(self, path: Path, beside_runs: bool = False) -> None:
        """`beside_runs` is for what is not a run, and must not replace one."""
        self.path, self.working = path, path / WORKING
        if beside_runs and ((path / SUMMARY).exists() or (self.working / CHECKPOINT).exists()):
            raise InputError("--out", f"{path} holds the results of a run. Choose another folder.")
        try:
            path.mkdir(parents=True, exist_ok=True)
            self._lock = (path / _LOCK).open("a")
        except OSError as error:
            raise InputError(
                "--out", f"cannot write to {path}: {error.strerror}. Choose another folder."
            ) from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):  # anything else: a file system with no locks
                self._lock.close()
                raise InputError(
                    "--out", f"another run is working in {path}. Wait for it, or choose another folder."
                ) from None

        if beside_runs:
            self.start_afresh()

    def start_afresh(self) -> None:
        """Make the working folder, and clear it of our own files."""
        self.working.mkdir(exist_ok=True)
        _remove(self.working, _listed(self.working))

    def claim(self, *names: str) -> Path:
        """Record files about to be made, and return the first one's path."""
        owned, known = _listed(self.path), _listed(self.working)
        for name in names:
            for folder, ours in ((self.path, owned), (self.working, known)):
                if name not in ours and (folder / name).exists():
                    raise InputError(
                        "--out",
                        f"{folder / name} was not written by an earlier run, and would be overwritten. "
                        "Move it, or choose another folder.",
                    )
        _list(self.working, [*known, *names])
        return self.working / names[0]

    def made(self) -> list[str]:
        """The claimed files that exist."""
        return [name for name in _listed(self.working) if (self.working / name).exists()]

    def publish(self, names: list[str]) -> None:
        """Replace the old results. A summary is present only beside its own files."""
        old = _listed(self.path)
        _list(self.path, [*old, *names])
        _remove(self.path, [SUMMARY] * (SUMMARY in old), keep_manifest=True)
        for name in sorted(names, key=lambda name: name == SUMMARY):
            _place(self.working / name, self.path / name)
        _remove(self.path, [name for name in old if name not in names], keep_manifest=True)
        _list(self.path, names)
        self.discard()

    def abandon(self) -> None:
        """After a failure, keep what a resumed run could use."""
        if not (self.working / CHECKPOINT).exists():
            self.discard()

    def discard(self) -> None:
        """Remove our working files, and their folder if that empties it."""
        _remove(self.working, _listed(self.working))
        with suppress(OSError):
            self.working.rmdir()

    def close(self) -> None:
        """Give up the lock."""
        self._lock.close()


@contextmanager
def side_folder(path: Path) -> Iterator[ResultFolder]:
    """A folder for what is not a run, such as a comparison. Its files appear when the block ends."""
    folder = ResultFolder(path, beside_runs=True)
    try:
        yield folder
        folder.publish(folder.made())
    finally:
        folder.discard()
        folder.close()


def _place(source: Path, target: Path) -> None:
    """By a link where there are links, so that a job killed just now can still be resumed."""
    scratch = target.with_name(f"{target.name}.tmp")
    scratch.unlink(missing_ok=True)
    with suppress(OSError):
        scratch.hardlink_to(source)
        source = scratch
    source.replace(target)
    scratch.unlink(missing_ok=True)


def _listed(folder: Path) -> list[str]:
    """Our files in a folder. The summary lists them too, for a copy that left hidden files behind."""
    for name in (_MANIFEST, SUMMARY):
        with suppress(OSError, ValueError, KeyError, TypeError):
            files = json.loads((folder / name).read_text("utf-8"))["files"]
            return [file for file in files if Path(file).name == file]
    return []


def _list(folder: Path, names: list[str]) -> None:
    write_atomically(folder / _MANIFEST, as_json({"files": list(dict.fromkeys(names))}))


def _remove(folder: Path, names: list[str], keep_manifest: bool = False) -> None:
    for name in sorted(names, key=lambda name: name != CHECKPOINT) + [_MANIFEST] * (not keep_manifest):
        for path in (folder / name, folder / f"{name}.tmp"):
            path.unlink(missing_ok=True)
