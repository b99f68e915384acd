"""The [comfort] table."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import ValidationInfo

from ..base.units import FRACTION
from .fields import KeyProblem, Measure, Section

_MET = 58.2  # W/m2


class Comfort(Section):
    """The person for whom PMV is worked out, by ISO 7730, at each probe in a room's air."""

    metabolic_rate: Annotated[float, Measure("", low=0.8, high=4)] = 1.2
    """In met: 1.2 is seated work."""
    clothing: Annotated[float, Measure("", low=0, high=2)] = 1.0
    """In clo: 1 in winter, and 0.5 in summer."""
    air_speed: Annotated[float, Measure("m/s", low=0, high=1)] = 0.1
    """Relative to the body. It also weighs the air in the operative temperature."""
    relative_humidity: Annotated[float, Measure(FRACTION, low=0, high=1)] = 0.5
    """For a room that has none of its own, as a zone in the heat model."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        rate = data.get("metabolic_rate")
        if isinstance(rate, int | float) and rate > _MET / 2:
            raise KeyProblem("metabolic_rate", f"is in met. For {rate:g} W/m², write {rate / _MET:.2g}.")
        return data
