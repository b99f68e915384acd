"""Psi or chi, and what was subtracted to find it."""

from __future__ import annotations

from typing import Literal

from .part import Part


class FlankLayer(Part):
    """A layer of a flanking element."""

    material: str
    """Its material's name."""
    thickness: float
    """In m."""


class GroundFigures(Part):
    """How the share of a floor on the ground was found."""

    method: Literal["A", "B"]
    """A is by ISO 13370, and B by a second run."""
    width: float
    """The characteristic dimension B', in m."""
    wall_thickness: float
    """In m."""
    soil: str
    """The material under the floor's layers."""
    soil_conductivity: float | None = None
    """In W/(m K). Method A."""
    inside_resistance: float | None = None
    """Of the floor's surface, in m² K/W. Method A."""
    floor_resistance: float | None = None
    """Of the floor's layers, in m² K/W. Method A."""
    outside_resistance: float | None = None
    """Of the ground's surface, in m² K/W. Method A."""
    equivalent_thickness: float | None = None
    """The wall's thickness plus the soil's conductivity times the three resistances, in m. Method A."""
    coupling: float | None = None
    """L2D,a of the run with no wall and no foundation, in W/(m K). Method B; the U-value is this over the length."""


class FlankFigures(Part):
    """A plain wall, roof or floor beside the bridge."""

    name: str
    """Its name, or its place in the scenario's list."""
    u_value: float
    """In W/(m² K)."""
    length: float | None = None
    """In m. 2D details."""
    area: float | None = None
    """In m². 3D details."""
    conductance: float
    """The U-value times the length or the area, in W/(m K) in 2D and W/K in 3D."""
    layers: list[FlankLayer]
    """The layers that give its U-value; none where the scenario gives that."""
    ground: GroundFigures | None = None
    """For a floor on the ground."""


class LinearBridgeFigures(Part):
    """A linear bridge that runs through a 3D detail."""

    name: str
    """Its name in the scenario."""
    psi: float
    """In W/(m K)."""
    length: float
    """In m."""
    conductance: float
    """Psi times the length, in W/K."""


class BridgeFigures(Part):
    """A thermal bridge by ISO 10211."""

    psi: float | None = None
    """The linear thermal transmittance, in W/(m K). 2D details."""
    chi: float | None = None
    """The point thermal transmittance, in W/K. 3D details."""
    convention: str
    """How the lengths and areas were measured."""
    inside: list[str]
    """The rooms."""
    outside: str | list[str]
    """The outdoor environment; a list where there are several."""
    coupling: float
    """From all the rooms to the outside, in W/(m K) in 2D and W/K in 3D."""
    flanking: list[FlankFigures]
    """The plain elements that were subtracted."""
    linear: list[LinearBridgeFigures]
    """The linear bridges that were subtracted."""

    @property
    def ground(self) -> GroundFigures | None:
        """That of its floor on the ground, if it has one."""
        return next((flank.ground for flank in self.flanking if flank.ground), None)

    @property
    def basis(self) -> str:
        """What must be quoted with psi or chi."""
        return f"{self.convention} dimensions" + (f", method {self.ground.method}" if self.ground else "")
