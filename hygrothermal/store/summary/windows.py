"""Cavities, and the figures of a window's section."""

from __future__ import annotations

from .bridge import FlankFigures
from .part import Part


class CavityFigures(Part):
    """One connected piece of a cavity material."""

    material: str
    """Its material's name."""
    place: list[float]
    """The middle of its walls, in geometry.unit."""
    method: str
    """`radiosity`, `equivalent`, `iso15099` or `en673`."""
    depth: float
    """Of the rectangle that stands for it, along the heat flow, in m."""
    width: float | None = None
    """Across the heat flow, in m; none for a layer without end."""
    conductivity: float
    """At the final time, in W/(m K). By the radiosity method it is the air's alone, and 0 where there is none."""


class FrameFigures(Part):
    """A window frame by ISO 10077-2."""

    l2d: float
    """The heat flow through the whole section for each kelvin, in W/(m K)."""
    width: float
    """The frame's, in m."""
    u_f: float
    """The frame's transmittance, in W/(m² K): found with a panel, and as given with glazing."""
    psi: float | None = None
    """The linear thermal transmittance of the glazing's edge, in W/(m K)."""
    infill: FlankFigures
    """The panel or the glazing."""


class UFactorFigures(Part):
    """The heat flow through some surfaces, as THERM's tags give it."""

    u_value: float
    """In W/(m² K)."""
    heat_flow: float
    """Into the materials, in W/m."""
    length: float
    """In m."""
    temperature_difference: float
    """From the warmest environment to the coldest, in K."""
