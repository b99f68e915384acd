"""Compiling forms, safely beside other jobs that share the cache and after one that was killed."""

from __future__ import annotations

import fcntl
import os
import shutil
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import gettempdir
from typing import Any

import dolfinx
import ufl

from ..base.arrays import Floats
from ..base.errors import HygrothermalError
from ..base.parallel import Comm, from_root

_FLAGS = ["-O3", "-g0"]


def compile_form(form: ufl.Form, comm: Comm) -> dolfinx.fem.Form:
    return compile_in_cache(comm, lambda options: dolfinx.fem.form(form, jit_options=options))


def compile_expression(expression: Any, points: Floats, comm: Comm) -> dolfinx.fem.Expression:
    return compile_in_cache(
        comm, lambda options: dolfinx.fem.Expression(expression, points, comm, jit_options=options)
    )


@cache
def cache_folder() -> Path:
    """Our own folder in the FEniCS cache; a temporary one where the home folder is read-only."""
    usual = Path(dolfinx.jit.get_options()["cache_dir"], "hygrothermal")
    for folder in (usual, Path(gettempdir(), f"hygrothermal-forms-{os.getuid()}")):
        with suppress(OSError):
            folder.mkdir(mode=0o777 if folder is usual else 0o700, parents=True, exist_ok=True)
            if os.access(folder, os.W_OK) and (folder is usual or folder.stat().st_uid == os.getuid()):
                return folder
    raise HygrothermalError(
        f"cannot write compiled forms to {usual}. Set XDG_CACHE_HOME to a writable folder."
    )


def compile_in_cache[T](comm: Comm, build: Callable[[dict[str, Any]], T]) -> T:
    """Collective. Call `build` with DOLFINx's options for compiling, while the cache is locked."""
    comm.Barrier()  # or rank 0 could hold the lock while it waits for a rank that still needs it
    with ExitStack() as held:
        folder = from_root(comm, lambda: held.enter_context(_locked_cache()))
        try:
            return build({"cache_dir": folder, "cffi_extra_compile_args": _FLAGS})
        except Exception as error:
            if "JIT" not in str(error) and type(error).__name__ != "VerificationError":
                raise
            raise compiling_failed(error) from None


def compiling_failed(error: Exception) -> HygrothermalError:
    """What to tell a user whose compiler raised `error`."""
    return HygrothermalError(_why_compiling_failed(error, cache_folder()))


@contextmanager
def _locked_cache() -> Iterator[Path]:
    """While we hold the lock nobody else compiles here, so a source with no module is a dead job's."""
    folder = cache_folder()
    with open(folder / "lock", "a") as lock:
        with suppress(OSError):  # some cluster file systems have no locks; FFCx's own wait remains
            fcntl.flock(lock, fcntl.LOCK_EX)
            names = set(os.listdir(folder))
            for name in names:
                if name.endswith(".c") and f"{name}.cached" not in names:
                    (folder / name).unlink()
        yield folder


def _why_compiling_failed(error: Exception, folder: Path) -> str:
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    if shutil.which(compiler) is None:
        return (
            f'forms are compiled at run time, and the C compiler "{compiler}" is missing. '
            "On Debian or Ubuntu run: sudo apt-get install gcc libc6-dev python3-dev; or set CC to a compiler."
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return "forms need Python's headers to compile. On Debian or Ubuntu run: sudo apt-get install python3-dev"
    return (
        f'a form did not compile with "{compiler}" ({str(error)[:300]}). Check that the compiler works, '
        f"and that {folder} has free space and is seen by every rank."
    )
