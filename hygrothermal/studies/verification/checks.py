"""One comparison, and the running of a shipped scenario for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mpi4py import MPI

from ...analyses.simulate import Numbers, simulate
from ...base.arrays import Floats
from ...library.examples import example_path
from ...scenario.loading import load
from ...store.summary.model import Figures


@dataclass(frozen=True)
class Check:
    name: str
    expected: float
    computed: float
    tolerance: float
    relative: bool = False

    @property
    def passed(self) -> bool:
        """Whether the computed value is within the tolerance."""
        return abs(self.computed - self.expected) <= self.tolerance * (
            abs(self.expected) if self.relative else 1
        )

    @property
    def tolerance_text(self) -> str:
        """In % if it is relative, else in the unit of the values."""
        return f"{self.tolerance * 100:g} %" if self.relative else f"{self.tolerance:.4g}"


type Case = Callable[[], list[Check]]


@dataclass(frozen=True)
class Solved:
    """A run's summary and the columns of its series, with no file written."""

    summary: Figures
    series: dict[str, Floats]

    @staticmethod
    def of(numbers: Numbers) -> Solved:
        return Solved(Figures.model_validate(numbers.summary), numbers.series)


def solved(example: str, overrides: dict[str, Any] | None = None) -> Solved:
    """Collective. Run a shipped scenario, with some dotted keys changed."""
    return Solved.of(simulate(load(example_path(example), overrides), MPI.COMM_WORLD))


def present[T](value: T | None) -> T:
    """A part of the summary that only some runs give, and that this one must."""
    assert value is not None
    return value


def probe_checks(summary: Figures, expected: dict[str, float], tolerance: float) -> list[Check]:
    """Temperatures in °C by probe, to a tolerance in K."""
    return [
        Check(f"T at {name}, °C", value, summary.probes[name].temperature, tolerance)
        for name, value in expected.items()
    ]


def flow_check(
    summary: Figures, name: str, expected: float, tolerance: float, relative: bool = True
) -> Check:
    """An environment's heat flow, in W/m², W/m or W by the dimension."""
    unit = ("W/m²", "W/m", "W")[summary.dimension - 1]
    return Check(
        f"heat flow from {name}, {unit}",
        expected,
        summary.environments[name].heat_flow,
        tolerance,
        relative,
    )


def balance_checks(summary: Figures, **limits: float) -> list[Check]:
    """Each named imbalance against its limit, a fraction."""
    return [
        Check(f"{name} imbalance", 0.0, summary.balance.entries()[name], limit)
        for name, limit in limits.items()
    ]
