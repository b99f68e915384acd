"""Method B of ISO 10211, as recalled: the floor and the soil again, with no wall and no foundation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...base.errors import SolverError
from ...base.parallel import total
from ...geometry.rays import Crossing
from ...scenario.model import Scenario
from ...solvers.system import NoConvergence
from ..films import coefficient_at
from ..plain_elements import PlainElements
from .survey import Site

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


class _Course(NamedTuple):
    """A level layer, with its material's table and its heights in m."""

    name: str
    material: dict[str, Any]
    underside: float
    top: float


class _BareFloor:
    """It is painted in boxes from the lines of the survey, so the first run's geometry may be of any kind."""

    def __init__(self, elements: PlainElements, site: Site) -> None:
        self.elements, self.problem, self.site = elements, elements.problem, site
        self.floor, self.terrain = self._courses(site.floor, "floor"), self._courses(site.terrain, "terrain")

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
        return Scenario.model_validate(
            {
                "geometry": {"regions": regions, "snap": 0},
                "mesh": _MESH,
                "materials": {course.name: course.material for course in (*self.floor, *self.terrain)},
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
        for courses, span in ((self.floor, indoors), (self.terrain, outdoors)):
            yield from (_box(course.name, span, (course.underside, course.top)) for course in courses)
        if wall.thickness > 2 * _SLIT:
            yield from self._under_wall()

    def _under_wall(self) -> Iterator[dict[str, Any]]:
        """Soil, up to the ground's level. A slit parts it from the floor's edge, down to the insulation's underside."""
        site, wall = self.site, self.site.wall
        strata = self.terrain[-site.strata :]
        strata[0] = strata[0]._replace(top=site.terrain.start[1])
        insulation = [
            course for course in self.floor[: -site.strata] if course.material["conductivity"] < _INSULATION
        ]
        parted = min([site.floor.start[1], *(course.underside for course in insulation)])
        beside_slit = wall.inner + site.outward * _SLIT
        for name, _, underside, top in strata:
            middle = min(max(parted, underside), top)
            for inner, low, high in ((wall.inner, underside, middle), (beside_slit, middle, top)):
                if high - low > 10**-_DIGITS:
                    yield _box(name, (inner, wall.outer), (low, high))

    def _air(self, line: Crossing, end: int, temperature: float) -> dict[str, float]:
        face = line.faces[end]
        assert face
        if self.problem.scenario.environments[face.environment].is_held:
            return {"temperature": temperature}
        return {"temperature": temperature, "heat_transfer_coefficient": coefficient_at(self.problem, face)}

    def _courses(self, line: Crossing, prefix: str) -> list[_Course]:
        courses: list[_Course] = []
        top = float(line.start[1])
        materials = list(self.problem.scenario.materials.values())
        for (index, thickness), conductivity in zip(
            line.layers, self.elements.conductivities(line), strict=True
        ):
            material = materials[index]
            table = {
                "conductivity": material.conductivity if material.grain else conductivity,
                "grain": material.grain,
            }
            courses.append(_Course(f"{prefix} {len(courses)}", table, top - thickness, top))
            top -= thickness
        return courses


def _box(fill: str, xs: tuple[float, float], ys: tuple[float, float]) -> dict[str, Any]:
    corners = zip(sorted(xs), sorted(ys), strict=True)
    return {"fill": fill, "box": [[round(float(x), _DIGITS), round(float(y), _DIGITS)] for x, y in corners]}
