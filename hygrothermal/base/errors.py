"""The errors that a user sees. Under MPI, each is raised on every rank together."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


class HygrothermalError(Exception):
    """A failure that is explained by its message alone."""

    exit_status = 1


class SolverError(HygrothermalError):
    """A solve did not converge, so there is no result."""


class Interrupted(HygrothermalError):
    """The run was asked to stop, and left a checkpoint."""


class InputError(HygrothermalError):
    """Bad input: the file, the key, and a message that gives the cause and the cure."""

    exit_status = 2

    def __init__(self, key: str, message: str, file: Path | str | None = None) -> None:
        super().__init__(key, message)
        self.key = key
        self.message = message
        self.file = file

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.file, self.key, self.message) if part)


@contextmanager
def blaming(file: Path | str | None) -> Iterator[None]:
    """Name `file` in any InputError that does not name one yet."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        raise


@contextmanager
def reading(key: str) -> Iterator[None]:
    """Turn a reader's ValueError into an InputError on the scenario key that asked for the reading."""
    try:
        yield
    except ValueError as error:
        raise InputError(key, str(error)) from None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of `known`, or else lists them."""
    by_folded = {name.casefold(): name for name in known}
    if near := difflib.get_close_matches(word.casefold(), by_folded, n=1):
        return f'Did you mean "{by_folded[near[0]]}"?'
    if not by_folded:
        return "None is defined."
    return f"Choose from: {', '.join(list(by_folded.values())[:30])}."
