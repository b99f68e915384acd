"""A distributed mesh whose cells know their material and whose outer faces know their environment."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import dolfinx
import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.parallel import Comm, largest, total
from ..scenario.checks import undrawn_supplies
from ..scenario.model import Scenario
from .skin import SharedSkin


@dataclass(frozen=True)
class Domain:
    """This rank's part. There are no ghost cells. Lengths are in metres."""

    mesh: dolfinx.mesh.Mesh
    cell_material: Ints
    """For each cell, the place of its material in the scenario."""
    surfaces: dict[str, Ints]
    """The facets that each environment touches."""
    aligned: bool = False
    """Whether every cell is a box along the axes."""
    notes: tuple[str, ...] = ()
    slits: tuple[str, ...] = ()
    """Warnings of gaps that are too wide to be closed."""
    shift: float = 0.0
    """The most by which healing may have moved a face."""

    @classmethod
    def tagged(
        cls,
        scenario: Scenario,
        mesh: dolfinx.mesh.Mesh,
        cell_fill: Ints,
        facets: Ints,
        facet_fill: Ints,
        aligned: bool = False,
        notes: tuple[str, ...] = (),
    ) -> Domain:
        """Build it from indices into the scenario's fills."""
        surfaces = {name: facets[facet_fill == scenario.fills.index(name)] for name in scenario.environments}
        return cls(mesh, cell_fill, surfaces, aligned, notes)

    def require_every_surface(self, scenario: Scenario) -> None:
        """Collective. Every environment must touch something, unless it only gives a zone its air."""
        counts = total(self.comm, [len(touched) for touched in self.surfaces.values()])
        for name, count in zip(self.surfaces, counts, strict=True):
            if not count and name not in undrawn_supplies(scenario):
                raise InputError(f"environments.{name}", f"touches no material. {_cure(scenario, name)}")

    @property
    def comm(self) -> Comm:
        return self.mesh.comm

    @property
    def dimension(self) -> int:
        return self.mesh.topology.dim

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner of the materials."""
        points = self.mesh.geometry.x[:, : self.dimension]
        corners = largest(
            self.comm, [(-points).max(axis=0, initial=-np.inf), points.max(axis=0, initial=-np.inf)]
        )
        return corners * [[-1], [1]] + 0.0

    @cached_property
    def cells(self) -> Ints:
        return np.arange(len(self.cell_material), dtype=np.int32)

    @cached_property
    def outer_facets(self) -> Ints:
        """All of this rank's, in rising order, whether or not an environment touches them."""
        return dolfinx.mesh.exterior_facet_indices(self.mesh.topology)

    @cached_property
    def skin(self) -> SharedSkin:
        """Collective. In 2D and 3D. It is kept until `release_skin`, and must not be changed."""
        return SharedSkin(self)

    def release_skin(self) -> None:
        """Collective. Free rank 0 of the whole skin before a solve. It is gathered again if it is asked for."""
        vars(self).pop("skin", None)

    def faces(self, environment: str) -> Ints:
        """`faces_at` the facets of a surface."""
        return self.faces_at(self.surfaces[environment])

    def faces_at(self, facets: Ints) -> Ints:
        """A row for each of some outer facets: its cell, and its number in that cell."""
        self.mesh.topology.create_connectivity(self.dimension, self.dimension - 1)
        kind = dolfinx.fem.IntegralType.exterior_facet
        pairs = dolfinx.fem.compute_integration_domains(kind, self.mesh.topology, facets)
        return np.array(pairs, dtype=np.int32).reshape(-1, 2)


def _cure(scenario: Scenario, name: str) -> str:
    if scenario.geometry.is_drawing:
        return (
            "Give it a closed outline on a layer of its name, or paint it as a region, beside a material. Or give it "
            f'a point in its air, in geometry.regions: {{ fill = "{name}", around = [x, y] }}.'
        )
    if scenario.geometry.is_cad:
        return (
            f'Give it a point in its air, in geometry.regions: {{ fill = "{name}", around = [x, y, z] }}. '
            "Or paint it there against the solids, with no gap; or remove it."
        )
    if scenario.geometry.file:
        return (
            f'{scenario.geometry.file.name} has no boundary group for it. Add a physical group "{name}" '
            "on the boundary, or name one in geometry.groups."
        )
    return "Paint it directly beside a material, with no gap and not painted over, or remove it."
