"""What every analysis gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from ..base.arrays import Field
from ..models.model import Readings


@dataclass(frozen=True)
class Frame:
    """The results at one output time."""

    time: float
    readings: Readings
    fields: Callable[[], dict[str, Field]]
    """Collective, and valid until the next frame is asked for."""

    def row(self) -> dict[str, float]:
        """The readings by their column in series.csv."""
        return {
            f"{name}.{quantity}": value
            for group in self.readings.values()
            for name, quantities in group.items()
            for quantity, value in quantities.items()
        }


class Analysis(Protocol):
    unknowns: int

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        """Solve. `on_step` hears the time reached. Raises SolverError."""

    def findings(self) -> dict[str, Any]:
        """After the last frame: what the summary holds besides its readings."""
