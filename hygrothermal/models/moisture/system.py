"""The EN 15026 model as a system for the solvers. A node's unknowns are T and the wetness, side by side."""

from __future__ import annotations

import dolfinx
import numpy as np
import ufl

from ...base.arrays import Floats
from ...base.constants import LATENT_HEAT, WATER_SPECIFIC_HEAT
from ...fem.ghosts import Ghosts
from ...fem.matrices import Sparse
from ...fem.sites import Sites
from ...physics import en15026, porous
from ...solvers.system import Evaluation
from ..model import error_norm
from ..problem import Problem
from .jacobian import MoistureJacobian
from .pores import FORM_ROWS, HUMIDITY, TEMPERATURE, WATER, PoreTables
from .restraint import Restraint
from .surfaces import MOISTURE, WetSurfaces

# The error allowed in a step is analysis.tolerance times these.
_KELVIN, _SHARE = 400.0, 10.0
_LONGEST_MOVE = np.array([30.0, 5.0])  # of T and of the wetness, in one iteration
_LONGEST_GUESS = np.array([30.0, 1.0])
_LOWEST = np.array([-150.0, porous.WETNESS[0]])
_HIGHEST = np.array([400.0, porous.WETNESS[-1]])


class MoistureSystem:
    """Its flows are the rows of WetSurfaces for each environment, then the heat sources."""

    is_linear = False

    def __init__(self, problem: Problem, laws: list[porous.PorousLaws]) -> None:
        space, scenario = problem.space, problem.scenario
        self.comm, self.sites, self.surfaces = problem.comm, Sites(space), WetSurfaces(problem)
        sites, self.held = self.sites, self.surfaces.held
        self.ghosts, self.pores = Ghosts(space.index_map, 2), PoreTables(laws, sites.materials)
        self.function = sites.function(FORM_ROWS)
        test = ufl.TestFunction(dolfinx.fem.functionspace(space.mesh, ("Lagrange", 1, (2,))))
        form = en15026.transport(*en15026.fluxes(en15026.Pores(*self.function)), test, space.dx)
        self._transport = sites.assembler(form, self.function, self.ghosts.local)
        self._jacobian = MoistureJacobian(
            sites, self.surfaces.nodes, self.held, scenario.analysis.iteration == "picard"
        )
        materials = list(scenario.materials.values())
        self._dry = np.array([material.heat_capacity for material in materials])[sites.materials]
        self._volumes = sites.volumes
        self._site_rows, self._surface_rows = (
            2 * nodes + [[0], [1]] for nodes in (sites.nodes, self.surfaces.nodes)
        )
        sources = np.array([material.heat_source for material in materials])[sites.materials] * self._volumes
        self._source = np.bincount(self._site_rows[0], sources, self.ghosts.local) if sources.any() else None
        self._latent_volumes, self._stored_rows = LATENT_HEAT * self._volumes, self._site_rows.T.ravel()
        self._power = np.array([sources.sum()])
        self._water_floor = np.array([1.0 + 0.05 * law.saturation for law in laws])[sites.materials]
        self._tolerance = scenario.analysis.tolerance
        self._longest_guess, self._longest, self._lowest, self._highest = (
            np.tile(row, space.size) for row in (_LONGEST_GUESS, _LONGEST_MOVE, _LOWEST, _HIGHEST)
        )
        self._restraint = Restraint(sites, self.pores, self.surfaces)
        self._values = np.empty(0)

    def held_values(self, time: float) -> Floats:
        return self.surfaces.held_values(time)

    def look_up(self, values: Floats) -> None:
        """Bring `pores` to these values."""
        if values is not self._values:
            self._values = values
            at_sites = self.ghosts.extend(values).take(self._site_rows)
            self._wetness = at_sites[1]
            self.pores.update(at_sites[0], self._wetness)

    def evaluate(self, values: Floats, time: float) -> Evaluation:
        self.look_up(values)
        state, size = self.pores.state, self.ghosts.local
        rate = self._transport(state)
        gains = self.surfaces.gains(self.pores, self._wetness, time)
        rate += np.bincount(
            self._surface_rows.ravel(), (gains[: MOISTURE + 1] * self.surfaces.areas).ravel(), size
        )
        if self._source is not None:
            rate += self._source
        stored = np.empty((len(self._volumes), 2))
        np.multiply(
            self._volumes, en15026.enthalpy(self._dry, state[WATER], state[TEMPERATURE]), out=stored[:, 0]
        )
        np.multiply(self._latent_volumes, state[WATER], out=stored[:, 1])
        storage = np.bincount(self._stored_rows, stored.ravel(), size) if size else rate
        return Evaluation(self.ghosts.collect(storage), self.ghosts.collect(rate), gains)

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        """In the state last evaluated."""
        state, capacity = self.pores.state, self.pores.slopes[WATER]
        storage = (
            self._dry + WATER_SPECIFIC_HEAT * state[WATER],
            WATER_SPECIFIC_HEAT * state[TEMPERATURE] * capacity,
            0 * capacity,
            LATENT_HEAT * capacity,
        )
        at_surfaces = self.surfaces.conductances(self.pores, self._wetness)
        return self._jacobian.assemble(
            self.pores, self._wetness, shift * self._volumes * storage, at_surfaces
        )

    def flows(self, gains: Floats, reaction: Floats) -> Floats:
        return np.concatenate([self.surfaces.flows(gains, reaction).ravel(), self._power])

    def norm(self, change: Floats, values: Floats, floor: Floats | float = 0.0) -> float:
        """Moisture counts by what it does to the humidity and, relatively, to the water content."""
        pores, owned = self.pores, len(change) // 2
        effect = pores.slopes[HUMIDITY] + pores.slopes[WATER] / (pores.state[WATER] + self._water_floor)
        nodes = self.ghosts.local // 2
        np.maximum.at(effect, self.sites.nodes[nodes:], effect[nodes:])
        scaled = change * (1 / (_KELVIN * self._tolerance))
        scaled[1::2] *= (effect[:owned] + floor) * (_KELVIN / _SHARE)
        return error_norm(self.comm, scaled)

    def correction_norm(self, change: Floats, values: Floats) -> float:
        # Where the laws are flat a large move looks harmless, but the iteration is far from done.
        # Over saturation, a small move is a large run-off.
        return self.norm(change, values, np.where(values[1::2] > 0, 1.0, 0.003))

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        moved = self._bounded(values, change, self._longest_guess)
        wetness = moved[1::2]
        wetness[(wetness > 0) & (values[1::2] < 0)] = 0.0  # the laws have a corner at saturation
        return moved

    def corrected(self, values: Floats, change: Floats, shift: float, iteration: int) -> Floats:
        moved = self._bounded(values, change, self._longest)
        before, after, wanted = values[1::2], moved[1::2], change[1::2]
        (far,) = ((np.abs(wanted) > (0.3 if iteration < 3 else 1e-4)) | (before * after < 0)).nonzero()
        if len(far):
            after[far] = before[far] + self._restraint.moves(
                far, before[far], wanted[far], (after - before)[far], shift
            )
        return moved

    def _bounded(self, values: Floats, change: Floats, longest: Floats) -> Floats:
        moved = values + np.minimum(np.maximum(change, -longest), longest)
        return np.minimum(np.maximum(moved, self._lowest), self._highest)
