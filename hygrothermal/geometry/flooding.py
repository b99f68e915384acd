"""Environments that fill the free space round a point, worked out on the outer faces.

From the faces that its point sees, an environment spreads from face to face, and across the space to separate
parts. It stops at painted environments and at cut ends: flat faces with the whole detail and the point behind them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.errors import InputError
from ..scenario.model import Scenario
from ..scenario.painting import Painted, written_out
from .around_repeats import refuse_overrun
from .free_space import Barriers, FreeSpace
from .outer_faces import OuterFaces, Rim
from .skin import BARE

_SHALLOW = 0.25  # m: a part that stands out less is no limb that was cut off
_SLACK = 5e-4  # m: by which the layers at a cut end may differ in length
_PARALLEL = 0.99


class Flooded(NamedTuple):
    fills: Ints
    """For each face; BARE where it has no environment."""
    notes: tuple[str, ...]


def seeds_of(scenario: Scenario) -> list[Painted]:
    return [part for part in written_out(scenario.geometry, scenario.materials) if part.around]


def flood(scenario: Scenario, skin: OuterFaces, painted: Ints, materials: Ints) -> Flooded:
    """`painted` is each face's environment so far, and `materials` what lies behind it. Raises InputError."""
    return _Flood(scenario, skin, painted, materials).result()


class _Flood:
    def __init__(self, scenario: Scenario, skin: OuterFaces, painted: Ints, materials: Ints) -> None:
        self.scenario, self.skin, self.painted, self.materials = scenario, skin, painted, materials
        self.rims = skin.rims(min(_SLACK, 0.002 * skin.extent))
        barriers = Barriers(scenario, painted)
        self.spaces = [FreeSpace(scenario, seed, skin, self.rims, barriers) for seed in seeds_of(scenario)]
        self.marks = [scenario.fills.index(name) for name, e in scenario.environments.items() if e.adiabatic]
        self.notes: list[str] = []

    def result(self) -> Flooded:
        for index, space in enumerate(self.spaces):
            self._refuse_shared(space, self.spaces[:index])
        while self._carry_on():
            pass
        fills = self._fills()
        for space in self.spaces:
            self._warn_of_cut_ends(space, fills)
        return Flooded(fills, tuple(dict.fromkeys(self.notes)))

    def _fills(self) -> Ints:
        fills = self.painted.copy()
        for space in self.spaces:
            fills[space.faces] = space.fill
        return fills

    def _refuse_shared(self, space: FreeSpace, earlier: list[FreeSpace]) -> None:
        for other in earlier:
            if other.fill == space.fill or not (shared := space.faces & other.faces).any():
                continue
            refuse_overrun(self.scenario)
            place, centres = self.scenario.geometry.place, self.skin.centres[shared]
            between = centres[np.linalg.norm(centres - (space.point + other.point) / 2, axis=1).argmin()]
            raise InputError(
                space.key,
                f'"{space.seed.fill}" round {place(space.point)} fills the same space as "{other.seed.fill}" round '
                f"{place(other.point)}, of {other.seed.entry}: both reach the face at {place(between)}. Put the "
                "points on the two sides of the detail, and neither beyond a cut end. Close any gap through it; "
                "and against a cut end that stops short of the others, paint an environment with adiabatic = true.",
            )

    def _others(self, space: FreeSpace, fills: Ints) -> Flags:
        return ~np.isin(fills, [BARE, space.fill, *self.marks])

    def _carry_on(self) -> bool:
        """Let one environment on to a face that has its point behind it, but is no cut end."""
        fills, chances = self._fills(), []
        for rim in self.rims:
            if np.any(fills[rim.faces] != BARE):
                continue
            beside = self.skin.beside(rim.faces)
            for space in self.spaces:
                if space.fill in self.marks or not space.faces[beside].any():
                    continue
                if not (others := self._others(space, fills))[beside].any():
                    chances.append(
                        (self._step_to(rim, space), self._wall_behind(rim, space, others), space, rim)
                    )
        for step, wall, space, rim in sorted(chances, key=lambda chance: chance[0]):
            if step > _SHALLOW and not wall.any():
                continue
            reached = space.reached([*space.opened, rim])
            if np.any(reached & (fills != BARE) & (fills != space.fill)):
                continue
            space.opened, space.faces = [*space.opened, rim], reached
            if step > _SHALLOW and not rim.is_slanted:
                self._warn_of_symmetry(space, rim, wall)
            return True
        return False

    def _step_to(self, rim: Rim, space: FreeSpace) -> float:
        """By how much the rim stands out of a surface that faces its way, as a frame does of its panel."""
        skin = self.skin
        facing = skin.sizes[space.faces] @ skin.normals[space.faces]
        alike = space.faces & (skin.normals @ rim.normal > _PARALLEL)
        if not alike.any() or facing @ rim.normal <= 0.8 * np.linalg.norm(facing):
            return np.inf
        step = rim.level - np.average(skin.centres[alike] @ rim.normal, weights=skin.sizes[alike])
        return float(step) if step < _span(skin.corners[alike]) else np.inf

    def _wall_behind(self, rim: Rim, space: FreeSpace, others: Flags) -> Flags:
        """The other side, if the rim is one side of a wall or a roof, as round an outer corner.

        A plane of symmetry may have a room close behind it too, but it crosses the layers of the facade.
        """
        skin = self.skin
        behind = others & (skin.normals @ rim.normal < -_PARALLEL)
        behind &= rim.level - skin.centres @ rim.normal < _span(skin.corners[rim.faces]) / 2
        finish = np.bincount(self.materials[space.faces], skin.sizes[space.faces]).argmax()
        is_facade = rim.is_slanted or bool(np.all(self.materials[rim.faces] == finish))
        return behind & (is_facade and skin.sizes[behind].sum() > skin.sizes[rim.faces].sum() / 3)

    def _warn_of_symmetry(self, space: FreeSpace, rim: Rim, wall: Flags) -> None:
        if np.any(self.materials[wall] == self.materials[rim.faces[0]]):
            self.notes.append(
                f'{space.key}: "{space.seed.fill}" goes on round a corner, to the face at {self._place(rim)}. If that '
                "is meant, move the point beyond that face too. If it is a plane of symmetry, paint an environment "
                "with adiabatic = true against it."
            )

    def _warn_of_cut_ends(self, space: FreeSpace, fills: Ints) -> None:
        others = self._others(space, fills)
        taken = [rim for rim in space.opened if space.faces[rim.faces].any()]
        if space.fill in self.marks:
            return
        for rim in taken:
            beside = self.skin.beside(rim.faces)
            if others[beside].any() and any(np.isin(other.faces, beside).any() for other in taken):
                name = self.scenario.fills[fills[beside[others[beside]][0]]]
                self.notes.append(
                    f'{space.key}: the point lies beyond the face at {self._place(rim)}, so "{space.seed.fill}" covers '
                    f'it, right up to "{name}". If it is a cut end, move the point back behind it; if not, give it '
                    "a point of its own."
                )

    def _place(self, rim: Rim) -> str:
        centre = np.average(self.skin.centres[rim.faces], axis=0, weights=self.skin.sizes[rim.faces])
        return self.scenario.geometry.place(centre)


def _span(corners: Floats) -> float:
    return float(np.linalg.norm(np.ptp(corners, axis=(0, 1))))
