"""What long-wave radiation gives the nodes on the walls of some enclosures."""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Ints
from ...base.parallel import total
from ...fem.faces import Faces
from ...fem.views.factors import find_views
from ...fem.views.walls import Kind, Walls
from ...physics import radiosity
from ...scenario.shapes import Geometry

_MOST_DEFECT = 1e-2


class Enclosure(NamedTuple):
    rows: Ints
    """Its faces, among all."""
    kinds: Ints
    labels: Ints
    """Faces with one label have one emissivity, and one environment."""
    is_closed: bool = True


class Exchange:
    """Collective. A node emits by its own temperature, and absorbs what falls on its patch.

    Everything is linear in the emissive power E = sigma T^4, so the same sums give the slopes too.
    """

    def __init__(self, faces: Faces, enclosures: list[Enclosure], facing: float = 1.0) -> None:
        """`facing` is 1 where the faces' cells are the air, and -1 where they are the solids."""
        self.space, self._faces, self._enclosures = faces.space, faces, enclosures
        self.views = find_views([_walls(faces, own, facing) for own in enclosures], faces.comm)
        self._starts = np.cumsum([0, *(len(views.sizes) for views in self.views)])
        patches, rows = [], []
        for start, enclosure, views in zip(self._starts[:-1], enclosures, self.views, strict=True):
            patches.append(start + views.patches[views.patches >= 0])
            rows.append(enclosure.rows[views.patches >= 0])
        places = np.concatenate(patches), np.concatenate(rows)
        members = sparse.csr_array(
            (np.ones(len(places[0])), places), (self._starts[-1], len(faces.shapes.sizes))
        )
        weights = members @ faces.weights
        self._members, self._nodes = members, np.unique(weights.indices)
        self._weights = weights[:, self._nodes]  # in 3D, few of all nodes lie on a face
        self._spread = self._weights.T.tocsr()
        self._sizes = members @ faces.shapes.sizes
        self.first_faces: Ints = places[1][np.unique(places[0], return_index=True)[1]]
        """A face of each patch."""

    def adopt(self, emissivities: Floats) -> None:
        """Take that of each face."""
        self._emissivities = emissivities[self.first_faces]
        self._emitting = self._spread @ self._emissivities
        self._absorbed, lost = [], []
        by_enclosure = np.split(self._emissivities, self._starts[1:-1])
        for enclosure, views, own in zip(self._enclosures, self.views, by_enclosure, strict=True):
            absorbed = radiosity.absorbed(views.exchange, views.sizes, own)
            rest = own * views.sizes - absorbed.sum(axis=1)
            if enclosure.is_closed:  # only rounding is left, and energy is to be conserved
                absorbed, rest = absorbed + np.diag(rest), 0 * rest
            self._absorbed.append(absorbed)
            lost.append(rest)
        self._lost = np.concatenate(lost)

    def gain(self, power: Floats, surroundings: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """Of each owned node and of each patch, in W, from the E of the nodes and of each patch's surroundings."""
        power = self.space.with_ghosts(power)[self._nodes]
        emitted = total(self.space.comm, self._weights @ power)
        means = np.split(emitted / self._sizes, self._starts[1:-1])
        absorbed = np.concatenate([matrix @ own for matrix, own in zip(self._absorbed, means, strict=True)])
        absorbed += self._lost * surroundings
        at_nodes = self._spread @ (absorbed / self._sizes) - self._emitting * power
        return self._collect(at_nodes), absorbed - self._emissivities * emitted

    def emitters(self, seen: Floats) -> tuple[Floats, Floats]:
        """From weights on the faces' radiosities, to those on the E of the faces and of each patch's surroundings.

        Each row is one view. A face that is in no patch is black.
        """
        members, reflectances = self._members, 1 - self._emissivities
        reflected = np.split((seen @ members.T) * reflectances, self._starts[1:-1], axis=1)
        emitted, lost = [], []
        by_enclosure = np.split(self._emissivities, self._starts[1:-1])
        for views, own, weights in zip(self.views, by_enclosure, reflected, strict=True):
            origins = radiosity.origins(views.exchange, views.sizes, own, weights)
            emitted.append(origins.emission)
            lost.append(origins.surroundings)
        by_way_of_others = (np.hstack(emitted) / self._sizes) @ members * self._faces.shapes.sizes
        return seen * (1 - reflectances @ members) + by_way_of_others, np.hstack(lost)

    def doubts(self, geometry: Geometry) -> list[str]:
        """A warning where the view factors had to be changed much to fit."""
        defect, enclosure = max(
            zip((v.defect for v in self.views), self._enclosures, strict=True), key=itemgetter(0)
        )
        if defect <= _MOST_DEFECT:
            return []
        place = geometry.place(self._faces.shapes.centres[enclosure.rows].mean(axis=0))
        return [
            f"the view factors round {place} missed their sum by up to {defect:.1%} before they were scaled to fit, "
            "so the radiation there is less accurate. Set mesh.refine = 1, and compare."
        ]

    def emitting(self) -> Floats:
        """Collective. Each owned node's area times its emissivity."""
        return self._collect(self._emitting)

    def _collect(self, on_faces: Floats) -> Floats:
        local = np.zeros(len(self.space.global_nodes))
        local[self._nodes] = on_faces
        return self.space.collect(local)


def _walls(faces: Faces, enclosure: Enclosure, facing: float) -> Walls:
    shapes = faces.shapes.take(enclosure.rows)
    return Walls(
        shapes.corners,
        shapes.middles,
        facing * shapes.normals,
        shapes.sizes,
        enclosure.kinds,
        enclosure.labels,
        enclosure.is_closed,
    )


def radiating_unless(is_other: np.ndarray, other: Kind) -> Ints:
    return np.where(is_other, int(other), int(Kind.RADIATING))
