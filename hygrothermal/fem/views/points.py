"""What a small sphere sees: the share of all directions in which each face is the first to be met.

A face's solid angle is exact. Rays only find how much of it is in shadow.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from scipy import sparse

from ...base.arrays import Floats
from ...base.parallel import Comm, together
from .native import Loops
from .pieces import flatten
from .scenes import in_space, plain_scene
from .walls import Walls

_RAYS = {2: 2**14, 3: 46_368}  # a shadow is then right to about 1e-4 of the whole view


def seen_from(points: Floats, walls: Walls, comm: Comm) -> sparse.csr_array:
    """Collective. A row for each point in the air, and a column for each face. What a row lacks of 1 is open.

    A 2D section goes on without end, so a face has the share of the full turn that it takes up.
    """
    dimension, count = points.shape[1], len(walls.sizes)
    if dimension == 1:
        return sparse.csr_array(np.array([_between_planes(point[0], walls) for point in points]))
    low, high = walls.corners.min(axis=(0, 1)), walls.corners.max(axis=(0, 1))
    centre, size = (low + high) / 2, float(np.linalg.norm(high - low))
    pieces = flatten(
        walls._replace(
            corners=(walls.corners - centre) / size,
            middles=(walls.middles - centre) / size,
            sizes=walls.sizes / size ** (dimension - 1),
        )
    )
    scene = plain_scene(pieces.corners, pieces.normals, np.zeros(len(pieces.faces), int), 1)
    loops, directions, rows = Loops(comm), _directions(dimension), []
    own = np.array_split((points - centre) / size, comm.size)[comm.rank]
    with together(comm):
        for point, unhidden in zip(own, loops.look(scene, in_space(own), directions), strict=True):
            shares = np.bincount(pieces.faces, unhidden * _subtended(pieces.corners - point), count)
            rows.append(sparse.csr_array(shares[None]))
    return sparse.vstack([row for share in comm.allgather(rows) for row in share], format="csr")


def _subtended(corners: Floats) -> Floats:
    """The share of all directions from the origin that each segment or triangle takes up."""
    if corners.shape[1] == 2:
        starts, ends = (corners @ [1, 1j]).T
        return np.abs(np.angle(ends * starts.conj())) / (2 * math.pi)
    a, b, c = (corners / np.linalg.norm(corners, axis=2, keepdims=True)).transpose(1, 0, 2)
    volumes = np.abs((a * np.cross(b, c)).sum(axis=1))
    return np.arctan2(volumes, 1 + (a * b + b * c + c * a).sum(axis=1)) / (2 * math.pi)


def _between_planes(place: float, walls: Walls) -> Floats:
    """The nearest face on each side takes up half of the sphere."""
    senses = walls.normals.ravel()
    distances, shares = (place - walls.corners.ravel()) * senses, np.zeros(len(senses))
    for sense in (-1, 1):
        facing = np.flatnonzero((senses * sense > 0) & (distances > 0))
        if len(facing):
            shares[facing[distances[facing].argmin()]] = 0.5
    return shares


@cache
def _directions(dimension: int) -> Floats:
    """Evenly round a circle, or on a golden spiral over the sphere."""
    steps = np.arange(_RAYS[dimension]) + 0.5
    heights = 0 * steps if dimension == 2 else 1 - 2 * steps / len(steps)
    turns = steps * math.pi * (2 / len(steps) if dimension == 2 else 3 - math.sqrt(5))
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights])
