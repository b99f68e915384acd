"""Keeping MPI ranks together when something fails on some of them."""

from __future__ import annotations

import math
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from mpi4py import MPI

from .arrays import Floats
from .errors import HygrothermalError

type Comm = MPI.Intracomm


@contextmanager
def together(comm: Comm) -> Iterator[None]:
    """Raise on every rank an error that the block raises on any. The block must not communicate."""
    failure: HygrothermalError | None = None
    try:
        yield
    except HygrothermalError as error:
        failure = error
    except OSError as error:
        place = f" {error.filename}" if error.filename else ""
        failure = HygrothermalError(
            f"cannot write or read{place}: {error.strerror or error}. Check the disk's free space."
        )
    for first in comm.allgather(failure) if comm.size > 1 else [failure]:
        if first is not None:
            raise first from None


def on_root[T](comm: Comm, task: Callable[[], T]) -> T | None:
    """Run `task` on rank 0 alone. The other ranks get None, or its error."""
    with together(comm):
        return task() if comm.rank == 0 else None


def from_root[T](comm: Comm, task: Callable[[], T]) -> T:
    """Run `task` on rank 0 alone, and give every rank its result or its error."""
    result: T = comm.bcast(on_root(comm, task))
    return result


@contextmanager
def abort_on_surprise(comm: Comm) -> Iterator[None]:
    """End the whole job on an unforeseen error, which the other ranks would wait on forever."""
    try:
        yield
    except HygrothermalError:
        raise
    except Exception:
        if comm.size == 1:
            raise
        traceback.print_exc()
        sys.stderr.flush()
        comm.Abort(1)


def total(comm: Comm, values: Any) -> Floats:
    """The elementwise sum over ranks."""
    return _reduce(comm, values, MPI.SUM)


def largest(comm: Comm, values: Any) -> Floats:
    """The elementwise maximum over ranks."""
    return _reduce(comm, values, MPI.MAX)


def anywhere(comm: Comm, flag: bool) -> bool:
    """Whether the flag is set on any rank."""
    return flag if comm.size == 1 else bool(largest(comm, flag))


def _reduce(comm: Comm, values: Any, operation: MPI.Op) -> Floats:
    result = np.array(values, dtype=float)
    if comm.size > 1:
        comm.Allreduce(MPI.IN_PLACE, result, operation)
    return result


def length(comm: Comm, vector: Floats) -> float:
    """The Euclidean norm of a distributed vector."""
    square = float(vector.dot(vector))
    return math.sqrt(square if comm.size == 1 else comm.allreduce(square))
