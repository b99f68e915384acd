"""The heat model with cavities, and with long-wave exchange between faces."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
import ufl

from ...base.arrays import Field, Floats
from ...base.constants import AIR_CONDUCTIVITY
from ...climate.environments import Climate
from ...fem.matrices import Diagonal, Sparse
from ...physics import heat
from ...physics.cavities import VENTILATED_RESISTANCE
from ...physics.radiosity import emissive_power, emissive_slope
from ...solvers.extended import Extended, ExtendedSolver
from ...solvers.system import Evaluation, NewtonInverse, State
from ..air.readings import AirReadings
from ..cavities.conduction import VOID, CavityConduction, of_kind
from ..cavities.survey import NOTHING
from ..problem import Problem
from ..radiation.parts import InEnvironments, in_cavities
from .equations import Slope
from .model import HeatModel
from .pilot import wall_temperatures
from .surfaces import Film


class CavityHeatModel(HeatModel):
    """Its matrices hold each cavity's typical conductivity. What differs from that is applied without a matrix."""

    def __init__(self, problem: Problem) -> None:
        scenario, self._survey = problem.scenario, problem.cavities
        self._conduction = None
        if self._survey:
            self._conduction = CavityConduction(
                scenario, self._survey, wall_temperatures(problem, self._survey)
            )
            problem.warnings.extend(self._conduction.doubts())
        self._radiation = in_cavities(scenario, self._survey)
        radiating = [name for name, environment in scenario.environments.items() if environment.radiation]
        self._outer = InEnvironments(problem, radiating) if radiating else None
        self._radiation += [self._outer] if self._outer else []
        for part in self._radiation:
            problem.warnings.extend(part.exchange.doubts(scenario.geometry))
        super().__init__(problem)
        for surface in self._surfaces.values():
            surface.radiates = surface.name not in radiating

    def films(self, problem: Problem, environment: str) -> list[Film]:
        """By the radiosity method, the walls of a slightly ventilated cavity take the place of its opening."""
        (film,), survey, scenario = super().films(problem, environment), self._survey, problem.scenario
        own = [vent.walls for vent in problem.vents if vent.environment == environment]
        if not own or not survey:
            return [film]
        is_opening = survey.in_cells(of_kind(scenario, survey, "slightly ventilated"), False)[
            film.faces[:, 0]
        ]
        kept = Film(film.faces[~is_opening], None if film.factors is None else film.factors[~is_opening])
        walls = survey.walls.local[np.isin(survey.walls.rows, np.concatenate(own))]
        return [kept, Film(walls, coefficient=1 / VENTILATED_RESISTANCE)]

    def adopt(self, problem: Problem) -> None:
        if self._conduction:
            self._conduction.adopt(problem.scenario)
        for part in self._radiation:
            part.adopt(problem.scenario)
        super().adopt(problem)

    def air_readings(self) -> AirReadings:
        return AirReadings(self.problem, self._outer)

    def cell_values(self, problem: Problem, key: str) -> Floats:
        values = problem.cell_values(key)
        if self._conduction and key == "conductivity":
            return self._conduction.survey.in_cells(self._conduction.typical, values)
        if self._conduction and key == "heat_capacity":  # a void follows its walls as quickly as air would
            shares = np.where(self._conduction.is_void, VOID / AIR_CONDUCTIVITY, 1.0)
            return values * self._conduction.survey.in_cells(shares, 1.0)
        return values

    @contextmanager
    def passive_under(self, climate: Climate, sheltered: Collection[str] = ()) -> Iterator[None]:
        scenario = self.problem.scenario
        if self._outer:
            self._outer.adopt(scenario, without=tuple(sheltered))
        try:
            with super().passive_under(climate, sheltered):
                yield
        finally:
            if self._outer:
                self._outer.adopt(scenario)

    @property
    def has_linear_surfaces(self) -> bool:
        return super().has_linear_surfaces and not self._outer

    @property
    def is_linear(self) -> bool:
        return super().is_linear and not self._is_extended

    @property
    def _is_extended(self) -> bool:
        return bool(self._radiation) or self._varies

    @property
    def _varies(self) -> bool:
        return self._conduction is not None and not self._conduction.is_constant

    def linear_solver(self, stepping: bool = False) -> NewtonInverse:
        if not self._is_extended:
            return super().linear_solver(stepping)
        return ExtendedSolver(self.problem.linear_choice(stepping), self.space.size, not self.draught)

    def evaluate(self, values: Floats, time: float) -> Evaluation:
        storage, rate, gains = super().evaluate(values, time)
        ambient = emissive_power(self.climate.at("temperature", time))
        further, of_environments = self._further(
            values, self._excess(values), emissive_power(values), ambient
        )
        gains[: len(of_environments)] += of_environments
        return Evaluation(storage, rate + further, gains)

    def further_slope(self, about: Floats, time: float) -> Slope:
        """For convection it is exact where a change has the shape of the field `about`."""
        excess, slope = self._excess(about, as_slope=True), emissive_slope(about)
        ambient_slope = emissive_slope(self.climate.at("temperature", time))
        return lambda field, ambient: self._further(field, excess, slope * field, ambient_slope * ambient)

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        matrix = super().jacobian(values, time, shift)
        if not self._is_extended:
            return matrix
        emitting = sum(part.exchange.emitting() for part in self._radiation if part.bridges_a_void)
        diagonal = emitting * emissive_slope(values)
        diagonal[self.held] = 0
        matrix.add(Diagonal(diagonal))
        slope, still = self.further_slope(values, time), np.zeros(len(self.climate.signals))

        def rest(change: Floats) -> Floats:
            change = change.copy()
            change[self.held] = 0
            fall = -slope(change, still)[0] - diagonal * change
            fall[self.held] = 0
            return fall

        return Extended(matrix, rest)

    def fields(self, state: State) -> dict[str, Field]:
        """The heat flux is that by conduction, which leaves out what the radiosity method traces."""
        if self._conduction:
            solids = self.problem.cell_values("conductivity")
            actual = self._conduction.survey.in_cells(self._conduction.at(state.values), solids)
            self.space.per_cell(actual, into=self._properties["conductivity"])
        return super().fields(state)

    def parts(self, values: Floats) -> dict[str, Any]:
        return {"cavities": self._conduction.figures(values)} if self._conduction else {}

    def _excess(self, values: Floats, as_slope: bool = False) -> Floats | None:
        """Collective. Each cell's conductivity less that in the matrices."""
        if not self._conduction or not self._varies:
            return None
        actual = self._conduction.slopes(values) if as_slope else self._conduction.at(values)
        return self._conduction.survey.in_cells(actual - self._conduction.typical, 0.0)

    def _further(
        self, field: Floats, excess: Floats | None, power: Floats, ambient_power: Floats
    ) -> tuple[Floats, Floats]:
        rate, gains = np.zeros(len(field)), np.zeros(len(ambient_power))
        if excess is not None:
            rate += self._conduct(field, excess)
        for part in self._radiation:
            at_nodes, of_environments = part.gain(power, ambient_power)
            rate += at_nodes
            gains += of_environments
        return rate, gains

    @cached_property
    def _conduct(self) -> Any:
        """Assembles conduction in the cavities alone, for a field and each cell's conductivity."""
        assert self._survey
        space, cells = self.space, np.flatnonzero(self._survey.of_cells != NOTHING).astype(np.int32)
        temperature, conductivity = space.function(), space.per_cell(0.0)
        dx = ufl.Measure("dx", space.mesh, 1, subdomain_data=[(1, cells)], metadata=space.dx.metadata())
        assemble = space.local_vector(heat.conduction(conductivity, temperature, space.test, dx))

        def conduct(field: Floats, by_cell: Floats) -> Floats:
            temperature.x.array[:] = space.with_ghosts(field)
            space.per_cell(by_cell, into=conductivity)
            return space.collect(assemble())

        return conduct
