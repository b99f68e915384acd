"""The floor's share of the heat flow, by ISO 13370 or by a second run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...analytic.ground import equivalent_thickness, slab_u_value
from ...base.errors import InputError
from ...geometry.rays import Crossing, cross
from ...scenario.bridge import Bridge, Flank
from ..films import coefficient_at
from ..plain_elements import PlainElements, quoted
from .doubts import doubts_about_floor, doubts_about_wall
from .second_run import coupling_without_wall
from .survey import ACROSS, Survey

_INSIDE, _BEYOND = 0.5, 2.5  # times B': how far the soil reaches under the floor; and outwards and down
_SLACK = 0.02  # of those, since the wall's thickness and the floor's may be counted or not
_LEVEL = 0.1  # m
_OTHER_UNIT = 9.0  # times the size that is drawn


class GroundFloor:
    """Collective. Making it checks the flank against the mesh, and raises InputError."""

    def __init__(self, elements: PlainElements, bridge: Bridge, key: str, flank: Flank) -> None:
        assert flank.ground
        self.elements, self.problem, self.key, self.flank = elements, elements.problem, key, flank
        self.ground, self.scenario = flank.ground, self.problem.scenario
        if elements.dimension != 2:
            raise InputError(f"{key}.ground", "is not built for a 3D detail. Give the floor's u_value.")
        survey = Survey(elements, key, flank)
        self.site = site = survey.site(elements.crossings)
        self.width = self.scenario.geometry.metres(self.ground.width)
        self.drawn = round((site.wall.inner - site.inner_cut) * site.outward, 9)
        """The floor's length up to the wall, in m."""
        self.outdoors = (site.outer_cut - site.wall.outer) * site.outward
        if self.outdoors <= 0:
            raise InputError(
                f"{key}.ground.wall_thickness",
                "leaves no soil outside the wall. A bare length is in geometry.unit.",
            )
        self.length = self.drawn + site.wall.thickness * (bridge.convention == "external")
        self.problem.warnings.extend([*self._doubts_about_size(), *self._doubts_about_soil()])
        self.problem.warnings.extend(
            [*doubts_about_floor(survey, site), *doubts_about_wall(survey, site, bridge)]
        )
        if flank.length:
            self._take_length(self.scenario.geometry.metres(flank.length), bridge.convention)
        self._parts = self._iso13370() if self.ground.method == "A" else {}

    def figures(self) -> dict[str, Any]:
        """Collective. The flank's entry in the summary. Method B makes its second run here."""
        site, fills = self.site, self.scenario.fills
        if self.ground.method == "A":
            parts = self._parts
            u_value = slab_u_value(self.width, parts["equivalent_thickness"], parts["soil_conductivity"])
        else:
            parts = {"coupling": coupling_without_wall(self.elements, site)}
            u_value = parts["coupling"] / self.length
        layers = site.floor_layers if self.ground.floor_resistance is None else []
        return {
            "name": self.flank.name or self.key.removeprefix("bridge."),
            "u_value": u_value,
            "length": self.length,
            "conductance": u_value * self.length,
            "layers": [
                {"material": fills[index], "thickness": float(thickness)} for index, thickness in layers
            ],
            "ground": {
                "method": self.ground.method,
                "width": self.width,
                "wall_thickness": round(site.wall.thickness, 9),
                "soil": fills[site.soil_layers[0][0]],
                **parts,
            },
        }

    def _iso13370(self) -> dict[str, float]:
        site, floor = self.site, self.ground.floor_resistance
        of_layers = self.elements.conductivities(site.floor)
        if floor is None:
            layers = zip(site.floor_layers, of_layers, strict=False)
            floor = float(sum(thickness / conductivity for (_, thickness), conductivity in layers))
        conductivity = self.ground.soil_conductivity or self._soil_conductivity(of_layers)
        inside, outside = self._surface_resistance(site.floor), self._surface_resistance(site.terrain)
        thickness = equivalent_thickness(site.wall.thickness, conductivity, inside + floor + outside)
        if thickness == 0:
            raise InputError(
                f"{self.key}.ground",
                "has no wall and no resistance, so its U is infinite. Add a surface_resistance.",
            )
        return {
            "soil_conductivity": conductivity,
            "inside_resistance": inside,
            "floor_resistance": floor,
            "outside_resistance": outside,
            "equivalent_thickness": thickness,
        }

    def _soil_conductivity(self, of_layers: list[float]) -> float:
        names = [self.scenario.fills[index] for index, _ in self.site.soil_layers]
        soils = dict(zip(names, of_layers[-len(names) :], strict=True))
        if len(set(soils.values())) > 1:
            raise InputError(
                f"{self.key}.ground.soil_conductivity",
                f'is missing, and ISO 13370 knows one soil, but there are {quoted(list(soils))}. Add it, or use method "B".',
            )
        return next(iter(soils.values()))

    def _surface_resistance(self, line: Crossing) -> float:
        assert line.faces[0]
        coefficient = coefficient_at(self.problem, line.faces[0])
        return 1 / coefficient if coefficient else 0.0

    def _take_length(self, given: float, convention: str) -> None:
        if self.ground.method == "A" and abs(given / self.length - 1) > _SLACK:
            self.problem.warnings.append(
                f"{self.key}.length: it is {given:.4g} m, but by {convention} dimensions the floor is drawn "
                f"{self.length:.4g} m long. Leave it out to take that."
            )
        self.length = given

    def _doubts_about_size(self) -> Iterator[str]:
        """A floor that is too long matters to method A, whose U is the mean over half the width."""
        sizes = {
            "inside the wall": (self.drawn, _INSIDE * self.width),
            "outside the wall": (self.outdoors, _BEYOND * self.width),
            "below the ground": (self.site.terrain.length, _BEYOND * self.width),
        }
        short = [
            f"{drawn:.4g} m {where}, and needs {needed:.4g} m"
            for where, (drawn, needed) in sizes.items()
            if drawn < (1 - _SLACK) * needed
        ]
        if all(needed > _OTHER_UNIT * drawn for drawn, needed in sizes.values()):
            yield (
                f"{self.key}.ground.width: it is {self.width:.4g} m, but the floor as drawn fits "
                f"{self.drawn / _INSIDE:.4g} m, so psi is off. A bare width is in geometry.unit, which is "
                f'"{self.scenario.geometry.unit}". If it is right, the soil block is too small: draw it '
                f"{_INSIDE * self.width:g} m inwards, and {_BEYOND * self.width:g} m outwards and down."
            )
        elif short:
            yield (
                f"{self.key}.ground: the soil block is too small for a width of {self.width:.4g} m, so psi is off. It "
                f"reaches {'; '.join(short)}. Draw it larger."
            )
        if self.drawn > _INSIDE * self.width * (1 + _SLACK if self.ground.method == "A" else 2):
            yield (
                f"{self.key}.ground.width: the floor is drawn {self.drawn:.4g} m long, but a width of {self.width:.4g} m "
                f"asks for {_INSIDE * self.width:.4g} m, so psi is off. Correct one; a bare width is in geometry.unit."
            )

    def _doubts_about_soil(self) -> Iterator[str]:
        site, is_run = self.site, self.ground.method == "B"
        middle = np.array([site.wall.inner, site.floor.end[1] + site.soil_layers[-1][1] / 2])
        level = cross(self.problem.space.domain, middle, ACROSS)
        cuts = level.sides if level else []
        if (
            not is_run or site.floor.sides[1] != site.terrain.sides[1]
        ):  # a second run takes an even bottom along
            cuts += [site.floor.sides[1], site.terrain.sides[1]]
        touching = [name for name in cuts if name and not self.scenario.environments[name].adiabatic]
        if touching:
            yield (
                f'{self.key}.ground: "{touching[0]}" touches a side or the bottom of the soil, which method '
                f'"{self.ground.method}" takes as adiabatic, so psi includes that heat. Paint it back from there.'
            )
        if is_run and abs(site.level_at_wall - site.terrain.start[1]) > _LEVEL:
            yield (
                f"{self.key}.ground: the ground outside is not level, but the second run's is, at the height of the "
                "far cut. So psi includes the effect of the slope."
            )
