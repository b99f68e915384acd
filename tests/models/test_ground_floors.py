"""A floor on the ground as a flanking element. B' is 8 m, the wall 0.3 m thick, and the soil has 2 W/(m K)."""

import math

import numpy as np
import pytest
from mpi4py import MPI
from PIL import Image
from support import SCENARIOS, box, build, cli, numbers, run_cli, solve, solve_file, write

from hygrothermal.analyses.simulate import make_problem
from hygrothermal.base.errors import InputError
from hygrothermal.studies.verification.ground import CASES

EXAMPLE = SCENARIOS / "ground-floor.toml"
WALL = {"through": [4.15, 1], "length": 1.1}
EXTERNAL = WALL | {"length": 1.2}
WALL_U = 1 / (0.17 + 0.3 / 0.1)
U_ISO13370 = 0.2185  # for a floor of 2.5 m2 K/W
CONDUCTIVITIES = {"soil": 2, "wall": 0.1, "foam": 0.04, "concrete": 2.5, "rock": 3.5}
AIRS = {
    "inside": {"temperature": 20, "surface_resistance": "iso6946"},
    "outside": {"temperature": 0, "surface_resistance": 0.04},
}
SCRIPT = """
Point(1) = {0, -20, 0, 4}; Point(2) = {24.3, -20, 0, 4}; Point(3) = {24.3, 0, 0, 4}; Point(4) = {4.3, 0, 0, 0.1};
Point(5) = {4.3, 1, 0, 0.3}; Point(6) = {4, 1, 0, 0.3}; Point(7) = {4, 0, 0, 0.1}; Point(8) = {0, 0, 0, 1};
For n In {1:8}
  Line(n) = {n, n % 8 + 1};
EndFor
Curve Loop(1) = {1:8}; Plane Surface(1) = {1};
Physical Surface("soil") = {1}; Physical Curve("outside") = {3, 4}; Physical Curve("inside") = {6, 7};
"""


def block(inside=4, outside=20, depth=20):
    return [
        box("inside", [4 - inside, -1], [4, 1.2]),
        box("outside", [4.3, 0], [4.3 + outside, 1.2]),
        box("soil", [4 - inside, -depth], [4.3 + outside, 0]),
        box("wall", [4, 0], [4.3, 1.2]),
        box("concrete", [4, -0.8], [4.3, 0]),
        box("foam", [4 - inside, 0], [4, 0.1]),
    ]


def tables(regions=None, convention="internal", wall=WALL, flank=None, airs=None, **ground):
    regions = regions or block()
    fills = {region["fill"] for region in regions}
    floor = {"ground": {"width": 8} | ground} | (flank or {})
    return {
        "geometry": {"regions": regions},
        "mesh": {"min_size": 0.05, "growth": 2, "size": 5},
        "materials": {
            name: {"conductivity": value} for name, value in CONDUCTIVITIES.items() if name in fills
        },
        "environments": AIRS | (airs or {}),
        "bridge": {"convention": convention, "flanking": [floor, *[wall] * bool(wall)]},
        "criteria": {"f_rsi": False},
    }


def floor_of(**given):
    summary = solve(**given).summary
    assert not summary["warnings"]
    return summary["bridge"]["flanking"][0]


def warnings_of(**given):
    return make_problem(build(**given), MPI.COMM_SELF).warnings


def test_both_methods_give_the_reference_table():
    assert [check.name for check in CASES["ground-floor"]() if not check.passed] == []


@pytest.mark.parametrize(
    ("convention", "length"), [("internal", 4), ("overall internal", 4), ("external", 4.3)]
)
def test_method_a_finds_its_parts_in_the_drawing(convention, length):
    height = 1.2 if convention == "external" else 1.1
    summary = solve(**tables(convention=convention, wall=WALL | {"length": height})).summary
    bridge, floor = summary["bridge"], summary["bridge"]["flanking"][0]
    assert floor["ground"]["equivalent_thickness"] == pytest.approx(5.72)
    assert floor["layers"] == [{"material": "foam", "thickness": pytest.approx(0.1)}]
    assert bridge["psi"] == pytest.approx(
        bridge["coupling"] - height * WALL_U - length * U_ISO13370, abs=2e-4
    )
    assert not summary["warnings"]


@pytest.mark.parametrize(
    "changes",
    [
        {"flank": {"through": [1, 0.05], "length": 4}},
        {"flank": {"through": [0, -3]}},
        {"flank": {"through": [2, 0.1]}},
        {"wall": {"u_value": 0.3, "length": 1.1}},
        {"method": " a", "width": "800 cm"},
    ],
)
def test_what_may_be_given_or_left_out(changes):
    assert floor_of(**tables(**changes))["conductance"] == pytest.approx(4 * U_ISO13370, abs=2e-4)


def test_given_parts_overrule_the_drawing():
    floor = floor_of(**tables(wall_thickness=0.5, soil_conductivity=1.5, floor_resistance=6))
    assert floor["u_value"] == pytest.approx(1.5 / (0.457 * 8 + 0.5 + 1.5 * 6.21))


def by_hand(*solids):
    """L2D,a of a second run that is painted here."""
    airs = [box("inside", [0, -1], [4, 1]), box("outside", [4.3, 0], [24.3, 1])]
    given = tables([*airs, box("soil", [0, -20], [24.3, 0]), *solids])
    del given["bridge"]
    return solve(**given | {"mesh": {"min_size": 0.004}}).summary["coupling"]["inside"]["outside"]


def test_method_b_is_the_run_with_no_wall_and_no_foundation():
    rock = box("rock", [0, -20], [24.3, -3])
    floor = floor_of(**tables([*block(), rock], method="B", convention="external", wall=EXTERNAL))
    expected = by_hand(box("foam", [0, 0], [4, 0.1]), rock)
    assert floor["conductance"] == floor["ground"]["coupling"] == pytest.approx(expected, rel=1e-3)


def test_method_b_lets_no_heat_out_of_the_edge_of_a_slab_that_lies_on_its_insulation():
    sunk = [*block()[:-1], box("concrete", [0, -0.1], [4, 0]), box("foam", [0, -0.2], [4, -0.1])]
    # The floor has 2.54 m2 K/W. Soil against the slab's edge would add far more than 3 %.
    assert floor_of(**tables(sunk, method="B", wall=WALL | {"length": 1.2}))["conductance"] == pytest.approx(
        0.897, rel=0.03
    )


def test_with_no_wall_method_b_leaves_no_psi():
    regions = [*block()[:3], box("cut", [4, 0], [4.3, 1.2])]
    given = tables(regions, wall=None, airs={"cut": {"adiabatic": True}}, method="B")
    bridge = solve(**given | {"mesh": {"min_size": 0.004}}).summary["bridge"]
    assert bridge["flanking"][0]["ground"]["wall_thickness"] == pytest.approx(0.3)
    assert bridge["psi"] == pytest.approx(0, abs=1e-3)


def test_method_b_takes_the_deep_ground_along():
    regions, airs = [*block()[:3], box("deep", [0, -21], [24.3, -20])], {"deep": {"temperature": 10}}
    given = tables(
        [*regions, box("cut", [4, 0], [4.3, 1.2])],
        wall=None,
        airs=airs | {"cut": {"adiabatic": True}},
        method="B",
    )
    given["bridge"]["outside"] = ["outside", "deep"]
    summary = solve(**given | {"mesh": {"min_size": 0.004}}).summary
    assert summary["bridge"]["psi"] == pytest.approx(0, abs=1e-3)
    assert not summary["warnings"]


@pytest.mark.parametrize("method", ["A", "B"])
def test_mirrored_polygons_far_from_the_origin_give_the_same_floor(method):
    def polygon(region):
        (x0, y0), (x1, y1) = np.array(region["box"]) * [-1, 1] + [130.7, 55.1]
        return {"fill": region["fill"], "polygon": [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]}

    given = tables(list(map(polygon, block())), wall={"u_value": WALL_U, "length": 1.1}, method=method)
    found = floor_of(**given | {"mesh": {"size": 5, "min_size": 0.3}})
    assert found["conductance"] == pytest.approx(floor_of(**tables(method=method))["conductance"], rel=1e-5)


def test_a_script_takes_method_b(tmp_path):
    geometry = {"file": write(tmp_path, SCRIPT, "slab.geo")}
    given = tables(block()[:3], wall={"u_value": 3, "length": 1}, method="B") | {
        "geometry": geometry,
        "mesh": {},
    }
    assert floor_of(**given)["conductance"] == pytest.approx(2.263, rel=1e-3)


EDGE, FOOTING = box("foam", [3, -0.1], [4, 0]), box("concrete", [3.8, -0.8], [4.5, -0.6])
PARTITION = [box("concrete", [0, -0.5], [0.3, 0]), box("concrete", [0, 0.1], [0.1, 1.2])]
BARE = [*block()[:3], box("concrete", [0, -0.15], [4.3, 0])]
SUNK = [*block(), box("foam", [0, -0.2], [4, 0])]


@pytest.mark.parametrize(
    "changes",
    [
        {"regions": [*block(), EDGE, FOOTING]},
        {"regions": [*block(), EDGE, *PARTITION], "flank": {"through": [2, 0.05]}},
        {"regions": [*block(), EDGE], "flank": {"through": [3.5, 0.05]}, "floor_resistance": 2.5},
        {"regions": SUNK, "convention": "external", "wall": WALL | {"length": 1.4}},
        {"regions": BARE, "wall": None},
        {"regions": [*BARE, box("concrete", [0, 0], [4, 0.2])], "wall": None},
    ],
)
def test_a_sound_floor_gets_no_warning(changes):
    assert warnings_of(**tables(**changes)) == []


@pytest.mark.parametrize(("start", "ground"), [(6, {}), (4.8, {"wall_thickness": 0.3})])
def test_a_bare_strip_that_is_wider_than_the_wall_is_no_footprint(start, ground):
    regions = [BARE[0], box("outside", [start, 0], [24.3, 1]), *BARE[2:]]
    assert "touch no environment" in warnings_of(**tables(regions, wall=None, **ground))[0]


def test_a_large_floor_gets_no_warning():
    assert not warnings_of(**tables(block(15, 75, 75), width=30))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"regions": block(inside=2)}, "2 m inside the wall, and needs 4 m"),
        ({"regions": block(outside=10), "method": "B"}, "10 m outside the wall, and needs 20 m"),
        ({"regions": block(depth=8)}, "8 m below the ground, and needs 20 m"),
        ({"regions": block(inside=6)}, "drawn 6 m long"),
        ({"width": 0.008, "method": "B"}, "a bare width is in geometry.unit"),
        ({"flank": {"length": 4}, "convention": "external", "wall": EXTERNAL}, "drawn 4.3 m long"),
        ({"regions": [*block(), EDGE], "flank": {"through": [3.5, 0.05]}}, "5 m² K/W there, but 2.5 towards"),
        ({"regions": [*block(), FOOTING], "flank": {"through": [3.9, 0.05]}}, "2.88 m² K/W there, but 2.5"),
        ({"wall": None}, "the wall that reaches up to (4, 1.2) m is not listed"),
        ({"convention": "external"}, "1.1 m, but by external dimensions the wall is drawn 1.2 m high"),
        ({"wall": EXTERNAL}, "1.2 m, but by internal dimensions the wall is drawn 1.1 m high"),
        ({"wall_thickness": 0.0003}, "only 0.3 mm thick. A bare length is in geometry.unit"),
        ({"width": 8000}, 'fits 8 m, so psi is off. A bare width is in geometry.unit, which is "m"'),
        ({"regions": [box("outside", [4.3, -20], [25, 0]), *block()]}, "touches a side or the bottom"),
        ({"regions": [*block(), box("soil", [10, 0], [24.3, 1])], "method": "B"}, "not level"),
    ],
)
def test_doubts(changes, words):
    (warning,) = warnings_of(**tables(**changes))
    assert words in warning


CRAWL = {"crawl": {"temperature": 8, "surface_resistance": 0.17}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"regions": [*block(), box("inside", [0, -1.5], [4, 1])], "wall": None}, "a basement is not built"),
        ({"regions": [*block(), box("crawl", [0, -0.4], [4, 0])], "airs": CRAWL}, "suspended floor"),
        ({"regions": [*block(), box("outside", [0, -0.4], [4, 0])]}, "suspended floor"),
        ({"regions": [*block(), box("rock", [0, -20], [24.3, -3])]}, "knows one soil"),
        ({"flank": {"through": [10, -1]}}, "neither in the room's floor nor under it"),
        ({"flank": {"through": [1, 0, 0]}}, "needs 2 coordinates"),
        ({"wall_thickness": 300}, "leaves no soil outside"),
        ({"regions": [box("outside", [4.3, 0], [7, 1.2]), block()[0], *block()[2:]]}, r"stops at \(7, 0\) m"),
        ({"flank": {"ground": None, "through": [1, 0.05], "length": 4}}, "add ground = "),
    ],
)
def test_what_is_not_built_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        warnings_of(**tables(**changes))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("[1].u_value", 0.2, "cannot be given together"),
        ("[1].area", 16, "not built for a 3D detail"),
        ("[0].ground", {"width": 8000}, "is the second"),
        ("[1].ground", {"width": 8000, "method": "B", "floor_resistance": 2}, "has no effect"),
        ("[1].ground.method", "C", "method"),
    ],
)
def test_keys_that_do_not_go_together(key, value, words):
    with pytest.raises(InputError, match=words):
        solve_file(EXAMPLE, {f"bridge.flanking{key}": value})


def test_the_example_by_hand():
    thickness = 0.4 + 2 * (0.17 + 0.05 / 1.4 + 0.1 / 0.035 + 0.15 / 2.3 + 0.04)
    expected = 4 / (8 * math.pi + thickness) * math.log(8 * math.pi / thickness + 1)
    assert solve_file(EXAMPLE).summary["bridge"]["flanking"][1]["u_value"] == pytest.approx(expected)


def test_method_b_on_two_ranks_and_in_the_report(tmp_path):
    key = "bridge.flanking[1].ground.method"
    shared = run_cli(EXAMPLE, tmp_path, f"{key}=B", ranks=2, pictures=True)
    alone = solve_file(EXAMPLE, {key: "B"}).summary
    assert numbers(shared, ["bridge"]) == pytest.approx(numbers(alone, ["bridge"]))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "internal dimensions, method B" in page and "L2D,a" in page
    assert (tmp_path / "temperature_junction.png").exists()
    assert "Temperature, close-up of the junction" in page
    assert page.count("The materials, surfaces and probes") == 2


def test_check_draws_the_junction_large(tmp_path):
    assert cli("check", EXAMPLE, "--out", tmp_path).returncode == 0
    masonry = []
    for name in ("geometry.png", "geometry_junction.png"):
        picture = np.asarray(Image.open(tmp_path / name).convert("RGB"))
        masonry.append((picture == (0xEE, 0x88, 0x66)).all(axis=2).sum())
    assert masonry[1] > 10 * masonry[0]
