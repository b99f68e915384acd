"""Diffusion of something that cannot be negative, by the primal-dual active set method."""

from __future__ import annotations

import math

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.parallel import largest
from ..fem.matrices import Diagonal, Sparse
from .linear import LinearSolver
from .system import NoConvergence

_MOST_ROUNDS = 200


class NonNegativeDiffusion:
    """Solves (V u - base) / weight + K u = supply + slack, where u >= 0, slack >= 0 and u slack = 0.

    The slack is the part of a sink that finds nothing to take. `held` nodes stay at 0.
    """

    def __init__(self, volumes: Floats, conductance: Sparse, held: Ints, linear: LinearSolver) -> None:
        self.volumes, self.conductance, self.held, self.linear = volumes, conductance, held, linear
        self.present = np.zeros(len(volumes), dtype=bool)
        """Where u > 0 in the last solution, from which the next solve starts."""
        self._comm = conductance.mat.comm.tompi4py()
        self._matrix = conductance.copy()
        self._factorised = (math.nan, self.present)

    def solve(self, base: Floats, weight: float, supply: Floats) -> tuple[Floats, Floats]:
        """Returns u and the slack. Raises NoConvergence."""
        right = base / weight + supply
        right[self.held] = 0
        noise = 1e-9 * float(largest(self._comm, (right / self.volumes).max(initial=0.0)))
        present = self.present | (right > noise * self.volumes)
        for _ in range(_MOST_ROUNDS):
            values = self.restricted(right, weight, present)
            slack = np.where(present, 0.0, self.conductance @ values - right)
            slack[self.held] = 0
            changed = np.where(present, values < -noise * weight, slack < -noise * self.volumes)
            if not largest(self._comm, changed.any()):
                self.present = present
                return np.maximum(values, 0), slack
            present = present ^ changed
        raise NoConvergence("the edge of the wet zone did not settle", changed.astype(float))

    def restricted(self, right: Floats, weight: float, present: np.ndarray) -> Floats:
        """Solve the linear system on the nodes `present`, with 0 elsewhere."""
        last_weight, last_present = self._factorised
        anywhere, moved = largest(self._comm, [present.any(), not np.array_equal(present, last_present)])
        if not anywhere:
            return np.zeros_like(right)
        if moved or not math.isclose(weight, last_weight, rel_tol=1e-9):
            self._matrix.assign(self.conductance)
            self._matrix.add(Diagonal(self.volumes), 1 / weight)
            self._matrix.isolate(np.flatnonzero(~present))
            self.linear.use(self._matrix)
            self._factorised = (weight, present)
        return self.linear.solve(np.where(present, right, 0.0), 1e-11)
