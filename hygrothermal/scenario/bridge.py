"""The [bridge] table: what to subtract from a detail's heat flow to leave psi or chi."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from .fields import AnyCase, KeyProblem, Measure, Name, Section, Size, positive
from .shapes import Point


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

    @model_validator(mode="after")
    def _complete(self) -> Self:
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

    @property
    def outsides(self) -> list[str]:
        """Those that `outside` names."""
        return [self.outside] if isinstance(self.outside, str) else list(self.outside or [])
