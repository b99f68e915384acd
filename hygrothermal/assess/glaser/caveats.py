"""What a scenario holds that the Glaser method leaves out or simplifies."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...analytic.glaser import Year
from ...base.constants import YEAR
from ...base.psychrometry import saturation_pressure
from ...climate.environments import Climate
from ...climate.monthly_means import monthly_means
from ...climate.months import Calendar
from ...climate.signals import by_months
from ...scenario.analysis import Analysis
from ...scenario.draughts import air_flows
from ...scenario.fields import MONTHS, SignalFile
from ...scenario.materials import SOURCES
from ...scenario.model import Scenario
from ..plausibility import doubts
from .construction import Construction
from .slices import Slices, condense
from .surface import MOULD
from .vapour import USUAL_HUMIDITY, has_law, vapour_key
from .verdict import mass, water_findings

_RUN_IT = 'For that, run it with analysis.model = "en15026".'
_OTHER_HUMIDITIES = (0.25, 0.9)
_MATTERS = 0.1  # of the condensate
_TRACE = 0.01  # kg/m2
_WELL_VENTILATED = 10.0  # air changes an hour
_STEEPEST_ROOF = 60.0  # degrees
_WINTER = 3  # months from January, which are 90 days


class Caveat(NamedTuple):
    warning: str
    flaw: str = ""
    """In a few words, if it leaves a pass in doubt."""


def caveats(scenario: Scenario, slices: Slices) -> Iterator[Caveat]:
    construction = slices.construction
    yield from map(Caveat, _slips(scenario, construction))
    yield from _cavity(scenario, construction)
    yield from _sources(scenario, construction)
    yield from _surfaces(scenario, construction)
    yield from _storage(scenario, construction)
    yield from _laws(scenario, slices)
    yield from _climate(slices)


def _slips(scenario: Scenario, construction: Construction) -> list[str]:
    """The doubts that a run of one year under the same means would raise."""
    signals, environments = {}, {}
    notes: list[str] = []
    for side in (construction.inside, construction.outside):
        environment = scenario.environments[side.name]
        humidity = "relative_humidity" if environment.vapour_pressure is None else "vapour_pressure"
        signals[side.name] = {
            key: by_months(getattr(side.air, key), Calendar(), YEAR) for key in ("temperature", humidity)
        }
        environments[side.name] = environment
        notes += side.air.notes
    analysis = Analysis(type="transient", duration=YEAR)
    as_a_run = scenario.model_copy(update={"analysis": analysis, "environments": environments})
    thickness = sum(course.thickness for course in construction.courses)
    return doubts(as_a_run, Climate(signals, YEAR), np.array([thickness])) + notes


def _cavity(scenario: Scenario, construction: Construction) -> Iterator[Caveat]:
    if not construction.left_out:
        return
    cavity, *beyond = construction.left_out
    ventilation, table = scenario.materials[cavity].ventilation, f"materials.{cavity}.ventilation"
    assert ventilation
    others = f", with {', '.join(beyond)} outside it" if beyond else ""
    yield Caveat(
        f'{table}: the cavity is taken as outdoor air, so "{cavity}" is left out{others}. The outside surface '
        f"resistance is that of still air, {construction.outside.resistance[0]:g} m² K/W."
    )
    flaw = "the cavity may be less well ventilated than the method takes it"
    if isinstance(ventilation.air_changes, SignalFile):
        yield Caveat(
            f"{table}.air_changes: the file is not read, and they are taken as ample. {_RUN_IT}", flaw
        )
    elif (least := monthly_means(table, ventilation, "air_changes").min()) < _WELL_VENTILATED:
        yield Caveat(
            f"{table}.air_changes: at {least:.3g} an hour the cavity may be much damper than outdoors. {_RUN_IT}",
            flaw,
        )


def _sources(scenario: Scenario, construction: Construction) -> Iterator[Caveat]:
    """Rain does not pass a cavity, except by a leak."""
    exposed = [construction.inside.name] + ([] if construction.left_out else [construction.outside.name])
    rain = _with_values(scenario, "environments", exposed, "rain", "driving_rain")
    if rain:
        yield Caveat(f"the method ignores rain: {', '.join(rain)}. {_RUN_IT}", "it ignores the rain")
    sources = _with_values(scenario, "materials", construction.materials, *SOURCES, "heat_source")
    sources += _with_values(scenario, "environments", exposed, "heat_flux")
    if air_flows(scenario):
        sources += _with_values(scenario, "materials", construction.materials, "air_permeability")
    if sources:
        yield Caveat(
            f"the method ignores leaks, air flow and sources: {', '.join(sources)}. {_RUN_IT}",
            "it ignores leaks, air flow and sources",
        )
    built_in = _with_values(scenario, "materials", construction.materials, "initial_water_content")
    if built_in:
        yield Caveat(f"the method starts from dry, and ignores {', '.join(built_in)}. {_RUN_IT}")


def _surfaces(scenario: Scenario, construction: Construction) -> Iterator[Caveat]:
    for side in (construction.inside, construction.outside):
        environment, table = scenario.environments[side.name], f"environments.{side.name}"
        for key in ("temperature", "relative_humidity", "vapour_pressure"):
            if isinstance(getattr(environment, key), str):
                yield Caveat(f"{table}.{key}: the formula is averaged by months, with t = 0 on 1 January.")
        if environment.temperature_amplitude:
            yield Caveat(
                f"{table}.temperature_amplitude is left out. If it is the swing of the seasons, give the "
                "temperature as { monthly = [...] }.",
                "the swing of the temperature is left out",
            )
        if side is construction.outside and construction.left_out:
            continue
        if environment.emissivity:
            yield Caveat(
                f"{table}.emissivity: radiation to surroundings at the air's temperature is added to the "
                f"coefficient, for a surface resistance of {side.resistance.mean():.3g} m² K/W."
            )
        is_roof = environment.tilt <= _STEEPEST_ROOF and side is construction.outside
        if environment.solar_absorptance or (environment.weather and environment.emissivity) or is_roof:
            roof = " ISO 13788 takes the air over a roof 2 K colder, as recalled, which is not done here."
            yield Caveat(f"{table}: the method ignores the sun and the night sky.{roof * is_roof} {_RUN_IT}")


def _storage(scenario: Scenario, construction: Construction) -> Iterator[Caveat]:
    materials = {name: scenario.materials[name] for name in construction.materials}
    effects = {
        "moisture storage": [name for name, material in materials.items() if material.sorption],
        "capillary transport": [name for name, material in materials.items() if material.soaks],
    }
    if ignored := [f"{effect} (in {', '.join(names)})" for effect, names in effects.items() if names]:
        yield Caveat(f"the method ignores {' and '.join(ignored)}. {_RUN_IT}")


def _laws(scenario: Scenario, slices: Slices) -> Iterator[Caveat]:
    """Each law is tried at a dry and at a damp state, one material at a time."""
    usual = slices.year

    def passes(year: Year) -> bool:
        return all(finding.holds for finding in water_findings(year, scenario.criteria))

    for name in slices.construction.materials:
        material = scenario.materials[name]
        if not has_law(name, material):
            continue
        years = {
            h: condense(slices.construction.with_law_at(scenario, name, h)).year for h in _OTHER_HUMIDITIES
        }
        decides = any(passes(year) != passes(usual) for year in years.values())
        change = max(abs(year.most_water - usual.most_water) for year in years.values())
        if decides or material.sd or change > max(_MATTERS * usual.most_water, _TRACE):
            others = " and ".join(
                f"{mass(year.most_water)}{'' if year.dries else ', never drying,'} at {100 * humidity:g} %"
                for humidity, year in years.items()
            )
            yield Caveat(
                f"materials.{name}.{vapour_key(name, material)} varies, but is read at {100 * USUAL_HUMIDITY:g} % "
                f"humidity all year. The condensate would be {others}. To follow the law, run it with "
                'analysis.model = "en15026".',
                f'the result depends on the humidity in "{name}"' * decides,
            )


def _climate(slices: Slices) -> Iterator[Caveat]:
    room, outdoors = slices.construction.inside, slices.construction.outside
    states = [
        values for side in (room, outdoors) for values in (side.air.temperature, side.air.vapour_pressure)
    ]
    if not np.ptp(states, axis=1).any():
        winter = float(slices.year.months[_WINTER - 1].after.sum())
        gathered = f" The first 90 days gather {mass(winter)}." if winter else ""
        yield Caveat(
            f"the climate is the same in every month, so there is no drying season.{gathered} "
            "For a year, give { monthly = [...] } values or a weather file."
        )
    if dewy := _months(np.array([month.inside > month.saturation[0] for month in slices.months])):
        yield Caveat(
            f"dew forms on the inside surface {dewy}. That water is not counted as condensate.",
            "dew forms on the inside surface",
        )
    if frosty := _months(np.array([month.outside > 1.001 * month.saturation[-1] for month in slices.months])):
        yield Caveat(
            f"environments.{outdoors.name}: its air is wetter than the outside surface can bear {frosty}, and is "
            'taken as saturated there. If the humidity in frost is meant over ice, set humidity_over = "ice".'
        )
    if humid := _months(room.air.vapour_pressure > MOULD * saturation_pressure(room.air.temperature)):
        yield Caveat(
            f"environments.{room.name}: the air itself is over 80 % humidity {humid}, so no insulation keeps a "
            "surface under that. If the room is warmer then, give its temperature as { monthly = [...] }."
        )


def _months(flags: np.ndarray) -> str:
    names = [name for name, flag in zip(MONTHS, flags, strict=True) if flag]
    return "all year" if flags.all() else f"in {', '.join(names)}" * bool(names)


def _with_values(scenario: Scenario, group: str, names: list[str], *keys: str) -> list[str]:
    """The dotted keys that are given, and are not 0."""
    tables = getattr(scenario, group)
    return [f"{group}.{name}.{key}" for name in names for key in keys if getattr(tables[name], key)]
