"""Bodies of fluid."""

from __future__ import annotations

from .part import Part


class FluidFigures(Part):
    """One connected body of a `fluid` material."""

    material: str
    """Its material's name."""
    place: list[float]
    """The middle of the box round it, in geometry.unit."""
    width: float
    """The diameter of the largest circle or ball that fits in, in m: the shortest side of a box."""
    height: float
    """From its lowest point to its highest, in m."""
    temperature_difference: float
    """Its highest temperature less its lowest, in K."""
    rayleigh: float
    """The Rayleigh number on that width and that difference; it has no unit."""
    rayleigh_limit: float
    """The highest that is accepted for a body of this shape, so heated; it has no unit."""
    prandtl: float
    """The Prandtl number; it has no unit."""
    mean_temperature: float
    """Over its volume, in °C."""
    peak_speed: float
    """In m/s."""
    convection: float
    """The heat that the fluid passes from wall to wall, conduction included, in W/m in 2D and W in 3D.
    With a source in the fluid, it is the larger of what the walls give and what they get."""
    radiation: float
    """The net heat that radiation brings to those parts of its walls that gain by it, in W/m in 2D and W in 3D."""
