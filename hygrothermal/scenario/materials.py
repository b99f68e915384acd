"""A [materials.<name>] table."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    SerializerFunctionWrapHandler,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from ..base.arrays import Floats
from ..base.constants import AIR_CONDUCTIVITY, AIR_DENSITY, AIR_SPECIFIC_HEAT
from ..base.units import CELSIUS
from ..library import load_entry
from ..library.entries import over
from .cavities import USUAL_EMISSIVITY, CavityValue, GasGap
from .fields import AnyCase, KeyProblem, Measure, Section, SignalValue, Size, Varying, positive, resolve_path
from .fluids import FluidValue, is_air
from .laws import Dependent, LawValue
from .material_parts import Grain, Infiltration, RainLeak, Ventilation

Fraction = Annotated[float, Measure("", low=0, high=1)]
HeatFlow = Literal["horizontal", "up", "down"]
Kind = Literal["wood", "wood board", "masonry", "metal", "other"]
SOURCES = ("ventilation", "rain_leak", "infiltration", "moisture_source")
_VAPOUR = ("vapour_resistance_factor", "vapour_permeability", "sd")
_LIQUID = ("liquid_conductivity", "liquid_diffusivity")
_WETTING = (*_LIQUID, "suction_diffusivity", "water_absorption")
_STARTS = ("initial_relative_humidity", "initial_water_content")
_FOIL = {"conductivity": 0.2, "density": 1000, "specific_heat": 1500, "sorption": 0}
_AIR = {
    "conductivity": AIR_CONDUCTIVITY,
    "density": AIR_DENSITY,
    "specific_heat": AIR_SPECIFIC_HEAT,
    "sorption": 0,
    "vapour_resistance_factor": 1,
}
_THERMAL = ("conductivity", "density", "specific_heat")
_HEAVIEST_GAS = 2.0  # kg/m3


class Material(Section):
    """A solid, or still air: something that is meshed."""

    library: str | None = None
    """Start from this built-in material; the other keys override it. `hygrothermal materials` lists them."""
    file: str | None = None
    """Start from this DELPHIN .m6 file. Beside `library`, it is the TOML file of your own that holds that name."""
    air_layer: bool = False
    """Still air, with the resistance that ISO 6946 gives a layer of its thickness. It needs no other key."""
    heat_flow: Annotated[HeatFlow, AnyCase] | None = None
    """Its direction across an air layer. By default it follows a tilt, or a surface resistance of 0.10 or 0.17."""
    cavity: CavityValue | None = None
    """Makes each connected piece of it a cavity: "unventilated", "slightly ventilated", "vacuum", or
    { gas = "argon" } in glazing. It needs no other key."""
    fluid: FluidValue | None = None
    """Makes it flow by buoyancy, in a steady run: "air", which needs no other key, or a table."""
    emissivity: Annotated[float, Measure("", low=0, high=1, above=True)] = USUAL_EMISSIVITY
    """Of its faces toward a cavity or a fluid, or toward an environment with `radiation`."""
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
    sd: (
        Annotated[LawValue, Dependent("m", low=0, above=True, variables=("phi",), usually_by_humidity=True)]
        | None
    ) = None
    """In place of mu, for a membrane: the thickness of air that is as tight. It needs no other key.
    A table [[phi, sd], ...] makes it a variable membrane."""
    thickness: Size | None = None
    """The thickness at which a membrane or an air layer is drawn, where layers or boxes do not show it."""
    liquid_conductivity: Annotated[LawValue, Dependent("s", low=0)] | None = None
    """The liquid flux per gradient of suction. A number, a formula or a table."""
    liquid_diffusivity: Annotated[LawValue, Dependent("m^2/s", low=0)] | None = None
    """In its place: the liquid flux per gradient of water content."""
    suction_diffusivity: (
        Annotated[LawValue, Dependent("m^2/s", low=0, variables=("w", "phi", "s"))] | None
    ) = None
    """The liquid diffusivity while rain reaches the material. The two keys above then hold at other times."""
    water_absorption: Annotated[float, Measure("kg/(m^2*s^0.5)", low=0, high=200)] | None = None
    """The coefficient A. It gives the laws for suction and for redistribution, where those are missing."""
    air_permeability: Annotated[float, Measure("m^2", low=0)] | None = None
    """Lets air flow through it by Darcy's law, with the air's heat and vapour."""
    grain: Grain | None = None
    """Makes its transport depend on the direction."""
    ventilation: Ventilation | None = None
    """en15026: makes it a ventilated cavity."""
    rain_leak: RainLeak | None = None
    """en15026: puts a share of the rain into it."""
    infiltration: Infiltration | None = None
    """en15026: puts the condensate of leaking room air into it."""
    moisture_source: Annotated[SignalValue, Varying("kg/(m^3*s)", low=0, high=1)] | None = None
    """en15026: liquid water given off per volume. A number or a signal."""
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
    kind: Annotated[Kind, AnyCase] | None = None
    """Wood and its boards are judged for rot, masonry for frost, and metal for corrosion. By default it is inferred."""
    critical_saturation: Fraction | None = None
    """The share of its pores that water may fill in a hard frost. By default 0.3; 1 is frost-proof."""
    critical_temperature: Annotated[float, Measure(CELSIUS, low=-60, high=0)] = -5.0
    """Below it a frost is hard."""

    _follows_thickness: bool = False
    _inherited: dict[str, Any] = {}

    @classmethod
    def expand(cls, data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Lay the given keys over those of a library entry or a file, and both over those of a foil or of air."""
        data = {
            "initial_relative_humidity" if key == "relative_humidity" else key: value
            for key, value in data.items()
        }
        # A scenario that was saved with its results has every value already.
        if not (info.context or {}).get("resolved"):
            data = _over_entry(data, info)
        if is_air(data.get("fluid")):
            return over({key: _AIR[key] for key in _THERMAL}, data)
        if data.get("air_layer") is True or data.get("cavity") is not None:
            return over(_AIR, data)
        return over(_FOIL, data) if data.get("sd") is not None else data

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for keys in (_VAPOUR, _LIQUID, _STARTS):
            self.refuse_together(*keys)
        if self.air_layer and self.sd:
            raise KeyProblem(
                "sd", "makes a membrane of an air layer. Give it a vapour_resistance_factor instead."
            )
        if self.thickness and not (self.sd or self.air_layer):
            raise KeyProblem(
                "thickness",
                "belongs to a membrane with an sd, or to an air layer. Give a layer's thickness in [geometry].",
            )
        if self.sd and (wetting := self.given(*SOURCES)):
            raise KeyProblem(
                wetting[0],
                "cannot lie in a membrane, which holds no water. Put it in the layer on the side where the water gathers.",
            )
        if self.heat_flow and not self.air_layer:
            raise KeyProblem("heat_flow", "belongs to an air layer. Add air_layer = true, or remove it.")
        return self

    @model_validator(mode="after")
    def _cavity_stands_alone(self) -> Self:
        if self.cavity is None:
            return self
        clashes = {
            "conductivity": self.conductivity != AIR_CONDUCTIVITY,
            **{key: getattr(self, key) for key in ("air_layer", "grain", "ventilation", "sd", "heat_source")},
        }
        if given := [key for key, value in clashes.items() if value]:
            raise KeyProblem(
                given[0], "does not go with cavity, which says how heat crosses. Keep one of them."
            )
        if self.emissivity != USUAL_EMISSIVITY:
            raise KeyProblem(
                "emissivity",
                "belongs to the solids round a cavity. Move it there; in glazing, a gap may have a coating.",
            )
        return self

    @model_validator(mode="after")
    def _fluid_stands_alone(self) -> Self:
        if self.fluid is None:
            return self
        for key in ("cavity", "air_layer", "grain", "ventilation", "sd", "air_permeability"):
            if getattr(self, key):
                raise KeyProblem(key, "does not go with fluid, whose flow is solved. Keep one of them.")
        for key in _THERMAL:
            if getattr(self, key) is None:
                raise KeyProblem(key, "is missing, and a fluid with a viscosity of its own needs it. Add it.")
        if self.emissivity != USUAL_EMISSIVITY:
            raise KeyProblem(
                "emissivity",
                "belongs to the solids round a fluid. Move it there, or set fluid.wall_emissivity.",
            )
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _note_what_was_not_given(cls, data: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        material = handler(data)
        if isinstance(data, dict) and "conductivity" not in data and material.air_layer:
            material._follows_thickness = material.conductivity == AIR_CONDUCTIVITY
        if isinstance(data, dict) and material.given("library", "file"):
            material._inherited = {key: getattr(material, key) for key in _WETTING if key not in data}
        return material

    @model_serializer(mode="wrap")
    def _without_what_follows(self, handler: SerializerFunctionWrapHandler) -> Any:
        """So that a copy of the scenario with another thickness works it out again."""
        values = handler(self)
        if self._follows_thickness:
            values.pop("conductivity", None)
        return values

    def __eq__(self, other: object) -> bool:
        """By the values alone, wherever they came from."""
        return isinstance(other, Material) and dict(self) == dict(other)

    @property
    def follows_thickness(self) -> bool:
        """Whether it is an air layer whose conductivity the scenario works out."""
        return self._follows_thickness

    @property
    def inherited_liquid_keys(self) -> list[str]:
        """Those that are still as its library entry or its file has them."""
        return [key for key, value in self._inherited.items() if getattr(self, key) == value]

    @property
    def is_air(self) -> bool:
        """Whether it is an air layer, or holds heat as air does."""
        return self.air_layer or (
            (self.density or np.inf) < _HEAVIEST_GAS and 900 < self.heat_capacity < 1500
        )

    @property
    def gas_gap(self) -> GasGap | None:
        return self.cavity if isinstance(self.cavity, GasGap) else None

    @property
    def is_variable_membrane(self) -> bool:
        return not isinstance(self.sd, float | None)

    @property
    def soaks(self) -> bool:
        """Whether liquid water moves in it."""
        return any(getattr(self, key) for key in _WETTING)

    def conductivity_along(self, direction: Floats | list[float]) -> float:
        """That of a layer with this normal, in W/(m K)."""
        if self.grain is None:
            return self.conductivity
        cosine = self.grain.unit_vector(len(direction)) @ direction / np.linalg.norm(direction)
        return float(self.conductivity * (1 + (self.grain.conductivity - 1) * cosine**2))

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


def _over_entry(data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    name, file = (value if isinstance(value := data.get(key), str) else None for key in ("library", "file"))
    if name is None and file is None:
        return data
    path = None if file is None else resolve_path(file, info)
    try:
        entry = load_entry(name, path, Material.model_fields)
    except ValueError as error:
        raise KeyProblem("file" if path else "library", str(error)) from None
    return over(entry, data | ({"file": str(path)} if path else {}))
