"""The [frame] and [u_factors] tables: the figures of a window's section."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from .bridge import Flank
from .fields import KeyProblem, Name, Section, Size, positive


class Frame(Section):
    """Asks a steady 2D run for a frame's Uf, or for its glazing's psi, by ISO 10077-2."""

    width: Size
    """The frame's projected width, without protruding gaskets."""
    panel: Flank | None = None
    """For Uf: the insulating panel that stands in for the glazing. Its `length` is what shows of it."""
    glazing: Flank | None = None
    """For psi: the glazing, in the same way."""
    u_f: Annotated[float, positive("W/(m^2*K)")] | None = None
    """For psi: the frame's Uf, from the run with the panel."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.require_one("panel", "glazing")
        if self.glazing and self.u_f is None:
            raise KeyProblem("u_f", "is missing, and psi needs it. Take it from a run with a panel.")
        if self.panel and self.u_f is not None:
            raise KeyProblem("u_f", "is what a run with a panel finds. Remove it, or give glazing for psi.")
        return self


class UFactor(Section):
    """The heat flow through some surfaces, over a length and the span of the temperatures, as in THERM."""

    environments: Annotated[list[Name], Field(min_length=1)]
    """Those whose heat flows are summed."""
    length: Size
    """The length that the flow is spread over, usually the surfaces' projection."""
