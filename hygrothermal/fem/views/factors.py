"""From walls to their view factors.

A_i F_ij is the measure of the straight lines that join patches i and j through the air. For one direction
that is an area, which is found exactly, with all shadows and mirrors. Only the sum over directions is a rule.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.parallel import Comm, from_root, together
from .directions import octant_count, plane_direction_count, upward_directions
from .fitting import defect_of, fitted
from .native import MIRRORED, Loops, Scene
from .patches import allowance_for
from .preparing import Prepared, prepare
from .walls import Kind, Views, Walls

MOST_FACES = {2: 50_000, 3: 200_000}  # of one enclosure
MOST_BOUNCES = 500  # the mean count of reflections: the size of the mirrors by that of the other faces
_CREASES = 3e-3  # a convex patch that sees less of itself than this does so between its flat triangles


def find_views(enclosures: list[Walls], comm: Comm) -> list[Views]:
    """Collective. Every rank gives the same walls, does a share of the work, and gets all the views."""
    for walls in enclosures:
        _check(walls)
    views = {number: _plain_views(walls) for number, walls in enumerate(enclosures) if _is_plain(walls)}
    others = [number for number in range(len(enclosures)) if number not in views]
    if others:
        loops, count = Loops(comm), len(others)
        # Ranks share the rows of a large 3D enclosure, and take the others whole.
        shared = [n for n in others if _dimension(enclosures[n]) == 3 and count < 4 * comm.size]
        for number in shared:
            views[number] = _shared_views(enclosures[number], count, loops, comm)
        whole = [number for number in others if number not in views]
        with together(comm):
            found = {n: _whole_views(enclosures[n], count, loops) for n in whole[comm.rank :: comm.size]}
        for part in comm.allgather(found) if comm.size > 1 else [found]:
            views |= part
    return [views[number] for number in range(len(enclosures))]


def _dimension(walls: Walls) -> int:
    return int(walls.normals.shape[1])


def _is_plain(walls: Walls) -> bool:
    return _dimension(walls) == 1 or not (walls.kinds == Kind.RADIATING).any()


def _check(walls: Walls) -> None:
    if _is_plain(walls):
        return
    if len(walls.sizes) > (most := MOST_FACES[_dimension(walls)]):
        raise InputError(
            "mesh",
            f"a body of air has {len(walls.sizes):,} faces round it, and view factors are found for at most "
            f"{most:,}. Use a coarser mesh there.",
        )
    if _bounces(walls) > MOST_BOUNCES:
        raise InputError(
            "geometry",
            f"the cut ends of a body of air are {_bounces(walls):,.0f} times as large as its walls, and view factors "
            f"are found for at most {MOST_BOUNCES}. Make the model longer between its cut ends.",
        )


def _bounces(walls: Walls) -> float:
    is_mirror = walls.kinds == Kind.MIRROR
    return float(walls.sizes[is_mirror].sum() / walls.sizes[~is_mirror].sum())


def _plain_views(walls: Walls) -> Views:
    """In 1D a face sees the next one that it looks at, or itself if that is a mirror. Or nothing radiates."""
    faces = np.flatnonzero(walls.kinds == Kind.RADIATING)
    patches = np.full(len(walls.sizes), -1)
    patches[faces] = np.arange(len(faces))
    exchange = np.zeros((len(faces), len(faces)))
    for face in faces:
        places, senses = walls.corners.ravel(), walls.normals.ravel()
        distances = (places - places[face]) * senses[face]
        ahead = np.flatnonzero((distances > 0) & (senses * senses[face] < 0))
        if len(ahead):
            met = ahead[distances[ahead].argmin()]
            if walls.kinds[met] != Kind.SCREEN:
                exchange[patches[face], patches[face if walls.kinds[met] == Kind.MIRROR else met]] = 1
    return Views(patches, walls.sizes[faces].astype(float), exchange, 0.0)


def _whole_views(walls: Walls, enclosure_count: int, loops: Loops) -> Views:
    prepared = prepare(walls, allowance_for(_dimension(walls), enclosure_count), loops)
    scene = prepared.scene
    if _dimension(walls) == 2:
        rows = loops.sweep(scene, plane_direction_count(prepared.width, _bounces(walls) > 0))
    else:
        rows = loops.cast(scene, range(scene.patch_count), *_rule(walls, scene, enclosure_count))
    return _finish(walls, prepared, rows)


def _shared_views(walls: Walls, enclosure_count: int, loops: Loops, comm: Comm) -> Views:
    """Each row comes from one rank, so the result is the same to the last digit on any number."""
    prepared = from_root(comm, lambda: prepare(walls, allowance_for(3, enclosure_count), loops))
    count, rule = prepared.scene.patch_count, _rule(walls, prepared.scene, enclosure_count)
    with together(comm):
        own = loops.cast(prepared.scene, range(comm.rank, count, comm.size), *rule)
    parts = comm.gather(own) if comm.size > 1 else [own]

    def finish() -> Views:
        rows = np.empty((count, count + 2))
        for rank, part in enumerate(parts or []):
            rows[rank :: comm.size] = part
        return _finish(walls, prepared, rows)

    return from_root(comm, finish)


def _free_axis(walls: Walls, scene: Scene) -> int | None:
    """An axis along which every line keeps its sense, from one patch to another, if there is one.

    Then the directions with that sense give all lines, and the others need not be cast.
    """
    if not walls.is_closed or (walls.kinds == Kind.SCREEN).any():
        return None
    mirrors = np.concatenate([scene.planes[:, :3], scene.normals[scene.owners == MIRRORED]])
    is_across = np.abs(mirrors) > 1e-7
    free = np.flatnonzero(~is_across.any(axis=0))
    return int(free[-1]) if len(free) and (is_across.sum(axis=1) == 1).all() else None


def _rule(walls: Walls, scene: Scene, enclosure_count: int) -> tuple[Floats, Floats]:
    axis = _free_axis(walls, scene)
    beams = len(scene.owners) * (1 + _bounces(walls)) * (1 if axis is None else 0.5)
    directions, weights = upward_directions(octant_count(beams * enclosure_count))
    if axis is None:
        return np.concatenate([directions, -directions]), np.tile(weights, 2)
    return np.roll(directions, axis + 1, axis=1), weights


def _finish(walls: Walls, prepared: Prepared, rows: Floats) -> Views:
    """What escapes from a closed enclosure is not counted as lost, and so shows in the defect."""
    exchange, screened, escaped = rows[:, :-2], rows[:, -2], rows[:, -1]
    lost = screened if walls.is_closed else screened + escaped
    if (shares := prepared.shares) is not None:
        exchange, lost = (shares @ (shares @ exchange).T).T, shares @ lost
        if _free_axis(walls, prepared.scene) is not None:
            exchange = exchange + exchange.T
    sizes, flat_sizes = prepared.sizes, prepared.flat_sizes
    scale = np.divide(sizes, flat_sizes, out=np.zeros_like(sizes), where=flat_sizes > 0)
    exchange, lost = exchange * scale[:, None], lost * scale
    defect = defect_of(exchange, lost, sizes)
    creased = np.flatnonzero(prepared.is_convex & (np.diag(exchange) < _CREASES * sizes))
    exchange[creased, creased] = 0
    return Views(prepared.patches, sizes, fitted(exchange, lost, sizes), defect)
