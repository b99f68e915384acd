"""The command line. Heavy libraries load inside the commands, so that --help answers at once."""

from __future__ import annotations

import gc
import os
import re
import sys

from ..base import descriptions
from .launch import guarded

_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def main() -> None:
    # Ranks are the unit of parallelism: a pool of BLAS threads in each would fight for the same cores.
    if not any(name in os.environ for name in _THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    gc.set_threshold(100_000)  # the default spends a tenth of the start-up searching new modules for cycles
    descriptions.are_read = sys.argv[1:2] != ["run"]
    from .commands import app

    with guarded():
        try:
            app(_with_default_tolerance(sys.argv[1:]), prog_name="hygrothermal")
        finally:
            gc.freeze()  # nor need they be searched at exit


def _with_default_tolerance(words: list[str]) -> list[str]:
    """Typer has no option whose value may be left out, so a bare --converge is given one here."""
    return [
        "--converge=1%"
        if word == "--converge" and not re.fullmatch(r"[-+.,\d][-+.,\de]*\s*%?", following)
        else word
        for word, following in zip(words, [*words[1:], ""], strict=False)
    ]
