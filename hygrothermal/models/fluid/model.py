"""The heat model with bodies of fluid in it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Field, Floats
from ...climate.environments import Climate
from ...solvers.system import State
from ..heat.model import HeatModel
from ..problem import Problem
from .bodies import Bodies
from .checks import check_bodies
from .equations import FlowEquations
from .regimes import Regimes
from .solver import FlowSolver
from .unknowns import VELOCITY


class FluidModel(HeatModel):
    """`evaluate` and `jacobian` are those of the fluid at rest. The steady solver adds the flow."""

    memory_factor, fill_factor = 12.0, 25.0

    def __init__(self, problem: Problem) -> None:
        self.bodies = Bodies(problem.scenario, problem.space)
        super().__init__(problem)

    @staticmethod
    def check(problem: Problem) -> None:
        HeatModel.check(problem)
        check_bodies(problem)

    def adopt(self, problem: Problem) -> None:
        super().adopt(problem)
        self.regimes = Regimes(problem, self.bodies)
        if "_solver" in vars(self):
            self._solver.equations.adopt(self.regimes)

    @property
    def is_linear(self) -> bool:
        return False

    @property
    def is_linear_at_rest(self) -> bool:
        return super().is_linear

    @cached_property
    def _solver(self) -> FlowSolver:
        return FlowSolver(FlowEquations(self, self.regimes))

    def steady_solver(self) -> Any:
        """Always the same one, which starts from the flow that it found last."""
        return self._solver

    @contextmanager
    def passive_under(self, climate: Climate, sheltered: Collection[str] = ()) -> Iterator[None]:
        """The flow that is found meanwhile is forgotten."""
        solver = self._solver
        usual = solver.values, set(solver.turned_over)
        try:
            with super().passive_under(climate, sheltered):
                yield
        finally:
            solver.values, solver.turned_over = usual

    def fields(self, state: State) -> dict[str, Field]:
        """With the velocity in m/s. The heat flux is that by conduction."""
        velocity = np.zeros((self.space.size, 3))
        table = self._solver.equations.unknowns.table(self._flow())
        velocity[:, : self.bodies.dimension] = table[: self.space.size, VELOCITY]
        return super().fields(state) | {"velocity": Field(velocity)}

    def parts(self, values: Floats) -> dict[str, Any]:
        bodies, regimes, equations = self.bodies, self.regimes, self._solver.equations
        drive = regimes.drive(values)
        regimes.require_range(regimes.rayleigh(drive.mean, drive.span), drive.is_heated_from_below, "is {}")
        self.problem.warnings.extend([*regimes.doubts(drive), *self._other_flows()])
        columns = {
            "width": bodies.widths,
            "height": bodies.heights,
            "temperature_difference": drive.span,
            "rayleigh": regimes.rayleigh(drive.mean, drive.span),
            "rayleigh_limit": regimes.limits(drive.is_heated_from_below),
            "prandtl": regimes.prandtl,
            "mean_temperature": drive.mean,
            "peak_speed": bodies.longest(equations.unknowns.table(self._flow())[:, VELOCITY]),
            "convection": self._convection(values),
            "radiation": self.radiated(values),
        }
        places = map(self.problem.scenario.geometry.coordinates, bodies.bounds.mean(axis=0))
        figures = [
            {"material": name, "place": place} | {key: float(own[body]) for key, own in columns.items()}
            for body, (name, place) in enumerate(zip(regimes.names, places, strict=True))
        ]
        return super().parts(values) | {
            "fluids": figures,
            "unknowns": equations.unknowns.count,
            "balance": {"air": equations.leak(self._flow())},
            "solver": {"linear": "direct", "factorisations": equations.linear.factorisations},
        }

    def radiated(self, values: Floats) -> Floats:
        """Collective. The heat that radiation carries across each body, in W."""
        return np.zeros(self.bodies.count)

    def _flow(self) -> Floats:
        assert self._solver.values is not None
        return self._solver.values

    def _convection(self, values: Floats) -> Floats:
        """What each body takes from the walls that warm it; or gives to the others, if its sources make that more."""
        bodies, space = self.bodies, self.space
        in_fluid = np.isin(space.domain.cells, bodies.cells)
        conductivity, source = (
            self.cell_values(self.problem, key) * in_fluid for key in ("conductivity", "heat_source")
        )
        gain = self._solver.equations.flow_gains(self._flow())[: space.size]
        gain -= self._assemble_conductance(conductivity) @ values
        if any(
            material.fluid and material.heat_source for material in self.problem.scenario.materials.values()
        ):
            gain += space.vector(space.per_cell(source) * space.test * space.dx)
        return np.maximum(*(bodies.sum_of_nodes(np.maximum(sign * gain, 0.0)) for sign in (1, -1)))

    def _other_flows(self) -> Iterator[str]:
        for body in sorted(self._solver.turned_over)[:1]:
            yield (
                f"materials.{self.regimes.names[body]}.fluid: the simplest state of the body round "
                f"{self.regimes.place(body)} is unstable, so the rolls that grow from it are given. Other rolls may be "
                "steady too, and carry somewhat more or less heat."
            )
