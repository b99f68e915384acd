"""Cavities against hand calculations, and against themselves in other places and dimensions."""

import math
import tomllib

import numpy as np
import pytest
from scipy.optimize import brentq
from support import SCENARIOS, box, build, numbers, run_cli, solve, solve_file, write

from hygrothermal import InputError
from hygrothermal.assess.wall import layered_wall

SIGMA = 5.670374419e-8
HELD = {"warm": {"temperature": 20}, "cold": {"temperature": 0}}
PLATE = {"conductivity": 1e4, "density": 1000, "specific_heat": 1000}
METHODS = ["radiosity", "equivalent", "iso15099"]
COARSE = {"mesh.size": 12, "mesh.min_size": 2, "criteria.f_rsi": False}


def layers(*parts):
    return {
        "unit": "mm",
        "layers": [{"fill": "warm"}, *({"fill": f, "thickness": t} for f, t in parts), {"fill": "cold"}],
    }


def gap(thickness, cavity="unventilated", emissivity=0.9, **tables):
    materials = {"plate": PLATE, "foil": PLATE | {"emissivity": emissivity}, "air": {"cavity": cavity}}
    geometry = layers(("plate", 1), ("air", thickness), ("foil", 1))
    return {"geometry": geometry, "materials": materials, "environments": HELD} | tables


def flow(run, name="warm"):
    return run.summary["environments"][name]["heat_flow"]


def frame(name):
    return tomllib.loads((SCENARIOS / f"iso10077-{name}.toml").read_text()) | {"criteria": {"f_rsi": False}}


@pytest.mark.parametrize(("thickness", "emissivity"), [(4, 0.9), (50, 0.9), (50, 0.05)])
def test_a_plane_layer_by_radiosity(thickness, emissivity):
    by_radiation = SIGMA * (293.15**4 - 273.15**4) / (1 / 0.9 + 1 / emissivity - 1)
    by_air = 20 * max(25 / thickness, 0.73 * 20 ** (1 / 3))
    assert flow(solve(**gap(thickness, emissivity=emissivity))) == pytest.approx(
        by_radiation + by_air, rel=1e-5
    )


def test_convection_follows_the_difference_that_the_walls_have():
    tables = gap(40, environments=HELD | {"warm": {"temperature": 20, "surface_resistance": 1.0}})

    def excess(wall):
        across = SIGMA * ((wall + 273.15) ** 4 - 273.15**4) / (2 / 0.9 - 1) + 0.73 * wall ** (4 / 3)
        return across - (20 - wall)

    assert flow(solve(**tables)) == pytest.approx(20 - brentq(excess, 0, 20), rel=1e-5)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_strip_between_cut_ends_is_an_endless_layer(dimension):
    faces = {"warm": (-9, 0), "plate": (0, 1), "air": (1, 41), "foil": (41, 42), "cold": (42, 50)}
    sides = [3, 7][: dimension - 1]
    regions = [box(fill, [low, *[0] * len(sides)], [high, *sides]) for fill, (low, high) in faces.items()]
    tables = gap(40, emissivity=0.5)
    strip = solve(
        **tables | {"geometry": {"unit": "mm", "regions": regions}, "mesh": {"size": 10, "min_size": 4}}
    )
    assert flow(strip) / np.prod(np.array(sides) / 1e3) == pytest.approx(flow(solve(**tables)), rel=1e-3)
    assert "section" not in strip.summary


def chamber(low, method, **marks):
    """8 mm wide and 40 mm deep, in a block that is symmetric about y = 0 and is drawn from y = low."""
    regions = [box("warm", [-5, low], [0, 9]), box("cold", [46, low], [50, 9]), box("pvc", [0, low], [46, 9])]
    regions += [
        box("air", [3, max(low, -4)], [43, 4]),
        *(box(name, [0, low - 5], [46, low]) for name in marks),
    ]
    return solve(
        geometry={"unit": "mm", "regions": regions},
        materials={"pvc": {"conductivity": 0.17}, "air": {"cavity": "unventilated"}},
        environments=HELD | marks,
        analysis={"cavities": method},
    )


def test_by_radiosity_half_a_symmetric_chamber_passes_half_the_heat():
    assert 2 * flow(chamber(0, "radiosity")) == pytest.approx(flow(chamber(-9, "radiosity")), rel=3e-3)


def test_the_older_method_takes_a_halved_chamber_as_drawn_and_says_so():
    half, marked = (
        chamber(0, "equivalent").summary,
        chamber(0, "equivalent", wall={"adiabatic": True}).summary,
    )
    by_hand = 0.025 + 0.04 * 2.11 * (1 + math.sqrt(101) - 10)
    assert [run["cavities"][0]["conductivity"] for run in (half, marked)] == pytest.approx([by_hand] * 2)
    assert ["cut end" in text for text in half["warnings"]] == [True]
    assert not marked["warnings"]


def test_faces_that_are_marked_adiabatic_re_radiate():
    regions = [box("side", [0, -1], [1, 2]), box("warm", [-0.2, 0], [0, 1]), box("cold", [1, 0], [1.2, 1])]
    regions += [box("plate", [-0.1, 0], [1.1, 1]), box("vacuum", [0, 0], [1, 1])]
    run = solve(
        geometry={"regions": regions},
        materials={"plate": PLATE, "vacuum": {"cavity": "vacuum"}},
        environments=HELD | {"side": {"adiabatic": True}},
    )
    assert flow(run) == pytest.approx(0.59383 * SIGMA * (293.15**4 - 273.15**4), rel=3e-3)


def test_a_chamber_keeps_its_section_round_a_corner():
    regions = [box("warm", [0, 0, -5], [200, 200, 0]), box("cold", [0, 0, 36], [200, 200, 40])]
    regions += [box("plate", [0, 0, 0], [200, 200, 36])]
    regions += [box("air", [5, 5, 3], [200, 25, 33]), box("air", [5, 5, 3], [25, 200, 33])]
    (cavity,) = solve(
        geometry={"unit": "mm", "regions": regions},
        materials={"plate": {"conductivity": 0.17}, "air": {"cavity": "unventilated"}},
        environments=HELD,
        analysis={"cavities": "equivalent"},
        mesh={"size": 60, "min_size": 30},
    ).summary["cavities"]
    assert (cavity["depth"], cavity["width"]) == pytest.approx((0.03, 0.02))


def test_the_equivalent_conductivities_of_the_wooden_frame():
    found = solve_file(SCENARIOS / "iso10077-d4.toml", COARSE).summary["cavities"]
    assert [cavity["conductivity"] for cavity in found] == pytest.approx([0.2050, 0.1304, 0.1428], abs=6e-5)
    assert [cavity["depth"] for cavity in found] == pytest.approx([0.054, 0.034, 0.018])


@pytest.mark.parametrize("method", ["radiosity", "equivalent"])
def test_a_turned_frame_far_from_the_origin_has_the_same_uf(method):
    tables = frame("d4") | {"analysis": {"cavities": method}}
    straight = solve(**tables).summary["frame"]["u_f"]
    turn = np.array([[math.cos(1), math.sin(1)], [-math.sin(1), math.cos(1)]])
    for region in tables["geometry"]["regions"]:
        (x0, y0), (x1, y1) = region.pop("box")
        region["polygon"] = (np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]) @ turn + 5e4).tolist()
    tables["frame"]["panel"] |= {"through": ([260, 30] @ turn + 5e4).tolist(), "direction": turn[1].tolist()}
    summary = solve(**tables).summary
    assert summary["frame"]["u_f"] == pytest.approx(straight, rel=2e-3)
    assert not summary["warnings"]


@pytest.mark.parametrize("method", METHODS)
def test_an_extruded_profile_gives_the_flow_of_its_section(method):
    flat = [
        ("warm", 0, -5, 30, 0),
        ("cold", 0, 26, 30, 30),
        ("pvc", 0, 0, 30, 26),
        ("air", 3, 3, 15, 23),
        ("air", 18, 3, 27, 12),
    ]
    tables = {
        "materials": {"pvc": {"conductivity": 0.17}, "air": {"cavity": "unventilated"}},
        "environments": HELD,
        "analysis": {"cavities": method},
        "mesh": {"size": 4, "min_size": 2},
    }
    section = [box(fill, [y0, x0], [y1, x1]) for fill, x0, y0, x1, y1 in flat]
    solid = [box(fill, [y0, 0, x0], [y1, 5, x1]) for fill, x0, y0, x1, y1 in flat]
    runs = [solve(geometry={"unit": "mm", "regions": regions}, **tables) for regions in (section, solid)]
    assert flow(runs[1]) / 0.005 == pytest.approx(flow(runs[0]), rel=3e-3)


def test_by_iso15099_air_rises_but_does_not_sink():
    def conductivity(below, above):
        faces = {below: (-9, 0), "plate": (0, 52), "air": (1, 51), above: (52, 60)}
        regions = [box(fill, [0, low], [600, high]) for fill, (low, high) in faces.items()]
        materials = {"plate": PLATE | {"emissivity": 1e-6}, "air": {"cavity": "unventilated"}}
        geometry = {"unit": "mm", "regions": regions}
        run = solve(
            geometry=geometry, materials=materials, environments=HELD, analysis={"cavities": "iso15099"}
        )
        return run.summary["cavities"][0]["conductivity"]

    still = 0.02485  # air at 10 °C
    rayleigh = 9.81 * 20 / 283.15 * 0.05**3 * 1.247**2 * 1006.2 / (1.771e-5 * still)
    hollands = 1 + 1.44 * (1 - 1708 / rayleigh) + (rayleigh / 5830) ** (1 / 3) - 1
    assert conductivity("cold", "warm") == pytest.approx(still, rel=1e-3)
    assert conductivity("warm", "cold") == pytest.approx(still * hollands, rel=1e-3)


def grooved(width, cavity, **tables):
    """An isothermal block of 100 mm, with a groove 20 mm deep in its cold face."""
    regions = [
        box("warm", [0, 50], [100, 60]),
        box("cold", [0, -10], [100, 0]),
        box("plate", [0, 0], [100, 50]),
        box("air", [40, 0], [40 + width, 20]),
    ]
    return {
        "geometry": {"unit": "mm", "regions": regions},
        "materials": {"plate": {"conductivity": 1e5}, "air": {"cavity": cavity}},
        "environments": HELD | {"cold": {"temperature": 0, "surface_resistance": 0.04}},
    } | tables


def test_the_walls_of_a_slightly_ventilated_cavity_have_their_own_resistance():
    run = solve(**grooved(8, "slightly ventilated"))
    assert flow(run) == pytest.approx(20 * (0.092 / 0.04 + 0.048 / 0.30), rel=1e-4)
    assert not run.summary["warnings"]


def test_the_bottom_of_a_groove_that_opens_to_the_room_is_its_coldest_point():
    environments = {
        "warm": {"temperature": 0, "surface_resistance": 0.04, "role": "outdoors"},
        "cold": {"temperature": 20, "surface_resistance": 0.13, "role": "room"},
    }
    materials = {"plate": {"conductivity": 0.13}, "air": {"cavity": "slightly ventilated"}}
    room = solve(**grooved(8, "", environments=environments, materials=materials)).summary["environments"][
        "cold"
    ]
    assert room["coldest_point"][1] == pytest.approx(20)


@pytest.mark.parametrize(
    ("width", "cavity"), [(3, "unventilated"), (12, "slightly ventilated"), (1, "vacuum")]
)
def test_a_cavity_that_is_too_open_is_warned_of(width, cavity):
    (warning,) = solve(**grooved(width, cavity)).summary["warnings"]
    assert "materials.air.cavity" in warning and f"over {width} mm" in warning


def test_a_closed_cavity_cannot_be_slightly_ventilated():
    with pytest.raises(InputError, match="opens to no environment"):
        solve(**gap(10, "slightly ventilated"))


def glazing(**filling):
    materials = {"glass": {"library": "glass"}, "gas": {"cavity": filling}}
    environments = {
        "warm": {"temperature": 30, "heat_transfer_coefficient": 7.7},
        "cold": {"temperature": -20, "heat_transfer_coefficient": 25},
    }
    return {
        "geometry": layers(("glass", 4), ("gas", 16), ("glass", 4)),
        "materials": materials,
        "environments": environments,
    }


@pytest.mark.parametrize(
    ("filling", "u_value"),
    [({"gas": "Air"}, 2.732), ({"gas": {"argon": "90 %"}, "coating": 0.03}, 1.103)],
)
def test_a_glazing_has_its_declared_u_in_wall_and_in_run(filling, u_value):
    assert layered_wall(build(**glazing(**filling))).wall.u_value == pytest.approx(u_value, abs=6e-4)
    assert flow(solve(**glazing(**filling))) / 50 == pytest.approx(u_value, abs=6e-4)


def test_a_glazing_loses_more_as_it_is_laid_flat():
    tilts = (180, 90, 45, 0)
    values = [layered_wall(build(**glazing(gas="argon", coating=0.03, tilt=t))).wall.u_value for t in tilts]
    assert values == sorted(values) and values[-1] > 1.4 * values[1]


def test_a_gap_in_two_layers_is_one_gap():
    split = {"geometry": layers(("glass", 4), ("gas", 6), ("gas", 10), ("glass", 4))}
    assert layered_wall(build(**glazing(gas="air") | split)).wall.u_value == pytest.approx(2.732, abs=6e-4)


def glazed(length, *more):
    regions = [box("warm", [0, -9], [length, 0]), box("cold", [0, 24], [length, 30])]
    regions += [box("glass", [0, 0], [length, 24]), box("gas", [5, 4], [length - 5, 20]), *more]
    return solve(
        **glazing(gas="argon", coating=0.03) | {"geometry": {"unit": "mm", "regions": regions}}
    ).summary


def test_a_glazing_bar_does_not_narrow_its_gap():
    plain, barred = glazed(200), glazed(200, box("glass", [80, 8], [120, 16]))
    assert barred["cavities"][0]["conductivity"] == pytest.approx(plain["cavities"][0]["conductivity"])
    assert not barred["warnings"]


def test_a_stubby_gas_gap_is_warned_of():
    assert ["no long, plane gap" in text for text in glazed(20)["warnings"]] == [True]


def test_two_glazings_side_by_side_each_take_the_whole_difference():
    regions = [
        box("warm", [0, -9], [420, 0]),
        box("cold", [0, 24], [420, 30]),
        box("glass", [0, 0], [420, 24]),
    ]
    regions += [box("gas", [0, 4], [200, 20]), box("gas", [220, 4], [420, 20])]
    tables = glazing(gas="argon", coating=0.03)
    found = solve(**tables | {"geometry": {"unit": "mm", "regions": regions}}).summary["cavities"]
    alone = 0.016 / (1 / 1.0645 - 1 / 7.7 - 1 / 25 - 0.008)
    assert [cavity["conductivity"] for cavity in found] == pytest.approx([alone, alone], rel=1e-3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"analysis": {"model": "en15026"}}, "not built for the en15026 model"),
        ({"analysis": {"type": "transient", "duration": 1, "method": "exponential"}}, "exponential"),
    ],
)
def test_what_is_not_built_is_refused_by_name(change, words):
    with pytest.raises(InputError, match=words):
        solve(**gap(10) | change)


def test_wall_does_not_take_a_frames_cavity_for_still_air():
    with pytest.raises(InputError, match="air_layer"):
        layered_wall(build(**gap(10)))


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ({"cavity": "unventilated", "conductivity": 0.1}, "does not go with cavity"),
        ({"cavity": "unventilated", "emissivity": 0.1}, "solids round a cavity"),
        ({"cavity": "argon"}, "is a gas"),
        ({"cavity": True}, "unventilated"),
        ({"cavity": {"gas": "argone"}}, "argon"),
        ({"cavity": {"gas": {"argon": 0.9, "krypton": 0.2}}}, "come to 1.1"),
    ],
)
def test_slips_in_a_cavity_are_named(material, words):
    tables = gap(10)
    with pytest.raises(ValueError, match=words):
        build(**tables | {"materials": tables["materials"] | {"air": material}})


def test_ranks_agree(tmp_path):
    path = SCENARIOS / "iso10077-d7.toml"
    settings = ["analysis.cavities=radiosity", "mesh.size=12", "mesh.min_size=3"]
    one, many = (run_cli(path, tmp_path / str(n), *settings, ranks=n) for n in (1, 3))
    groups = ("environments", "frame")
    assert numbers(many, groups) == pytest.approx(numbers(one, groups), rel=1e-7)
    for own, theirs in zip(one["cavities"], many["cavities"], strict=True):
        assert theirs["conductivity"] == pytest.approx(own["conductivity"], rel=1e-6)


def test_a_layer_keeps_its_walls_where_ranks_meet_at_them(tmp_path):
    text = """
        [geometry]
        unit = "mm"
        layers = [
          { fill = "warm" }, { fill = "a", thickness = 1 }, { fill = "air", thickness = 1 },
          { fill = "a", thickness = 1 }, { fill = "cold" },
        ]
        [mesh]
        size = 1
        min_size = 1
        [materials]
        a = { conductivity = 1e4 }
        air = { cavity = "vacuum" }
        [environments]
        warm = { temperature = 20 }
        cold = { temperature = 0 }
    """
    summary = run_cli(write(tmp_path, text), tmp_path / "out", ranks=3)
    exact = SIGMA * (293.15**4 - 273.15**4) / (2 / 0.9 - 1)
    assert summary["environments"]["warm"]["heat_flow"] == pytest.approx(exact, rel=1e-5)
