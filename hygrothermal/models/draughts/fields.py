"""The air's velocity and pressure, as fields to save."""

from __future__ import annotations

import numpy as np
import ufl

from ...base.arrays import Field, Floats
from ...base.constants import AIR_VISCOSITY
from ...base.parallel import total
from ...physics import darcy
from .paths import AirPaths, Flow


class AirFields:
    """Collective. Both are 0 in tight materials."""

    def __init__(self, paths: AirPaths) -> None:
        space, self._openings = paths.space, paths.openings
        self._space = space
        self._functions = pressure, weight, height, moment = [space.function() for _ in range(4)]
        # The pull of gravity as the links have it, so that air in level layers is still on any cell.
        pull = (ufl.grad(moment) - height * ufl.grad(weight) + weight * ufl.grad(height)) / 2
        mobility = space.per_cell(self._openings.permeabilities / AIR_VISCOSITY)
        self._velocity = paths.problem.display.vector_sampler(-mobility * (ufl.grad(pressure) + pull))
        reached = self._openings.open_pieces
        labels = set().union(*space.comm.allgather(np.unique(self._openings.pieces).tolist()))
        self._closed = np.array(sorted(labels - reached - {-1}), dtype=np.int64)

    def of(self, flow: Flow, temperatures: Floats) -> dict[str, Field]:
        """`temperatures` are those of the nodes and ghosts."""
        heights = self._openings.heights
        weights = darcy.excess_weight(temperatures) * self._openings.is_buoyant
        for function, values in zip(
            self._functions, (flow.pressure, weights, heights, weights * heights), strict=True
        ):
            function.x.array[:] = values
        return {"velocity": self._velocity(), "air_pressure": Field(self._levelled(flow.pressure))}

    def _levelled(self, pressure: Floats) -> Floats:
        """The nodes of each closed piece have a mean of 0."""
        space, count = self._space, len(self._closed)
        pressure, labels = pressure[: space.size].copy(), self._openings.pieces[: space.size]
        inside = np.isin(labels, self._closed)
        which = np.searchsorted(self._closed, labels[inside])
        sums, nodes = total(
            space.comm, [np.bincount(which, pressure[inside], count), np.bincount(which, minlength=count)]
        )
        pressure[inside] -= (sums / nodes)[which]
        return pressure
