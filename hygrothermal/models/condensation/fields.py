"""The three fields of the condensation model, each given the other two."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...fem.matrices import Diagonal, Sparse
from ...physics import condensation, heat
from ...solvers.obstacle import NonNegativeDiffusion
from ...solvers.system import Evaluation
from ..heat.model import HeatModel
from ..held import HeldSurfaces
from ..problem import Problem


class PhaseChange(NamedTuple):
    """Condensation at each node, in kg/s, near the state for which it was found."""

    rate: Floats
    excess: Floats
    """p - p_ws in that state."""
    gain: Floats
    """The rise of the rate per Pa of excess: 0 where there is no water to answer."""

    def at(self, excess: Floats) -> Floats:
        """The rate in kg/s at another excess, in Pa."""
        return self.rate + self.gain * (excess - self.excess)


def _loss(*parts: Any) -> Any:
    return -condensation.diffusion(*parts)


class WetHeat(HeatModel):
    """The heat model with latent heat, and a conductivity that follows the water."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        space = self.space
        self._dry, self._per_water = map(problem.cell_values, ("conductivity", "conductivity_per_water"))
        self._conductivity, self._latent = self._dry, np.zeros(space.size)
        form = heat.conduction(self._properties["conductivity"], self._temperature, space.test, space.dx)
        self._conduction = space.local_vector(form)
        self._corners = np.ascontiguousarray(space.cell_nodes.T, dtype=np.intp)

    @property
    def is_linear(self) -> bool:
        """Never: the conductivity follows the water."""
        return False

    def wet(self, water: Floats, condensing: Floats) -> None:
        """Take the water content in kg/m³, and the condensation at each node in kg/s."""
        in_cells = self.space.with_ghosts(water)[self._corners].mean(axis=0)
        self._conductivity = condensation.wet_conductivity(self._dry, self._per_water, in_cells)
        self.space.per_cell(self._conductivity, into=self._properties["conductivity"])
        self._latent = condensation.LATENT_HEAT * condensing

    def volume_gain(self, time: float) -> Floats:
        """What the sources and the latent heat give each node, in W."""
        return super().volume_gain(time) + self._latent

    def conduction_gain(self, values: Floats) -> Floats:
        """What conduction through the wet materials brings each node, in W."""
        return self.space.collect(self._conduction())

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        """As the heat model's, with the conductivity at the present water content."""
        self.conductance.mat.destroy()
        self.conductance = self._assemble_conductance(self._conductivity)
        return super().jacobian(values, time, shift)


class Vapour:
    """Its flows are the vapour from each environment."""

    def __init__(self, problem: Problem, volumes: Floats, surfaces: HeldSurfaces) -> None:
        analysis = problem.scenario.analysis
        self.comm, self.climate, self.surfaces, self.held = (
            problem.comm,
            problem.climate,
            surfaces,
            surfaces.nodes,
        )
        self.is_linear = not analysis.conserve_vapour
        self.capacity = Diagonal(analysis.vapour_capacity * volumes)
        self.conductance = problem.space.diffusion(_loss)(problem.cell_values("vapour_permeability"))
        self._jacobian = self.conductance.copy()
        self.sink: tuple[PhaseChange, Floats] | None = None

    def lose(self, phase: PhaseChange, saturation: Floats) -> None:
        """In the conserving form, what condenses leaves the vapour."""
        self.sink = None if self.is_linear else (phase, saturation)

    def held_values(self, time: float) -> Floats:
        """The vapour pressures of the held nodes in Pa, at a time in s."""
        at = self.climate.at
        saturation = condensation.saturation_pressure(np.maximum(at("temperature", time), -200))
        return self.surfaces.values(at("relative_humidity", time) * saturation + at("vapour_pressure", time))

    def evaluate(self, values: Floats, time: float) -> Evaluation:
        """The vapour at each node in kg, and its rate in kg/s, for pressures in Pa."""
        rate = -(self.conductance @ values)
        if self.sink:
            rate -= self.sink[0].at(values - self.sink[1])
        return Evaluation(self.capacity @ values, rate, np.zeros(len(self.climate.signals)))

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        """shift * d storage / du - d rate / du, with `shift` in 1/s and the held nodes cut out."""
        self._jacobian.assign(self.conductance)
        self._jacobian.add(Diagonal(shift * self.capacity.values + (self.sink[0].gain if self.sink else 0.0)))
        self._jacobian.isolate(self.held)
        return self._jacobian

    def flows(self, gains: Floats, reaction: Floats) -> Floats:
        """Add to `gains` what had to be put into the held nodes, in kg/s."""
        return gains + self.surfaces.flows(reaction)


class Water:
    """Its flows are the liquid from each environment, then the net condensation."""

    def __init__(self, problem: Problem, volumes: Floats, surfaces: HeldSurfaces) -> None:
        analysis = problem.scenario.analysis
        self.volumes, self.surfaces, self.held = volumes, surfaces, surfaces.nodes
        self.conductance = problem.space.diffusion(_loss)(problem.cell_values("film_diffusivity"))
        self.diffusion = NonNegativeDiffusion(
            volumes, self.conductance, self.held, problem.linear_solver(stepping=True)
        )
        self._gain = condensation.transfer_coefficient(analysis.air_speed, analysis.contact_area) * volumes

    def stage(self, base: Floats, weight: float, excess: Floats) -> tuple[Floats, PhaseChange]:
        """Solve V h = base + weight * rate. Only water that is there can evaporate."""
        possible = self._gain * excess
        water, slack = self.diffusion.solve(base, weight, possible)
        return water, self._phase(possible + slack, excess, self.diffusion.present.copy())

    def at_once(self, water: Floats, excess: Floats) -> PhaseChange:
        """The phase change in a given state."""
        wet = (water > 0) | (excess > 0)
        return self._phase(self._gain * excess * wet, excess, wet)

    def rates(self, water: Floats, condensing: Floats) -> tuple[Floats, Floats]:
        """The rate at each node, and this rank's share of the flows."""
        rate = condensing - self.conductance @ water
        flows = np.append(self.surfaces.flows(-rate[self.held]), condensing.sum())
        rate[self.held] = 0
        return rate, flows

    def _phase(self, rate: Floats, excess: Floats, wet: np.ndarray) -> PhaseChange:
        # A held surface has no water: dew on it drains at once, and nothing evaporates from it.
        wet[self.held] = excess[self.held] > 0
        rate[self.held] = np.maximum(self._gain * excess, 0)[self.held]
        return PhaseChange(rate, excess, self._gain * wet)
