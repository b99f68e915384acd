"""The five-point grid of the SOR method: square cells of one step, over painted regions.

Linear elements with nodal quadrature on this grid are the five-point formula exactly.
"""

from __future__ import annotations

from itertools import product

import dolfinx
import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.parallel import Comm
from ..scenario.model import Scenario
from .blocks import EMPTY, Blocks
from .domain import Domain
from .grid import domain_on_axes
from .outlines import Border, Painting
from .sizing import require_room_for_unknowns

_SUBSAMPLES = (np.arange(8) + 0.5) / 8 - 0.5
_CURE = "or leave out analysis.method to use finite elements."


class Lattice:
    """A curved held surface is moved to the nearest node along each grid line."""

    def __init__(self, scenario: Scenario, ranks: int) -> None:
        self.scenario, self.painting = scenario, Painting(scenario)
        self.step = scenario.geometry.metres(scenario.mesh.size or 0.0) / 2**scenario.mesh.refine
        self.borders = self.painting.borders()
        ends = np.concatenate([border.starts for border in self.borders])
        if not len(ends):
            raise InputError("geometry.regions", "environments paint over every material. List them first.")
        self._held = [scenario.fills.index(name) for name, e in scenario.environments.items() if e.is_held]
        self.origin = self._origin(ends.min(axis=0))
        counts = np.ceil((ends.max(axis=0) - self.origin) / self.step - 1e-6)
        require_room_for_unknowns(float(np.prod(counts + 1)), ranks)
        self.axes = [
            start + self.step * np.arange(count + 1) for start, count in zip(self.origin, counts, strict=True)
        ]
        for border in self.borders:
            self._check(border)

    def domain(self, comm: Comm) -> Domain:
        """A cell belongs to what its centre lies in. Where a held surface cuts it, it is kept too."""
        painting = self.painting
        x, y = (
            np.concatenate([[a[0] - 1e-3 * self.step], (a[1:] + a[:-1]) / 2, [a[-1] + 1e-3 * self.step]])
            for a in self.axes
        )
        fill = painting.fill_at(x[:, None], y)
        inner, reach = fill[1:-1, 1:-1], 0.499 * self.step
        for dx, dy in product((-reach, reach), repeat=2):
            corner = painting.fill_at(x[1:-1, None] + dx, y[1:-1] + dy)
            np.copyto(inner, corner, where=np.isin(inner, self._held) & painting.is_material(corner))
        # Where a circle is tangent to the grid's edge, the material reaches the rim.
        fill[painting.is_material(fill) & np.pad(np.zeros(inner.shape, bool), 1, constant_values=True)] = (
            EMPTY
        )
        domain = domain_on_axes(self.scenario, Blocks(self.axes, fill, painting.materials), self.axes, comm)
        domain.require_every_surface(self.scenario)
        return domain

    def held_nodes(self, name: str, points: Floats) -> Ints:
        """The nodes within half a step of an environment, along a grid line."""
        fill, reach = self.scenario.fills.index(name), 0.499 * self.step
        x, y = points[:, 0], points[:, 1]
        shifts = ((0, 0), (reach, 0), (-reach, 0), (0, reach), (0, -reach))
        return np.flatnonzero(
            np.any([self.painting.fill_at(x + dx, y + dy) == fill for dx, dy in shifts], axis=0)
        )

    def sources(self, domain: Domain) -> Floats:
        """The mean source in each cell, so that a cable gives its true power."""
        strengths = np.zeros(len(self.scenario.fills) + 1)
        strengths[: self.painting.materials] = [
            material.heat_source for material in self.scenario.materials.values()
        ]
        found = strengths[domain.cell_material]
        if strengths.any():
            x, y, _ = dolfinx.mesh.compute_midpoints(domain.mesh, 2, domain.cells).T
            corners = product((-0.499 * self.step, 0.499 * self.step), repeat=2)
            cut = np.any(
                [self.painting.fill_at(x + dx, y + dy) != domain.cell_material for dx, dy in corners], axis=0
            )
            shifts = self.step * _SUBSAMPLES
            fills = self.painting.fill_at(x[cut, None, None] + shifts[:, None], y[cut, None, None] + shifts)
            found[cut] = strengths[fills].mean(axis=(1, 2))
        return found

    def areas(self) -> Floats:
        """The true length of each environment's surface, not that of its staircase."""
        lengths = np.concatenate(
            [np.linalg.norm(border.ends - border.starts, axis=1) for border in self.borders]
        )
        beyond = np.concatenate([border.fills[:, 1] for border in self.borders])
        return np.array(
            [lengths[beyond == self.scenario.fills.index(name)].sum() for name in self.scenario.environments]
        )

    def _origin(self, lowest: Floats) -> Floats:
        """Put grid lines through the first straight side along each axis."""
        origin = lowest.copy()
        for axis in range(2):
            sides = np.concatenate(
                [b.starts[b.starts[:, axis] == b.ends[:, axis], axis] for b in self.borders]
            )
            if len(sides):
                origin[axis] = sides.min() - self.step * np.ceil(
                    (sides.min() - lowest[axis]) / self.step - 1e-6
                )
        return origin

    def _check(self, border: Border) -> None:
        scenario, key = self.scenario, f"geometry.{self.painting.regions[border.region].entry}"
        if not len(border.starts):
            return
        level = border.starts == border.ends
        steps = ((border.starts - self.origin) / self.step)[level]
        if np.any(np.abs(steps - np.round(steps)) > 1e-6):
            raise InputError(
                key,
                f"has a side between the lines of SOR's grid. Choose a mesh.size that divides it, {_CURE}",
            )
        slanted = ~level.any(axis=1)
        # What lies beyond a straight side may change only at a node.
        moved = np.any(border.starts[1:] != border.ends[:-1], axis=1)
        changes = (border.fills[1:, 1] != border.fills[:-1, 1]) & ~moved & ~slanted[1:] & ~slanted[:-1]
        changes &= ~self.painting.is_material(border.fills[1:, 1]) | ~self.painting.is_material(
            border.fills[:-1, 1]
        )
        places = (border.starts[1:][changes] - self.origin) / self.step
        piece = np.linalg.norm(border.ends - border.starts, axis=1)[1:][changes, None] / self.step
        if np.any(np.abs(places - np.round(places)) > piece + 1e-6):
            raise InputError(
                key, f"has a surface that ends between the nodes of SOR's grid. Change mesh.size, {_CURE}"
            )
        for fill in np.unique(border.fills[slanted, 1]):
            if fill >= self.painting.materials and fill not in self._held:
                raise InputError(
                    f"environments.{scenario.fills[fill]}",
                    "exchanges heat across a curved or slanted surface, whose area SOR's staircase would overstate. "
                    f"Hold the surface at a temperature, {_CURE}",
                )
        if slanted.any() and self.painting.thickness(border.region) < 2 * self.step:
            raise InputError(key, f"is too small or thin for SOR's grid. Lower mesh.size, {_CURE}")
