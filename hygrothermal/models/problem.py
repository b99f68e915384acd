"""A scenario made ready to solve: checked, meshed, with its signals read and its probes found."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..assess.plausibility import doubts, varying_inputs
from ..assess.unused import unused_inputs
from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.parallel import Comm, together, total
from ..climate.environments import Climate, read_climate
from ..climate.roles import Role, roles
from ..fem.display import DisplayGrid
from ..fem.parts import unreached
from ..fem.probes import Probes, scenario_probes
from ..fem.space import Space
from ..geometry.build import build_domain
from ..geometry.domain import Domain
from ..geometry.lattice import Lattice
from ..geometry.unpainted import Unpainted, find_unpainted, widest_footprint
from ..physics.porous import PorousLaws, tabulate
from ..scenario.checks import check_names_and_shapes, used_materials
from ..scenario.membranes import membrane_thickness
from ..scenario.model import Scenario
from ..solvers.linear import LinearChoice, LinearSolver
from .air.placing import air_probes, require_comfort_library
from .films import film_factors, with_even_films
from .flanking import FlankedBridge
from .inspection import inspect
from .problem_checks import check_figures, check_problem
from .windows import FramedInfill

if TYPE_CHECKING:
    from .air.probes import AirProbes
    from .cavities.openings import Vent
    from .cavities.survey import Survey


@dataclass(frozen=True)
class Problem:
    scenario: Scenario
    climate: Climate
    space: Space
    probes: Probes
    """Those in the materials."""
    surface_nodes: dict[str, Ints]
    """The owned nodes that each environment touches."""
    warnings: list[str]
    lattice: Lattice | None = None
    """The five-point grid, in a run by SOR."""
    flaws: list[str] = field(default_factory=list)
    """In a few words each, those of the warnings that leave a pass in doubt."""
    air_probes: AirProbes | None = None

    @property
    def comm(self) -> Comm:
        return self.space.comm

    @cached_property
    def display(self) -> DisplayGrid:
        return DisplayGrid(self.space)

    @cached_property
    def roles(self) -> dict[str, Role]:
        return roles(self.scenario, self.climate)

    @cached_property
    def unpainted(self) -> Unpainted:
        """Collective. The faces that look adiabatic by oversight. SOR's staircases say nothing of that."""
        if self.scenario.analysis.method == "sor":
            return Unpainted([], np.empty(0, np.int32))
        marks = [name for name, environment in self.scenario.environments.items() if environment.adiabatic]
        return find_unpainted(self.space.domain, marks, widest_footprint(self.scenario))

    @cached_property
    def areas(self) -> Floats:
        """Of each environment's surface: 1 for a face in 1D, m in 2D, m2 in 3D."""
        if self.lattice:
            return self.lattice.areas()
        space = self.space
        return total(
            self.comm,
            [space.local_vector(space.test * space.ds(name))().sum() for name in self.surface_nodes],
        )

    @cached_property
    def unseen(self) -> list[str]:
        """Collective. The environments that touch no material, and only supply a zone. They have no readings."""
        if not self.scenario.zones:
            return []
        return [name for name, area in zip(self.surface_nodes, self.areas, strict=True) if not area]

    @cached_property
    def film_factors(self) -> dict[str, Floats]:
        """Collective. For the environments whose surface resistance differs from face to face."""
        return film_factors(self)

    @cached_property
    def cavities(self) -> Survey | None:
        """Collective."""
        if not any(material.cavity for material in self.scenario.materials.values()):
            return None
        from .cavities.survey import survey_cavities

        return survey_cavities(self.scenario, self.space)

    @cached_property
    def vents(self) -> list[Vent]:
        """Collective. The slightly ventilated cavities whose walls belong to an environment."""
        if not self.cavities or self.scenario.analysis.cavities != "radiosity":
            return []
        from .cavities.openings import vents

        return vents(self.scenario, self.cavities)

    @cached_property
    def material_volumes(self) -> Floats:
        """For each material, its volume around each owned node."""
        space = self.space
        inside = space.per_cell(0.0)
        assemble = space.local_vector(inside * space.test * space.dx)
        rows = []
        for index in range(len(self.scenario.materials)):
            space.per_cell((space.domain.cell_material == index).astype(float), into=inside)
            rows.append(space.collect(assemble()))
        return np.array(rows)

    @cached_property
    def porous_laws(self) -> list[PorousLaws]:
        """Of each material, for the en15026 model. One that the geometry does not use gets a stand-in."""
        scenario, used = self.scenario, used_materials(self.scenario)
        names = [name if name in used else used[0] for name in scenario.materials]
        return [
            tabulate(name, scenario.materials[name], membrane_thickness(scenario, name)) for name in names
        ]

    @cached_property
    def bridge(self) -> FlankedBridge | None:
        bridge = self.scenario.bridge
        return FlankedBridge(self, bridge) if bridge and self.scenario.analysis.is_steady_heat else None

    @cached_property
    def frame(self) -> FramedInfill | None:
        frame = self.scenario.frame
        return FramedInfill(self, frame) if frame and self.scenario.analysis.is_steady_heat else None

    def cell_values(self, key: str) -> Floats:
        """A property of each cell's material; 0 where it is not given."""
        if self.lattice and key == "heat_source":
            return self.lattice.sources(self.space.domain)
        values = [getattr(material, key) for material in self.scenario.materials.values()]
        return np.array([value if isinstance(value, float) else 0.0 for value in values])[
            self.space.domain.cell_material
        ]

    def driving_temperatures(self) -> dict[str, float]:
        """At t = 0, of the environments that have one. Not cached, since a zone's changes during the solve."""
        return {
            name: float(self.climate.signal(name, "temperature").at(0.0))
            for name, environment in self.scenario.environments.items()
            if environment.has_temperature
        }

    @property
    def has_sources(self) -> bool:
        """Whether a material has a heat source, or a surface has a heat flux at t = 0."""
        in_materials = any(material.heat_source for material in self.scenario.materials.values())
        return in_materials or bool(self.climate.at("heat_flux", 0.0).any())

    @property
    def has_steady_state(self) -> bool:
        """False for a periodic run under heat fluxes of mean zero alone, which fix the swing but not the mean."""
        scenario = self.scenario
        given = (e.has_temperature or e.heat_flux for e in scenario.environments.values())
        sources = (material.heat_source for material in scenario.materials.values())
        return scenario.analysis.type != "periodic" or not scenario.environments or any(given) or any(sources)

    def linear_choice(self, stepping: bool = False, fields: int = 1) -> LinearChoice:
        solver, unknowns = self.scenario.solver, self.space.index_map.size_global * fields
        domain = self.space.domain
        return LinearChoice(
            self.comm,
            unknowns,
            domain.dimension,
            domain.aligned,
            stepping,
            solver.linear,
            solver.petsc_options,
            fields,
        )

    def linear_solver(self, stepping: bool = False) -> LinearSolver:
        return LinearSolver(self.linear_choice(stepping))

    def place(self, point: Floats) -> str:
        """A point in m, as the user would write it."""
        return self.scenario.geometry.place(point)

    def where_worst(self, residual: Floats | None) -> str:
        """ " near (x, y)", for a message. The unknowns of a node follow each other."""
        if residual is None:
            return ""
        size = self.space.size
        by_node = np.abs(residual).reshape(size, -1).max(axis=1) if size else residual
        return f" near {self.place(self.space.peak(by_node)[1])}"

    def require_reach(self, environments: list[str], key: str, quantity: str, cure: str) -> None:
        """Refuse a steady problem with a piece that none of `environments` touches."""
        anchors = np.concatenate([np.empty(0, int), *(self.surface_nodes[name] for name in environments)])
        if (point := unreached(self.space, anchors)) is not None:
            raise InputError(
                key,
                f"no environment with a {quantity} reaches the part at {self.place(point)}, "
                f"so it has no steady {quantity}. {cure}",
            )

    def under(self, climate: Climate) -> Problem:
        """The same problem, with all that it has worked out, under other signals."""
        other = copy(self)
        object.__setattr__(other, "climate", climate)
        return other

    def with_scenario(self, scenario: Scenario) -> Problem:
        """The same mesh and probes under other materials and environments."""
        with together(self.comm):
            climate = read_climate(scenario)
        other = with_even_films(
            replace(self, scenario=scenario, climate=climate, warnings=list(self.warnings))
        )
        self.space.domain.release_skin()
        return other


def prepare(scenario: Scenario, comm: Comm, domain: Domain | None = None) -> Problem:
    """Collective. Raises InputError for all bad input but what the model's own `check` finds."""
    with together(comm):
        check_names_and_shapes(scenario)
        require_comfort_library(scenario)
        climate = read_climate(scenario)
    domain = domain or build_domain(scenario, comm)
    space = Space(domain, scenario.order)
    nodes = {name: space.nodes_on(domain.surfaces[name]) for name in scenario.environments}
    warnings = [*doubts(scenario, climate, np.ptp(domain.bounds, axis=0)), *domain.notes]
    if (kind := scenario.analysis.type) != "transient":
        warnings += [
            f"{key} varies in time, and a {kind} run takes its value at t = 0. "
            'To follow it, set analysis.type = "transient".'
            for key in varying_inputs(scenario, climate)
        ]
    warnings += unused_inputs(scenario)
    problem = Problem(scenario, climate, space, scenario_probes(scenario, space), nodes, warnings)
    problem = with_even_films(replace(problem, air_probes=air_probes(problem)))
    check_problem(problem)
    for vent in problem.vents:  # its walls meet the room's air, so they are judged with its surface
        assert problem.cavities
        nodes[vent.environment] = np.union1d(
            nodes[vent.environment], problem.cavities.walls.nodes_on(vent.walls)
        )
    for finding in inspect(problem):
        warnings.extend([finding.warning] if finding.warning else [])
        problem.flaws.extend([finding.flaw] if finding.flaw else [])
    check_figures(problem)
    return problem
