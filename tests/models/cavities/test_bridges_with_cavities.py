"""A [bridge] with cavities, where both sides have one temperature."""

import pytest
from mpi4py import MPI
from support import box, build, solve

from hygrothermal import InputError
from hygrothermal.runs.runner import check_scenario


def hollow_wall(cavity, method, inside):
    regions = [
        box("outside", [-10, 0], [0, 300]),
        box("block", [0, 0], [60, 300]),
        box("inside", [60, 0], [70, 300]),
        box("air", [20, 20], [36, 120]),
    ]
    return {
        "geometry": {"unit": "mm", "regions": regions},
        "mesh": {"size": 20, "min_size": 8},
        "materials": {"block": {"conductivity": 0.5}, "air": {"cavity": cavity}},
        "environments": {
            "outside": {"temperature": 0, "surface_resistance": 0.04},
            "inside": {"temperature": inside, "surface_resistance": 0.13},
        },
        "analysis": {"cavities": method},
        "bridge": {
            "convention": "internal",
            "outside": "outside",
            "flanking": [{"through": [30, 280], "length": 300}],
        },
    }


@pytest.mark.parametrize("method", ["radiosity", "iso15099"])
def test_check_refuses_equal_temperatures(method):
    check_scenario(build(**hollow_wall("unventilated", method, inside=20)), MPI.COMM_SELF)
    with pytest.raises(InputError, match="psi and chi need a difference"):
        check_scenario(build(**hollow_wall("unventilated", method, inside=0)), MPI.COMM_SELF)


@pytest.mark.parametrize(
    ("cavity", "method"), [("unventilated", "equivalent"), ({"gas": "air"}, "radiosity")]
)
def test_constant_cavities_need_no_difference(cavity, method):
    equal, apart = (solve(**hollow_wall(cavity, method, inside)).summary["bridge"] for inside in (0, 20))
    assert equal["psi"] == pytest.approx(apart["psi"], rel=1e-8)
