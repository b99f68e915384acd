"""The room that a point outside the materials lies in, and the faces that it sees."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...base.arrays import Floats, Ints
from ...fem.faces import Faces
from ...fem.space import Space
from ...fem.views.points import seen_from
from ...fem.views.walls import Kind, Walls
from ...geometry.painted_air import has_an_outline, painted_environment
from ...geometry.skin import BARE
from ...scenario.model import Scenario

REACH = 3.0  # m from the materials, or their own size: where an environment that has no outline ends


class AirProbes(NamedTuple):
    """A row for each probe. The faces are all outer ones."""

    names: list[str]
    rooms: Ints
    """The number of each one's environment."""
    sight: sparse.csr_array
    """The share of each one's view that each face takes up."""
    faces: Faces
    environments: Ints
    """That of each face; BARE where it is adiabatic."""


def find_air_probes(scenario: Scenario, space: Space, names: list[str]) -> AirProbes:
    """Collective. Of these probes outside the materials, those that lie in a room's air."""
    domain, environments = space.domain, list(scenario.environments.items())
    faces, of_facets = (
        Faces(space, domain.faces_at(domain.outer_facets)),
        np.full(len(domain.outer_facets), BARE),
    )
    for number, (name, environment) in enumerate(environments):
        if not environment.adiabatic:
            of_facets[np.isin(domain.outer_facets, domain.surfaces[name])] = number
    of_faces, shapes = faces.gather(of_facets), faces.shapes
    kinds = np.full(len(of_faces), Kind.RADIATING)
    walls = Walls(shapes.corners, shapes.middles, -shapes.normals, shapes.sizes, kinds, of_faces, False)
    points = np.array([scenario.geometry.point(scenario.probes[name]) for name in names])
    sight = seen_from(points, walls, space.comm)
    seen = sight @ np.equal.outer(of_faces, [*range(len(environments)), BARE]).astype(float)
    rooms = np.array([_room(scenario, domain.bounds, *pair) for pair in zip(points, seen, strict=True)])
    kept = np.flatnonzero(rooms != BARE)
    return AirProbes([names[row] for row in kept], rooms[kept], sight[kept], faces, of_faces)


def _room(scenario: Scenario, bounds: Floats, point: Floats, seen: Floats) -> int:
    """`seen` is the share of the point's view that each environment has, and then that of adiabatic faces."""
    name = painted_environment(scenario, point) or _environment_in_sight(scenario, bounds, point, seen)
    return list(scenario.environments).index(name) if name in scenario.rooms_with_air else BARE


def _environment_in_sight(scenario: Scenario, bounds: Floats, point: Floats, seen: Floats) -> str | None:
    """That of which the point sees most, unless it is far off, or beyond a cut end."""
    number = int(seen[:-1].argmax())
    name, distance = list(scenario.environments)[number], np.linalg.norm(point - np.clip(point, *bounds))
    is_near = distance <= max(REACH, np.ptp(bounds, axis=0).max())
    is_in_front = seen[number] > (2 * seen[-1] if distance else 0)
    return name if is_near and is_in_front and not has_an_outline(scenario, name) else None
