"""Hairlines between painted regions are closed or refused, and what is meant to be thin stays."""

import numpy as np
import pytest
from slipped import AIRS, DETAILS, MATERIALS, drawn_as, loss, slipped, solve_regions
from support import box, build

from hygrothermal import InputError
from hygrothermal.geometry.healing.heal import heal

WALL = [
    box("inside", [-50, 0], [0, 1000]),
    box("outside", [300, 0], [350, 1000]),
    box("masonry", [0, 0], [200, 1000]),
]
WALL_R = 0.13 + 0.2 / 0.6 + 0.1 / 0.035 + 0.04
FLAT = [name for name, regions in DETAILS.items() if len(regions[0]["box"][0]) == 2]
DRAWS = [(name, kind, 4) for name in FLAT for kind in ("boxes", "polygons", "slanted", "mixed")]
DRAWS += [("bracket", "boxes", 4), ("nested corner", "boxes", 2)]
DRAWS += [("bracket", kind, 2) for kind in ("polygons", "slanted", "mixed")]


def wool(*corners):
    return {"fill": "wool", "polygon": [[200, 0], [300, 0], [300, 1000], *corners]}


@pytest.mark.parametrize(("detail", "kind", "draws"), DRAWS)
def test_corners_that_slip_by_a_tenth_of_a_millimetre_change_nothing(detail, kind, draws):
    chance = np.random.default_rng([len(detail), len(kind)])
    regions = drawn_as(kind, DETAILS[detail], chance)
    clean = solve_regions(regions)
    assert not clean["warnings"]
    for _ in range(draws):
        summary = solve_regions(slipped(regions, chance))
        assert loss(summary) == pytest.approx(loss(clean), rel=0.01)
        assert all("closed" in warning for warning in summary["warnings"])


@pytest.mark.parametrize(
    ("regions", "what"),
    [
        (
            [*WALL, wool([200.01, 1000], [200, 300])],
            'a gap of 0.0099 mm between "masonry" and "wool" near (200.',
        ),
        ([*WALL, box("wool", [200.4, 0], [300, 1000])], "a gap of 0.4 mm"),
        ([*WALL, box("wool", [200, 0], [299.9, 1000])], 'between "outside" and "wool" near (299.95, '),
        (
            [box("outside", [100, 0], [350, 1000]), *WALL, wool([200.05, 1000])],
            'of "outside" between "masonry"',
        ),
        ([box("outside", [100, 0], [350, 1000.1]), *WALL, wool([200, 1000])], '0.1 mm of "outside" on'),
    ],
)
def test_a_hairline_is_closed_and_named(regions, what):
    summary = solve_regions(regions)
    assert loss(summary) == pytest.approx(20 / WALL_R, rel=4e-3)
    (warning,) = summary["warnings"]
    assert what in warning


def test_a_snap_of_0_keeps_the_gap_and_a_larger_one_closes_more():
    assert loss(solve_regions([*WALL, box("wool", [200.1, 0], [300, 1000])], snap=0)) == pytest.approx(
        0, abs=1e-9
    )
    wide = solve_regions([*WALL, box("wool", [201, 0], [300, 1000])], snap="2 mm")
    assert loss(wide) == pytest.approx(20 / WALL_R, rel=0.011)


def test_a_wedge_that_widens_past_the_snap_is_refused_with_its_place():
    with pytest.raises(
        InputError, match=r'regions\[3\].*regions\[2\].*"masonry" and "wool" near \(200\.\d+, '
    ):
        solve_regions([*WALL, wool([203, 1000])])


@pytest.mark.parametrize("gap", [0, 0.05])
@pytest.mark.parametrize("overpainted", [False, True])
def test_a_foil_keeps_its_thickness(gap, overpainted):
    foil = box("foil", [100 if overpainted else 200, 0], [200.02, 1000])
    regions = [foil, *WALL, box("wool", [200.02 + gap, 0], [300, 1000])]
    summary = solve_regions(regions, MATERIALS | {"foil": {"conductivity": 2e-5}})
    assert loss(summary) == pytest.approx(20 / (WALL_R + 1), rel=3e-4)
    assert len(summary["warnings"]) == bool(gap)


def test_an_environment_that_is_drawn_thin_stays():
    summary = solve_regions([box("inside", [-0.1, 0], [0, 1000]), *WALL[1:], wool([200, 1000])])
    assert loss(summary) == pytest.approx(20 / WALL_R)
    assert not summary["warnings"]


def test_a_sharp_corner_and_a_small_step_are_no_hairlines():
    wedge = {"fill": "wool", "polygon": [[200, 0], [300, 0], [300, 1000], [220, 1000]]}
    stepped = box("plaster", [0, 0], [199.7, 500])
    scenario = build(
        geometry={"unit": "mm", "regions": [*WALL, wedge, stepped]}, materials=MATERIALS, environments=AIRS
    )
    assert heal(scenario).scenario is scenario


def test_a_probe_stays_on_a_surface_that_was_moved():
    regions = [*WALL, box("wool", [200, 0], [300, 1000.1]), box("outside", [300, 0], [350, 1000.3])]
    regions[0] = box("inside", [-50, 0], [-0.1, 1000])
    probes = {"brick": [0, 1000], "wool": [300, 1000.1]}
    found = solve_regions(regions, probes=probes)["probes"]
    assert found["brick"]["temperature"] == pytest.approx(20 - 0.13 * 20 / WALL_R, abs=0.01)
    assert found["wool"]["temperature"] == pytest.approx(0.04 * 20 / WALL_R, abs=0.1)


@pytest.mark.parametrize(
    ("regions", "what"),
    [
        (
            [*WALL, box("wool", [201, 0], [300, 1000])],
            'a gap of 1 mm between "masonry" and "wool" near (200.5, ',
        ),
        (
            [*WALL, box("wool", [200, 0], [300, 400]), box("wool", [200, 600], [300, 1000])]
            + [box("concrete", [202, 400], [300, 600])],
            "a gap of 2 mm",
        ),
        (
            [box("outside", [100, 0], [350, 1000]), *WALL, box("wool", [201, 0], [300, 1000])],
            '1 mm of "outside"',
        ),
        (
            [
                box("inside", [-50, 0], [-1, 1000]),
                box("inside", [-50, 0], [0, 500]),
                *WALL[1:],
                wool([200, 1000]),
            ],
            'a gap of 1 mm between "inside" and "masonry"',
        ),
    ],
)
def test_a_gap_too_wide_to_close_is_named_and_nothing_passes(regions, what):
    summary = solve_regions(regions, criteria={"f_rsi": 0.0})
    assert "left open" in summary["warnings"][0] and what in summary["warnings"][0]
    assert summary["verdict"]["status"] == "undecided"
