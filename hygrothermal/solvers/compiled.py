"""Any model that is stated as `Balances`, as an Iterate whose work runs in compiled code."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.parallel import anywhere
from ..fem.block_matrices import Chain, SparseBlocks, places_in_line
from ..fem.ghosts import Ghosts
from ..fem.network import Network
from .chain import ChainSolver
from .lagged import LaggedSolver
from .linear import LinearChoice, LinearSolver
from .newton import Newton, Patience
from .system import NewtonInverse, State, combined_norm

_ACCURACY = 0.08  # of the error allowed in a step
# In 2D and 3D the edge of a film of condensate is always passing some node, so one node alone says less.
_LONE_WEIGHT = 0.25
_UNBROKEN = ("begin", "evaluate", "factorise", "correct", "balanced", "state", "extrapolate", "error")


class Current(Protocol):
    """Streams of a network that depend on its values, all over the mesh at once."""

    def follow_values(self) -> None:
        """Collective. Bring the streams to the network's values."""

    def feedback(self) -> Callable[[Floats], Floats]:
        """From a change in the values to this rank's share of the gain by that in the streams, with the ghosts."""


class Surroundings(Protocol):
    """The environments of a network."""

    held: Ints
    """The owned unknowns whose values they fix."""

    @property
    def current(self) -> Current | None: ...

    def expose(self, time: float) -> None:
        """Bring the network's `surroundings` to this time, in s."""

    def held_values(self, time: float) -> Floats: ...

    def with_reaction(self, flows: Floats, reaction: Floats) -> Floats:
        """Add to the flows what had to be put into each held unknown, in W."""


class CompiledSystem:
    """A node's unknowns lie side by side. The flows are in the order that native/engine.h gives.

    The loops work on one rank's nodes. Between them, this class exchanges what ranks share.
    """

    is_linear = False

    def __init__(
        self,
        network: Network,
        surroundings: Surroundings,
        choice: LinearChoice,
        tolerance: float,
        method: str,
    ) -> None:
        """`method` is "newton" or "picard"."""
        self.network, self.surroundings, self._held = network, surroundings, surroundings.held
        self.comm, self._method = network.space.comm, method
        self._engine, self._loops = network.engine, network.loops
        self._pointer = network.pointer
        self._ghosts = Ghosts(network.space.index_map, network.width)
        self._owned, self._is_shared = self._ghosts.owned, self.comm.size > 1
        self._engine.through_coefficients = float(method == "newton")
        self._engine.held_count = len(self._held)
        network.share(held=self._held)
        self.residual = network.vectors.residual[: self._owned]
        self._engine.tolerance = tolerance
        self._engine.lone_weight = 1.0 if choice.dimension == 1 else _LONE_WEIGHT
        self.expose, self._current = surroundings.expose, surroundings.current
        self._matrix, self.linear = self._matrix_and_solver(choice)
        self._units = np.ones(self._owned)
        self._holds = len(self._held) > 0

    def newton(self, limit: int) -> Newton:
        """A stage solver that gives up after `limit` iterations."""
        patience = Patience(
            slow=0.1,
            drift=0.02,
            wary=True,
            age=2,
            eager=not isinstance(self.linear, LinearSolver),
            exacting=any(math.isfinite(unknown.most_defect) for unknown in self.network.balances.unknowns),
        )
        return Newton(self, _ACCURACY, limit, patience, self._method)

    def compiled_functions(self, expose: Any, exposer: Any) -> dict[str, Any] | None:
        if self._is_shared or self._holds or not isinstance(self.linear, ChainSolver):
            return None
        self._engine.expose, self._engine.exposer = expose, exposer
        functions = {name: self.network.ffi.addressof(self._loops, f"unbroken_{name}") for name in _UNBROKEN}
        return functions | {"context": self._engine}

    def look_up(self, values: Floats) -> None:
        """Bring the network's `state` to these values, unless it is there."""
        self._loops.move_to(self._engine, self._pointer(self._ghosts.extend(values)))

    def begin(self, guess: Floats, base: Floats, time: float, shift: float) -> None:
        if self._holds:
            guess = guess.copy()
            guess[self._held] = self.surroundings.held_values(time)
        self._set(guess, base, time, shift)

    def evaluate(self) -> float:
        if self._current:
            self._current.follow_values()
        squares = self._loops.evaluate(self._engine)
        if not self._is_shared:
            return math.sqrt(squares)
        for vector in (self.network.vectors.storage, self.network.vectors.rate):
            vector[: self._owned] = self._ghosts.collect(vector)
        return math.sqrt(self.comm.allreduce(self._loops.find_residual(self._engine)))

    def factorise(self) -> None:
        self._loops.linearise(self._engine)
        if not isinstance(self.linear, ChainSolver):
            # In units of the gauges, a Krylov method's norm is ours, and old factors stay good for longer.
            self._find_gauges(iterating=True)
            self._units = 1 / self.network.gauges[: self._owned]
            self._loops.scale_columns(self._engine, self._pointer(self._ghosts.extend(self._units)))
        matrix = self._matrix()
        if self._current and isinstance(matrix, SparseBlocks):
            feedback, units = self._current.feedback(), self._ghosts.extend(self._units)
            matrix.extend(lambda change: -feedback(units * change))
        self.linear.use(matrix)

    def correct(self, tolerance: float, iteration: int) -> tuple[float, bool]:
        change = self.response(self.residual, tolerance)
        size, change = self._measure(change, iterating=True), self._ghosts.extend(change)
        turned = self._loops.restrain(self._engine, self._pointer(change), iteration)
        if self._is_shared:
            # Each rank knows only its own side of a shared node, so the most cautious one decides.
            values, back = self.network.vectors.values, np.where(change < 0, 1.0, -1.0)
            values[:] = self._ghosts.extend(back[: self._owned] * self._ghosts.greatest(back * values))
        return size, anywhere(self.comm, turned > 0)

    def response(self, right: Floats, tolerance: float) -> Floats:
        return self._units * self.linear.solve(right, tolerance)

    def is_balanced(self) -> bool:
        return not anywhere(self.comm, not self._loops.is_balanced(self._engine))

    def state(self) -> State:
        values, storage, rate, defect, flows = self.network.copy_of_results()
        if self._holds:
            reaction = self._engine.shift * (storage - self._base)[self._held] - rate[self._held]
            rate[self._held] += reaction
            flows = self.surroundings.with_reaction(flows, reaction)
        return State(self._time, values, storage, rate, flows, defect)

    def start(self, values: Floats, time: float) -> State:
        self._set(values, 0 * values, time, 0.0)
        self.evaluate()
        return self.state()

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        moved = np.empty(self._owned)
        self._loops.extrapolate(
            self._engine, self._pointer(values), self._pointer(change), self._pointer(moved)
        )
        return moved

    def error(self, estimate: Floats, weight: float) -> tuple[float, Floats]:
        if self._holds:
            estimate = estimate.copy()
            estimate[self._held] = 0
        change = self.response(estimate / weight, 1e-2)
        self._loops.find_bends(self._engine)
        if self._is_shared:
            self.network.bends[: self._owned] = self._ghosts.collect(self.network.bends)
        return self._measure(change, iterating=False), change

    def _set(self, values: Floats, base: Floats, time: float, shift: float) -> None:
        self._base, self._time = base, time
        self.surroundings.expose(time)
        self._loops.begin(
            self._engine, self._pointer(self._ghosts.extend(values)), self._pointer(base), shift
        )

    def _find_gauges(self, iterating: bool) -> None:
        self._loops.find_gauges(self._engine, iterating)
        if self._is_shared:
            self.network.gauges[: self._owned] = self._ghosts.greatest(self.network.gauges)

    def _measure(self, change: Floats, iterating: bool) -> float:
        engine = self._engine
        self._find_gauges(iterating)
        squares = self._loops.measure(engine, self._pointer(change), iterating)
        return combined_norm(self.comm, squares, self._owned, engine.worst) / engine.tolerance

    def _matrix_and_solver(self, choice: LinearChoice) -> tuple[Callable[[], Any], NewtonInverse]:
        """The first gives the matrix last linearised, in the form that the second takes."""
        network, is_held = self.network, np.zeros(self._owned)
        is_held[self._held] = 1.0
        held = self._ghosts.extend(is_held).reshape(-1, network.width) > 0
        if choice.method == "multigrid" or choice.overrides:
            blocks = SparseBlocks(network, held, block_format=False)
            return blocks.assembled, LinearSolver(choice, symmetric=False)
        if choice.method == "direct" and (places := places_in_line(network)) is not None:
            chain = Chain(network, held, places)
            return chain.assembled, ChainSolver(chain)
        blocks = SparseBlocks(network, held, block_format=True)
        return lambda: blocks, LaggedSolver(choice, blocks, is_extended=bool(self._current))
