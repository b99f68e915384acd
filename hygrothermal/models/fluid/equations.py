"""The flow's equations and the heat model's, as one system."""

from __future__ import annotations

from typing import TYPE_CHECKING

import dolfinx
import numpy as np
import ufl

from ...base.arrays import Floats, Ints
from ...base.constants import GRAVITY
from ...base.parallel import largest
from ...fem.compiling import compile_form
from ...fem.matrices import Sparse
from ...physics import boussinesq
from ...solvers.extended import Extended
from ...solvers.pivoting import PivotingSolver
from .regimes import Regimes
from .unknowns import NO_UNKNOWN, PRESSURE, TEMPERATURE, VELOCITY, Unknowns

if TYPE_CHECKING:
    from .model import FluidModel

_QUADRATURE = 5
_PROPERTIES = ("density", "viscosity", "heat_capacity", "lift", "at_bottom", "rise")
_ROUNDING = 1e-5  # K: the least span against which a change of temperature is measured
_PRESSURE_WEIGHT = 1e-3  # in the linear solver's norm, where its free constant would be noise


class FlowEquations:
    """Collective. For solvers.continuation, with gravity cut to the share `share`."""

    def __init__(self, heat: FluidModel, regimes: Regimes) -> None:
        self.heat, self.regimes, self.bodies, self.comm = heat, regimes, regimes.bodies, heat.comm
        self.unknowns = unknowns = Unknowns(self.bodies)
        self.share = 1.0
        self._flow = dolfinx.fem.Function(unknowns.functions)
        self._by_cell = {key: heat.space.per_cell(0.0) for key in _PROPERTIES}
        *properties, at_bottom, rise = self._by_cell.values()
        self._datum = heat.space.constant(heat.space.domain.bounds[0, -1])
        height = ufl.SpatialCoordinate(heat.space.mesh)[self.bodies.dimension - 1] - self._datum
        fluid = boussinesq.Properties._make([*properties, at_bottom + rise * height])
        cells, rule = [(1, self.bodies.cells)], {"quadrature_degree": _QUADRATURE}
        dx = ufl.Measure("dx", heat.space.mesh, 1, subdomain_data=cells, metadata=rule)
        flow, test = (
            boussinesq.Flow(*ufl.split(self._flow)),
            boussinesq.Flow(*ufl.TestFunctions(unknowns.functions)),
        )
        gains = boussinesq.gains(flow, fluid, test, dx)
        self._gains = compile_form(gains, self.comm)
        self._slopes = compile_form(ufl.derivative(gains, self._flow), self.comm)
        self._matrix = dolfinx.fem.create_matrix(self._slopes)
        self.linear = PivotingSolver(self.comm, unknowns.size, is_cheap=self.bodies.dimension == 2)
        self.adopt(regimes)

    def adopt(self, regimes: Regimes) -> None:
        """Take other properties of the same bodies."""
        self.regimes = regimes
        for key in ("density", "viscosity", "heat_capacity"):
            self._set(key, getattr(regimes, key))
        self.mass = self._lumped_mass()

    def flow_gains(self, values: Floats) -> Floats:
        """Those of physics.boussinesq. T_0 has each body's mean and mean rise, which the matrix takes as fixed."""
        table, bodies = self.unknowns.table(values), self.bodies
        self._flow.x.array[:] = self.unknowns.to_dofs(table)
        mean = bodies.mean(bodies.in_middles(table[:, TEMPERATURE]))
        rise = bodies.mean(bodies.gradient(table[:, TEMPERATURE])[:, -1])
        self._set("rise", rise)
        self._set("at_bottom", mean - rise * (bodies.bounds[:, :, -1].mean(axis=0) - self._datum.value))
        self._set("lift", self.share * GRAVITY * self.regimes.density * self.regimes.expansion(mean))
        return self.unknowns.collect(
            dolfinx.fem.assemble_vector(np.zeros(len(self._flow.x.array)), self._gains)
        )

    def residual(self, values: Floats) -> Floats:
        gains, nodes = self.flow_gains(values), self.unknowns.nodes
        gains[:nodes] += self.heat.evaluate(values[:nodes], 0.0).rate
        gains[self.heat.held] = 0
        return gains

    def linearise(self, values: Floats, shift: float, in_full: bool = True) -> None:
        """Give the linear solver shift * mass - d residual / d values. `residual` was last called for these.

        Unless it is `in_full`, the radiation that falls on the walls is taken as fixed.
        """
        nodes = self.unknowns.nodes
        of_heat = self.heat.jacobian(values[:nodes], 0.0, 0.0)
        starts, columns, entries = of_heat.mat.getValuesCSR()
        if not self.linear.has_pattern:
            self._set_pattern(starts, columns)
        self._matrix.data[:] = 0
        dolfinx.fem.assemble_matrix(self._matrix, self._slopes)
        near = Sparse(of_heat.mat)

        def rest(change: Floats) -> Floats:
            return np.pad(of_heat @ change[:nodes] - near @ change[:nodes], (0, len(change) - nodes))

        whole = np.concatenate([-self._matrix.data, entries, shift * self.mass])
        self.linear.use(whole, rest if in_full and isinstance(of_heat, Extended) else None)

    def moved(self, values: Floats, change: Floats) -> Floats:
        moved, nodes = values + change, self.unknowns.nodes
        moved[:nodes] = self.heat.extrapolated(values[:nodes], change[:nodes])
        return moved

    def size(self, change: Floats, values: Floats) -> float:
        """The largest change of a temperature or a velocity, over the span of all or the body's peak speed."""
        nodes, bodies = self.unknowns.nodes, self.bodies
        ends = [np.max(sign * values[:nodes], initial=-np.inf) for sign in (1, -1)]
        span = max(float(largest(self.comm, ends).sum()), _ROUNDING)
        of_heat = float(
            largest(self.comm, np.nan_to_num(np.abs(change[:nodes]), nan=np.inf).max(initial=0.0))
        )
        typical = self.speeds(values) + 10 * self.regimes.diffusivity / bodies.widths
        return max(of_heat / span, float((self.speeds(change) / typical).max()))

    def speeds(self, values: Floats) -> Floats:
        """The highest at a node of each body."""
        speed = np.linalg.norm(self.unknowns.table(values)[:, VELOCITY], axis=1)
        return self.bodies.highest(speed[self.bodies.cell_nodes])

    def leak(self, values: Floats) -> float:
        """The volume that all nodes of a body gain or lose, over what flows round in it; the highest of any."""
        bodies, regimes, kinds = self.bodies, self.regimes, self.unknowns.by_kind(1.0, 1.0, 0.0)
        lost = self.unknowns.table(self.flow_gains(values * kinds))[: self.unknowns.nodes, PRESSURE]
        speeds = self.speeds(values) + regimes.diffusivity / bodies.widths
        return float((bodies.sum_of_nodes(np.abs(lost)) / (speeds * bodies.volumes / bodies.widths)).max())

    def _set(self, key: str, by_body: Floats) -> None:
        by_cell = np.zeros(len(self.heat.space.cell_nodes))
        by_cell[self.bodies.cells] = by_body[self.bodies.of_cells]
        self.heat.space.per_cell(by_cell, into=self._by_cell[key])

    def _lumped_mass(self) -> Floats:
        """The fluid's alone. It serves to find the steady states and their stability, and is no part of them."""
        bodies, regimes = self.bodies, self.regimes
        width = bodies.cell_nodes.shape[1]
        shares = np.repeat(bodies.cell_volumes / width, width)
        volumes = bodies.space.collect(
            np.bincount(bodies.cell_nodes.ravel(), shares, len(bodies.points)) + 0.0
        )
        own = bodies.of_nodes[: len(volumes)]
        mass = self.unknowns.by_kind(
            volumes * regimes.heat_capacity[own], volumes * regimes.density[own], 0.0
        )
        mass[self.heat.held] = 0
        return mass

    def _set_pattern(self, starts: Ints, columns: Ints) -> None:
        """In the order of `linearise`: the flow's entries, the heat's, and the diagonal."""
        unknowns, matrix = self.unknowns, self._matrix
        numbers = unknowns.dof_numbers(self.heat.held)
        ghosts = matrix.index_map(1).ghosts[unknowns.functions.dofmap.index_map.num_ghosts :]
        of_columns = np.append(
            numbers, np.full(len(ghosts), NO_UNKNOWN)
        )  # those hold what other ranks assemble
        rows = [
            np.repeat(numbers, np.diff(matrix.indptr)),
            np.repeat(unknowns.numbers[: unknowns.nodes], np.diff(starts)),
        ]
        across = [of_columns[matrix.indices], unknowns.temperature_numbers(columns)]
        self.linear.set_pattern(
            np.concatenate([*rows, unknowns.numbers]),
            np.concatenate([*across, unknowns.numbers]),
            self._scales(),
        )

    def _scales(self) -> Floats:
        """What one kelvin would bring about."""
        regimes, bodies = self.regimes, self.bodies
        speed = regimes.diffusivity / bodies.widths * np.sqrt(1 + regimes.rayleigh(20.0, 1.0))
        pressure = speed * (regimes.density * speed + regimes.viscosity / bodies.widths) / _PRESSURE_WEIGHT
        own = bodies.of_nodes[: self.unknowns.nodes]
        return self.unknowns.by_kind(1.0, speed[own], pressure[own])
