"""An environment's `zone`: well-mixed air whose state is solved."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import ValidationInfo, model_validator

from ..base.constants import ZERO_CELSIUS
from ..base.units import CELSIUS
from .fields import KeyProblem, Measure, Name, Section, SignalValue, Varying

_SetPoint = Annotated[SignalValue, Varying(CELSIUS, low=-ZERO_CELSIUS)]


class Thermostat(Section):
    """Heats or cools a zone's air by just as much as it needs. A bare temperature is that of `heating`."""

    heating: _SetPoint | None = None
    """It heats to keep the air from falling below this. A number or a signal."""
    cooling: _SetPoint | None = None
    """It cools to keep the air from rising above this."""
    max_heating: Annotated[float, Measure("W", low=0, above=True)] | None = None
    """The most power with which it heats. By default there is no limit."""
    max_cooling: Annotated[float, Measure("W", low=0, above=True)] | None = None
    """The most power with which it cools."""

    @model_validator(mode="after")
    def _has_a_set_point(self) -> Self:
        if not self.given("heating", "cooling"):
            raise KeyProblem("heating", "is missing. Give the temperature to heat to, or one for cooling.")
        for key in ("heating", "cooling"):
            if self.given(f"max_{key}") and not self.given(key):
                raise KeyProblem(key, f"is missing, and max_{key} needs it. Give the temperature.")
        return self


class Zone(Section):
    """A room, an attic or a crawl space. Its amounts are for each m² of wall in 1D, and each m of length in 2D."""

    volume: Annotated[float, Measure("m^3", low=0, high=1e9, above=True)]
    """Of its air."""
    heat_source: Annotated[SignalValue, Varying("W")] | None = None
    """Heat given to its air. A number or a signal."""
    heat_source_amplitude: Annotated[float, Measure("W", low=0)] = 0.0
    """The source swings by this, with the environment's `lag`."""
    moisture_source: Annotated[SignalValue, Varying("kg/s", low=0)] | None = None
    """Vapour given to its air, such as "8 kg/d". A number or a signal."""
    air_changes: Annotated[SignalValue, Varying("1/h", low=0, high=1e5)] | None = None
    """How often air from `supply` replaces its own. A number or a signal."""
    supply: Name | None = None
    """The environment from which fresh air comes. It may be another zone."""
    initial_relative_humidity: Annotated[float, Measure("", low=0, high=1)] | None = None
    """Overrides initial.relative_humidity for its air."""
    thermostat: Thermostat | None = None
    """Holds its temperature, and reports the power for that."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if misplaced := sorted(data.keys() & Thermostat.model_fields.keys()):
            raise KeyProblem(
                misplaced[0], f"belongs in the thermostat. Write thermostat = {{ {misplaced[0]} = ... }}."
            )
        if "temperature" in data:
            raise KeyProblem("temperature", "is solved for in a zone. To hold it, name it thermostat.")
        thermostat = data.get("thermostat")
        is_table = isinstance(thermostat, dict) and not thermostat.keys() & {"file", "monthly"}
        if thermostat is None or is_table or isinstance(thermostat, Thermostat):
            return data
        return data | {"thermostat": {"heating": thermostat}}

    @model_validator(mode="after")
    def _air_has_a_source(self) -> Self:
        if self.air_changes and self.supply is None:
            raise KeyProblem(
                "supply", "is missing, and air_changes needs it. Name the environment that gives the air."
            )
        return self
