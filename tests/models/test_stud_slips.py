"""Slips in a painted stud wall, and sound details that look like them."""

import pytest
from mpi4py import MPI
from support import box, build

from hygrothermal.analyses.simulate import make_problem
from hygrothermal.assess.shape_slips import shape_slips
from hygrothermal.base.errors import InputError

CONDUCTIVITIES = {"wool": 0.04, "fibre": 0.05, "timber": 0.16}
PLAIN_U, STUD_U = 1 / (0.17 + 4 + 1), 1 / (0.17 + 1 + 1)
STUD = box("timber", [275, 0], [325, 160])
AIRS = [{"fill": "inside", "around": [900, -400]}, {"fill": "outside", "around": [900, 400]}]


def stack(fibre=50, side="above"):
    layers = [{"fill": "wool", "thickness": 160}, {"fill": "fibre", "thickness": fibre}]
    return {"stack": {"line": [[0, 0], [1800, 0]], "side": side, "layers": layers}}


def studs(shape=STUD, count=3, step=(600, 0)):
    return shape | {"repeat": {"count": count, "step": step}}


def scenario(regions, *flanking, size=100):
    return build(
        geometry={"unit": "mm", "regions": regions},
        mesh={"size": size, "min_size": size / 2},
        materials={name: {"conductivity": value} for name, value in CONDUCTIVITIES.items()},
        environments={
            "inside": {"temperature": 20, "surface_resistance": 0.13},
            "outside": {"temperature": 0, "surface_resistance": 0.04},
        },
        bridge={"convention": "internal", "flanking": list(flanking)} if flanking else None,
    )


def warnings_of(*given, **options):
    return make_problem(scenario(*given, **options), MPI.COMM_SELF).warnings


@pytest.mark.parametrize("x", [300, 900, 1500])
def test_a_line_on_a_stud_is_doubted(x):
    (warning,) = warnings_of([stack(), studs(), *AIRS], {"through": [x, 80], "length": 1800})
    assert f"U = {STUD_U:.3g} W/(m² K), but those beside it have {PLAIN_U:.3g}" in warning


@pytest.mark.parametrize("x", [0, 270, 600, 1800])
def test_a_line_between_the_studs_is_not(x):
    assert warnings_of([stack(), studs(), *AIRS], {"through": [x, 80], "length": 1800}) == []


def test_studs_may_be_an_element_of_their_own():
    flanking = {"through": [400, 80], "length": 1400}, {"through": [300, 80], "length": 400}
    assert warnings_of([stack(), studs(count=8, step=(200, 0)), *AIRS], *flanking) == []


def test_the_chords_of_a_round_wall_are_not_its_plain_part():
    rings = [("outside", 1500), ("wool", 1200), ("fibre", 1100), ("timber", 1050), ("inside", 1000)]
    regions = [{"fill": fill, "circle": {"center": [0, 0], "radius": radius}} for fill, radius in rings]
    assert warnings_of(regions, {"through": [1100, 0], "direction": [1, 0], "length": 6283}) == []


WALL_3D = [
    box("inside", [0, -50, 0], [600, 0, 600]),
    box("outside", [0, 210, 0], [600, 400, 600]),
    box("wool", [0, 0, 0], [600, 160, 600]),
    box("fibre", [0, 160, 0], [600, 210, 600]),
]


@pytest.mark.parametrize("ends", [([275, 0, 0], [325, 160, 600]), ([0, 0, 275], [600, 160, 325])])
def test_a_stud_is_found_along_either_axis_in_3d(ends):
    (warning,) = warnings_of([*WALL_3D, box("timber", *ends)], {"through": [300, 80, 300], "area": 0.36})
    assert f"those beside it have {PLAIN_U:.3g}" in warning


def test_a_line_along_a_bracket_is_not_taken_for_a_slanted_element():
    corners = [[295, 0], [305, 0], [305, 260], [295, 260]]
    bracket = {"fill": "timber", "polygon": corners, "extrude": {"axis": "z", "range": [250, 350]}}
    with pytest.raises(InputError, match="meets a stud, a bracket"):
        warnings_of([*WALL_3D, bracket], {"through": [300, 80, 300], "area": 0.36}, size=300)


CIRCLE = {"fill": "timber", "circle": {"center": [300, 80], "radius": 20}}
BRACE = {"fill": "timber", "polygon": [[0, 0], [20, 0], [820, 160], [800, 160]]}


@pytest.mark.parametrize("shape", [STUD, CIRCLE, BRACE])
def test_copies_that_overlap_are_doubted(shape):
    (warning,) = shape_slips(scenario([stack(), studs(shape, step=(0.6, 0))]))
    assert warning.startswith("geometry.regions[1].repeat.step: the copies are only 0.6 mm apart")
    assert list(shape_slips(scenario([stack(), studs(shape, step=(50, 0))]))) == []


def test_metres_in_a_stack_are_doubted():
    (warning,) = warnings_of([stack(fibre=0.05), studs(), *AIRS])
    assert warning.startswith("geometry.regions[0].stack.layers[1].thickness: the insulation is only 0.05 mm")


def test_a_stud_beyond_the_end_of_the_wall_is_named():
    with pytest.raises(InputError, match=r"regions\[1\].repeat.*325 mm beyond.*count to 3"):
        warnings_of([stack(), studs(count=4), *AIRS])


def test_a_part_beside_a_stack_points_to_its_side():
    loose = box("timber", [875, 50], [925, 160])
    (warning,) = warnings_of([stack(side="below"), loose, *AIRS])
    assert "regions[0].stack.side" in warning and "BooleanFragments" not in warning
