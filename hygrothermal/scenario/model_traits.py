"""What each model is and needs, for the parts that lie below the models themselves."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelTraits:
    """Reached as `analysis.traits`. The defaults are those of heat conduction alone."""

    fields_per_node: int = 1
    """The unknowns at each node."""
    carries_humidity: bool = False
    """Whether it reads the environments' humidity. Its wet fronts then need linear elements."""
    holds_all_humidity: bool = False
    """Whether every surface takes its environment's humidity, with no film of air between."""
    takes_rain: bool = False
    """Whether driving rain reaches its surfaces. Its pores then fill, freeze and are judged for damage too."""
    types: tuple[str, ...] = ("steady", "transient", "periodic")
    """The kinds of run that it has."""
    has_zones: bool = True
    """Whether an environment's air may be solved together with it."""
    implicit_only: bool = False
    """Whether the implicit stepper is its only method."""
    has_air_flow: bool = True
    """Whether air may flow through its materials."""
    material_keys: tuple[str, ...] = ()
    """What every material in use must give, besides its thermal properties."""
    lacks: tuple[str, ...] = ()
    """The keys of a material that it refuses, because its results would be wrong without their terms."""
    needs_vapour_law: bool = False
    """Whether every material in use must say, in any of the ways, how it lets vapour through."""
    needs_constant_permeability: bool = False
    """Whether `vapour_permeability` must be one positive number."""
    default_humidity: float | None = None
    """The relative humidity at which a material starts when nothing gives one, if that is a fixed value."""


TRAITS = {
    "heat": ModelTraits(),
    "condensation": ModelTraits(
        fields_per_node=3,
        carries_humidity=True,
        holds_all_humidity=True,
        types=("transient",),
        has_zones=False,
        has_air_flow=False,
        material_keys=("vapour_permeability", "liquid_transfer"),
        lacks=("grain", "ventilation", "rain_leak", "infiltration", "moisture_source"),
        needs_constant_permeability=True,
    ),
    "en15026": ModelTraits(
        fields_per_node=2,
        carries_humidity=True,
        takes_rain=True,
        types=("transient", "steady"),
        implicit_only=True,
        material_keys=("sorption",),
        needs_vapour_law=True,
        default_humidity=0.8,
    ),
}
