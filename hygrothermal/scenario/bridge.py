"""The [bridge] table: what to subtract from a detail's heat flow to leave psi or chi."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from .fields import AnyCase, Distance, KeyProblem, Measure, Name, Section, Size, positive
from .shapes import Point


def _capital(value: Any) -> Any:
    return value.strip().upper() if isinstance(value, str) else value


class Ground(Section):
    """Makes the element a floor on the ground, in 2D. What is not given is found in the drawing."""

    width: Size
    """The floor's characteristic dimension B': twice its area over its exposed perimeter."""
    method: Annotated[Literal["A", "B"], BeforeValidator(_capital)] = "A"
    """A takes the floor's U from ISO 13370. B makes a second run with no wall and no foundation."""
    wall_thickness: Annotated[float | str, Distance(low=0)] | None = None
    """With all its layers."""
    soil_conductivity: Annotated[float, positive("W/(m*K)")] | None = None
    """For method A."""
    floor_resistance: Annotated[float, Measure("m^2*K/W", low=0)] | None = None
    """For method A: that of the floor's layers, without its surface."""

    @model_validator(mode="after")
    def _fits_the_method(self) -> Self:
        if self.method == "B" and (idle := self.given("soil_conductivity", "floor_resistance")):
            raise KeyProblem(
                idle[0], 'has no effect on method "B", which runs the materials as drawn. Remove it.'
            )
        return self


class Flank(Section):
    """A plain wall, roof or floor beside the bridge."""

    name: str = ""
    """A name for the report."""
    through: Point | None = None
    """A point in it, away from the bridge. Its U-value is found along a line through this point."""
    direction: list[Annotated[float, Measure("")]] | None = None
    """The element's normal, which that line follows, where it does not lie along an axis."""
    u_value: Annotated[float, positive("W/(m^2*K)")] | None = None
    """Given, in place of `through`."""
    length: Size | None = None
    """In 2D: the length over which its U-value counts."""
    area: Annotated[float, positive("m^2")] | None = None
    """In 3D: that area, in m2 whatever the geometry's unit."""
    ground: Ground | None = None
    """For a floor on the ground. It needs no `through`, and its `length` follows from the convention."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.ground:
            self.refuse_together("ground", "u_value")
            if self.area:
                raise KeyProblem(
                    "ground", "is not built for a 3D detail. Give the floor's u_value, or in 2D no area."
                )
            if self.direction and self.direction[0]:
                raise KeyProblem("direction", "is always vertical for a floor on the ground. Remove it.")
            return self
        self.require_one("length", "area")
        if not self.given("through", "u_value"):
            raise ValueError("give through, a point in the element, or its u_value.")
        return self


class LinearBridge(Section):
    """In 3D: a linear bridge that runs through the detail, and is counted on its own."""

    name: str = ""
    """A name for the report."""
    psi: Annotated[float, Measure("W/(m*K)")]
    """Its linear thermal transmittance, by the same convention."""
    length: Size
    """Its length within the detail."""


class Bridge(Section):
    """Asks for psi in 2D or chi in 3D, by ISO 10211."""

    convention: Annotated[Literal["internal", "overall internal", "external"], AnyCase]
    """How the lengths and areas were measured. The result holds for that convention only."""
    flanking: Annotated[list[Flank], Field(min_length=1)]
    """The plain elements."""
    linear: list[LinearBridge] = []
    """Linear bridges to subtract as well."""
    outside: Name | list[Name] | None = None
    """The outdoor environment, or a list, such as the air and the deep ground. By default the coldest."""
    inside: list[Name] | None = None
    """The rooms. By default all other environments with a temperature."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        outside = data.get("outside")
        names = outside if isinstance(outside, list) else [outside] * (outside is not None)
        if not all(isinstance(name, str) and name.strip() and name.isprintable() for name in names):
            raise KeyProblem(
                "outside", "should be the name of an environment, or a list of them. Correct it."
            )
        return data | {"inside": [data["inside"]]} if isinstance(data.get("inside"), str) else data

    @model_validator(mode="after")
    def _one_ground_floor(self) -> Self:
        floors = [index for index, flank in enumerate(self.flanking) if flank.ground]
        if len(floors) > 1:
            raise KeyProblem(
                f"flanking[{floors[1]}].ground",
                "is the second, and a detail has one. Draw one wall and half the floor.",
            )
        return self

    @property
    def ground(self) -> Ground | None:
        """That of its floor on the ground, if it has one."""
        return next((flank.ground for flank in self.flanking if flank.ground), None)

    @property
    def outsides(self) -> list[str]:
        """Those that `outside` names."""
        return [self.outside] if isinstance(self.outside, str) else list(self.outside or [])
