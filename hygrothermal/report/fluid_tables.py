"""The rows for the bodies of fluid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .window_tables import Rows

if TYPE_CHECKING:
    from ..store.summary.model import Summary

_MOST_BODIES = 12


def fluids(summary: Summary) -> Iterator[Rows]:
    if not summary.fluids:
        return
    count, unit = len(summary.fluids), "W/m" if summary.dimension == 2 else "W"
    title = "Fluid" if count <= _MOST_BODIES else f"The {_MOST_BODIES} most driven of {count} fluids"
    header = [title, "Near", "Width, mm", "ΔT, K", "Rayleigh", "Peak speed, m/s"]
    chosen = sorted(summary.fluids, key=lambda at: -at.rayleigh)[:_MOST_BODIES]
    rows = [
        [at.material, at.place, 1e3 * at.width, at.temperature_difference, f"{at.rayleigh:.3g}"]
        + [at.peak_speed, at.convection, at.radiation]
        for at in summary.fluids
        if at in chosen
    ]
    yield [*header, f"Convection, {unit}", f"Radiation, {unit}"], rows


def fluid_method(summary: Summary) -> Iterator[str]:
    if summary.fluids:
        yield (
            "Fluids are in steady laminar flow. The Rayleigh number is formed with a body's width and the span ΔT of "
            "its temperatures; convection includes conduction in the fluid."
        )
