"""The outer faces that bound the free space round one point."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Flags, Floats, Ints
from ..base.errors import InputError
from ..scenario.model import Scenario
from ..scenario.painting import Painted, shapes
from .healing.bodies import Body, owners
from .outer_faces import OuterFaces, Rim
from .skin import BARE

_LOOKS = 12  # faces of a piece that are looked at, and from
_STATIONS = np.linspace(0, 1, 65)  # along a line of sight, for circles


class Barriers:
    """The painted environments: on the faces, and as far as regions show it, in space."""

    def __init__(self, scenario: Scenario, painted: Ints) -> None:
        self.painted = painted
        own = shapes(scenario.geometry, scenario.materials)
        self.parts = [part for part in own if part.fill in scenario.environments]
        self._bodies = [Body.of(scenario.geometry, part) for part in self.parts]
        self._fills = np.array([*(scenario.fills.index(part.fill) for part in self.parts), BARE])
        self._planes = [side.plane for body in self._bodies for side in body.sides(0)]
        self.are_known = bool(np.isin(painted, self._fills).all())
        """False if a file gives some, whose shapes are not kept."""

    def at(self, point: Floats) -> Painted | None:
        index = int(owners(self._bodies, point[None])[0]) if self._bodies else -1
        return self.parts[index] if index >= 0 else None

    def lie_between(self, start: Floats, end: Floats, but: int) -> bool:
        if not self._bodies:
            return False
        heights = [(plane.heights(start), plane.heights(end)) for plane in self._planes]
        ways = np.union1d(_STATIONS, [near / (near - far) for near, far in heights if near * far < 0])
        middles = ((ways[1:] + ways[:-1]) / 2)[np.diff(ways) > 1e-9]
        fills = self._fills[owners(self._bodies, start + np.outer(middles, end - start))]
        return bool(np.any((fills != BARE) & (fills != but)))


class FreeSpace:
    """Raises InputError for a point that is in no free space."""

    def __init__(
        self, scenario: Scenario, seed: Painted, skin: OuterFaces, rims: list[Rim], barriers: Barriers
    ) -> None:
        self.seed, self.key = seed, f"geometry.{seed.entry}.around"
        self.point, self.fill = scenario.geometry.point(seed.around or []), scenario.fills.index(seed.fill)
        self._skin, self._rims, self._barriers = skin, rims, barriers
        self._require_free_point(scenario)
        self.opened = [rim for rim in rims if self.point @ rim.normal > rim.level + 1e-9 * skin.extent]
        """The rims that are no cut ends to it."""
        self.faces = self.reached(self.opened)
        if not self.faces.any():
            raise InputError(
                self.key,
                f"from {scenario.geometry.place(self.point)} no free face is in sight. Move the point in front of "
                "a face that no other environment is painted against.",
            )

    def reached(self, opened: list[Rim]) -> Flags:
        is_open = np.isin(self._barriers.painted, [BARE, self.fill])
        cuts = [rim for rim in self._rims if not any(rim is other for other in opened)]
        for rim in cuts:
            is_open[rim.faces] = False
        pieces = np.where(is_open, self._skin.pieces(is_open), BARE)
        looks = {piece: self._looks(pieces == piece) for piece in np.unique(pieces[is_open]).tolist()}
        seen = sorted(self._seen(pieces, looks, cuts))
        if not self._barriers.are_known:
            # What a file paints may stand between two stretches of one part, so only the nearest counts.
            parts = self._skin.pieces(np.ones_like(is_open))
            seen = list({parts[face]: (way, face) for way, face in reversed(seen)}.values())
        found = {int(pieces[face]) for _, face in seen}
        links = list(self._links(pieces, looks)) if found and len(found) < len(looks) else []
        while more := {piece for link in links if link & found for piece in link} - found:
            found |= more
        return np.isin(pieces, list(found))

    def _looks(self, piece: Flags) -> Ints:
        """Some of its faces: the nearest that face the point, and others from all over it."""
        faces, skin = np.flatnonzero(piece), self._skin
        ways = self.point - skin.centres[faces]
        by_distance = np.argsort(np.linalg.norm(ways, axis=1), kind="stable")
        facing = by_distance[(ways * skin.normals[faces]).sum(axis=1)[by_distance] > 0]
        spread = [rows[:: max(len(rows) // _LOOKS, 1)] for rows in (facing, by_distance)]
        return faces[np.concatenate(spread)]

    def _seen(self, pieces: Ints, looks: dict[int, Ints], cuts: list[Rim]) -> Iterator[tuple[float, int]]:
        """A face of each piece that the point sees, and how far it is."""
        skin = self._skin
        for piece, faces in looks.items():
            for face in faces:
                if (height := (self.point - skin.centres[face]) @ skin.normals[face]) <= 0:
                    continue
                hit = self._sight(self.point, skin.centres[face])
                # What is painted on a wall may hide the rest of it, though the space goes round that.
                before = skin.centres[face] + height * skin.normals[face]
                if hit is None and self._can_go_to(before, cuts):
                    hit = self._sight(before, skin.centres[face])
                if hit is not None and pieces[hit] == piece:
                    yield float(np.linalg.norm(self.point - skin.centres[hit])), hit
                    break

    def _can_go_to(self, place: Floats, cuts: list[Rim]) -> bool:
        if any(place @ rim.normal > rim.level for rim in cuts):
            return False
        hit = self._skin.first_hit(self.point, place)
        if hit is not None and np.linalg.norm(hit[1] - self.point) <= np.linalg.norm(place - self.point):
            return False
        return not self._barriers.lie_between(self.point, place, self.fill)

    def _links(self, pieces: Ints, looks: dict[int, Ints]) -> Iterator[set[int]]:
        """Pairs of pieces of separate parts that face each other, such as a wall and a pipe behind a corner."""
        skin = self._skin
        parts = skin.pieces(np.ones(skin.count, dtype=bool))
        if not parts.any():
            return
        for piece, faces in looks.items():
            for face in np.unique(faces):
                centre, way = skin.centres[face], skin.extent * skin.normals[face]
                hit = self._sight(centre + 1e-6 * way, centre + way)
                if hit is not None and pieces[hit] != BARE and parts[hit] != parts[face]:
                    yield {piece, int(pieces[hit])}

    def _sight(self, start: Floats, toward: Floats) -> int | None:
        """The face that is seen that way, if no painted environment hides it."""
        hit = self._skin.first_hit(start, toward)
        if hit is None or self._skin.normals[hit[0]] @ (toward - start) >= 0:
            return None
        return None if self._barriers.lie_between(start, hit[1], self.fill) else hit[0]

    def _require_free_point(self, scenario: Scenario) -> None:
        if len(self.point) != self._skin.dimension:
            raise InputError(
                self.key,
                f"has {len(self.point)} coordinates, but the detail is {self._skin.dimension}D. "
                f"Give {self._skin.dimension}.",
            )
        place = scenario.geometry.place(self.point)
        if self._skin.holds(self.point):
            nearest = self._skin.centres[np.linalg.norm(self._skin.centres - self.point, axis=1).argmin()]
            raise InputError(
                self.key,
                f'{place} lies in a material or on its face. Move it into the space that "{self.seed.fill}" fills; '
                f"an outer face is at {scenario.geometry.place(nearest)}.",
            )
        if (part := self._barriers.at(self.point)) and part.fill != self.seed.fill:
            raise InputError(
                self.key,
                f'{place} lies in "{part.fill}", which {part.entry} paints. Move it into free space.',
            )
