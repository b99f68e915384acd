"""What a THERM model holds. Lengths are in mm, temperatures in degrees Celsius, and all else is SI."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

type Point = tuple[float, float]
type Part = Literal["", "inner pane", "gap", "spacer", "enclosure"]


@dataclass(frozen=True)
class Cavity:
    rule: str = "ISO15099"
    """Or "CEN"; or the file's word for another."""
    is_ventilated: bool = False
    gas: str = "Air"
    emissivities: tuple[float, ...] = ()
    """Those that THERM takes in place of the walls' own."""


@dataclass(frozen=True)
class Material:
    name: str
    conductivity: float | None = None
    """None where the file has none. Of a cavity, it is THERM's last result."""
    emissivity: float | None = None
    back_emissivity: float | None = None
    transmittance: float = 0.0
    """In the infrared."""
    cavity: Cavity | None = None
    is_unsolved: bool = False
    """Whether the file gives its conductivity as -1."""


@dataclass(frozen=True, eq=False)
class Polygon:
    number: str
    material: Material
    corners: tuple[Point, ...]
    part: Part = ""
    """An enclosure is open air, drawn only for its radiation."""


@dataclass(frozen=True)
class Radiation:
    model: Literal["black body", "enclosure", "linear", "manual enclosure", "unknown"]
    temperature: float = 0.0
    emissivity: float = 1.0
    """Of the surroundings."""
    view_factor: float = 1.0
    coefficient: float = 0.0


@dataclass(frozen=True)
class Condition:
    name: str
    temperature: float = 0.0
    film: float = 0.0
    heat_flux: float = 0.0
    radiation: Radiation | None = None
    is_held: bool = False
    is_defined: bool = True
    """Whether the file has more than its name."""

    @property
    def has_temperature(self) -> bool:
        return bool(self.film or self.radiation or self.is_held)

    @property
    def is_adiabatic(self) -> bool:
        return self.is_defined and not (self.has_temperature or self.heat_flux)


@dataclass(frozen=True)
class Segment:
    """A straight piece of the outline, or of a cavity's wall."""

    ends: tuple[Point, Point]
    condition: Condition
    tag: str = ""
    emissivity: float | None = None
    polygon: str = ""
    """The number of the polygon that it lies on."""
    is_back: bool = False
    """Whether it lies on the back of its material."""


class Projection(NamedTuple):
    length: float
    u_factor: float


class Result(NamedTuple):
    """THERM's own U-factors for one tag."""

    tag: str
    case: str
    """That of a CMA model, such as "Low/High"; else empty."""
    projections: dict[str, Projection]
    """By "projected y", "projected x" and "total length"."""


class CmaCase(NamedTuple):
    """One of the four glazings and spacers with which NFRC's component modelling approach rates a frame."""

    name: str
    gap_conductance: float
    spacer_conductivity: float
    inside_film: float


@dataclass
class Model:
    title: str
    polygons: list[Polygon]
    segments: list[Segment]
    results: list[Result]
    gravity: str = "down"
    """Its direction on the screen, in lower case."""
    is_radiance_mode: bool = False
    """Whether THERM leaves the radiation in frame cavities to another program."""
    cases: list[CmaCase] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """A sentence for each thing in the file that bears on its U-factors and has no place here."""
    other_runs: list[str] = field(default_factory=list)
    """The names of the calculations that it asks for beside the U-factors."""


def unknown_condition(name: str) -> Condition:
    """For a name that the file does not define. THERM's own names need no definition."""
    is_built_in = name.casefold() in ("adiabatic", "frame cavity surface", "glazing cavity surface")
    return Condition(name, is_defined=is_built_in)
