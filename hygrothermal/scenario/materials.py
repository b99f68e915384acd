"""A [materials.<name>] table."""

from __future__ import annotations

from typing import Annotated

from .fields import Measure, Section, positive


class Material(Section):
    """A solid, or still air: something that is meshed."""

    conductivity: Annotated[float, positive("W/(m*K)")]
    """Thermal conductivity when dry."""
    density: Annotated[float, positive("kg/m^3")] | None = None
    """Dry density. Needed unless the run is steady."""
    specific_heat: Annotated[float, positive("J/(kg*K)")] | None = None
    """Specific heat when dry. Needed unless the run is steady."""
    heat_source: Annotated[float, Measure("W/m^3")] = 0.0
    """Heat given off per volume; negative for a sink."""
    conductivity_per_water: Annotated[float, Measure("W*m^2/(kg*K)", low=0)] = 0.0
    """The rise of the conductivity, in W/(m K), per kg/m3 of water."""
    vapour_permeability: Annotated[float, positive("kg/(m*s*Pa)")] | None = None
    """Vapour flux per gradient of vapour pressure."""
    liquid_transfer: Annotated[float, Measure("kg/(m*s)", low=0)] | None = None
    """The condensation model's k_f. Over the density, it is the diffusivity of the liquid water."""

    @property
    def heat_capacity(self) -> float:
        """Dry heat capacity in J/(m3 K); 0 where it is not given."""
        return (self.density or 0.0) * (self.specific_heat or 0.0)

    @property
    def has_moisture_properties(self) -> bool:
        return self.vapour_permeability is not None

    @property
    def film_diffusivity(self) -> float:
        """k_f / rho, in m2/s."""
        return (self.liquid_transfer or 0.0) / (self.density or 1.0)
