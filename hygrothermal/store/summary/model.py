"""The summary as a whole, and its JSON Schema."""

from __future__ import annotations

import json
from typing import Any

from .accuracy import Balance, ConvergenceFigures
from .bridge import BridgeFigures
from .fluids import FluidFigures
from .part import Part
from .periodic import PeriodicFigures
from .readings import MaterialReadings, ProbeReadings, SurfaceReadings
from .section import SectionFigures
from .verdict import Verdict
from .weather import WeatherFigures
from .windows import CavityFigures, FrameFigures, UFactorFigures
from .work import PicardWork, SolverWork, SorWork


class CondensationFigures(Part):
    """What the condensation model adds."""

    conserve_vapour: bool
    """Whether what condensed was taken out of the vapour."""
    net_condensed: float
    """What condensed less what evaporated, in kg/m² in 1D, kg/m in 2D and kg in 3D."""
    water_from_nothing: float
    """What the paper's form made, in kg/m² in 1D, kg/m in 2D and kg in 3D."""
    peak_water_content: float
    """The highest at the final time, in kg/m³."""


class Figures(Part):
    """The numbers that solving gives, whether or not they are saved."""

    verdict: Verdict | None = None
    """Results of the first release have none."""
    dimension: int
    """1, 2 or 3."""
    unknowns: int
    """The count of unknowns over all ranks."""
    ranks: int
    """The count of MPI ranks."""
    time_h: float
    """The final time, in h; 0 unless the run is transient."""
    weather: dict[str, WeatherFigures] = {}
    """By the environment that reads the file."""
    probes: dict[str, ProbeReadings]
    """By name."""
    environments: dict[str, SurfaceReadings]
    """By name."""
    materials: dict[str, MaterialReadings] = {}
    """By name. Moisture models."""
    balance: Balance
    """Of each conserved quantity."""
    solver: SolverWork
    """The work done."""
    coupling: dict[str, dict[str, float]] = {}
    """Between each two environments, in W/(m² K) in 1D, W/(m K) in 2D and W/K in 3D. Steady linear solves;
    and with cavities that depend on the temperature, where just two environments drive the heat."""
    bridge: BridgeFigures | None = None
    """Steady runs with a [bridge] table."""
    frame: FrameFigures | None = None
    """Steady runs with a [frame] table."""
    u_factors: dict[str, UFactorFigures] = {}
    """Steady runs with a [u_factors] table, by name."""
    cavities: list[CavityFigures] = []
    """From the largest."""
    fluids: list[FluidFigures] = []
    """The bodies of fluid, from left to right."""
    section: SectionFigures | None = None
    """Steady linear runs of a plane element that is drawn with boxes, in 2D or 3D."""
    periodic: PeriodicFigures | None = None
    """Periodic runs."""
    condensation: CondensationFigures | None = None
    """The condensation model."""
    picard: PicardWork | None = None
    """The condensation model, and the exponential method."""
    sor: SorWork | None = None
    """Runs by SOR."""
    warnings: list[str]
    """A sentence for each doubt about the input or the results."""


class Summary(Figures):
    """What summary.json holds."""

    format_version: int
    """The version of the results folder's format."""
    title: str
    """The scenario's title."""
    convergence: ConvergenceFigures | None = None
    """Runs with --converge."""
    material_numbers: dict[str, int]
    """Each material's value in the saved field `material`."""
    scenario: dict[str, Any]
    """The scenario as it was run, with its defaults filled in."""
    versions: dict[str, str]
    """Of everything that had a hand in the result."""
    timings: dict[str, float]
    """Time on the clock, in s: `mesh`, `solve`, and `output`, which includes `report`."""
    files: list[str]
    """The names of the files that the run wrote."""


def json_schema() -> str:
    """The JSON Schema of summary.json, as text."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Summary.model_json_schema()}
    return json.dumps(schema, indent=1) + "\n"
