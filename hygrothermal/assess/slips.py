"""Warnings for a value in the wrong unit, a key mistaken for another, seasons out of step, and a roof with no sun."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.constants import DAY, HOUR
from ..climate.environments import Climate, monthly_keys
from ..climate.roles import INDOORS, OUTDOORS, roles
from ..scenario.checks import used_materials
from ..scenario.fields import SignalFile
from ..scenario.model import Scenario
from .shape_slips import shape_slips

_QUARTER = HOUR / 4  # whoever counts in hours of weather stops at a whole one of these
_USUAL_RESISTANCES = (0.04, 0.1, 0.125, 0.13, 0.17, 0.25)  # m2 K/W
_WITH_RADIATION = (0.1, 0.125, 0.13, 0.17)  # m2 K/W, in rooms
_STEEPEST_ROOF = 75.0  # degrees
_ROOFING = 5.0  # m of sd
_THIRSTIEST = 1.5  # kg/(m2 s^0.5)
_LEAKIEST = 0.25
_CLOUDBURST = 0.03  # kg/(m2 s), or 108 mm/h


def slips(scenario: Scenario, climate: Climate) -> Iterator[str]:
    yield from _times(scenario, climate)
    yield from _seasons(scenario, climate)
    yield from _surfaces(scenario, climate)
    yield from _still_air_outdoors(scenario, climate)
    yield from _roofs(scenario, climate)
    yield from _materials(scenario)
    yield from _wetting(scenario)
    yield from shape_slips(scenario)
    yield from _layers(scenario)


def _times(scenario: Scenario, climate: Climate) -> Iterator[str]:
    """Each of these is a number of hours or days, taken as seconds."""
    analysis, end = scenario.analysis, scenario.analysis.end
    step = min((weather.step for weather in climate.weather.values()), default=0.0)
    is_logged = any(isinstance(value, SignalFile) for e in scenario.environments.values() for _, value in e)
    is_monthly = bool(monthly_keys(scenario))
    is_slow = is_logged or is_monthly or analysis.traits.carries_humidity
    too_short = (
        end < HOUR / 30
        or (end < step or step >= _QUARTER and end < 2 * DAY and end % _QUARTER)
        or (is_slow and end < HOUR and (end % 60 or end < 400))
    )
    if end and too_short:
        under = f", under weather in steps of {step / HOUR:g} h" if step else ""
        yield f"analysis.duration: the run lasts only {end:g} s{under}. {_in_hours(end)}"
    start = analysis.weather_start
    if (step >= _QUARTER or is_monthly) and start < DAY and start % _QUARTER:
        yield f"analysis.weather_start: it is only {start:g} s. {_in_hours(start)}"
    for key in ("output_interval", "time_step"):
        value = getattr(analysis, key)
        if value and value <= 24 and end > DAY and (step or is_slow):
            yield f"analysis.{key}: it is only {value:g} s, in a run of {end / DAY:.4g} days. {_in_hours(value)}"
    if analysis.type == "periodic" and analysis.period < HOUR / 30:
        yield f'analysis.period: it is only {analysis.period:g} s. For hours, write "{analysis.period:g} h".'
    for name, environment in scenario.environments.items():
        if 0 < abs(environment.lag) <= 24 < analysis.period / 100:
            yield f'environments.{name}.lag: it is only {environment.lag:g} s. For hours, write "{environment.lag:g} h".'


def _seasons(scenario: Scenario, climate: Climate) -> Iterator[str]:
    """Monthly values count from 1 January, and a file from its own first day."""
    keys, calendar = monthly_keys(scenario), climate.calendar
    if not keys:
        return
    for weather in climate.weather.values():
        if days := round(calendar.from_date(weather.first_day).start / DAY):
            yield (
                f"{keys[0]}: monthly values count from 1 January, but {weather.path.name} begins {days} days "
                "later, so their seasons do not match. Use a file that begins on 1 January."
            )
    if climate.origin:
        start = calendar.from_date(climate.origin).start
        if abs(start - calendar.start % calendar.year) > DAY:
            yield (
                f"{keys[0]}: monthly values count from 1 January plus analysis.weather_start, but the dated files "
                f'begin on {climate.origin:%Y-%m-%d}. To match them, set it to "{start / DAY:.5g} d".'
            )


def _in_hours(value: float) -> str:
    return f'A bare time is in seconds; for hours or days, write "{value:g} h" or "{value:g} d".'


def _surfaces(scenario: Scenario, climate: Climate) -> Iterator[str]:
    for name, environment in scenario.environments.items():
        table, resistance = f"environments.{name}", environment.surface_resistance
        if environment.heat_transfer_coefficient in _USUAL_RESISTANCES:
            yield (
                f"{table}.heat_transfer_coefficient: {environment.heat_transfer_coefficient:g} W/(m² K) all but "
                "insulates the surface. If that is a resistance, name it surface_resistance."
            )
        if environment.radiation and (
            resistance in _WITH_RADIATION or environment.heat_transfer_coefficient in (7.69, 7.7)
        ):
            yield (
                f"{table}.radiation counts radiation twice, since a standard's surface resistance includes it. "
                "Give the convective part alone: heat_transfer_coefficient = 2.5 on a wall."
            )
        if isinstance(resistance, float) and resistance >= 4:
            yield (
                f"{table}.surface_resistance: {resistance:g} m² K/W is that of thick insulation. "
                "If that is a coefficient, name it heat_transfer_coefficient."
            )
        pressure, humidity, rain = (
            climate.signal(name, k) for k in ("vapour_pressure", "relative_humidity", "rain")
        )
        if 0 < pressure.high < 50 and climate.signal(name, "temperature").high > 0:
            yield f"{table}.vapour_pressure: {pressure.high:g} Pa is drier than any desert. For hPa or kPa, add the unit."
        if 0 < humidity.high <= 0.01 and not environment.weather:
            yield (
                f"{table}.relative_humidity: it is at most {100 * humidity.high:.2g} %, drier than any desert. "
                "Check whether a fraction was marked as per cent."
            )
        if environment.has_rain and environment.sd > _ROOFING and scenario.analysis.traits.takes_rain:
            yield f"{table}.sd: rain passes a coating, however tight. To keep it out, draw the membrane as a layer."
        temperature, is_air = (
            climate.signal(name, "temperature"),
            INDOORS.search(name) or OUTDOORS.search(name),
        )
        has_unit = isinstance(environment.temperature, SignalFile) and environment.temperature.unit
        if (
            is_air
            and not has_unit
            and not environment.weather
            and temperature.low >= 30
            and 48 <= temperature.high <= 100
        ):
            key = "zone.thermostat" if environment.zone else "temperature"
            yield (
                f"{table}.{key}: {temperature.high:.3g} °C is very hot for air. If that is Fahrenheit, say so: "
                f'"{temperature.high:.3g} degF", or unit = "degF" for a file.'
            )
        if environment.rain is not None and rain.high > _CLOUDBURST:
            yield (
                f"{table}.rain: it reaches {rain.high * HOUR:.0f} mm/h, a cloudburst. "
                'A bare number is in kg/(m² s); add the unit, as in "2 mm/h".'
            )


def _still_air_outdoors(scenario: Scenario, climate: Climate) -> Iterator[str]:
    for name, environment in scenario.environments.items():
        rule = environment.resistance_rule
        if rule and not environment.role and roles(scenario, climate)[name] == "outdoors":
            yield (
                f'environments.{name}.surface_resistance: "{rule}" gives the resistance of still air, though this is '
                'outdoors. In the wind it is 0.04; behind a ventilated cladding, keep it and set role = "outdoors".'
            )


def _roofs(scenario: Scenario, climate: Climate) -> Iterator[str]:
    """Giving an emissivity of 0 says that the roof is covered."""
    for name, weather in climate.weather.items():
        roof, table = scenario.environments[name], f"environments.{name}"
        is_sunny = any(column.endswith("radiation") for column in weather.columns)
        if roof.tilt > _STEEPEST_ROOF or not is_sunny or roof.emissivity == 0 or not scenario.analysis.end:
            continue
        if not roof.solar_absorptance:
            lacking = "no sun" if roof.emissivity else "no sun and no night sky"
            yield (
                f"{table}: this roof gets {lacking}, though they decide how hot and how dry it is. Add "
                f"solar_absorptance{'' if roof.emissivity else ' and emissivity'}; under a cover, set emissivity = 0."
            )
        elif roof.emissivity is None and scenario.analysis.traits.carries_humidity:
            yield f"{table}: this roof gets the sun but no night sky, so it comes out too dry. Add an emissivity."


def _materials(scenario: Scenario) -> Iterator[str]:
    for name in used_materials(scenario):
        material, table = scenario.materials[name], f"materials.{name}"
        if material.fluid:  # any gas or liquid, or one without dimensions
            continue
        density, is_air = material.density or 0.0, 0.9 < (material.density or 0.0) < 1.4
        if 0 < density < 3 and not is_air and 100 < (material.specific_heat or 0) < 3000:
            yield f'{table}.density: {density:g} kg/m³ is lighter than any foam. For tonnes, write "{density:g} g/cm3".'
        if 0 < density < 3 and 0.1 < (heat := material.specific_heat or 0) < 3 and heat != 1:
            yield (
                f"{table}: a density of {density:g} kg/m³ and a specific heat of {heat:g} J/(kg K) hold next to no heat. "
                f'If they are in other units, write "{density:g} g/cm3" and "{heat:g} kJ/(kg*K)".'
            )
        if material.conductivity > 10 and 3 < density < 300:
            yield (
                f"{table}.conductivity: {material.conductivity:g} W/(m K) is a metal's, in a material as light as "
                f'insulation. For milliwatts, write "{material.conductivity:g} mW/(m*K)".'
            )
        factor = material.vapour_resistance_factor
        if isinstance(factor, float) and factor < 0.9 and density > 5:
            yield (
                f"{table}.vapour_resistance_factor: {factor:g} is more open than still air. "
                "If that is an sd in metres, divide it by the thickness."
            )


def _wetting(scenario: Scenario) -> Iterator[str]:
    for name in used_materials(scenario) if scenario.analysis.traits.takes_rain else ():
        material, table = scenario.materials[name], f"materials.{name}"
        if (absorption := material.water_absorption or 0.0) > _THIRSTIEST:
            yield (
                f"{table}.water_absorption: {absorption:g} kg/(m² s^0.5) is more than any brick takes up. "
                f'If it is per root of an hour, write "{absorption:g} kg/(m2 h^0.5)".'
            )
        if material.rain_leak and (share := material.rain_leak.share) > _LEAKIEST:
            yield f'{table}.rain_leak.share: {100 * share:g} % of the rain gets in. For per cent, write "{share:g} %".'
        if 0 < (water := material.initial_water_content or 0.0) < 0.5 and (material.density or 0.0) > 300:
            yield (
                f"{table}.initial_water_content: {water:g} kg/m³ is all but oven-dry. "
                "If that is a share of the mass, multiply it by the density."
            )


def _layers(scenario: Scenario) -> Iterator[str]:
    geometry, layers = scenario.geometry, scenario.geometry.layers or []
    resistances = []
    for layer in layers:
        material, thickness = scenario.materials.get(layer.fill), geometry.metres(layer.thickness or 0.0)
        resistances.append(thickness / material.conductivity if material else 0.0)
    for index, layer in enumerate(layers):
        cavity = layer.fill in scenario.materials and scenario.materials[layer.fill].ventilation
        before, after = sum(resistances[:index]), sum(resistances[index + 1 :])
        near, far = (layers[0], layers[-1]) if before < after else (layers[-1], layers[0])
        if (
            cavity
            and cavity.environment == far.fill != near.fill
            and 3 * min(before, after) < max(before, after)
        ):
            yield (
                f'materials.{layer.fill}.ventilation: its air comes from "{far.fill}", though the insulation lies '
                f'between the two. Check whether "{near.fill}" is meant.'
            )
