"""What a material's `fluid` may be."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator

from .fields import Measure, Section, positive


class Fluid(Section):
    """A gas or a liquid in laminar buoyant flow. `fluid = "air"` takes the defaults."""

    viscosity: Annotated[float, positive("Pa*s")] | None = None
    """Dynamic. By default that of air, 1.8e-5."""
    expansion: Annotated[float, Measure("1/K", low=0)] | None = None
    """By volume. By default that of a gas: 1 over its mean temperature in kelvin."""
    radiation: bool | None = None
    """Whether its walls radiate to each other. By default they do, unless a viscosity is given."""
    wall_emissivity: Annotated[float, Measure("", low=0, high=1)] = 0.0
    """Of the faces where it ends on no solid. By default they only reflect."""

    @property
    def radiates(self) -> bool:
        return self.viscosity is None if self.radiation is None else self.radiation


def _air_or_table(value: Any) -> Any:
    if isinstance(value, dict | Fluid):
        return value
    if str(value).strip().lower() != "air":
        raise ValueError(f'"{value}" is not known. Write "air", or {{ viscosity = ..., expansion = ... }}.')
    return {}


FluidValue = Annotated[Fluid, BeforeValidator(_air_or_table)]
