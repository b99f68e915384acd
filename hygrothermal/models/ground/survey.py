"""Finding the floor, the wall and the block of soil in a 2D section, along straight lines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...geometry.rays import Crossing, cross
from ...scenario.bridge import Flank
from ..plain_elements import PlainElements, quoted

ACROSS, DOWN = np.array([1.0, 0.0]), np.array([0.0, -1.0])
_INSET = 1e-4  # m, from a face into the material
_STOREY = 2.0  # m above the floor, within which the wall is looked for
_BESIDE = 1.0  # m from the wall, where the ground's level is taken
_BASEMENT = 0.5  # m below the ground
_THINNEST = 0.002  # m, of a wall


class Wall(NamedTuple):
    """The x of its two faces, in m."""

    inner: float
    outer: float
    is_drawn: bool
    """Whether material stands there, between the room and the outdoors."""

    @property
    def thickness(self) -> float:
        return abs(self.outer - self.inner)


@dataclass(frozen=True)
class Site:
    """Lengths are in m. Both lines run down to the bottom of the soil."""

    floor: Crossing
    """From the room."""
    terrain: Crossing
    """From the outdoor air, at the far cut."""
    wall: Wall
    inner_cut: float
    outer_cut: float
    level_at_wall: float
    """Of the ground outdoors."""

    @property
    def outward(self) -> float:
        """1 if the outdoors lies towards +x, else -1."""
        return float(np.sign(self.outer_cut - self.inner_cut))

    @property
    def strata(self) -> int:
        """How many of the lowest layers are soil: those that lie outdoors as well."""
        count = 0
        for (below_floor, _), (outdoors, _) in zip(
            self.floor.layers[::-1], self.terrain.layers[::-1], strict=False
        ):
            if below_floor != outdoors:
                break
            count += 1
        return max(count, 1)

    @property
    def floor_layers(self) -> list[tuple[int, float]]:
        return self.floor.layers[: -self.strata]

    @property
    def soil_layers(self) -> list[tuple[int, float]]:
        return self.floor.layers[-self.strata :]


class Survey:
    """Its methods are collective, and raise InputError."""

    def __init__(self, elements: PlainElements, key: str, flank: Flank) -> None:
        self.elements, self.problem, self.key, self.flank = elements, elements.problem, key, flank
        self.domain, self.geometry = self.problem.space.domain, self.problem.scenario.geometry

    def site(self, walls: list[Crossing]) -> Site:
        """`walls` are the lines through the other flanking elements."""
        left, right = (float(x) for x in self.domain.bounds[:, 0])
        columns = {left: self.column(left + _INSET), right: self.column(right - _INSET)}
        outdoors = {x: line for x, line in columns.items() if line and line.sides[0] in self.elements.outside}
        if not outdoors:
            self._refuse_bare_ground(columns)
        if len(outdoors) != 1:
            raise InputError(
                f"{self.key}.ground",
                f"needs a block of soil with one side under the floor and the other under {quoted(self.elements.outside)}"
                ", with y upwards. Draw one wall, and the floor up to its middle. A suspended floor is not built: "
                "give its u_value.",
            )
        ((outer_cut, terrain),) = outdoors.items()
        inner_cut, outward = (left, 1.0) if outer_cut == right else (right, -1.0)
        floor = self._floor(columns[inner_cut])
        wall = self._wall(floor, terrain, outward, walls)
        beside = self.column(wall.outer + outward * min(_BESIDE, abs(outer_cut - wall.outer) / 2))
        level = float((beside if beside and beside.sides[0] in self.elements.outside else terrain).start[1])
        if level - floor.start[1] > _BASEMENT:
            raise InputError(
                f"{self.key}.ground",
                f"the floor lies {level - floor.start[1]:.3g} m below the ground, and a basement is not built. "
                "Give the u_value of its floor and of its wall.",
            )
        return Site(floor, terrain, wall, inner_cut, outer_cut, level)

    def column(self, x: float) -> Crossing | None:
        return cross(self.domain, np.array([x, self.domain.bounds[0, 1] + _INSET]), DOWN)

    def surface_points(self, names: list[str]) -> Floats:
        """The nodes of these environments on all ranks, in m."""
        nodes = np.concatenate([self.problem.surface_nodes[name] for name in names])
        return np.concatenate(self.problem.comm.allgather(self.problem.space.points[nodes, :2].round(9)))

    def _refuse_bare_ground(self, columns: dict[float, Crossing | None]) -> None:
        """Raise if the outdoor air stops short of the cut on its side."""
        air, room = (self.surface_points(names) for names in (self.elements.outside, self.elements.inside))
        if not len(air) or not len(room):
            return
        outward = np.sign(np.median(air[:, 0]) - np.median(room[:, 0]))
        cut, last = max(columns, key=lambda x: outward * x), air[np.argmax(outward * air[:, 0])]
        line, place = columns[cut], self.geometry.place
        if line and line.sides[0] not in self.elements.inside and abs(cut - last[0]) > _INSET:
            raise InputError(
                f"{self.key}.ground",
                f"{quoted(self.elements.outside)} stops at {place(last)}, short of the soil's far cut at "
                f"{place(np.array([cut, line.start[1]]).round(4))}. Paint it over all the ground outside.",
            )

    def _floor(self, at_cut: Crossing | None) -> Crossing:
        key, floor = f"{self.key}.through", at_cut
        if self.flank.through:
            if len(self.flank.through) != 2:
                raise InputError(key, "needs 2 coordinates. Correct it, or leave it out.")
            floor = cross(self.domain, self.geometry.point(self.flank.through), DOWN)
        if floor is None or floor.sides[0] not in self.elements.inside:
            raise InputError(
                key,
                "lies neither in the room's floor nor under it. Move it there, away from the wall."
                if self.flank.through
                else "is missing, and no room lies on the soil at the inner cut. Give a point in the floor.",
            )
        if floor.end[1] > self.domain.bounds[0, 1] + _INSET or self._is_aired(floor):
            raise InputError(
                f"{self.key}.ground",
                "there is air under the floor, and a suspended floor or one over a cellar is not built. "
                "Give its u_value. If that air is a gap in the drawing, close it; if it is the room, name it in "
                "bridge.inside.",
            )
        return floor

    def _is_aired(self, floor: Crossing) -> bool:
        """Whether it has a ventilated layer, or lies under a space that is colder than the room and not called one."""
        scenario, climate, space = self.problem.scenario, self.problem.climate, floor.sides[0] or ""
        if any(scenario.materials[scenario.fills[index]].ventilation for index, _ in floor.layers):
            return True
        air = {name: float(climate.signal(name, "temperature").at(0.0)) for name in self.elements.inside}
        is_named = (scenario.bridge and scenario.bridge.inside) or scenario.environments[space].role == "room"
        return not is_named and air[space] < max(air.values())

    def _wall(self, floor: Crossing, terrain: Crossing, outward: float, walls: list[Crossing]) -> Wall:
        """By the lowest flanking wall, or else by the room's faces. With no wall, it is the gap between the airs."""
        assert self.flank.ground
        upright = [line for line in walls if abs(line.direction[0]) > 0.99]
        line = min(upright, key=lambda line: line.start[1], default=None)
        on_wall = self._outermost(self.elements.inside, outward, floor.start[1] + 10 * _INSET, _STOREY)
        if line is None and on_wall is not None:
            line = cross(self.domain, on_wall + _INSET * np.array([10 * outward, -1]), ACROSS)
        is_drawn = bool(line and set(line.sides) & set(self.elements.outside))
        if line and is_drawn:
            inner, outer = sorted((line.start[0], line.end[0]), reverse=outward < 0)
        else:
            room = self._outermost(self.elements.inside, outward)
            air = self._outermost([terrain.sides[0] or ""], -outward)
            assert room is not None and air is not None
            inner, outer = room[0], air[0]
            is_clear = on_wall is None and (outer - inner) * outward > -_INSET
            if not is_clear and self.flank.ground.wall_thickness is None:
                raise InputError(
                    f"{self.key}.ground.wall_thickness",
                    "is missing, and the drawing does not show it. Add it.",
                )
        if self.flank.ground.wall_thickness is not None:
            given = self.geometry.metres(self.flank.ground.wall_thickness)
            if 0 < given < max(0.1 * (outer - inner) * outward, _THINNEST):
                self.problem.warnings.append(
                    f"{self.key}.ground.wall_thickness: the wall is only {1000 * given:.4g} mm thick. "
                    f'A bare length is in geometry.unit, which is "{self.geometry.unit}".'
                )
            outer = inner + outward * given
        return Wall(round(float(inner), 9), round(float(outer), 9), is_drawn)

    def _outermost(
        self, names: list[str], outward: float, above: float | None = None, within: float = np.inf
    ) -> Floats | None:
        """Of these environments' nodes in a range of heights, the farthest along x; of several, the highest."""
        points = self.surface_points(names)
        if above is not None:
            points = points[(points[:, 1] > above) & (points[:, 1] < above + within)]
        found = [(outward * x, y) for x, y in points]
        return np.array(max(found)) * [outward, 1] if found else None
