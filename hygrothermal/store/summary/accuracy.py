"""How far the results can be trusted: the balances, and the error of the mesh."""

from __future__ import annotations

from .part import Part


class Balance(Part):
    """What was stored less what came in, over all that moved."""

    heat: float
    """As a fraction."""
    water: float | None = None
    """As a fraction. Moisture models."""
    air: float | None = None
    """As a fraction. Runs in which air flows."""


class Level(Part):
    """One run of a series of ever finer ones."""

    refine: int
    """Its mesh.refine."""
    unknowns: int
    """The count of its unknowns."""
    change: float | None
    """The largest change from the level before, as a fraction of the quantity's scale; null on the first."""
    values: dict[str, float]
    """The final values, by their columns in series.csv and in those columns' units."""


class Estimate(Part):
    """Richardson's estimate for one quantity, at the output time of its largest last change."""

    value: float
    """On the finest level, in the quantity's unit."""
    error: float
    """The value less the extrapolated one, in the quantity's unit."""
    extrapolated: float
    """The limit of ever finer meshes, in the quantity's unit."""
    order: float | None
    """The observed order of convergence; null where none was seen, and 4/3 was assumed."""
    time_h: float
    """That output time, in h."""


class ConvergenceFigures(Part):
    """What --converge found. A quantity's scale is the largest of its kind, the temperatures' range, or psi or chi."""

    tolerance: float
    """The change at which refinement stops, as a fraction of the scale."""
    estimated_error: float
    """The largest of the errors, as a fraction of the scale."""
    levels: list[Level]
    """From the coarsest to the finest."""
    quantities: dict[str, Estimate]
    """By their columns in series.csv; also `bridge.psi` or `bridge.chi`, and `<room>.f_rsi_iso13788`."""
