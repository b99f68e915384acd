"""The loops of an iteration in C, compiled round a model's kernels."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from types import ModuleType

from ...base.parallel import Comm
from ...physics.balances import Balances
from ..extensions import Source, load_extension
from ..kernels import Kernels

_HERE = Path(__file__).parent
_LOOPS = ("sites.c", "assembly.c", "norms.c", "moves.c", "chain.c", "unbroken.c")


@cache
def kernels_of(balances: Balances) -> Kernels:
    return Kernels(balances)


def load(kernels: Kernels, comm: Comm) -> ModuleType:
    """Collective. A cffi module, whose `lib` has what engine.h declares."""
    return load_extension("engine", _source(kernels), comm)


@cache
def _source(kernels: Kernels) -> Source:
    def read(file: str) -> str:
        return (_HERE / file).read_text("utf-8")

    sizes = [f"#define {key} {value}" for key, value in kernels.sizes.items()]
    return Source(
        declarations=read("engine.h"),
        code="\n".join([*sizes, read("engine.h"), *map(read, _LOOPS)]),
        generate=lambda: read("prelude.c") + kernels.source(),
        signature=kernels.signature + read("prelude.c") + read("../kernels.py"),
    )
