"""An [environments.<name>] table."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import model_validator

from ..constants import ZERO_CELSIUS
from .fields import KeyProblem, Measure, Section, SignalValue, Varying
from .units import CELSIUS, FRACTION


class Environment(Section):
    """Room air, outdoors, a pipe: it is not meshed, and acts on every material face that touches it."""

    temperature: Annotated[SignalValue, Varying(CELSIUS, low=-ZERO_CELSIUS)] | None = None
    """Its temperature. With no transfer coefficient or resistance, the surface is held at it."""
    heat_transfer_coefficient: Annotated[SignalValue, Varying("W/(m^2*K)", low=0)] | None = None
    """Heat exchange with the surface, per kelvin."""
    surface_resistance: Annotated[SignalValue, Varying("m^2*K/W", low=0)] | None = None
    """The inverse of the heat transfer coefficient; 0 holds the surface."""
    emissivity: Annotated[SignalValue, Varying(FRACTION, low=0, high=1)] | None = None
    """Adds long-wave exchange by the fourth-power law."""
    heat_flux: Annotated[SignalValue, Varying("W/m^2")] | None = None
    """Heat into the material, on top of the exchange or alone."""
    temperature_amplitude: Annotated[float, Measure("K", low=0)] = 0.0
    """The temperature swings about its value by this times cos(2 pi (t - lag) / period)."""
    heat_flux_amplitude: Annotated[float, Measure("W/m^2", low=0)] = 0.0
    """The same for the heat flux."""
    lag: Annotated[float, Measure("s")] = 0.0
    """The time at which the swing peaks."""
    relative_humidity: Annotated[SignalValue, Varying(FRACTION, low=0, high=1)] | None = None
    """The humidity of its air. With neither this nor a vapour pressure, the surface is vapour-tight."""
    vapour_pressure: Annotated[SignalValue, Varying("Pa", low=0)] | None = None
    """In place of the relative humidity."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.refuse_together("heat_transfer_coefficient", "surface_resistance")
        self.refuse_together("relative_humidity", "vapour_pressure")
        if not self.has_temperature:
            for key in self.given(
                "heat_transfer_coefficient", "surface_resistance", "emissivity", "relative_humidity"
            ):
                raise KeyProblem("temperature", f"is missing, and {key} needs it. Add it.")
            if self.temperature_amplitude:
                raise KeyProblem(
                    "temperature", "is missing. Give the mean that the temperature swings about."
                )
            if self.heat_flux is None and not self.heat_flux_amplitude:
                raise KeyProblem("temperature", "is missing. Give a temperature, a heat_flux, or both.")
        if self.is_held:
            for key in ("emissivity", "heat_flux", "heat_flux_amplitude"):
                if getattr(self, key):
                    raise KeyProblem(
                        key,
                        "has no effect on a surface that is held at its temperature. "
                        "Add a heat_transfer_coefficient (it may be 0), or remove this key.",
                    )
        return self

    @property
    def has_temperature(self) -> bool:
        return self.temperature is not None

    @property
    def is_held(self) -> bool:
        """Whether the surface takes the environment's temperature."""
        return self.has_temperature and self.heat_transfer_coefficient is None and not self.surface_resistance

    @property
    def has_humidity(self) -> bool:
        return bool(self.given("relative_humidity", "vapour_pressure"))
