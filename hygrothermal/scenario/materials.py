"""A [materials.<name>] table."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import ValidationInfo, model_validator

from .fields import AnyCase, KeyProblem, Measure, Section, Size, positive, resolve_path
from .laws import Dependent, LawValue

Fraction = Annotated[float, Measure("", low=0, high=1)]
_VAPOUR = ("vapour_resistance_factor", "vapour_permeability", "sd")
_LIQUID = ("liquid_conductivity", "liquid_diffusivity")
_STARTS = ("initial_relative_humidity", "initial_water_content")
_FOIL = {"conductivity": 0.2, "density": 1000, "specific_heat": 1500, "sorption": 0}


class Material(Section):
    """A solid, or still air: something that is meshed."""

    library: str | None = None
    """Start from this built-in material; the other keys override it. `hygrothermal materials` lists them."""
    file: str | None = None
    """Start from this DELPHIN .m6 file, relative to the scenario."""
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
    sorption: Annotated[LawValue, Dependent("kg/m^3", low=0, variables=("phi", "s"))] | None = None
    """The water content up to saturation: a formula in phi or s, or a table [[phi, w], ...]."""
    porosity: Fraction | None = None
    """en15026: the share that water can fill. By default 1 - density / 1000, or saturation if that is more."""
    vapour_resistance_factor: (
        Annotated[LawValue, Dependent("", low=0, above=True, usually_by_humidity=True)] | None
    ) = None
    """mu: how many times tighter than still air. A number, a formula or a table."""
    vapour_permeability: (
        Annotated[LawValue, Dependent("kg/(m*s*Pa)", low=0, usually_by_humidity=True)] | None
    ) = None
    """In place of mu: the vapour flux per gradient of vapour pressure."""
    sd: Annotated[float, positive("m")] | None = None
    """In place of mu, for a membrane: the thickness of air that is as tight. It needs no other key."""
    thickness: Size | None = None
    """The thickness at which a membrane is drawn, where layers or boxes do not show it."""
    liquid_conductivity: Annotated[LawValue, Dependent("s", low=0)] | None = None
    """The liquid flux per gradient of suction. A number, a formula or a table."""
    liquid_diffusivity: Annotated[LawValue, Dependent("m^2/s", low=0)] | None = None
    """In its place: the liquid flux per gradient of water content."""
    liquid_transfer: Annotated[float, Measure("kg/(m*s)", low=0)] | None = None
    """The condensation model's k_f. Over the density, it is the diffusivity of the liquid water."""
    initial_relative_humidity: Fraction | None = None
    """Overrides initial.relative_humidity in the en15026 model. `relative_humidity` means the same."""
    initial_water_content: Annotated[float, Measure("kg/m^3", low=0)] | None = None
    """The same, as a water content."""
    mould_class: Annotated[
        Literal["very sensitive", "sensitive", "medium resistant", "resistant"], AnyCase
    ] = "very sensitive"
    """Its sensitivity in the VTT mould model."""
    mould_decline: Fraction = 0.1
    """How fast mould recedes when dry, relative to pine sapwood."""

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Lay the given keys over those of a library entry, a file or a foil."""
        data = {
            "initial_relative_humidity" if key == "relative_humidity" else key: value
            for key, value in data.items()
        }
        base = _FOIL if data.get("sd") is not None else {}
        for key in ("library", "file"):
            # A scenario that was saved with its results has every value already.
            if isinstance(data.get(key), str) and not (info.context or {}).get("resolved"):
                from ..library import load_entry

                data[key] = str(resolve_path(data[key], info)) if key == "file" else data[key]
                try:
                    base = load_entry(key, data[key])
                except ValueError as error:
                    raise KeyProblem(key, str(error)) from None
        replaced = {key for group in (_VAPOUR, _LIQUID) if data.keys() & set(group) for key in group}
        return {key: value for key, value in base.items() if key not in replaced} | data

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for keys in (_VAPOUR, _LIQUID, _STARTS, ("library", "file")):
            self.refuse_together(*keys)
        if self.thickness and not self.sd:
            raise KeyProblem(
                "thickness", "belongs to a membrane with an sd. Give a layer's thickness in [geometry]."
            )
        return self

    @property
    def heat_capacity(self) -> float:
        """Dry heat capacity in J/(m3 K); 0 where it is not given."""
        return (self.density or 0.0) * (self.specific_heat or 0.0)

    @property
    def has_moisture_properties(self) -> bool:
        return bool(self.given(*_VAPOUR))

    @property
    def film_diffusivity(self) -> float:
        """k_f / rho, in m2/s."""
        return (self.liquid_transfer or 0.0) / (self.density or 1.0)
