"""A scenario's layers as the Glaser method sees them: from the inside, between two airs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...analytic.glaser import STILL_AIR
from ...base.arrays import Floats
from ...base.constants import STEFAN_BOLTZMANN, ZERO_CELSIUS
from ...base.errors import InputError
from ...climate.environments import Climate
from ...climate.monthly_means import MonthlyAir, monthly_air, monthly_means
from ...climate.signals import constant
from ...scenario.fields import MONTHS, SignalFile
from ...scenario.membranes import FOIL, membrane_thickness
from ...scenario.model import Scenario
from ...scenario.still_air import BY_HEAT_FLOW, with_nominal_resistance
from ..wall import inside_comes_first, is_layered_wall
from .vapour import TIGHTEST, layer_sd

_LEVEL_UP_TO = 60.0  # degrees of tilt


@dataclass(frozen=True)
class Course:
    """A layer, or a coating on a surface. Lengths are in m."""

    name: str
    faces: tuple[float, float]
    """The x of its inner and of its outer face."""
    resistance: float
    sd: float
    is_coating: bool = False

    @property
    def thickness(self) -> float:
        return abs(self.faces[1] - self.faces[0])


@dataclass(frozen=True)
class Side:
    name: str
    air: MonthlyAir
    resistance: Floats
    """The surface's, in each month, in m2 K/W."""


@dataclass(frozen=True)
class Construction:
    inside: Side
    outside: Side
    courses: list[Course]
    left_out: list[str]
    """A cavity that is ventilated from outdoors, and the materials beyond it."""

    @property
    def materials(self) -> list[str]:
        return list(dict.fromkeys(course.name for course in self.courses if not course.is_coating))

    @property
    def resistance(self) -> float:
        """From surface to surface, in m2 K/W."""
        return sum(course.resistance for course in self.courses)

    def with_law_at(self, scenario: Scenario, name: str, humidity: float) -> Construction:
        """The same, with one material's law read at another humidity."""
        courses = [
            replace(course, sd=layer_sd(scenario, name, course.thickness, humidity))
            if course.name == name and not course.is_coating
            else course
            for course in self.courses
        ]
        return replace(self, courses=courses)


def read_construction(scenario: Scenario, inside: str | None = None) -> Construction:
    """Raises InputError unless the scenario is materials in layers between two airs."""
    layers = scenario.geometry.layers or []
    if not is_layered_wall(scenario) or layers[0].fill == layers[-1].fill:
        raise InputError(
            "geometry.layers",
            "the Glaser method needs layers of materials between two different environments, and none among them. "
            'For any other geometry, run it with analysis.model = "en15026".',
        )
    room, outdoors = (_side(scenario, layer.fill) for layer in (layers[0], layers[-1]))
    drawn = _drawn(scenario)
    if not _first_is_inside(scenario, room, outdoors, inside):
        room, outdoors = outdoors, room
        drawn = [(name, faces[::-1]) for name, faces in reversed(drawn)]
    names = [name for name, _ in drawn]
    kept = next(
        (n for n, name in enumerate(names) if _is_ventilated(scenario, name, outdoors.name)), len(names)
    )
    if kept == 0:
        raise InputError(
            f"materials.{names[0]}.ventilation",
            f'brings the air of "{outdoors.name}" into the innermost layer, which leaves nothing to assess. '
            "Check its environment, or name the room with --inside.",
        )
    courses = [_course(scenario, name, faces) for name, faces in drawn[:kept]]
    courses = _coating(scenario, room.name, courses[0].faces[0]) + courses
    if left_out := names[kept:]:
        still_air = np.full(len(MONTHS), _behind_cladding(scenario, left_out[0], room, outdoors))
        return Construction(room, replace(outdoors, resistance=still_air), courses, left_out)
    return Construction(room, outdoors, courses + _coating(scenario, outdoors.name, courses[-1].faces[1]), [])


def _drawn(scenario: Scenario) -> list[tuple[str, tuple[float, float]]]:
    """Each material with the x of its faces, in m. Neighbours of one material are one layer."""
    drawn: list[tuple[str, tuple[float, float]]] = []
    start = 0.0
    for layer in (scenario.geometry.layers or [])[1:-1]:
        if layer.thickness:
            end = start + scenario.geometry.metres(layer.thickness)
        else:
            end = start + (membrane_thickness(scenario, layer.fill) or FOIL)
        if drawn and drawn[-1][0] == layer.fill:
            start = drawn.pop()[1][0]
        drawn.append((layer.fill, (start, end)))
        start = end
    return drawn


def _course(scenario: Scenario, name: str, faces: tuple[float, float]) -> Course:
    if scenario.materials[name].fluid:
        raise InputError(f"materials.{name}.fluid", "is not built for Glaser's method. Use air_layer = true.")
    if scenario.materials[name].cavity:
        raise InputError(
            f"materials.{name}.cavity", "is not built for Glaser's method. Use air_layer = true."
        )
    thickness = abs(faces[1] - faces[0])
    resistance = thickness / scenario.materials[name].conductivity_along([1.0])
    return Course(name, faces, resistance, layer_sd(scenario, name, thickness))


def _coating(scenario: Scenario, name: str, x: float) -> list[Course]:
    """The standard neglects the air's own film, so that counts only where its coefficient is given."""
    environment = scenario.environments[name]
    sd = environment.sd
    if environment.vapour_transfer_coefficient is not None:
        transfer = monthly_means(f"environments.{name}", environment, "vapour_transfer_coefficient").mean()
        sd += STILL_AIR / transfer if transfer else np.inf
    return [Course(f"coating ({name})", (x, x), 0.0, min(sd, TIGHTEST), is_coating=True)] if sd > 1e-6 else []


def _side(scenario: Scenario, name: str) -> Side:
    """Beside an emissivity the coefficient is convective, so radiation is added, linearised at the air's temperature."""
    environment = with_nominal_resistance(scenario, name)
    table, air = f"environments.{name}", monthly_air(scenario, name)
    if environment.is_held:
        return Side(name, air, np.zeros(len(MONTHS)))
    if environment.heat_transfer_coefficient is not None:
        coefficient = monthly_means(table, environment, "heat_transfer_coefficient")
    else:
        coefficient = 1 / np.maximum(monthly_means(table, environment, "surface_resistance"), 1e-12)
    if environment.emissivity:
        emissivity = monthly_means(table, environment, "emissivity")
        coefficient = coefficient + 4 * emissivity * STEFAN_BOLTZMANN * (air.temperature + ZERO_CELSIUS) ** 3
    if not coefficient.all():
        raise InputError(
            f"{table}.heat_transfer_coefficient",
            "is 0, so no heat passes the surface. Give it a value, or a surface_resistance in its place.",
        )
    return Side(name, air, 1 / coefficient)


def _first_is_inside(scenario: Scenario, first: Side, last: Side, inside: str | None) -> bool:
    """By the option, else by a role or an indoor climate, else as `wall` decides."""

    def indoorness(side: Side) -> tuple[int, bool]:
        environment = scenario.environments[side.name]
        by_role = (environment.role == "room") - (environment.role == "outdoors")
        return by_role, bool(environment.indoor_climate)

    if not inside and indoorness(first) != indoorness(last):
        return indoorness(first) > indoorness(last)
    signals = {
        side.name: {
            "temperature": constant(float(side.air.temperature.mean())),
            "heat_transfer_coefficient": constant(
                float(1 / side.resistance[0]) if side.resistance[0] else 0.0
            ),
        }
        for side in (first, last)
    }
    return inside_comes_first(first.name, last.name, inside, Climate(signals, 0.0))


def _is_ventilated(scenario: Scenario, name: str, outside: str) -> bool:
    ventilation = scenario.materials[name].ventilation
    if not ventilation or ventilation.environment != outside:
        return False
    if isinstance(ventilation.air_changes, SignalFile):
        return True
    return bool(monthly_means(f"materials.{name}.ventilation", ventilation, "air_changes").any())


def _behind_cladding(scenario: Scenario, cavity: str, room: Side, outdoors: Side) -> float:
    """The resistance of a surface in still air, for the direction in which the heat flows."""
    if heat_flow := scenario.materials[cavity].heat_flow:
        return BY_HEAT_FLOW[heat_flow]
    tilt, inner = (
        scenario.environments[outdoors.name].tilt,
        with_nominal_resistance(scenario, room.name).surface_resistance,
    )
    if tilt <= _LEVEL_UP_TO or inner == BY_HEAT_FLOW["up"]:
        return BY_HEAT_FLOW["up"]
    if tilt >= 180 - _LEVEL_UP_TO or inner == BY_HEAT_FLOW["down"]:
        return BY_HEAT_FLOW["down"]
    return BY_HEAT_FLOW["horizontal"]
