"""What every analysis gives."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from ..base.arrays import Field
from ..base.constants import HOUR
from ..models.model import Readings

BATCH = 240  # the most frames whose readings are left waiting


@dataclass(frozen=True)
class Frame:
    """The results at one output time."""

    time: float
    readings: Callable[[], Readings]
    """Collective. They cost less if several frames are made before any is asked."""
    fields: Callable[[], dict[str, Field]]
    """Collective, and valid until the next frame is asked for."""
    statistics: Callable[[], dict[str, float]] = dict
    """Collective. Its row of statistics.csv; empty where no interval ends."""

    def row(self) -> dict[str, float]:
        """Collective. The time and the readings, by their columns in series.csv."""
        return {"time_h": self.time / HOUR} | {
            f"{name}.{quantity}": value
            for group in self.readings().values()
            for name, quantities in group.items()
            for quantity, value in quantities.items()
        }


class Analysis(Protocol):
    unknowns: int

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        """Solve. `on_step` hears the time reached. Raises SolverError."""

    def findings(self) -> dict[str, Any]:
        """After the last frame: what the summary holds besides its readings."""


def seen(readings: dict[str, Any], unseen: Collection[str]) -> dict[str, Any]:
    """Without those of the environments that have no surface."""
    if not unseen:
        return readings
    return readings | {
        "environments": {n: at for n, at in readings["environments"].items() if n not in unseen}
    }


def among_seen[T](pairs: dict[str, dict[str, T]], unseen: Collection[str]) -> dict[str, dict[str, T]]:
    """The same for figures between two environments."""
    return {
        first: {second: value for second, value in own.items() if second not in unseen}
        for first, own in pairs.items()
        if first not in unseen
    }


def merged(*parts: dict[str, Any]) -> dict[str, Any]:
    """Parts of a summary, laid into each other."""
    whole: dict[str, Any] = {}
    for part in parts:
        for key, value in part.items():
            whole[key] = merged(whole.get(key) or {}, value) if isinstance(value, dict) else value
    return whole
