"""The part that flowing air plays in the heat model."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Field, Floats, Ints
from ...base.constants import AIR_HEAT_CAPACITY
from ...base.psychrometry import saturation_pressure, vapour_density
from ...climate.environments import Climate
from ...fem.links import LinkMatrix
from ...fem.matrices import Sparse
from ...fem.sites import Sites
from ...physics import darcy
from ...physics.wet_surface import COLDEST_AIR
from ...solvers.extended import Extended, ExtendedSolver
from ...solvers.linear import LinearSolver
from ...solvers.system import NewtonInverse, State
from ..grain import directions
from ..problem import Problem
from .carrying import Carried, Carrying
from .convection import warn_if_unstable
from .doubts import doubts_about
from .fields import AirFields
from .paths import AirPaths, Flow
from .stream import Stream

if TYPE_CHECKING:
    from ..heat.model import HeatModel

_UNSTABLE = 1.05

type Gains = tuple[Floats, Floats]
"""In W: of each owned node, and this rank's share of what comes from each environment."""


class Draught:
    """Every method is collective. Heat counts from 0 °C."""

    def __init__(self, problem: Problem) -> None:
        self.space, materials = problem.space, problem.scenario.materials.values()
        sites = Sites(problem.space, directions(problem), whole_links=True)
        self.paths = paths = AirPaths(problem, sites)
        self._stream, self._openings = Stream(paths), paths.openings
        self.is_buoyant = self._stream.is_buoyant
        factors = np.array([[getattr(material.grain, "conductivity", 1.0)] for material in materials])
        conductivities = np.array([material.conductivity for material in materials])[paths.materials]
        conductances = conductivities * sites.link_weights(factors)[paths.chosen, 0]
        self._carrying, self._matrix = (
            Carrying(paths, conductances / AIR_HEAT_CAPACITY),
            LinkMatrix(paths.links),
        )
        self._known = np.empty(0)
        self.has_overturned = False
        """Whether a steady solve has had to leave an unstable state."""
        self.restraint = 0.0
        """The Jacobian has this much more of its sparse part, which holds Newton's method back."""

    def expose(self, values: Floats, climate: Climate, time: float) -> Draught:
        """The other methods then speak of this state. The flow is found again only if its causes have changed."""
        given, self._ambient = climate.at("air_pressure", time), climate.at("temperature", time)
        self._field = self.space.with_ghosts(values).copy()
        causes = np.concatenate([given, self._ambient, values if self.is_buoyant else [0.0]])
        if self.space.comm.allreduce(not np.array_equal(causes, self._known)):
            self._known, self.flow = causes, self._stream.under(given, self._ambient, self._field)
        return self

    def gain(self) -> Gains:
        return self._in_watts(self._carrying.gain(self.flow, self._field, self._ambient))

    def added_to(self, matrix: Sparse, held: Ints) -> Sparse:
        """A Jacobian with the air's part, and with the `held` nodes cut out. Buoyancy is in no matrix."""
        matrix.add(self._matrix.filled(*self._carrying.by_field(self.flow)), AIR_HEAT_CAPACITY)
        if self.restraint:
            matrix.mat.scale(1 + self.restraint)
        matrix.isolate(held)
        if not self.is_buoyant:
            return matrix
        feedback = self.feedback(held)
        return Extended(matrix, lambda change: -feedback(change))

    def feedback(self, held: Ints) -> Callable[[Floats], Floats]:
        """From a change in the field to what the nodes gain by the change in the flow; none where they are held."""
        by_flow, still = self._by_flow(), np.zeros(len(self._ambient))

        def gain(change: Floats) -> Floats:
            change = change.copy()
            change[held] = 0
            found, _ = self._in_watts(by_flow(self.space.with_ghosts(change), still))
            found[held] = 0
            return found

        return gain

    def slope(self) -> Callable[[Floats, Floats], Gains]:
        """From changes in the field and in the environments' temperatures to those in `gain`."""
        flow, by_flow = self.flow, self._by_flow()

        def gains(field: Floats, ambient: Floats) -> Gains:
            field = self.space.with_ghosts(field)
            parts = zip(self._carrying.gain(flow, field, ambient), by_flow(field, ambient), strict=True)
            return self._in_watts(Carried(*(first + second for first, second in parts)))

        return gains

    def net_inflows(self) -> Floats:
        """This rank's share, in m³/s."""
        return self._openings.by_environment(self.flow.inflow)

    def vapour(self, climate: Climate, time: float) -> Floats:
        """This rank's share of what enters, in kg/s. The materials take none: air leaves as the mix of what entered."""
        saturation = saturation_pressure(np.maximum(self._ambient, COLDEST_AIR))
        pressures = climate.at("vapour_pressure", time) + climate.at("relative_humidity", time) * saturation
        densities = vapour_density(pressures, np.maximum(self._ambient, COLDEST_AIR))
        mixed = self._openings.mixed(self.flow.inflow, densities)
        at_points = darcy.brought(self.flow.inflow, densities[self._openings.points.environments], mixed)
        return self._openings.by_environment(at_points)

    def readings(self) -> dict[str, Floats]:
        """Of each environment."""
        totals, inflow = self._openings.totals, self.flow.inflow
        return {"air_flow": totals(inflow), "air_inflow": totals(darcy.entering(inflow))}

    def fields(self) -> dict[str, Field]:
        return self._fields.of(self.flow, self._field)

    def linear_solver(self, stepping: bool) -> NewtonInverse:
        choice = self.paths.problem.linear_choice(stepping)
        if self.is_buoyant:
            return ExtendedSolver(choice, self.space.size, symmetric=False)
        return LinearSolver(choice, symmetric=False)

    def conclude(self, model: HeatModel, state: State) -> dict[str, float]:
        """Warn of what is in doubt in a run's last state. Returns the air's line of the balance."""
        if self.is_buoyant and state.time:  # a steady state has been judged as it was found
            warn_if_unstable(model, state.values, state.time, _UNSTABLE)
        self.expose(state.values, model.climate, state.time)
        model.problem.warnings.extend(doubts_about(self._stream, self.flow, self._field))
        return {"air": self.paths.imbalance(self.flow)}

    @cached_property
    def _fields(self) -> AirFields:
        return AirFields(self.paths)

    def _by_flow(self) -> Callable[[Floats, Floats], Carried]:
        by_flow = self._carrying.by_flow(self.flow, self._field, self._ambient)
        inside, outside = darcy.weight_slope(self._field), darcy.weight_slope(self._ambient)

        def carried(field: Floats, ambient: Floats) -> Carried:
            change: Flow = self.paths.change(inside * field, outside * ambient)
            return by_flow(change)

        return carried

    def _in_watts(self, carried: Carried) -> Gains:
        at_nodes, of_environments = (
            self.space.collect(carried.at_nodes),
            self._openings.by_environment(carried.at_points),
        )
        return AIR_HEAT_CAPACITY * at_nodes, AIR_HEAT_CAPACITY * of_environments
