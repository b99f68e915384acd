"""What an analysis needs of a model, and the readings that all models share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from ..base.arrays import Field, Floats, Memory
from ..base.parallel import Comm, largest
from ..solvers.history import Sweeper
from ..solvers.newton import Newton
from ..solvers.stepping import Progress
from ..solvers.system import StageSolver, State, combined_norm
from .problem import Problem

type Readings = dict[str, dict[str, dict[str, Any]]]
"""Numbers by group (probes, environments, materials), name and quantity."""


class Column(NamedTuple):
    group: str
    name: str
    quantity: str

    @property
    def title(self) -> str:
        """In series.csv."""
        return f"{self.name}.{self.quantity}"


class Rows(NamedTuple):
    """The readings of several states."""

    columns: list[Column]
    table: Floats


class FromAir(NamedTuple):
    """What each environment's air gives the construction: this rank's share, by environment."""

    heat: Floats
    """In W. It is sensible heat, and what flows with air counts from 0 °C. Sunshine and the like are no part of it."""
    vapour: Floats
    """In kg/s."""
    air: Floats
    """In m³/s: what enters less what comes out."""


class Readout(Protocol):
    """Gathers readings after every step. It may put off the work until they are taken."""

    def add(self, state: State) -> None:
        """Collective. The state that the model has just stepped to."""

    def take(self) -> Rows:
        """Collective. A row for each state since the last call."""


class EagerReadout:
    """For a model whose readings cost little beside its steps."""

    def __init__(self, read: Callable[[State], Readings]) -> None:
        self._read = read
        self._rows: list[dict[Column, float]] = []

    def add(self, state: State) -> None:
        self._rows.append(
            {
                Column(group, name, quantity): value
                for group, named in self._read(state).items()
                for name, quantities in named.items()
                for quantity, value in quantities.items()
            }
        )

    def take(self) -> Rows:
        rows, self._rows = self._rows, []
        return Rows(list(rows[0]), np.array([list(row.values()) for row in rows]))


class Forgetful:
    """A model whose state is all there is to know."""

    def stepped(self, state: State) -> None:
        pass

    def memory(self) -> Memory:
        return Memory({}, {})

    def restore(self, memory: Memory) -> None:
        pass


class Model(Protocol):
    """A model inherits from this, for the defaults, and has a line in `registry` and in `model_traits`."""

    problem: Problem
    coupled_fields: ClassVar[int] = 1
    """The unknowns of a node that one linear system holds together."""
    memory_factor: ClassVar[float] = 1.0
    """The memory taken for each unknown, relative to heat conduction."""
    fill_factor: ClassVar[float] = 1.0
    """The same for a complete factorisation."""
    lumped: int = 0
    """The count of unknowns that belong to no node. They come last, and every rank has them all."""

    def __init__(self, problem: Problem) -> None: ...

    @staticmethod
    def check(problem: Problem) -> None:
        """Collective. Raise InputError for input that this model in particular cannot take."""
        return

    @staticmethod
    def conserves(problem: Problem, quantity: str) -> bool:
        """Whether its equations conserve a quantity of the summary's `balance`."""
        return True

    def initial_values(self) -> Floats:
        """Raises NoConvergence."""

    def stage_solver(self) -> Newton | StageSolver: ...

    def sweeper(self) -> Sweeper:
        """For the exponential method. A model that is `implicit_only` is never asked."""
        raise TypeError(f"{type(self).__name__} has no exponential method")

    def air_changed(self) -> None:
        """Hears that a zone's temperature or humidity has another value, though the time may be the same."""
        return

    def from_air(self, state: State) -> FromAir:
        """For the balance of a zone. The state is the one that was last evaluated."""
        raise TypeError(f"{type(self).__name__} has no zones")

    def allowed_kelvin(self, values: Floats) -> float:
        """Collective. The error in a temperature that one step may make."""
        raise TypeError(f"{type(self).__name__} has no zones")

    def stepped(self, state: State) -> None:
        """Hears of the start, and of the end of every step."""

    def has_settled(self) -> bool:
        """Collective. Whether the year that has just ended repeated the one before."""
        return False

    def memory(self) -> Memory:
        """What the model itself has gathered on the way."""

    def upgraded(self, memory: Memory) -> Memory:
        """Collective. A checkpoint's memory as this release would have written it."""
        return memory

    def restore(self, memory: Memory) -> None: ...

    def readout(self) -> Readout: ...

    def surface_flows(self, flows: Floats) -> dict[str, Floats]:
        """From its flows or their totals, along the last axis, to each environment's, by the readings' names."""

    def further_flows(self, flows: Floats) -> dict[Column, float]:
        """The same for the flows that only some environments have."""
        return {}

    def fields(self, state: State) -> dict[str, Field]: ...

    def stored(self, values: Floats) -> Floats:
        """The amount held of each conserved quantity, over all ranks."""

    def findings(self, stored_at_start: Floats, progress: Progress) -> dict[str, Any]:
        """The balances, and whatever else the summary should hold at the end."""


def by_name(names: Iterable[str], quantities: Mapping[str, Floats]) -> dict[str, dict[str, Any]]:
    columns = {quantity: values.tolist() for quantity, values in quantities.items()}
    return {name: {key: values[n] for key, values in columns.items()} for n, name in enumerate(names)}


def surface_extremes(problem: Problem, nodal: Floats) -> tuple[Floats, Floats]:
    """The lowest and the highest value on each environment's surface; 0 where it has none."""
    on_surfaces = [nodal[nodes] for nodes in problem.surface_nodes.values()]
    local = [(-values.min(initial=np.inf), values.max(initial=-np.inf)) for values in on_surfaces]
    negated_low, high = np.nan_to_num(largest(problem.comm, local), nan=np.nan, neginf=0.0).reshape(-1, 2).T
    return -negated_low, high


def imbalance(stored: complex, amounts: np.ndarray, turnover: Floats, floor: float) -> float:
    """What was stored less what came in, relative to all that moved.

    `floor` is an amount too small to matter, which stands in when nothing moved at all.
    """
    return float(abs(stored - amounts.sum()) / max(abs(stored), turnover.sum() / 2, floor, 1e-300))


def error_norm(comm: Comm, scaled: Floats) -> float:
    """The root mean square over all nodes, but no less than a quarter of the worst node."""
    return combined_norm(comm, float(scaled.dot(scaled)), len(scaled), float(np.abs(scaled).max(initial=0.0)))


def join(*fields: Floats) -> Floats:
    """Several nodal fields as one vector, with each node's values side by side."""
    return np.stack(fields, axis=1).ravel()


def split(values: Floats, count: int) -> Floats:
    """The inverse of `join`: one row for each field."""
    return values.reshape(-1, count).T.copy()
