"""The work that the solvers did."""

from __future__ import annotations

from .part import Part


class SolverWork(Part):
    """Counts of the work done. Each kind of run gives those that apply to it."""

    linear: str | None = None
    """The linear solver that was used."""
    linear_iterations: int | None = None
    """The count of its iterations. Steady solves."""
    nonlinear_iterations: int | None = None
    """The count of iterations in all nonlinear solves."""
    factorisations: int | None = None
    """The count of matrices that were factorised or preconditioned."""
    steps: int | None = None
    """The count of accepted time steps."""
    rejected_steps: int | None = None
    """The count of steps that were tried again, shorter."""
    harmonic_iterations: int | None = None
    """The count of iterations in the solves for the swings. Periodic runs."""


class PicardWindow(Part):
    """A stretch of time that the exponential method iterated as a whole."""

    start_h: float
    """In h."""
    end_h: float
    """In h."""
    changes: list[float]
    """The largest change of temperature in each iteration, in K."""


class PicardWork(Part):
    """Picard's iteration, in the condensation model and the exponential method."""

    iterations: int
    """The count over all solves."""
    solves: int
    """The count of solves that converged."""
    changes: list[float]
    """The largest change of temperature in each iteration of the longest solve, in K."""
    windows: list[PicardWindow] | None = None
    """The first 100 windows. Exponential method."""


class SorWork(Part):
    """Successive over-relaxation."""

    iterations: int
    """The count of sweeps."""
    relaxation: float
    """The factor that was used; it has no unit."""
    grid: list[int]
    """The count of grid lines along x and along y."""
