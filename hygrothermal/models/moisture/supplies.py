"""What ventilation, leaks and sources give each material, as the run goes on."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from operator import itemgetter

import numpy as np

from ...base.constants import HOUR
from ...base.errors import InputError
from ...base.parallel import total
from ...base.psychrometry import saturation_pressure, vapour_density
from ...fem.network import Network
from ...physics import porous, supply, wet_surface
from ...scenario.material_parts import Infiltration
from ...scenario.materials import SOURCES, Material
from ..problem import Problem

type _Rule = Callable[[float], float]
"""From the time in s to a field of `supply.Supply`."""

_THICKEST_PLANE = 0.05  # m


class Supplies:
    """Collective. A leak is in proportion to the whole area of its environment's surface."""

    def __init__(self, problem: Problem, network: Network) -> None:
        self._problem, self._rules = problem, []
        self._rows = {
            name: row.data
            for name, row in zip(problem.scenario.environments, network.surroundings, strict=True)
        }
        for index, (name, material) in enumerate(problem.scenario.materials.items()):
            if material.given(*SOURCES) and (volume := _volume(problem, name)):
                self._rules += [
                    (network.supply[index].data, supply.Supply._fields.index(field), rule)
                    for field, rule in self._of_material(name, material, volume)
                ]
        self.is_needed = bool(self._rules)

    def follow(self, time: float) -> None:
        """The network's surroundings must be those of that time."""
        for row, column, rule in self._rules:
            row[column] = rule(time)

    def _of_material(self, name: str, material: Material, volume: float) -> Iterator[tuple[str, _Rule]]:
        problem, signals = self._problem, self._problem.climate.of_tables
        if cavity := material.ventilation:
            changes = signals[f"materials.{name}.ventilation.air_changes"].at
            yield "air_changes", lambda time: changes(time) / HOUR
            yield "air_temperature", self._reader(cavity.environment, "temperature")
            yield "air_vapour", self._vapour(cavity.environment)
        if leak := material.rain_leak:
            rain = self._reader(leak.environment, "rain")
            per_volume = leak.share * _area(problem, leak.environment) / volume
            yield "rain", lambda time: per_volume * rain(time)
        if draught := material.infiltration:
            indoors = self._reader(draught.environment, "temperature")
            outdoors = self._reader(cold_side(problem, name, draught), "temperature")
            per_pascal = supply.leak_permeance(draught.q50) * _area(problem, draught.environment) / volume
            height = draught.height
            yield (
                "leaking_air",
                lambda time: per_pascal * supply.stack_pressure(indoors(time), outdoors(time), height),
            )
            yield "leaking_vapour", self._vapour(draught.environment)
        if material.moisture_source is not None:
            yield "water", signals[f"materials.{name}.moisture_source"].at

    def _reader(self, environment: str, key: str) -> _Rule:
        """The signal has been read already, and that costs more than the kernels do."""
        row, column = self._rows[environment], wet_surface.Air._fields.index(key)
        return lambda time: row[column]

    def _vapour(self, environment: str) -> _Rule:
        row, keys = self._rows[environment], ("temperature", "relative_humidity", "vapour_pressure")
        read = itemgetter(*map(wet_surface.Air._fields.index, keys))
        return lambda time: _vapour_density(*read(row))


def _vapour_density(temperature: float, humidity: float, pressure: float) -> float:
    celsius = max(temperature, wet_surface.COLDEST_AIR)
    saturation = saturation_pressure(celsius, math.exp)
    return vapour_density(max(pressure + humidity * saturation, porous.DRIEST * saturation), celsius)


def check_supplies(problem: Problem) -> None:
    """Collective. Raises InputError, and warns of a leak that is spread too widely to wet anything."""
    for name, material in problem.scenario.materials.items():
        if draught := material.infiltration:
            cold_side(problem, name, draught)
        for key in material.given("rain_leak", "infiltration"):
            thickness = _volume(problem, name) / _area(problem, getattr(material, key).environment)
            if thickness > _THICKEST_PLANE:
                problem.warnings.append(
                    f"materials.{name}.{key} is spread through all {1000 * thickness:.0f} mm of it, which wets it less "
                    "than a real leak would. Put it in the thin layer where the water gathers, such as the sheathing."
                )


def cold_side(problem: Problem, material: str, draught: Infiltration) -> str:
    """The environment that a room's air leaks to: the coldest, and one that is outdoors if there is such."""
    key, environments = f"materials.{material}.infiltration.environment", problem.scenario.environments
    others = [name for name, e in environments.items() if e.has_temperature and name != draught.environment]
    if problem.roles[draught.environment] == "outdoors":
        raise InputError(
            key,
            f'"{draught.environment}" is outdoors. Name the room whose air leaks out, or set its role to "room".',
        )
    if not others:
        raise InputError(key, "has no colder side to leak to. Add an environment for the outside.")
    times = np.linspace(0, problem.climate.end, 1009)
    return min(
        [name for name in others if problem.roles[name] == "outdoors"] or others,
        key=lambda name: np.mean(problem.climate.signal(name, "temperature").at(times)),
    )


def _volume(problem: Problem, material: str) -> float:
    return float(total(problem.comm, problem.material_volumes[problem.scenario.fills.index(material)].sum()))


def _area(problem: Problem, environment: str) -> float:
    return float(problem.areas[list(problem.surface_nodes).index(environment)])
