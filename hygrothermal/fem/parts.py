"""Finding the pieces of a construction that nothing joins."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from .space import Space


def reached(space: Space, anchors: Ints) -> Flags:
    """Collective. For each owned node, whether its piece has one of the owned nodes `anchors`."""
    piece = space.pieces
    marks = np.zeros(len(piece))
    marks[anchors] = 1
    count = -1
    while count != (count := space.comm.allreduce(int(marks[: space.size].sum()))):
        marks = np.isin(piece, piece[marks > 0]).astype(float)
        marks = space.with_ghosts(np.sign(space.collect(marks)))
    return marks[: space.size] > 0


def unreached(space: Space, anchors: Ints, among: Ints | None = None) -> Floats | None:
    """A place in a piece that has none of the owned nodes `anchors`; None if every piece has one.

    With `among`, only the pieces that have one of those nodes count.
    """
    lacking = (~reached(space, anchors)).astype(float)
    missing, place = space.peak(lacking) if among is None else space.peak(lacking[among], among)
    return place if missing > 0 else None


def pinched(space: Space) -> Floats | None:
    """A place where pieces share a node but no face; None if there is none.

    Only what a rank sees among its own nodes is looked at, so under MPI a pinch may go unnoticed.
    """
    mesh, dimension = space.mesh, space.domain.dimension
    mesh.topology.create_connectivity(dimension - 1, dimension)
    links = mesh.topology.connectivity(dimension - 1, dimension)
    inner = links.offsets[:-1][np.diff(links.offsets) == 2]
    piece = connected(links.array[inner[:, None] + [0, 1]], len(space.cell_nodes))
    found = np.zeros(len(space.global_nodes))
    if len(piece) and piece.max() > 0:
        seen = np.zeros(len(found), dtype=int)
        seen[space.cell_nodes] = piece[:, None]
        found[space.cell_nodes[seen[space.cell_nodes] != piece[:, None]]] = 1
    sharers = space.collect(np.ones(len(found)))
    count, place = space.peak(found[: space.size] * (sharers == 1))
    return place if count > 0 else None
