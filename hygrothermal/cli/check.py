"""`hygrothermal check`."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..base.parallel import from_root, on_root
from ..models.problem import Problem
from ..models.requirements import memory, unknowns
from ..runs.runner import check_scenario, open_folder
from ..scenario.model import Scenario
from ..store.recorder import saved_grid
from ..store.xdmf import HDF5, XDMF, FieldWriter
from .launch import say, warn
from .progress import describe


def check(scenario: Scenario, out: Path) -> None:
    problem = check_scenario(scenario)
    say(describe(problem))
    say(
        f"Expect {unknowns(problem):,} unknowns, and about {memory(problem) / 2**30:.2g} GB of memory in all."
    )
    warn(problem.warnings)
    if scenario.output.pictures:
        say(f"The drawing is in {out}: {', '.join(_draw(problem, out))}")
    say(f"{scenario.source} is valid.")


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
