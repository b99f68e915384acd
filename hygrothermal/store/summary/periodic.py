"""The response of a periodic run."""

from __future__ import annotations

from .part import Part


class PeriodicConductance(Part):
    """The swing of one environment's heat flow for a swing of 1 K in another's temperature, or its own."""

    real: float
    """Its real part, in W/(m² K) in 1D, W/(m K) in 2D and W/K in 3D."""
    imaginary: float
    """Its imaginary part, in W/(m² K) in 1D, W/(m K) in 2D and W/K in 3D."""
    modulus: float
    """Its modulus, in W/(m² K) in 1D, W/(m K) in 2D and W/K in 3D."""
    lag_h: float
    """In h, from 0 up to the period."""


class PeriodicFigures(Part):
    """What a periodic run adds."""

    period_h: float
    """In h."""
    radiation_linearised: bool
    """Whether radiation was linearised about the mean temperatures."""
    conductances: dict[str, dict[str, PeriodicConductance]]
    """By the environment whose heat flow swings, then by the one that drives it."""
