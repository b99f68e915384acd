"""A boundary condition as the keys of an environment."""

from __future__ import annotations

from typing import Any

from ...base.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from ...climate.roles import INDOORS, OUTDOORS
from ...readers.therm.model import Condition, Radiation
from .notes import Notes, figure

_STRONGEST_AIR = 100.0  # W/(m2 K)
_STILL_AIR = 12.0
_SAME_TEMPERATURE = 0.01  # K


def uses_emissivity(condition: Condition) -> bool:
    return condition.radiation is not None and condition.radiation.model not in ("linear", "unknown")


def is_enclosure(condition: Condition) -> bool:
    return condition.radiation is not None and "enclosure" in condition.radiation.model


def environment(condition: Condition, emissivity: float | None, notes: Notes) -> dict[str, Any]:
    """`emissivity` is the surface's. In an enclosure it is None where the materials have it already."""
    if condition.is_adiabatic:
        return {"adiabatic": True}
    if not condition.is_defined:
        return {}
    table: dict[str, Any] = {"heat_flux": condition.heat_flux}
    if condition.has_temperature:
        table = {"temperature": condition.temperature, "heat_transfer_coefficient": condition.film} | table
    if condition.is_held:
        del table["heat_transfer_coefficient"]
    if condition.radiation:
        _add_radiation(table, condition, condition.radiation, emissivity, notes)
    if condition.has_temperature and not table["heat_flux"]:
        del table["heat_flux"]
    return {key: figure(value) if isinstance(value, float) else value for key, value in table.items()}


def _add_radiation(
    table: dict[str, Any], condition: Condition, radiation: Radiation, emissivity: float | None, notes: Notes
) -> None:
    """Surroundings at another temperature than the air add a constant flux, which is exact."""
    name, air = f'"{condition.name}"', condition.temperature
    radiant = air if abs(radiation.temperature - air) < _SAME_TEMPERATURE else radiation.temperature
    if radiation.model == "linear":
        table["heat_transfer_coefficient"] += radiation.coefficient
        table["heat_flux"] += radiation.coefficient * (radiant - air)
    elif radiation.model == "black body":
        table["emissivity"] = _exchange(emissivity or 0.0, radiation)
        fourth_powers = (radiant + ZERO_CELSIUS) ** 4 - (air + ZERO_CELSIUS) ** 4
        table["heat_flux"] += table["emissivity"] * STEFAN_BOLTZMANN * fourth_powers
        if radiation.emissivity != 1:
            notes.lacks(
                f"THERM's own rule for the grey surroundings of {name}: here they act as a parallel plate."
            )
    elif radiation.model == "unknown":
        notes.lacks(f"The radiation of {name}, whose model is not known. Add it to that environment.")
    else:
        table |= {"radiation": True} if emissivity is None else {"radiation": True, "emissivity": emissivity}
        if radiation.model != "enclosure" or radiation.emissivity != 1 or radiant != air:
            notes.lacks(f"The walls of the enclosure of {name}: here they are black, and as warm as the air.")


def _exchange(surface: float, radiation: Radiation) -> float:
    if not surface or not radiation.emissivity:
        return 0.0
    return radiation.view_factor / (1 / surface + 1 / radiation.emissivity - 1)


def roles(conditions: list[Condition]) -> dict[Condition, str]:
    """By the name; else as a named condition of the same temperature; else by the film and the warmer side."""
    airs = [c for c in conditions if c.has_temperature and not c.is_held and c.film <= _STRONGEST_AIR]
    named = {condition: role for condition in airs if (role := _role_by_name(condition.name))}
    by_temperature = {condition.temperature: role for condition, role in named.items()}
    found = dict.fromkeys(conditions, "other")
    for condition in airs:
        is_coldest = all(condition.temperature <= other.temperature for other in airs) and len(airs) > 1
        is_sheltered = condition.film <= _STILL_AIR and (
            not is_coldest or any(c.film > _STILL_AIR for c in airs)
        )
        guess = by_temperature.get(condition.temperature, "room" if is_sheltered else "outdoors")
        found[condition] = named.get(condition, guess)
    return found


def _role_by_name(name: str) -> str:
    indoors, outdoors = bool(INDOORS.search(name)), bool(OUTDOORS.search(name))
    return "" if indoors == outdoors else "room" if indoors else "outdoors"
