"""The record of Picard's iteration that goes into the summary."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass
class PicardLog:
    iterations: int = 0
    solves: int = 0
    longest: list[float] = field(default_factory=list)

    def note(self, changes: list[float]) -> None:
        """Record one converged solve by the largest temperature change of each iteration, in K."""
        self.iterations += len(changes)
        self.solves += 1
        self.longest = max(self.longest, changes, key=len)

    def summary(self) -> dict[str, Any]:
        return {"iterations": self.iterations, "solves": self.solves, "changes": self.longest}
