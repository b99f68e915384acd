"""Reading fields at points."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.parallel import total
from ..scenario.model import Scenario
from .space import Space

# How far outside its cell a point may lie, in cell widths: rounding, or the gap between a true
# circle and the parabolas that stand for it.
_SLACK = {1: 1e-6, 2: 5e-3}


class Probes:
    """Each point belongs to one cell on one rank. On a joint, the material listed first has it."""

    def __init__(self, space: Space, points: dict[str, Floats]) -> None:
        self._space, self.names = space, list(points)
        locate = _Locator(space)
        found = [locate(point) for point in points.values()]
        claims = space.comm.allgather([claim for claim, _, _ in found])
        best = [min((claims[rank][n], rank) for rank in range(space.comm.size)) for n in range(len(found))]
        slack = _SLACK[space.mesh.geometry.cmaps[0].degree]
        self.outside = [name for name, (claim, _) in zip(points, best, strict=True) if claim[0] > slack]
        self.materials = np.array([claim[1] for claim, _ in best], dtype=int)
        self._mine = np.array(
            [n for n, (c, rank) in enumerate(best) if rank == space.comm.rank and c[0] <= slack], int
        )
        self._cells = np.array([found[n][1] for n in self._mine], dtype=int)
        element = space.functions.element.basix_element
        weights = [element.tabulate(0, found[n][2])[0, 0, :, 0] for n in self._mine]
        self._weights = np.reshape(weights, (len(self._cells), space.cell_nodes.shape[1]))

    def __call__(self, owned: Floats) -> Floats:
        """A nodal field's value at each point, on every rank."""
        return self.interpolate(self._space.with_ghosts(owned)[self.columns(self._space.cell_nodes)])

    def columns(self, corners: Ints) -> Ints:
        """What this rank's points need of `corners`, which has a column number for each node of each cell."""
        return corners[self._cells].ravel()

    def interpolate(self, needed: Floats) -> Floats:
        """Collective. From the values in those columns, along the last axis, to the value at each point."""
        leading = needed.shape[:-1]
        values = np.zeros((*leading, len(self.names)))
        values[..., self._mine] = (needed.reshape(*leading, *self._weights.shape) * self._weights).sum(
            axis=-1
        )
        return total(self._space.comm, values)


def scenario_probes(scenario: Scenario, space: Space) -> Probes:
    """Those that are in or on a material. Raises InputError."""
    geometry, dimension = scenario.geometry, space.domain.dimension
    for name, point in scenario.probes.items():
        if len(point) != dimension:
            raise InputError(
                f"probes.{name}",
                f"has {len(point)} coordinates, but the geometry is {dimension}D. Give {dimension}.",
            )
    points = {name: geometry.point(point) for name, point in scenario.probes.items()}
    probes = Probes(space, points)
    if probes.outside and space.domain.shift:
        points |= {name: _moved_inside(space, points[name]) for name in probes.outside}
        probes = Probes(space, points)
    if probes.outside:
        probes = Probes(space, {name: point for name, point in points.items() if name not in probes.outside})
    return probes


def misplaced(scenario: Scenario, space: Space, name: str) -> InputError:
    """Collective. For a probe that is neither in a material nor in a room's air."""
    geometry = scenario.geometry
    low, high = space.domain.bounds / geometry.scale
    spans = ", ".join(f"{axis} {a:.10g} to {b:.10g}" for axis, a, b in zip("xyz", low, high, strict=False))
    rooms = " or ".join(f'"{room}"' for room in scenario.rooms_with_air)
    in_air = f"Or put it in the air of {rooms}: within what is painted of it, or else close before its faces."
    return InputError(
        f"probes.{name}",
        f"{scenario.probes[name]} lies outside the materials, which span {spans} {geometry.unit}. "
        "Move it into a material or onto its surface. "
        + (
            in_air
            if rooms
            else "To read a room's air, give it a zone, or radiation = true and a convective coefficient."
        ),
    )


def _moved_inside(space: Space, point: Floats) -> Floats:
    """Closing a hairline may have moved a surface away from its probe."""
    steps = sorted(product((0, -0.2, 0.2, -1, 1), repeat=len(point)), key=lambda step: np.dot(step, step))
    near = {str(step): point + space.domain.shift * np.array(step) for step in steps}
    outside = Probes(space, near).outside
    return next((place for name, place in near.items() if name not in outside), point)


class _Locator:
    def __init__(self, space: Space) -> None:
        self.domain, self.geometry = space.domain, space.mesh.geometry
        self.simplex = space.mesh.ufl_cell().is_simplex
        self.x, self.cells = self.geometry.x[:, : self.domain.dimension], self.geometry.dofmaps[0]

    def __call__(self, point: Floats) -> tuple[tuple[float, int, tuple[float, ...]], int, Floats]:
        """The best local claim (how far outside, material, cell centre), its cell, and the place in it."""
        best: tuple[tuple[float, int, tuple[float, ...]], int, Floats] = ((np.inf, 0, ()), -1, point)
        for cell in self.candidates(point):
            nodes = self.x[self.cells[cell]]
            try:  # from the point, since survey coordinates leave too few digits for the iteration
                reference = self.geometry.cmaps[0].pull_back(
                    0 * point[None], nodes - point, tol=1e-9, maxit=40
                )
            except RuntimeError:  # far outside a distorted cell, its map has no inverse
                continue
            beyond = max(-reference.min(), (reference.sum() if self.simplex else reference.max()) - 1)
            claim = (
                beyond if beyond > 1e-8 else 0.0,
                int(self.domain.cell_material[cell]),
                tuple(nodes.mean(axis=0)),
            )
            if claim < best[0]:
                best = (claim, cell, reference)
        return best

    def candidates(self, point: Floats) -> np.ndarray:
        cells = self.domain.cells
        for axis, value in enumerate(point):
            along = self.x[:, axis][self.cells[cells]]
            low, high = along.min(axis=1), along.max(axis=1)
            cells = cells[np.abs(value - (low + high) / 2) <= 0.7 * (high - low)]
        return cells
