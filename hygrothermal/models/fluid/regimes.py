"""How hard each body of fluid is driven, and whether that is within the range that was validated."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.constants import GRAVITY, ZERO_CELSIUS
from ...base.errors import InputError
from ...physics.laminar_range import boundary_layer, most_rayleigh
from ..problem import Problem
from .bodies import Bodies

_TOP_HEAVY = 200.0  # the Rayleigh number of the warmth that lies beneath cold. No layer turns over below 720
_STEEPEST = 0.25  # the slope of the temperature upward over that sideways, below which the side decides
_SLOT = 10.0  # times as high as wide
_ROLLS_IN_A_SLOT = 7e3  # a slot without end forms them at a Grashof number of 8,000
_COARSEST_WALL_CELL = 2.0  # over the boundary layer's scale. The heat flow is then about 1.5 % off
_FEWEST_ACROSS = 3  # cells
_FLOWING = 500.0  # the Rayleigh number below which a flow carries next to no heat
_MOST_EXPANSION = 0.2  # of a gas, from its coldest to its warmest
_HALL, _LEAST_PRANDTL = 10.0, 0.1  # m of width; that of a liquid metal
_COLDEST_GAS = 20.0  # K: an iterate may stray below it


class Drive(NamedTuple):
    """For each body."""

    mean: Floats
    """Its temperature in °C."""
    span: Floats
    """Its highest temperature less its lowest, in K."""
    top_heavy: Floats
    """The mean fall of the temperature from its bottom to its top, where it falls, in K.
    It is 0 where heat from the side drives the flow far more."""
    is_heated_from_below: np.ndarray


class Regimes:
    """The fluids of the bodies. Arrays have an entry for each body, and are the same on every rank."""

    def __init__(self, problem: Problem, bodies: Bodies) -> None:
        self.problem, self.bodies = problem, bodies
        self.names = [problem.scenario.fills[index] for index in bodies.materials]
        materials = [problem.scenario.materials[name] for name in self.names]
        self.fluids = [material.fluid for material in materials if material.fluid]
        self.density = np.array([material.density for material in materials], dtype=float)
        self.heat_capacity = np.array([material.heat_capacity for material in materials])
        self.viscosity = np.array([fluid.dynamic_viscosity for fluid in self.fluids])
        self.diffusivity = np.array([material.conductivity for material in materials]) / self.heat_capacity
        self.prandtl = self.viscosity / self.density / self.diffusivity
        self._expansion = np.array([fluid.expansion for fluid in self.fluids], dtype=float)  # NaN in a gas

    def expansion(self, mean: Floats | float) -> Floats:
        """In 1/K, at mean temperatures in °C."""
        of_a_gas = 1 / np.maximum(mean + ZERO_CELSIUS, _COLDEST_GAS)
        return np.where(np.isnan(self._expansion), of_a_gas, self._expansion)

    def rayleigh(self, mean: Floats | float, span: Floats | float) -> Floats:
        """On the width, for differences of temperature in K."""
        lift = GRAVITY * self.expansion(mean) * span
        return lift * self.bodies.widths**3 / (self.prandtl * self.diffusivity**2)

    def drive(self, temperatures: Floats) -> Drive:
        """Collective. From the owned nodes' temperatures."""
        bodies = self.bodies
        field = bodies.space.with_ghosts(temperatures)
        span = bodies.highest(field[bodies.cell_nodes]) + bodies.highest(-field[bodies.cell_nodes])
        gradient = bodies.gradient(field)
        fall, sideways = -gradient[:, -1], bodies.mean(np.linalg.norm(gradient[:, :-1], axis=1))
        top_heavy = bodies.mean(np.maximum(fall, 0.0))
        return Drive(
            bodies.mean(bodies.in_middles(field)),
            span,
            top_heavy * bodies.heights * (top_heavy > _STEEPEST * sideways),
            bodies.mean(fall) * bodies.heights > span / 2,
        )

    def limits(self, is_heated_from_below: np.ndarray) -> Floats:
        bodies = self.bodies
        cases = zip(bodies.heights / bodies.widths, self.prandtl, is_heated_from_below, strict=True)
        return np.array([most_rayleigh(bodies.dimension, *case) for case in cases])

    def may_turn_over(self, drive: Drive, share: float) -> bool:
        """Whether, at this share of gravity, a body could have an unstable steady state."""
        tallness = self.bodies.heights / self.bodies.widths
        is_top_heavy = share * self.rayleigh(drive.mean, drive.top_heavy) * tallness > _TOP_HEAVY
        grashof = share * self.rayleigh(drive.mean, drive.span) / np.minimum(self.prandtl, 1.0)
        return bool((is_top_heavy | ((tallness > _SLOT) & (grashof > _ROLLS_IN_A_SLOT))).any())

    def require_range(self, rayleigh: Floats, is_heated_from_below: np.ndarray, basis: str) -> None:
        """Raises InputError. `basis` says how sure the numbers are, and has a place {} for one."""
        limits, bodies = self.limits(is_heated_from_below), self.bodies
        body = int(np.argmax(rayleigh / limits))
        if rayleigh[body] <= limits[body]:
            return
        kind = "heated from below" if is_heated_from_below[body] else "of its shape"
        hints = ' If its lengths are in millimetres, set geometry.unit = "mm".' * bool(
            bodies.widths[body] > _HALL
        )
        if self.prandtl[body] < _LEAST_PRANDTL:
            hints += f" Its Prandtl number is only {self.prandtl[body]:.2g}: the viscosity is the dynamic one, in Pa s."
        raise InputError(
            f"materials.{self.names[body]}.fluid",
            f"the body round {self.place(body)} is {bodies.widths[body]:.3g} m wide and {bodies.heights[body]:.3g} m "
            f"high, and its Rayleigh number on that width {basis.format(f'{rayleigh[body]:.3g}')}. Steady laminar "
            f"flow is validated up to {limits[body]:.3g} for a {bodies.dimension}D body {kind}. Make a room's air "
            'an environment with a zone, and a gap a material with cavity = "unventilated", or in glazing '
            f'{{ gas = "air" }}.{hints}',
        )

    def place(self, body: int) -> str:
        return self.problem.place(self.bodies.bounds[:, body].mean(axis=0))

    def doubts(self, drive: Drive) -> Iterator[str]:
        """Collective. For the first body that gives cause for each."""
        bodies, rayleigh = self.bodies, self.rayleigh(drive.mean, drive.span)
        layers = map(boundary_layer, bodies.widths, bodies.heights, np.maximum(rayleigh, _FLOWING))
        coarsest = np.minimum(_COARSEST_WALL_CELL * np.array(list(layers)), bodies.widths / _FEWEST_ACROSS)
        for body in np.flatnonzero((rayleigh > _FLOWING) & (bodies.wall_cells > coarsest))[:1]:
            yield (
                f"mesh: the cells at the walls of the fluid round {self.place(body)} are {bodies.wall_cells[body]:.2g} m "
                f"thick, and its boundary layers need {coarsest[body]:.2g} m or less, so the heat that it carries may "
                "be far off. Raise mesh.refine, or use --converge."
            )
        swelling = np.isnan(self._expansion) * self.expansion(drive.mean) * drive.span
        for body in np.flatnonzero(swelling > _MOST_EXPANSION)[:1]:
            yield (
                f"materials.{self.names[body]}.fluid: the gas round {self.place(body)} spans {drive.span[body]:.3g} K, "
                f"so its density varies by {swelling[body]:.0%}. The flow takes it as constant, and is only rough."
            )
