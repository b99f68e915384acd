"""Links between nodes: sums over them, their matrices, and the pieces that they join."""

from __future__ import annotations

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Flags, Floats, Ints
from ..base.graphs import connected
from ..base.parallel import anywhere
from .ghosts import Ghosts
from .matrices import Sparse
from .space import Space


class Links:
    """This rank's links, each from a `first` node to a `second`. Those may be ghosts."""

    def __init__(self, space: Space, first: Ints, second: Ints) -> None:
        self.space, self.first, self.second = space, first, second
        self._count = len(space.global_nodes)

    def fall(self, nodal: Floats) -> Floats:
        """Along each link, of a field that has the ghosts too."""
        return nodal[self.first] - nodal[self.second]

    def mean(self, nodal: Floats) -> Floats:
        return (nodal[self.first] + nodal[self.second]) / 2

    def at_nodes(self, nodes: Ints, amounts: Floats) -> Floats:
        """This rank's sum at each of its nodes, ghosts too."""
        return np.bincount(nodes, amounts, self._count).astype(float, copy=False)

    def gain(self, flows: Floats) -> Floats:
        """This rank's share of what flows along the links bring each of its nodes, ghosts too."""
        return self.at_nodes(self.second, flows) - self.at_nodes(self.first, flows)


class LinkMatrix:
    """Collective. It has an entry for each node, and for each end of each link."""

    def __init__(self, links: Links) -> None:
        space = links.space
        nodes, first, second = (space.global_nodes[own] for own in (slice(None), links.first, links.second))
        size = (space.size, None)
        mat = PETSc.Mat().create(space.comm)
        mat.setSizes((size, size))
        mat.setType("aij")
        mat.setPreallocationCOO(
            np.concatenate([nodes, first, second]).astype(PETSc.IntType),
            np.concatenate([nodes, second, first]).astype(PETSc.IntType),
        )
        self._matrix = Sparse(mat)

    def filled(self, diagonal: Floats, forward: Floats, backward: Floats) -> Sparse:
        """Collective. `forward` is in the row of each link's first node. The ranks' shares are summed."""
        entries = np.concatenate([diagonal, forward, backward])
        self._matrix.mat.setValuesCOO(entries, PETSc.InsertMode.INSERT_VALUES)
        return self._matrix


def pinch_in(space: Space, chosen: Flags) -> Floats | None:
    """Collective. A node round which the chosen cells are not all joined by faces; None if there is none.

    Nodes that ranks share are not looked at.
    """
    dimension, width = space.domain.dimension, space.cell_nodes.shape[1]
    space.mesh.topology.create_connectivity(dimension - 1, dimension)
    faces = space.mesh.topology.connectivity(dimension - 1, dimension)
    pairs = faces.array[faces.offsets[:-1][np.diff(faces.offsets) == 2][:, None] + [0, 1]]
    first, second = pairs[chosen[pairs].all(axis=1)].T
    pair, own, other = np.nonzero(space.cell_nodes[first][:, :, None] == space.cell_nodes[second][:, None, :])
    corners = np.column_stack([first[pair] * width + own, second[pair] * width + other])
    fans = np.unique(connected(corners, space.cell_nodes.size)[np.repeat(chosen, width)])
    count = len(space.global_nodes)
    is_pinched = np.bincount(space.cell_nodes.ravel()[fans], minlength=count)[: space.size] > 1
    found, place = space.peak(1.0 * (is_pinched & (space.collect(np.ones(count)) == 1)))
    return place if found > 0 else None


def pieces_of(space: Space, chosen: Flags) -> Ints:
    """Collective. For each node, ghosts too, the highest global number in its piece of the chosen cells; or -1."""
    cells, ghosts = space.cell_nodes[chosen], Ghosts(space.index_map)
    piece = connected(cells, len(space.global_nodes))
    labels = np.full(len(piece), -1.0)
    labels[cells] = space.global_nodes[cells]
    while True:
        highest = np.full(len(piece), -1.0)
        np.maximum.at(highest, piece, labels)
        spread = highest[piece]
        if space.comm.size > 1:
            spread = ghosts.extend(ghosts.greatest(spread))
        if not anywhere(space.comm, bool((spread != labels).any())):
            return labels.astype(np.int64)
        labels = spread
