"""Where a network's matrix is assembled: a block for each node, and one for each end of each link."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from petsc4py import PETSc

from ..base.arrays import Flags, Floats, Ints
from ..base.parallel import anywhere
from .ghosts import Ghosts
from .matrices import Sparse
from .network import Network


class _Blocks:
    def _lay_out(self, network: Network, count: int, slots: tuple[Ints, Ints, Ints], held: Flags) -> None:
        """`slots` are those of the nodes, and of the links forward and backward. `held` has a row for each node."""
        own, forward, backward = slots
        first, second = _linked_nodes(network)
        network.engine.block_count = count
        network.share(node_slot=own, forward_slot=forward, backward_slot=backward)
        (self.blocks,) = network.share(blocks=np.zeros((count, network.width, network.width)))
        entries, unknowns = np.nonzero(held[np.concatenate([np.arange(len(own)), first, second])])
        self._held_rows = (np.concatenate(slots)[entries], unknowns)
        nodes, unknowns = np.nonzero(held[: network.space.size])
        self._held_diagonal = (own[nodes], unknowns, unknowns)
        self._holds = bool(held.any())

    def cut_out_held_rows(self) -> None:
        if self._holds:
            self.blocks[self._held_rows] = 0.0
            self.blocks[self._held_diagonal] = 1.0


class _Product:
    """The context of a PETSc matrix of type "python"."""

    def __init__(self, network: Network) -> None:
        self._network, self._ghosts = network, Ghosts(network.space.index_map, network.width)
        self._local = np.zeros(self._ghosts.local)
        self.rest: Callable[[Floats], Floats] | None = None

    def mult(self, mat: PETSc.Mat, right: PETSc.Vec, product: PETSc.Vec) -> None:
        network, ghosts = self._network, self._ghosts
        given = ghosts.extend(right.array_r)
        network.loops.multiply(network.engine, network.pointer(given), network.pointer(self._local))
        if self.rest:
            self._local += self.rest(given)
        product.array_w[:] = ghosts.collect(self._local)


class SparseBlocks(_Blocks):
    """For any mesh, as a PETSc matrix. Not every solver takes PETSc's block format, which is the faster."""

    def __init__(self, network: Network, held: Flags, block_format: bool) -> None:
        space, (first, second) = network.space, _linked_nodes(network)
        count = len(space.global_nodes)
        nodes = np.arange(count)
        pairs = np.concatenate([nodes * count + nodes, first * count + second, second * count + first])
        keys, slots = np.unique(pairs, return_inverse=True)
        own, forward, backward = np.split(slots, [count, count + len(first)])
        self._lay_out(network, len(keys), (own, forward, backward), held)
        self._diagonal = own[:, None] * network.width**2 + np.arange(network.width) * (network.width + 1)
        rows, columns = np.divmod(keys, max(count, 1))
        self._starts = np.searchsorted(rows, np.arange(count + 1)).astype(PETSc.IntType)
        self._columns = space.global_nodes[columns].astype(PETSc.IntType)
        self._rows = space.global_nodes.astype(PETSc.IntType)
        # What the ranks have in a row, taken together, is room enough for it.
        lengths = space.collect(np.diff(self._starts).astype(float))
        is_shared = space.with_ghosts(space.collect(np.ones(count))) > 1
        near_others = space.collect(
            np.bincount(rows, is_shared[rows] | is_shared[columns], count).astype(float)
        )
        others = space.index_map.size_global - space.size
        room = [np.minimum(lengths, space.size), np.minimum(near_others, others)]
        size = (space.size * network.width, None)
        create = PETSc.Mat().createBAIJ if block_format else PETSc.Mat().createAIJ
        nnz = tuple(part.astype(PETSc.IntType) for part in room)
        if not block_format:
            nnz = tuple(np.repeat(part * network.width, network.width) for part in nnz)
        mat = create((size, size), bsize=network.width, nnz=nnz if space.size else (0, 0), comm=space.comm)
        self._matrix = Sparse(mat)
        network.share(row_starts=self._starts, block_columns=columns)
        self._product, self._is_free = _Product(network), ~held.ravel()
        self.operator = PETSc.Mat().createPython((size, size), self._product, space.comm)
        """Multiplies by the blocks where they lie, which saves copying them to PETSc."""
        self.operator.setUp()

    def extend(self, rest: Callable[[Floats], Floats]) -> None:
        """Let `operator` add this rank's share of a further product. Both of its vectors have the ghosts too."""
        self._product.rest = lambda right: self._is_free * rest(right)

    def diagonal(self) -> Floats:
        """This rank's share of it, on all its nodes."""
        return self.blocks.take(self._diagonal)

    def assembled(self) -> Sparse:
        """Collective. The matrix of the blocks as they are now."""
        self.cut_out_held_rows()
        mat = self._matrix.mat
        mat.zeroEntries()
        values = self.blocks.ravel()
        mat.setValuesBlockedIJV(self._starts, self._columns, values, PETSc.InsertMode.ADD_VALUES, self._rows)
        mat.assemble()
        return self._matrix


class Chain(_Blocks):
    """For nodes in a line, as a block-tridiagonal matrix. It is so cheap that every rank holds all of it."""

    def __init__(self, network: Network, held: Flags, places: Ints) -> None:
        """`places` are those of `places_in_line`."""
        self.network, length = network, network.space.index_map.size_global
        first, second = (places[nodes] for nodes in _linked_nodes(network))
        slots = (3 * places + 1, 3 * first + 1 + (second - first), 3 * second + 1 + (first - second))
        self._lay_out(network, 3 * length, slots, held)
        _, self.vector = network.share(chain_place=places, along_chain=np.zeros(length * network.width))

    def assembled(self) -> Chain:
        """This rank's share. The solver sums the shares."""
        self.cut_out_held_rows()
        return self


def places_in_line(network: Network) -> Ints | None:
    """Collective. Each node's place along a 1D mesh; None unless every link joins neighbours in that order."""
    space = network.space
    if space.domain.dimension > 1:
        return None
    everywhere: Floats = np.concatenate(space.comm.allgather(space.points[: space.size, 0]))
    places = np.argsort(np.argsort(everywhere, kind="stable"))[space.global_nodes]
    first, second = _linked_nodes(network)
    skips = bool(np.any(np.abs(places[first] - places[second]) != 1))
    return None if anywhere(space.comm, skips) else places


def _linked_nodes(network: Network) -> tuple[Ints, Ints]:
    first, second, _ = network.sites.links
    return network.sites.nodes[first], network.sites.nodes[second]
