"""What a material's `fluid` may be."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from ..base.constants import AIR_VISCOSITY
from .fields import KeyProblem, Measure, Section, positive


class Fluid(Section):
    """A gas or a liquid in laminar buoyant flow. `fluid = "air"` takes the defaults."""

    viscosity: Annotated[float, positive("Pa*s")] | None = None
    """Dynamic. By default that of air, 1.8e-5."""
    expansion: Annotated[float, Measure("1/K", low=0)] | None = None
    """By volume. By default that of a gas: 1 over its mean temperature in kelvin."""
    radiation: bool | None = None
    """Whether its walls radiate to each other. By default they do, unless a viscosity is given."""
    wall_emissivity: Annotated[float, Measure("", low=0, high=1)] | None = None
    """Of the faces where it ends on no solid. By default they only reflect."""

    @model_validator(mode="after")
    def _emissivity_has_an_effect(self) -> Self:
        if self.wall_emissivity and not self.radiates:
            raise KeyProblem(
                "wall_emissivity", "has no effect, as this fluid passes no radiation. Set radiation = true."
            )
        return self

    @property
    def dynamic_viscosity(self) -> float:
        return self.viscosity or AIR_VISCOSITY

    @property
    def radiates(self) -> bool:
        return self.viscosity is None if self.radiation is None else self.radiation


def is_air(value: Any) -> bool:
    """Whether a `fluid`, as it was written, is air: any that names no viscosity."""
    table = dict(value) if isinstance(value, dict | Fluid) else {}
    return value is not None and table.get("viscosity") is None


def _air_or_table(value: Any) -> Any:
    if isinstance(value, dict | Fluid):
        return value
    if str(value).strip().lower() != "air":
        raise ValueError(
            f'"{value}" is not known. Write "air", or for another gas {{ viscosity = ..., radiation = true }}.'
        )
    return {}


FluidValue = Annotated[Fluid, BeforeValidator(_air_or_table)]
