"""What a solver needs to know of a model: d storage(u) / dt = rate(u, t), with some of u held."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ..base.arrays import Floats, Ints
from ..base.parallel import Comm, largest, total
from ..fem.matrices import Sparse


class NoConvergence(Exception):
    """One solve failed, on every rank. A shorter step may cure it."""

    def __init__(self, cause: str, residual: Floats | None = None) -> None:
        super().__init__(cause)
        self.residual = residual


class Evaluation(NamedTuple):
    storage: Floats
    rate: Floats
    gains: Floats
    """This rank's share of what each surface and source gives, held surfaces apart."""


@dataclass(slots=True)
class State:
    """A solution at one time. Arrays hold the unknowns that this rank owns."""

    time: float
    values: Floats
    storage: Floats
    rate: Floats
    """d storage / dt."""
    flows: Floats
    """This rank's share of what each surface and source gives."""
    defect: Floats | float = 0.0
    """What the rates put in but the storage lacks, because the solve was not exact."""

    def pack(self, into: Floats) -> None:
        """Write it as one array, the form in which compiled code has it."""
        size = len(self.values)
        for number, part in enumerate((self.values, self.storage, self.rate, self.defect)):
            into[number * size : (number + 1) * size] = part
        into[4 * size :] = self.flows

    @classmethod
    def unpacked(cls, time: float, packed: Floats, size: int) -> State:
        """Views of such an array, for `size` unknowns."""
        storage, rate, defect, flows = size, 2 * size, 3 * size, 4 * size
        return cls(
            time,
            packed[:storage],
            packed[storage:rate],
            packed[rate:defect],
            packed[flows:],
            packed[defect:flows],
        )


class Inverse(Protocol):
    """A linear solver."""

    iterations: int

    def use(self, matrix: Sparse) -> None: ...

    def solve(self, right: Floats, tolerance: float) -> Floats: ...


class NewtonInverse(Protocol):
    """A linear solver for whatever kind of matrix its system makes."""

    is_direct: bool
    iterations: int
    factorisations: int

    def use(self, matrix: Any) -> None: ...

    def distrust(self) -> None: ...

    def solve(self, right: Floats, tolerance: float) -> Floats: ...


class System(Protocol):
    comm: Comm
    held: Ints

    @property
    def is_linear(self) -> bool:
        """Whether the Jacobian is the same for every state and time."""

    def held_values(self, time: float) -> Floats: ...

    def evaluate(self, values: Floats, time: float) -> Evaluation: ...

    def jacobian(self, values: Floats, time: float, shift: float) -> Sparse:
        """shift * d storage / du - d rate / du, with the held unknowns cut out."""

    def flows(self, gains: Floats, reaction: Floats) -> Floats:
        """Add to `gains` the reaction: what had to be put into each held unknown."""

    def norm(self, change: Floats, values: Floats) -> float:
        """The size of a change over all ranks; 1 is the error allowed in one step."""

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        """values + change, cut short where that would leave the range of the model."""


class StageSolver(Protocol):
    """Solves the implicit equation of one stage of a time step, by another method than Newton's."""

    comm: Comm

    def start(self, values: Floats, time: float) -> State: ...

    def extrapolated(self, values: Floats, change: Floats) -> Floats:
        """A first guess: values + change, kept within reason."""

    def solve(self, guess: Floats, base: Floats, time: float, weight: float, strictly: bool = False) -> State:
        """Solve storage(u) = base + weight * rate(u, time). Raises NoConvergence."""

    def statistics(self) -> dict[str, Any]:
        """Counts of the work done, by the summary's keys."""

    def error(self, estimate: Floats, state: State, weight: float) -> tuple[float, Floats]:
        """The norm of the error in the values that an error in the storage causes, and that error."""


def combined_norm(comm: Comm, squares: float, count: float, worst: float) -> float:
    """The root mean square over all ranks, but no less than a quarter of the worst entry."""
    if comm.size > 1:
        (squares, count), worst = total(comm, [squares, count]), float(largest(comm, worst))
    return max(math.sqrt(squares / count), worst / 4)
