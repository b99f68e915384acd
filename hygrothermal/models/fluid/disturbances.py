"""Disturbing a steady flow, to see whether it is stable."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.constants import GRAVITY
from ...solvers.stability import Disturbance, growing
from .equations import FlowEquations
from .regimes import Drive

_WAVE_NUMBERS = np.array([0.9, 2.3, 3.1, 3.7, 5.3, 7.9])  # times the width. Rolls have about 3
_SLANT = np.array([1.0, 0.77, 0.59])
_FRICTION = 40.0  # the rate at which it stops a roll, times the width squared over the viscosity


def fastest_rate(equations: FlowEquations, drive: Drive) -> float:
    """About the highest at which buoyancy could make a disturbance grow, in 1/s."""
    regimes, widths = equations.regimes, equations.bodies.widths
    lift = equations.share * GRAVITY * regimes.expansion(drive.mean) * drive.span / widths
    friction = _FRICTION * regimes.viscosity / regimes.density / widths**2
    return float(np.maximum(lift / (np.sqrt(lift) + friction), 1e-3 * friction).max())


def growing_disturbance(equations: FlowEquations, values: Floats, drive: Drive) -> Disturbance | None:
    """Collective. Sought among ripples of temperature that have no symmetry, and are alike on any number of ranks."""
    bodies, regimes, by_kind = equations.bodies, equations.regimes, equations.unknowns.by_kind
    if not drive.span.any():
        return None
    own = bodies.of_nodes[: equations.unknowns.nodes]
    places = (bodies.points[: len(own)] - bodies.bounds[0, own]) / bodies.widths[own, None]
    phases = np.abs(places @ _SLANT[: bodies.dimension] + 0.3 * own)[:, None]
    ripples = np.sin(phases * _WAVE_NUMBERS + np.sqrt(phases + 1)).sum(axis=1)
    # Warmth counts by the work that it could do, so that it compares with the energy of motion.
    work = equations.share * GRAVITY * regimes.expansion(drive.mean) * bodies.widths * regimes.density
    of_heat = work / np.maximum(drive.span, 1e-6 * drive.span.max()) / regimes.heat_capacity
    seed, weights = (
        by_kind(ripples * drive.span[own], 0.0, 0.0),
        equations.mass * by_kind(of_heat[own], 1.0, 0.0),
    )
    shift = fastest_rate(equations, drive)
    equations.residual(values)
    # The rolls in an upright slot are driven by its shear, to which the walls' radiation is nothing.
    equations.linearise(values, shift, in_full=bool(drive.top_heavy.any()))
    return growing(equations, shift, seed, weights)
