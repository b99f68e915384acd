"""`hygrothermal check`."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from mpi4py import MPI

from ..base.errors import HygrothermalError
from ..base.parallel import from_root, on_root
from ..geometry.drawings.open_outline import HINT, OpenOutline
from ..models.problem import Problem
from ..models.requirements import memory, unknowns
from ..runs.runner import check_scenario, open_folder
from ..scenario.model import Scenario
from ..store.folder import side_folder
from ..store.recorder import saved_grid
from ..store.xdmf import HDF5, XDMF, FieldWriter
from .launch import say, warn
from .progress import describe

_LOOSE_ENDS = "loose_ends.png"


def check(scenario: Scenario, out: Path) -> None:
    try:
        problem = check_scenario(scenario)
    except OpenOutline as error:
        if scenario.output.pictures:
            _draw_loose_ends(error, out)
        raise
    say(describe(problem))
    say(
        f"Expect {unknowns(problem):,} unknowns, and about {memory(problem) / 2**30:.2g} GB of memory in all."
    )
    warn(problem.warnings)
    if scenario.output.pictures:
        say(f"The drawing is in {out}: {', '.join(_draw(problem, out))}")
    say(f"{scenario.source} is valid.")


def _draw_loose_ends(error: OpenOutline, out: Path) -> None:
    """Collective. The refusal stands whether or not there is a place for its picture."""

    def draw() -> None:
        from ..report.loose_ends import draw_loose_ends

        with side_folder(out) as folder:
            draw_loose_ends(error.linework, folder.claim(_LOOSE_ENDS))

    try:
        on_root(MPI.COMM_WORLD, draw)
        outcome = f"The loose ends are marked in {out / _LOOSE_ENDS}."
    except HygrothermalError as failure:
        outcome = f"The loose ends are not drawn: {failure}"
    error.message = error.message.removesuffix(HINT) + outcome


def _draw(problem: Problem, out: Path) -> list[str]:
    comm, scenario = problem.comm, problem.scenario
    with open_folder(out, comm, beside_runs=True) as folder:
        working = from_root(comm, lambda: folder().claim(XDMF, HDF5).parent)
        FieldWriter(working, comm, saved_grid(problem), np.zeros(1), {}).publish(1)

        def draw() -> list[str]:
            from ..report.pictures import draw_sketches

            draw_sketches(scenario, working, folder().claim)
            files = folder().made()
            folder().publish(files)
            return files

        return on_root(comm, draw) or []
