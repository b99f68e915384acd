"""Steady laminar flow by buoyancy, in Boussinesq's approximation.

rho (u . grad) u = div(mu grad u) - grad p + rho beta (T - T_0) g e_up
div u = 0,    with u = 0 on every wall
rho c u . grad T = div(lambda grad T) + q_v

T_0 is any temperature that varies with the height alone, and p the pressure less that of the fluid at rest at
T_0. The nearer T_0 is to T, the less weight the pressure has to carry on a mesh.
Every term is a gain. Conduction and the sources are those of `heat`.
"""

from __future__ import annotations

from typing import NamedTuple

import ufl
from ufl import Form, Measure
from ufl.core.expr import Expr

# A closed body's pressure is free by a constant. So slight a yield fixes it, and no pressure need be held.
_YIELD = 1e-11
# A bulk viscosity, over mu. It does nothing to the true flow. On a mesh it damps the false one which the
# weight of layered fluid drives, and so cuts the error in the heat flow to about a third.
_BULK = 10.0


class Flow(NamedTuple):
    """The unknowns, or their test functions."""

    temperature: Expr
    velocity: Expr
    pressure: Expr
    straight_temperature: Expr
    """No further unknown: the temperature at the corners, in the pressure's element."""


class Properties(NamedTuple):
    density: Expr
    viscosity: Expr
    heat_capacity: Expr
    """rho c, in J/(m3 K)."""
    lift: Expr
    """rho beta g, in N/(m3 K)."""
    resting_temperature: Expr
    """T_0."""


def inertia(flow: Flow, fluid: Properties, test: Flow) -> Expr:
    """-rho (u . grad) u."""
    return -fluid.density * ufl.dot(ufl.grad(flow.velocity) * flow.velocity, test.velocity)


def stress(flow: Flow, fluid: Properties, test: Flow) -> Expr:
    """div(mu grad u) - grad p, integrated by parts."""
    friction = fluid.viscosity * ufl.inner(ufl.grad(flow.velocity), ufl.grad(test.velocity))
    pressure = flow.pressure - _BULK * fluid.viscosity * ufl.div(flow.velocity)
    return pressure * ufl.div(test.velocity) - friction


def buoyancy(flow: Flow, fluid: Properties, test: Flow) -> Expr:
    """rho beta g (T - T_0), along the last axis."""
    up = test.velocity.ufl_shape[0] - 1
    return fluid.lift * (flow.temperature - fluid.resting_temperature) * test.velocity[up]


def continuity(flow: Flow, fluid: Properties, test: Flow) -> Expr:
    """-div u: the volume that gathers."""
    return -(ufl.div(flow.velocity) + _YIELD * flow.pressure / fluid.viscosity) * test.pressure


def advection(flow: Flow, fluid: Properties, test: Flow) -> Expr:
    """-rho c (u . grad T + (T - T_1) div u), with T_1 the temperature drawn straight between a cell's corners.

    On a mesh, div u vanishes only against such straight functions. With the second term the gains of all
    nodes add up to rho c T_1 div u, and so to nothing; and a uniform temperature still stays uniform.
    """
    bulge = flow.temperature - flow.straight_temperature
    carried = ufl.dot(flow.velocity, ufl.grad(flow.temperature)) + bulge * ufl.div(flow.velocity)
    return -fluid.heat_capacity * carried * test.temperature


def gains(flow: Flow, fluid: Properties, test: Flow, dx: Measure) -> Form:
    terms = [term(flow, fluid, test) for term in (inertia, stress, buoyancy, continuity, advection)]
    return sum(terms[1:], terms[0]) * dx
