"""The heat model's response to small changes in its environments, about a given field."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.parallel import total
from ...solvers.system import Inverse
from .model import HeatModel


class LinearResponse:
    """`ambient` is always the change in each environment's temperature."""

    def __init__(self, model: HeatModel, about: Floats) -> None:
        self.model = model
        self._conductances = model.surface_conductances(about, 0.0)
        self._further = model.further_slope(about, 0.0)
        self._by_air = model.draught and model.draught.expose(about, model.climate, 0.0).slope()
        # A surface gains by the slope at the environment's temperature, and loses by that at its own.
        ones, ambient = np.ones(len(about)), model.climate.at("temperature", 0.0)
        self._drives = {
            index: (
                matrix if model.is_linear else model.surface_conductances(ones * ambient[index], 0.0)[index]
            )
            @ ones
            for index, matrix in self._conductances.items()
        }

    def rate(self, field: Floats, ambient: Floats) -> tuple[Floats, Floats]:
        """The change in each node's gain, and this rank's share of that in each environment's."""
        rate, gains = self._further(field, ambient)
        rate -= self.model.conductance @ field
        if self._by_air:
            rate += self._by_air(field, ambient)[0]
        for index, conductance in self._conductances.items():
            gain = ambient[index] * self._drives[index] - conductance @ field
            rate += gain
            gains[index] += gain.sum()
        for cavity in self.model.ventilated.values():
            gain = cavity.gain(field, ambient, 0.0)
            rate += gain
            gains[cavity.environment] += gain.sum()
        return rate, gains

    def carried(self, field: np.ndarray, ambient: np.ndarray) -> np.ndarray:
        """Collective. The complex change in the heat that each environment's air brings; empty in still air."""
        if not self._by_air:
            return np.empty(0)
        parts = [self._by_air(part(field), part(ambient))[1] for part in (np.real, np.imag)]
        return np.array([1, 1j]) @ total(self.model.comm, parts)

    def doubts(self) -> list[str]:
        draught, height = self.model.draught, self.model.problem.scenario.analysis.stack_height
        if not draught or not (draught.is_buoyant or height):
            return []
        return ["buoyancy is linearised about the mean temperatures: large swings are approximate."]

    def areas(self, index: int) -> Floats:
        """The area of one environment's surface around each owned node."""
        space = self.model.space
        return space.vector(space.test * space.ds(list(self.model.problem.surface_nodes)[index]))

    def lifted(self, ambient: Floats) -> Floats:
        """The field that is 0 but on the held surfaces."""
        field = np.zeros(self.model.space.size)
        field[self.model.held] = self.model.held_surfaces.values(ambient)
        return field

    def steady(self, ambient: Floats, linear: Inverse) -> Floats:
        """The steady response. `linear` holds the model's steady Jacobian."""
        field = self.lifted(ambient)
        right, _ = self.rate(field, ambient)
        right[self.model.held] = 0
        return field + linear.solve(right, 1e-10)

    def flows(self, field: Floats, ambient: Floats) -> Floats:
        """The change in each environment's steady heat flow."""
        rate, gains = self.rate(field, ambient)
        return total(self.model.comm, gains + self.model.held_surfaces.flows(-rate[self.model.held]))
