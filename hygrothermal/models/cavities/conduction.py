"""The conductivity of each cavity, by the scenario's method."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.arrays import Flags, Floats
from ...physics import cavities
from ...physics.cavities import Flow, Rectangle
from ...scenario.model import Scenario
from .gas_gaps import gas_conductivities, side_means, wall_emissivities
from .outlines import drawing_axes, flow_directions, nearest_axis, outline
from .survey import Survey

VOID = 1e-10  # W/(m K): cells that pass no heat, and only take on the temperatures round them
_NUDGE = 1e-3
_MOST_EXCESS = 0.1


def of_kind(scenario: Scenario, survey: Survey, *kinds: str) -> Flags:
    """For each piece, whether its material's `cavity` is one of these."""
    return np.array([material.cavity in kinds for material in scenario.materials.values()])[survey.materials]


def are_constant(method: str, survey: Survey) -> bool:
    """Whether all the cavities pass heat alike at any temperature, by this value of `analysis.cavities`."""
    return method == "equivalent" or bool(survey.is_gas.all())


def rough_conductivities(scenario: Scenario, survey: Survey) -> Floats:
    """For a first solve that finds the directions of the heat flow: as if each cavity were a square."""
    dimension, sizes = survey.centres.shape[1], np.bincount(survey.of_walls, survey.walls.shapes.sizes)
    sides = np.sqrt(survey.volumes) if dimension == 2 else 4 * survey.volumes / sizes
    squares = [Rectangle(side, side) for side in sides]
    values = np.array([cavities.air_2012(one) + cavities.radiation_2012(one, (0.9, 0.9)) for one in squares])
    for piece, value in gas_conductivities(scenario, survey).items():
        values[piece] = value
    return values


class CavityConduction:
    """All but the radiation that the radiosity method traces by itself. Conductivities are in W/(m K)."""

    def __init__(self, scenario: Scenario, survey: Survey, temperatures: Floats) -> None:
        """`temperatures` are those of the walls in a first solve. They fix each cavity's direction."""
        self.survey, self.method = survey, scenario.analysis.cavities
        # ISO 15099 knows up and sideways alone, so THERM never turns its rectangles.
        axes = np.eye(survey.centres.shape[1]) if self.method == "iso15099" else drawing_axes(survey)
        directions = list(flow_directions(survey, temperatures, axes))
        if self.method != "radiosity":
            directions = [nearest_axis(direction, axes) for direction in directions]
        self.outlines = [
            outline(survey, piece, direction, axes) for piece, direction in enumerate(directions)
        ]
        for piece, shape in survey.gas_outlines.items():
            self.outlines[piece] = shape
        # The older methods take a cavity as it is drawn, as the standard's frames and THERM do.
        self.shapes = [own.mirrored if self.method == "radiosity" else own.drawn for own in self.outlines]
        self._is_vacuum = of_kind(scenario, survey, "vacuum")
        self._is_ventilated = of_kind(scenario, survey, "slightly ventilated")
        self.is_void: Flags = (self._is_vacuum | self._is_ventilated) & (self.method == "radiosity")
        self.adopt(scenario)

    def adopt(self, scenario: Scenario) -> None:
        """Take the emissivities and gases of a scenario on the same mesh."""
        self._scenario, self._gases = scenario, gas_conductivities(scenario, self.survey)
        by_wall = wall_emissivities(scenario, self.survey)
        self._emissivities = [side_means(self.survey, shape, by_wall) for shape in self.outlines]
        self.typical: Floats = np.array([self._typical(*both) for both in enumerate(self.shapes)])
        """Those of 2012, radiation included. They are near enough to any method's to precondition it."""

    @property
    def is_constant(self) -> bool:
        """Whether `typical` holds at any temperature."""
        return are_constant(self.method, self.survey)

    def slopes(self, values: Floats) -> Floats:
        """Collective. What a small rise of the differences meets: d(lambda dT) / d(dT)."""
        found = self.at(values)
        return found + (self.at(values, 1 + _NUDGE) - found) / _NUDGE

    def at(self, values: Floats, stretch: float = 1.0) -> Floats:
        """Collective. For temperatures on the owned nodes, with the differences across each cavity stretched."""
        survey, found = self.survey, self.typical.copy()
        if self.is_constant:
            return found
        pieces = [piece for piece in np.flatnonzero(~self.is_void).tolist() if piece not in self._gases]
        if self.method == "radiosity":
            spans = stretch * survey.walls.spans(values, survey.of_walls, survey.count)
            found[pieces] = [cavities.air_2017(self.shapes[piece], spans[piece]) for piece in pieces]
        else:
            temperatures = survey.walls.means(values)
            found[pieces] = [self._by_iso15099(piece, temperatures, stretch) for piece in pieces]
        return found

    def figures(self, values: Floats) -> list[dict[str, Any]]:
        """Collective. The summary's `cavities`, from the largest."""
        survey, scenario, conductivities = self.survey, self._scenario, self.at(values)
        places = [scenario.geometry.coordinates(centre) for centre in survey.centres]
        order = sorted(range(survey.count), key=lambda n: (-float(f"{survey.volumes[n]:.6g}"), places[n]))
        return [
            {
                "material": scenario.fills[survey.materials[piece]],
                "place": places[piece],
                "method": "en673" if piece in self._gases else self.method,
                "depth": self.shapes[piece].depth,
                "width": width if np.isfinite(width := self.shapes[piece].width) else None,
                "conductivity": 0.0 if self.is_void[piece] else float(conductivities[piece]),
            }
            for piece in order
        ]

    def doubts(self) -> Iterator[str]:
        """A warning where it matters whether a cut end is a wall. That of a window's section is one."""
        scenario, survey = self._scenario, self.survey
        if scenario.frame or scenario.u_factors:
            return
        mirrored = np.array([self._typical(piece, own.mirrored) for piece, own in enumerate(self.outlines)])
        piece = int(np.argmax(mirrored / self.typical))
        if (excess := mirrored[piece] / self.typical[piece] - 1) > _MOST_EXCESS:
            yield (
                f"materials.{scenario.fills[survey.materials[piece]]}.cavity: the piece near "
                f"{scenario.geometry.place(survey.centres[piece])} is measured as if its cut end were a wall. If it goes "
                f"on beyond, it conducts {excess:.0%} more. Draw all of it; or mark the end with adiabatic = true."
            )

    def _typical(self, piece: int, shape: Rectangle) -> float:
        if piece in self._gases:
            return self._gases[piece]
        if self.is_void[piece]:
            return VOID
        return self._summed(
            piece, cavities.air_2012(shape), cavities.radiation_2012(shape, self._emissivities[piece])
        )

    def _by_iso15099(self, piece: int, temperatures: Floats, stretch: float) -> float:
        own = self.outlines[piece]
        first, second = side_means(self.survey, own, temperatures)
        mean, flow = (first + second) / 2, _flow(own.direction * np.sign(first - second))
        return self._summed(
            piece,
            cavities.air_15099(self.shapes[piece], flow, stretch * abs(first - second), mean),
            cavities.radiation_15099(self.shapes[piece], self._emissivities[piece], mean),
        )

    def _summed(self, piece: int, by_air: float, by_radiation: float) -> float:
        if self._is_vacuum[piece]:
            return by_radiation
        return (by_air + by_radiation) * (cavities.VENTILATED_FACTOR if self._is_ventilated[piece] else 1.0)


def _flow(direction: Floats) -> Flow:
    if len(direction) == 1 or abs(direction[-1]) <= np.sqrt(0.5):
        return "horizontal"
    return "up" if direction[-1] > 0 else "down"
