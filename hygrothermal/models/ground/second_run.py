"""Method B of ISO 10211, as recalled: the floor and the soil again, with no wall and no foundation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...base.errors import SolverError
from ...base.parallel import total
from ...geometry.rays import Crossing
from ...scenario.model import Scenario
from ...solvers.system import NoConvergence
from ..films import coefficient_at
from ..plain_elements import PlainElements
from .survey import DOWN, Site

_MESH = {"min_size": 0.002, "growth": 1.5}  # within 0.01 % of the converged flow
_INSULATION = 0.1  # W/(m K)
_SLIT = 0.001  # m
_AIR = 1.0  # m: any thickness would do
_DIGITS = 7  # of a coordinate in m, so that rounding leaves no sliver


def coupling_without_wall(elements: PlainElements, site: Site) -> float:
    """Collective. L2D,a in W/(m K). Raises SolverError."""
    from ..heat.model import HeatModel
    from ..problem import prepare

    scenario, comm = _BareFloor(elements, site).scenario(), elements.problem.comm
    model = HeatModel(prepare(scenario, comm))
    try:
        state = model.steady_solver().steady(model.first_guess())
    except NoConvergence as failure:
        raise SolverError(f'the second run of method "B" failed: {failure}. Try method "A".') from None
    flows = dict(zip(scenario.environments, total(comm, state.flows), strict=False))
    outsides = ["outdoors", *["depth"] * (site.floor.sides[1] in elements.outside)]
    return -float(sum(flows[name] for name in outsides))


class _BareFloor:
    """It is painted in boxes from the lines of the survey, so the first run's geometry may be of any kind."""

    def __init__(self, elements: PlainElements, site: Site) -> None:
        self.elements, self.problem, self.site = elements, elements.problem, site

    def scenario(self) -> Scenario:
        """Collective. The room is at 1 °C and all else at 0 °C."""
        site = self.site
        environments = {
            "room": self._air(site.floor, 0, 1.0),
            "outdoors": self._air(site.terrain, 0, 0.0),
        }
        regions = list(self._regions())
        below = site.floor.sides[1]
        if below and self.problem.scenario.environments[below].has_temperature:
            environments["depth"] = self._air(site.floor, 1, float(below in self.elements.inside))
            bottom = site.floor.end[1]
            regions.append(_box("depth", (site.inner_cut, site.outer_cut), (bottom - _AIR, bottom)))
        used = {index for index, _ in (*site.floor.layers, *site.terrain.layers)}
        return Scenario.model_validate(
            {
                "geometry": {"regions": regions, "snap": 0},
                "mesh": _MESH,
                "materials": {str(index): self._material(index) for index in sorted(used)},
                "environments": environments,
            }
        )

    def _regions(self) -> Iterator[dict[str, Any]]:
        """Where the wall stood nothing is painted, which is adiabatic."""
        site, wall = self.site, self.site.wall
        floor, ground = site.floor.start[1], site.terrain.start[1]
        indoors, outdoors = (site.inner_cut, wall.inner), (wall.outer, site.outer_cut)
        yield _box("room", indoors, (floor, floor + _AIR))
        yield _box("outdoors", outdoors, (ground, ground + _AIR))
        for line, span in ((site.floor, indoors), (site.terrain, outdoors)):
            yield from (_box(str(index), span, heights) for index, heights in _courses(line))
        if wall.thickness > 2 * _SLIT:
            yield from self._under_wall()

    def _under_wall(self) -> Iterator[dict[str, Any]]:
        """Soil, up to the ground's level. A slit parts it from the floor's edge, down to the insulation's underside."""
        site, wall = self.site, self.site.wall
        strata = _courses(site.terrain)[-site.strata :]
        highest, (base, _) = strata[0]
        strata[0] = highest, (base, site.terrain.start[1])
        insulated = [
            underside
            for index, (underside, _) in _courses(site.floor)[: -site.strata]
            if self._conductivity(index) < _INSULATION
        ]
        parted = min([site.floor.start[1], *insulated])
        for index, (low, high) in strata:
            middle = min(max(parted, low), high)
            for inner, heights in (
                (wall.inner, (low, middle)),
                (wall.inner + site.outward * _SLIT, (middle, high)),
            ):
                if heights[1] - heights[0] > 10**-_DIGITS:
                    yield _box(str(index), (inner, wall.outer), heights)

    def _air(self, line: Crossing, end: int, temperature: float) -> dict[str, float]:
        face = line.faces[end]
        assert face
        if self.problem.scenario.environments[face.environment].is_held:
            return {"temperature": temperature}
        return {"temperature": temperature, "heat_transfer_coefficient": coefficient_at(self.problem, face)}

    def _material(self, index: int) -> dict[str, Any]:
        material = list(self.problem.scenario.materials.values())[index]
        if material.grain:
            return {"conductivity": material.conductivity, "grain": material.grain}
        return {"conductivity": self._conductivity(index)}

    def _conductivity(self, index: int) -> float:
        return self.elements.conductivity(self.problem.scenario.fills[index], DOWN)


def _courses(line: Crossing) -> list[tuple[int, tuple[float, float]]]:
    """Each layer's material, with the heights of its underside and its top."""
    courses, top = [], float(line.start[1])
    for index, thickness in line.layers:
        courses.append((index, (top - thickness, top)))
        top -= thickness
    return courses


def _box(fill: str, xs: tuple[float, float], ys: tuple[float, float]) -> dict[str, Any]:
    corners = zip(sorted(xs), sorted(ys), strict=True)
    return {"fill": fill, "box": [[round(float(x), _DIGITS), round(float(y), _DIGITS)] for x, y in corners]}
