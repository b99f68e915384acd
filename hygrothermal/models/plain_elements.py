"""The U-value of a plain wall, roof, floor or panel, found on the mesh."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..assess.bridge import layered_u_value
from ..assess.glazed_layers import layer_conductivities
from ..assess.ventilated import AiredLayer, ventilated_u_value
from ..base.errors import InputError
from ..geometry.rays import Crossing, cross
from ..physics.heat import ventilation_conductance
from ..scenario.bridge import Flank
from .films import coefficient_at
from .grain import turns_heat_aside
from .neighbour_lines import lower_u_beside

if TYPE_CHECKING:
    from .problem import Problem

_BUILT = 10.0  # m: the most of a detail's size that is not soil
_DEEP = 1.0  # m of material under a room, which is taken for soil
_SAME_U = 0.02


class PlainElements:
    """Those between some rooms and some outsides. Its methods are collective, and raise InputError."""

    def __init__(self, problem: Problem, inside: list[str], outside: list[str]) -> None:
        self.problem, self.inside, self.outside = problem, inside, outside
        self.dimension = problem.space.domain.dimension
        self.crossings: list[Crossing] = []
        """The lines of those whose figures have been found."""
        self._lines: dict[str, tuple[Flank, Crossing]] = {}

    def figures(self, key: str, flank: Flank) -> dict[str, Any]:
        """One flank's entry in the summary. `key` is its place in the scenario, for messages."""
        scenario, measure = self.problem.scenario, "length" if self.dimension == 2 else "area"
        if flank.ground:
            raise InputError(f"{key}.ground", "belongs to a floor in bridge.flanking. Remove it.")
        if not flank.given(measure):
            raise InputError(
                f"{key}.{measure}", f"is missing, and a {self.dimension}D detail needs it. Add it."
            )
        size = self._size(flank)
        extent = float(np.ptp(self.problem.space.domain.bounds, axis=0).max())
        least = 0.02 * (min(extent, _BUILT) if scenario.bridge and scenario.bridge.ground else extent)
        if not least < size ** (1 / (self.dimension - 1)) < 5 * extent:
            self.problem.warnings.append(
                f"{key}.{measure}: {size:g} {'m' if flank.length else 'm²'} does not fit a detail {extent:g} m across. "
                "A bare length is in geometry.unit, and a bare area in m²."
            )
        u_value, layers = flank.u_value, []
        if u_value is None:
            crossing = self.crossing(key, flank)
            layers = [(scenario.fills[material], float(thickness)) for material, thickness in crossing.layers]
            u_value = self._u_value(crossing)
            self.crossings.append(crossing)
            self._lines[key] = flank, crossing
            self._warn_of_oblique_grain(key, crossing)
        return {
            "name": flank.name or key.removeprefix("bridge."),
            "u_value": u_value,
            measure: size,
            "conductance": u_value * size,
            "layers": [{"material": name, "thickness": thickness} for name, thickness in layers],
        }

    def warn_of_studs(self, u_values: list[float]) -> None:
        """For the lines found so far. A stud may be an element of its own, if `u_values` has that of the rest."""
        for key, (flank, crossing) in self._lines.items():
            beside = self._lower_u_beside(flank, crossing)
            if beside and all(abs(u_value / beside - 1) > _SAME_U for u_value in u_values):
                self.problem.warnings.append(f"{key}.through: {self._on_a_stud(crossing, beside)}")

    def _size(self, flank: Flank) -> float:
        return flank.area or self.problem.scenario.geometry.metres(flank.length or 0.0)

    def _lower_u_beside(self, flank: Flank, crossing: Crossing) -> float | None:
        point = self.problem.scenario.geometry.point(flank.through or [])
        across = self._size(flank) ** (1 / (self.dimension - 1))
        return lower_u_beside(self.problem.space.domain, crossing, point, across, self._u_value_if_plain)

    def _on_a_stud(self, crossing: Crossing, beside: float) -> str:
        return (
            f"the line through it has U = {self._u_value(crossing):.3g} W/(m² K), but those beside it have {beside:.3g}. "
            "It meets a stud, a bracket or another bridge, so too much is subtracted. Move it to the plain part of "
            "the element."
        )

    def _u_value_if_plain(self, crossing: Crossing) -> float | None:
        try:
            return self._u_value(crossing) if self._leads_out(crossing) else None
        except InputError:  # it meets a cavity
            return None

    def _leads_out(self, crossing: Crossing) -> bool:
        return bool(set(crossing.sides) & set(self.outside) and set(crossing.sides) & set(self.inside))

    def conductivities(self, crossing: Crossing) -> list[float]:
        """Of each of its layers, in W/(m K)."""
        scenario = self.problem.scenario
        layers = [(scenario.fills[index], thickness) for index, thickness in crossing.layers]
        cure = "or move `through` to the plain element, or give its u_value."
        return layer_conductivities(scenario, layers, crossing.direction, cure)

    def _u_value(self, crossing: Crossing) -> float:
        """That of an element without end, with the layers of this line."""
        scenario, climate = self.problem.scenario, self.problem.climate
        sides = [side or "" for side in crossing.sides]
        coefficients = [coefficient_at(self.problem, face) for face in crossing.faces if face]
        layers = []
        for (index, thickness), conductivity in zip(
            crossing.layers, self.conductivities(crossing), strict=True
        ):
            name = scenario.fills[index]
            material = scenario.materials[name]
            layer = AiredLayer(thickness, conductivity)
            if material.ventilation:
                air_changes = climate.of_tables[f"materials.{name}.ventilation.air_changes"].at(0.0)
                layer = layer._replace(
                    exchange=ventilation_conductance(air_changes), supply=material.ventilation.environment
                )
            layers.append(layer)
        if any(layer.exchange for layer in layers):
            return ventilated_u_value(
                layers, list(zip(sides, coefficients, strict=True)), self.inside, self.outside
            )
        return layered_u_value([(layer.thickness, layer.conductivity) for layer in layers], coefficients)

    def _warn_of_oblique_grain(self, key: str, crossing: Crossing) -> None:
        scenario = self.problem.scenario
        names = dict.fromkeys(scenario.fills[index] for index, _ in crossing.layers)
        oblique = [name for name in names if turns_heat_aside(scenario.materials[name], crossing.direction)]
        if oblique:
            self.problem.warnings.append(
                f"{key}: the grain of {quoted(oblique)} is oblique to this element, so heat also flows along it. "
                f"An adiabatic cut stops that flow, and {'psi' if self.dimension == 2 else 'chi'} includes the "
                "effect. To find its size, run the plain element alone."
            )

    def crossing(self, key: str, flank: Flank) -> Crossing:
        """Of the lines that lead from a room to the outside, the shortest."""
        point = self.problem.scenario.geometry.point(flank.through or [])
        directions = np.array([flank.direction]) if flank.direction else np.eye(self.dimension)
        if len(point) != self.dimension or directions.shape[1] != self.dimension or not directions.any():
            raise InputError(
                key, f"through and direction need {self.dimension} coordinates, and a direction cannot be 0."
            )
        found = [
            crossing
            for direction in directions
            if (crossing := cross(self.problem.space.domain, point, direction))
        ]
        if not found:
            raise InputError(f"{key}.through", "lies outside the materials. Move it into the element.")
        leading = [c for c in found if self._leads_out(c)]
        if not leading:
            self._refuse_ground_floor(key, found)
            doubts = [
                text for text in self.problem.warnings if text.startswith("geometry: ") and self.problem.flaws
            ]
            if doubts:
                raise InputError(
                    f"{key}.through",
                    f"no line of material through it leads from a room to {quoted(self.outside)}. The likely cause: "
                    + " ".join(text.removeprefix("geometry: ") for text in doubts),
                )
            raise InputError(
                f"{key}.through",
                f"no straight line of material through it leads from a room to {quoted(self.outside)}. "
                "Move it to the plain part of the element, or give a direction or a u_value.",
            )
        crossing = min(leading, key=lambda crossing: crossing.length)
        if not flank.direction and self._is_slanted(crossing, point):
            if beside := self._lower_u_beside(flank, crossing):
                raise InputError(f"{key}.through", self._on_a_stud(crossing, beside))
            raise InputError(
                f"{key}.direction", "is missing, and the element does not lie along an axis. Give its normal."
            )
        is_askew = flank.direction and self._is_shorter_aside(crossing, point, directions[0])
        if is_askew and not self._lower_u_beside(flank, crossing):
            self.problem.warnings.append(
                f"{key}.direction is not the element's normal: a line beside it is shorter, so U comes out too low."
            )
        return crossing

    def _refuse_ground_floor(self, key: str, lines: list[Crossing]) -> None:
        """Raise if one of them runs from a room far down, to the bottom of a 2D detail."""
        bridge, bottom = self.problem.scenario.bridge, self.problem.space.domain.bounds[0, -1]
        if self.dimension != 2 or not bridge or bridge.ground:
            return
        for line in lines:
            above = line.sides[int(line.direction[1] > 0)]
            is_deep = line.length > _DEEP and min(line.start[1], line.end[1]) < bottom + 1e-4
            if abs(line.direction[1]) > 0.99 and above in self.inside and is_deep:
                raise InputError(
                    f"{key}.through",
                    f"the line through it leads from the room down to the detail's bottom, not to {quoted(self.outside)}. "
                    "For a floor on the ground, add ground = { width = ... }, with twice the floor's area over its "
                    "exposed perimeter. Else move it to the plain part of the element, or give a u_value.",
                )

    def _is_shorter_aside(self, crossing: Crossing, point: np.ndarray, direction: np.ndarray) -> bool:
        unit = direction / np.linalg.norm(direction)
        tilted = [
            unit + lean * across for across in np.linalg.svd(unit[None, :])[2][1:] for lean in (0.1, -0.1)
        ]
        return self._finds_shorter(crossing, point, tilted, 0.995)

    def _is_slanted(self, crossing: Crossing, point: np.ndarray) -> bool:
        """Along the normal, tilting the line can only lengthen it."""
        axes = np.eye(self.dimension)
        tilted = [
            axes[a] + lean * axes[b]
            for a in range(len(axes))
            for b in range(len(axes))
            if a != b
            for lean in (0.1, -0.1)
        ]
        return not self.problem.space.domain.aligned and self._finds_shorter(crossing, point, tilted, 0.999)

    def _finds_shorter(
        self, crossing: Crossing, point: np.ndarray, directions: list[np.ndarray], share: float
    ) -> bool:
        others = [cross(self.problem.space.domain, point, direction) for direction in directions]
        return any(
            set(other.sides) == set(crossing.sides) and other.length < share * crossing.length
            for other in others
            if other
        )


def quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
