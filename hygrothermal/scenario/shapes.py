"""The [geometry] and [mesh] tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, model_validator

from ..base.arrays import Floats
from ..base.units import convert, quantity
from .drawing_units import with_drawings_unit
from .fields import AnyCase, Count, Distance, FilePath, KeyProblem, Length, Measure, Name, Section, Size

DRAWINGS = (".dxf",)
SOLIDS = (".step", ".stp", ".brep")
_SNAP = 5e-4  # m
_SNAP_SHARE = 0.02  # of the size of a detail, for a tiny one

Point = Annotated[list[Length], Field(min_length=1, max_length=3)]
_Cut = Annotated[Literal["square", "vertical", "horizontal"], AnyCase]


class Circle(Section):
    """A disc; with three coordinates and no `extrude`, a ball."""

    center: Annotated[list[Length], Field(min_length=2, max_length=3)]
    """The centre."""
    radius: Size
    """The radius."""


class Extrusion(Section):
    """Makes a prism of a polygon, or a cylinder of a circle."""

    axis: Annotated[Literal["x", "y", "z"], AnyCase] = "z"
    """The axis to extrude along. The outline lies in the other two, in the order x, y, z."""
    range: tuple[Length, Length]
    """Where the solid starts and ends on that axis."""


class Layer(Section):
    """One layer of a wall, or the environment at one of its faces."""

    fill: Name
    """The name of a material or an environment."""
    thickness: Size | None = None
    """The thickness. An environment at either end needs none."""


class Stack(Section):
    """Layers along a line, mitred at its bends."""

    line: Annotated[list[tuple[Length, Length]], Field(min_length=2, max_length=500)]
    """The corners of the first material's first face. To close it, end with the first."""
    side: Annotated[Literal["left", "right", "above", "below"], AnyCase]
    """Where the layers lie. Left and right are as seen when walking along the line."""
    layers: Annotated[list[Layer], Field(min_length=1)]
    """From the line on. An environment at either end goes beneath all other regions."""
    ends: tuple[_Cut, _Cut] = ("square", "square")
    """How the layers are cut at the line's first and last point."""


class Repeat(Section):
    """Copies of a region at even steps."""

    count: Annotated[Count, Field(ge=1, le=1000)]
    """How many there are, with the region itself."""
    step: Point
    """From each to the next."""


class Region(Section):
    """A shape filled with a material or an environment. A later region paints over earlier ones."""

    fill: Name | None = None
    """The name of a material or an environment. A stack has none: its layers do."""
    box: tuple[Point, Point] | None = None
    """Two opposite corners."""
    polygon: Annotated[list[tuple[Length, Length]], Field(min_length=3)] | None = None
    """The corners, in order."""
    circle: Circle | None = None
    """A centre and a radius."""
    stack: Stack | None = None
    """Layers along a line."""
    around: Annotated[list[Length], Field(min_length=2, max_length=3)] | None = None
    """A point. The environment fills the free space round it, up to cut ends and painted environments."""
    extrude: Extrusion | None = None
    """Carries a polygon, a circle or a stack into 3D."""
    repeat: Repeat | None = None
    """Paints it several times."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.require_one("box", "polygon", "circle", "stack", "around")
        self.refuse_together("stack", "fill")
        if not self.stack and self.fill is None:
            raise KeyProblem("fill", "is missing. Add it.")
        self.refuse_together("around", "extrude")
        self.refuse_together("box", "extrude")
        if self.box and len(self.box[0]) != len(self.box[1]):
            raise KeyProblem("box", "the corners differ in dimension. Give both as many coordinates.")
        if self.circle and self.extrude and len(self.circle.center) == 3:
            raise KeyProblem("circle", "an extruded circle has a centre of two coordinates. Drop the third.")
        if self.repeat and len(self.repeat.step) != self.dimension:
            raise KeyProblem(
                "repeat.step", f"does not fit a {self.dimension}D region. Give {self.dimension} coordinates."
            )
        return self

    @property
    def dimension(self) -> int:
        if self.box:
            return len(self.box[0])
        if self.around:
            return len(self.around)
        if self.extrude:
            return 3
        return len(self.circle.center) if self.circle else 2


class Trace(Section):
    """An environment on the outer faces that lie along a line. 2D only."""

    fill: Name
    """The name of an environment."""
    along: Annotated[list[tuple[Length, Length]], Field(min_length=2)]
    """The line's corners, in order."""


class Geometry(Section):
    """The shape of the detail: painted regions, layers, or a file."""

    unit: Annotated[Literal["m", "cm", "mm", "in", "ft"], AnyCase] = "m"
    """The unit of every bare length but an sd and the height of driving rain, and of the file's coordinates.
    A DXF drawing that states its unit gives the default."""
    regions: Annotated[list[Region], Field(min_length=1)] | None = None
    """Shapes, painted in order."""
    layers: Annotated[list[Layer], Field(min_length=1)] | None = None
    """A layered wall, with x = 0 at the first material's first face."""
    file: FilePath | None = None
    """A DXF drawing, STEP or BREP solids, a Gmsh script or mesh, or a mesh that meshio reads. Its layers,
    solids or groups carry the names. `regions` may go with the first three, and are painted first; with the
    others, only `around` may."""
    surfaces: list[Trace] = []
    """Environments along lines, laid over those that regions or the file give."""
    parameters: dict[str, Length] = {}
    """Values for the parameters of a .geo script."""
    groups: dict[str, Name] = {}
    """The material or environment for a group of the file, by the group's name or number."""
    chambers: Name | None = None
    """The material, usually a cavity, for every closed space that a DXF drawing leaves empty."""
    snap: Annotated[float | str, Distance(low=0)] | None = None
    """Gaps thinner than this that no material fills are closed, or refused in a file. By default 0.5 mm; 0 for none."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        only_points = all(region.around for region in self.regions or [])
        if self.file and (only_points or self.is_cad):
            self.refuse_together("file", "layers")
        else:
            self.require_one("regions", "layers", "file")
        if self.parameters and (self.file is None or self.file.suffix.lower() != ".geo"):
            raise KeyProblem("parameters", "only a .geo script has parameters. Remove them.")
        if self.chambers and not self.is_drawing:
            raise KeyProblem("chambers", "belongs to a DXF drawing. Paint the cavities as regions instead.")
        if self.groups and self.file is None:
            raise KeyProblem("groups", "only a file has groups. Remove them.")
        return self

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return with_drawings_unit(data, info)

    @property
    def is_drawing(self) -> bool:
        return self.file is not None and self.file.suffix.lower() in DRAWINGS

    @property
    def is_cad(self) -> bool:
        """Whether the file is a drawing or solids, which are meshed here."""
        return self.file is not None and self.file.suffix.lower() in (*DRAWINGS, *SOLIDS)

    @property
    def scale(self) -> float:
        """Metres per bare unit."""
        return convert(1.0, self.unit, "m")

    def metres(self, length: float | str) -> float:
        return quantity(length, "m") if isinstance(length, str) else length * self.scale

    def point(self, coordinates: Sequence[float | str]) -> Floats:
        """A point in metres."""
        return np.array([self.metres(length) for length in coordinates])

    def coordinates(self, point: Floats) -> list[float]:
        """From a point in m to the geometry's unit, as results give it."""
        return (np.round(point / self.scale, 9) + 0.0).tolist()

    def place(self, point: Floats) -> str:
        """A point in m, as the user would write it."""
        digits = 6 + max(len(f"{np.abs(point).max():.0f}") - 2, 0) * 2 * self.is_drawing  # survey coordinates
        return (
            f"({', '.join(f'{value:.{min(digits, 12)}g}' for value in self.coordinates(point))}) {self.unit}"
        )

    def snap_for(self, extent: float) -> float:
        """The widest gap that is not meant, in a detail of that size. Both are in m."""
        return min(_SNAP, _SNAP_SHARE * extent) if self.snap is None else self.metres(self.snap)


class Mesh(Section):
    """How finely the geometry is divided."""

    size: Size | None = None
    """The largest cell. By default it follows from the size of the detail."""
    min_size: Size | None = None
    """The cell size at surfaces, corners and joints. By default it follows from the parts near them."""
    growth: Annotated[float, Measure("", low=1, high=4, above=True)] | None = None
    """The size ratio of neighbouring cells."""
    refine: Annotated[Count, Field(ge=0, le=12)] = 0
    """Each step halves every cell."""
    order: Annotated[Count, Field(ge=1, le=2)] | None = None
    """The degree of the elements: 2 by default, but 1 in a transient run whose materials have moisture properties."""
