"""The public API. See docs/python.md."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from .base.errors import HygrothermalError, InputError, Interrupted, SolverError
from .scenario.analysis import Analysis, Cut, Initial, Output, Solver
from .scenario.bridge import Bridge, Flank, Ground, LinearBridge
from .scenario.cavities import GasGap
from .scenario.comfort import Comfort
from .scenario.criteria import Criteria
from .scenario.environments import DrivingRain, Environment, Site
from .scenario.fields import MonthlySignal, SignalFile
from .scenario.fluids import Fluid
from .scenario.indoor_climates import Ashrae160
from .scenario.laws import LawTable
from .scenario.loading import load
from .scenario.material_parts import Grain, Infiltration, RainLeak, Ventilation
from .scenario.materials import Material
from .scenario.model import Scenario
from .scenario.shapes import Circle, Extrusion, Geometry, Layer, Mesh, Region, Repeat, Stack, Trace
from .scenario.wind import Wind
from .scenario.windows import Frame, UFactor
from .scenario.zones import Thermostat, Zone
from .store.result import Result, open_result

if TYPE_CHECKING:
    from .base.parallel import Comm


def run(
    scenario: Scenario,
    out: str | Path | None = None,
    *,
    converge: float | None = None,
    resume: bool = False,
    comm: Comm | None = None,
) -> Result:
    """Solve a scenario and save its results in `out`, by default results/<scenario name>.

    `converge` is a tolerance to refine to, and `resume` goes on from a checkpoint.
    Every rank of `comm` (by default all) must call this. Raises a HygrothermalError.
    """
    from .runs.runner import run_scenario

    return run_scenario(scenario, None if out is None else Path(out), comm, None, converge, resume)


def check(scenario: Scenario, *, comm: Comm | None = None) -> list[str]:
    """Mesh and validate a scenario without solving it. Returns the warnings; raises InputError."""
    from .runs.runner import check_scenario

    return check_scenario(scenario, comm).warnings
