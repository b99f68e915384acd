"""The derivative of the EN 15026 model's gains by its unknowns.

The forms read tabulated laws at the sites, through which UFL cannot differentiate. So the chain
rule is applied here, link by link. That is exact in 1D and on tensor grids. On other cells the
coefficients are averaged a little differently, which can cost an iteration but never accuracy.
"""

from __future__ import annotations

import numpy as np
from petsc4py import PETSc

from ...base.arrays import Floats, Ints
from ...base.constants import LATENT_HEAT, WATER_SPECIFIC_HEAT
from ...fem.matrices import Sparse
from ...fem.sites import Sites
from ...physics.en15026 import saturation_growth
from .pores import (
    CONDUCTIVITY,
    HUMIDITY,
    MOBILITY,
    PERMEABILITY,
    POTENTIAL,
    PRESSURE,
    TEMPERATURE,
    PoreTables,
)

_SIGNS = np.array([[1.0], [-1.0]])


class MoistureJacobian:
    """Blocks are listed as four rows: energy by T, energy by wetness, water by T, water by wetness."""

    def __init__(self, sites: Sites, surface_nodes: Ints, held: Ints, picard: bool) -> None:
        first, second, self._weights = sites.links
        self._ends, self._picard = np.array([first, second]), picard
        space, ends = sites.space, sites.nodes[self._ends]
        own = np.concatenate([sites.nodes, surface_nodes])
        # A link's flow leaves its first node and enters its second, and depends on both.
        rows = np.concatenate([np.tile(ends[0], 2), np.tile(ends[1], 2), own])
        columns = np.concatenate([ends.ravel(), ends.ravel(), own])
        numbers = 2 * space.global_nodes
        mat = PETSc.Mat().create(space.comm)
        mat.setSizes(((2 * space.size, None), (2 * space.size, None)), bsize=2)
        mat.setType("aij")
        places = (numbers[rows] + [[0], [0], [1], [1]], numbers[columns] + [[0], [1], [0], [1]])
        mat.setPreallocationCOO(*(place.ravel().astype(PETSc.IntType) for place in places))
        mat.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        self._matrix, self._values = Sparse(mat), np.zeros((4, len(rows)))
        self._held = (held + mat.getOwnershipRange()[0]).astype(PETSc.IntType)
        self._any_held = space.comm.allreduce(len(held)) > 0

    def assemble(self, pores: PoreTables, wetness: Floats, at_sites: Floats, at_surfaces: Floats) -> Sparse:
        count, values = self._ends.size, self._values
        values[:, :count] = self._link_blocks(pores, wetness).reshape(4, -1)
        np.negative(values[:, :count], out=values[:, count : 2 * count])
        np.concatenate([at_sites, at_surfaces], axis=1, out=values[:, 2 * count :])
        self._matrix.mat.setValuesCOO(values.ravel())
        if self._any_held:
            self._matrix.mat.zeroRows(self._held)
        return self._matrix

    def _link_blocks(self, pores: PoreTables, wetness: Floats) -> Floats:
        """The derivative of each link's flow from its first end to its second, by the unknowns at either end."""
        state, slopes = pores.state, pores.slopes
        slopes[TEMPERATURE] = state[PRESSURE] * saturation_growth(state[TEMPERATURE])  # of the pressure, by T
        np.multiply(slopes[HUMIDITY], pores.saturation, out=slopes[PRESSURE])
        ends, slope = (
            state[: MOBILITY + 1].take(self._ends, axis=1),
            slopes[:MOBILITY].take(self._ends, axis=1),
        )
        mean, half_drop = (ends[:, 0] + ends[:, 1]) / 2, (ends[:, 0] - ends[:, 1]) / 2
        if self._picard:  # the conductances are those of the last iterate
            span = np.subtract(*wetness.take(self._ends))
            np.divide(2 * half_drop[POTENTIAL], span, out=slope[POTENTIAL], where=np.abs(span) > 1e-6)
            half_drop[:] = 0
        permeability = _SIGNS * mean[PERMEABILITY]
        vapour_by_t = permeability * slope[TEMPERATURE]
        vapour_by_u = permeability * slope[PRESSURE] + half_drop[PRESSURE] * slope[PERMEABILITY]
        water_by_u = vapour_by_u + _SIGNS * mean[MOBILITY] * slope[POTENTIAL]
        carried = WATER_SPECIFIC_HEAT * mean[TEMPERATURE]
        half_flow = mean[PERMEABILITY] * half_drop[PRESSURE] + mean[MOBILITY] * half_drop[POTENTIAL]
        blocks = [
            _SIGNS * mean[CONDUCTIVITY]
            + (LATENT_HEAT + carried) * vapour_by_t
            + WATER_SPECIFIC_HEAT * half_flow,
            half_drop[TEMPERATURE] * slope[CONDUCTIVITY] + LATENT_HEAT * vapour_by_u + carried * water_by_u,
            LATENT_HEAT * vapour_by_t,
            LATENT_HEAT * water_by_u,
        ]
        return self._weights * blocks
