"""Scenarios with air flow that the tests share."""

from mpi4py import MPI
from support import box, build, slab

from hygrothermal.analyses.simulate import collect, make_analysis, make_problem

VISCOSITY, CAPACITY, WEIGHT = 1.8e-5, 1206.0, 1.2 * 9.81
WOOL = {"conductivity": 0.04, "density": 30, "specific_heat": 1000, "air_permeability": 1e-9}
DAMP = WOOL | {"sorption": "10 * phi", "vapour_resistance_factor": 1}
COARSE = {"size": 0.06, "min_size": 0.03}
_ATTIC = [{"fill": "right", "thickness": 1}, {"fill": "tiles", "thickness": 0.02}, {"fill": "outside"}]
UNDER_AN_ATTIC = {"layers": slab(0.2, "wool", right=None)["layers"] + _ATTIC}


def through(speed, left=None, right=None, wool=WOOL, **tables):
    """200 mm of wool between 20 °C and 0 °C, with air that flows from the warm side at this speed."""
    pressure = speed * VISCOSITY * 0.2 / wool["air_permeability"]
    environments = {
        "left": {"temperature": 20, "air_pressure": pressure} | (left or {}),
        "right": {"temperature": 0, "air_pressure": 0} | (right or {}),
    }
    return {"geometry": slab(0.2, "wool"), "materials": {"wool": wool}, "environments": environments} | tables


def upright(height, *further):
    """The same slab in 2D."""
    sides = [box("left", [-0.1, 0], [0, height]), box("right", [0.2, 0], [0.3, height])]
    return {"regions": [*sides, box("wool", [0, 0], [0.2, height]), *further]}


def heated_from_below(rayleigh, wool=WOOL, air=None, **tables):
    """A closed square of 1 m, between 21 °C below and 19 °C above. Its Nusselt number is its heat flow / 0.08."""
    permeability = rayleigh * VISCOSITY * 0.04 * 293.15 / (CAPACITY * WEIGHT * 2)
    regions = [box("hot", [0, -0.1], [1, 0]), box("cold", [0, 1], [1, 1.1]), box("wool", [0, 0], [1, 1])]
    return {
        "geometry": {"regions": regions},
        "mesh": COARSE,
        "materials": {"wool": wool | {"air_permeability": permeability}},
        "environments": {"hot": {"temperature": 21} | (air or {}), "cold": {"temperature": 19} | (air or {})},
    } | tables


def with_fields(**tables):
    """The summary, and the last fields' values."""
    problem, fields = make_problem(build(**tables), MPI.COMM_SELF), {}
    numbers = collect(problem, make_analysis(problem), lambda frame: fields.update(frame.fields()))
    return numbers.summary, {name: field.values for name, field in fields.items()}
