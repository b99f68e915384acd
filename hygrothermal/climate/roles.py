"""Which environments are rooms, and which are outdoors."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Literal

from ..scenario.model import Scenario

if TYPE_CHECKING:
    from .environments import Climate

type Role = Literal["room", "outdoors", "other"]


def _names(words: str, stems: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])|{stems}", re.IGNORECASE)


INDOORS = _names(
    "^in$|int|innen|inne|binnen|interno",
    "inside|interior|int[eé]rieur|sisä|internal|indoor|inner|room|raum|внутр|помещ",
)
OUTDOORS = _names(
    "^out$|ext|ute|buiten|esterno",
    "outside|exterior|ext[eé]rieur|ulko|hinterl|external|outdoor|outer|aussen|außen|наруж|улиц",
)
_NO_AIR = _names(
    "soil|earth|(deep.)?ground(?!.floor)", "pipe|water|radiator|heater|flue|rohr|erdreich|труб|грунт"
)
# In W/(m2 K): the most that still air gives, with radiation; and the most that wind does.
_STILL_AIR, _WIND = 12.0, 100.0
_HOTTEST_ROOM = 60.0  # degrees Celsius


def roles(scenario: Scenario, climate: Climate) -> dict[str, Role]:
    """By `role`; else by what the scenario says of an environment; else by its name; else by its coefficient."""
    return {name: _role(scenario, climate, name) for name in scenario.environments}


def is_fluid(scenario: Scenario, climate: Climate, name: str) -> bool:
    """Whether it exchanges heat as only water or the like does."""
    return not scenario.environments[name].is_held and _coefficient(scenario, climate, name) > _WIND


def _role(scenario: Scenario, climate: Climate, name: str) -> Role:
    environment, bridge = scenario.environments[name], scenario.bridge
    if environment.role:
        return environment.role
    if not environment.has_temperature:
        return "other"
    if zone := environment.zone:
        is_heated = zone.thermostat or zone.heat_source or (bridge and name in (bridge.inside or []))
        return "room" if is_heated or INDOORS.search(name) else "other"
    if environment.solar_absorptance or environment.has_rain:
        return "outdoors"
    if environment.indoor_climate:
        return "room"
    if bridge and name in bridge.outsides:
        return "other" if _NO_AIR.search(name) else "outdoors"
    if bridge and name in (bridge.inside or []):
        return "room"
    indoors, outdoors = bool(INDOORS.search(name)), bool(OUTDOORS.search(name))
    if outdoors and not indoors:
        return "outdoors"
    if is_fluid(scenario, climate, name) or _mean(climate, name) > _HOTTEST_ROOM:
        return "other"
    if indoors and not outdoors:
        return "room"
    if not environment.weather and (_NO_AIR.search(name) or environment.is_held):
        return "other"
    own = _coefficient(scenario, climate, name)
    is_sheltered = any(
        _mean(climate, other) < _mean(climate, name) and _coefficient(scenario, climate, other) >= own
        for other, theirs in scenario.environments.items()
        if theirs.has_temperature
    )
    return "room" if is_sheltered or (own <= _STILL_AIR and not environment.weather) else "outdoors"


def _coefficient(scenario: Scenario, climate: Climate, name: str) -> float:
    is_held = scenario.environments[name].is_held
    return math.inf if is_held else climate.signal(name, "heat_transfer_coefficient").high


def _mean(climate: Climate, name: str) -> float:
    temperature = climate.signal(name, "temperature")
    return (temperature.low + temperature.high) / 2
