"""Behaving well under mpirun: one voice, and no rank left waiting."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from ..base.errors import HygrothermalError

_LAUNCHER_SETTINGS = ("PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")


def _under_mpirun() -> bool:
    return "mpi4py.MPI" in sys.modules or any(name in os.environ for name in _LAUNCHER_SETTINGS)


def is_root() -> bool:
    """Without starting MPI, where no launcher started us."""
    if not _under_mpirun():
        return True
    from mpi4py import MPI

    return MPI.COMM_WORLD.rank == 0


def say(text: str = "", *, error: bool = False) -> None:
    if is_root():
        stream = sys.stderr if error else sys.stdout
        print(
            text.encode(stream.encoding or "utf-8", "replace").decode(stream.encoding or "utf-8"),
            file=stream,
            flush=True,
        )


def warn(warnings: list[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", error=True)


def agreed[T](task: Callable[[], T]) -> T:
    """Run on every rank a task that does not communicate. If it fails on any, it fails on all."""
    if not _under_mpirun():
        return task()
    from mpi4py import MPI

    from ..base.parallel import together

    with together(MPI.COMM_WORLD):
        return task()


def once(task: Callable[[], object]) -> None:
    """Run a task on rank 0 alone."""
    agreed(lambda: task() if is_root() else None)


@contextmanager
def guarded() -> Iterator[None]:
    """Turn our errors into one message and an exit status."""
    surprises = nullcontext()
    if _under_mpirun():
        from mpi4py import MPI

        from ..base.parallel import abort_on_surprise

        surprises = abort_on_surprise(MPI.COMM_WORLD)  # type: ignore[assignment]
    try:
        with surprises:
            yield
    except HygrothermalError as error:
        say(str(error), error=True)
        sys.exit(error.exit_status)
    except (ImportError, OSError) as error:
        print(_cure_for(error), file=sys.stderr)
        sys.exit(1)


def _cure_for(error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError):
        return f"{error}. Install it with make install, or see docs/install.md for systems other than x86-64 Linux."
    if isinstance(error, ImportError) or ".so" in str(error):
        return (
            f"a library did not load: {error}. On Debian or Ubuntu run: sudo apt-get install libgomp1 libglu1-mesa "
            "libgl1 libxft2 libxinerama1 libxcursor1; on a cluster, load the modules that DOLFINx was built with."
        )
    return f"cannot write or read: {error}. Check the folder and its free space."
