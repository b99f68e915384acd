"""Psi, chi and the surface figures."""

import copy

import numpy as np
import pytest
from support import (
    SCENARIOS,
    WALL_U,
    box,
    numbers,
    run_cli,
    solve_file,
    write,
)

from hygrothermal import InputError

CORNER = SCENARIOS / "corner.toml"
SPANS = {"outside": (-0.1, 0), "brick": (0, 0.3), "wool": (0.3, 0.4), "inside": (0.4, 0.5)}


def plain_wall(folder, regions, **flank):
    settings = {
        "geometry": {"regions": regions},
        "probes": {},
        "bridge": {"convention": "external", "flanking": [flank]},
    }
    return solve_file(write(folder), settings).summary


@pytest.mark.parametrize(("rest", "size", "figure"), [(1, {"length": 2}, "psi"), (2, {"area": 4}, "chi")])
def test_a_plain_wall_has_no_bridge(tmp_path, rest, size, figure):
    regions = [box(name, [a] + [0] * rest, [b] + [2] * rest) for name, (a, b) in SPANS.items()]
    summary = plain_wall(tmp_path, regions, through=[0.4] + [2] * rest, **size)
    assert summary["bridge"][figure] == pytest.approx(0, abs=1e-8)
    assert [layer["material"] for layer in summary["bridge"]["flanking"][0]["layers"]] == ["brick", "wool"]
    room = summary["environments"]["inside"]
    assert room["weighting_factors"] == pytest.approx({"inside": room["f_rsi"], "outside": 1 - room["f_rsi"]})
    assert room["f_rsi"] == pytest.approx(1 - 0.13 * WALL_U)
    assert (room["dew_humidity"], room["mould_humidity"]) == pytest.approx(
        (2160.8 / 2337.0, 0.8 * 2160.8 / 2337.0), abs=1e-3
    )


def test_a_slanted_wall_needs_its_normal(tmp_path):
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    regions = [
        {"fill": name, "polygon": (np.array([[a, 0], [b, 0], [b, 2], [a, 2]]) @ turn).tolist()}
        for name, (a, b) in SPANS.items()
    ]
    flank = {"through": (np.array([0.2, 1]) @ turn).tolist(), "length": 2}
    assert plain_wall(tmp_path, regions, **flank, direction=[0.8, 0.6])["bridge"]["psi"] == pytest.approx(
        0, abs=1e-8
    )
    with pytest.raises(InputError, match="direction: is missing"):
        plain_wall(tmp_path, regions, **flank)


def test_the_conventions_differ_by_the_extra_length():
    internal = solve_file(CORNER).summary
    longer = {f"bridge.flanking[{n}].length": 1900 for n in (0, 1)} | {"bridge.convention": "external"}
    u_value = 1 / (1 / 8.7 + 0.25 / 0.6 + 3 + 1 / 23)
    assert solve_file(CORNER, longer).summary["bridge"]["psi"] == pytest.approx(
        internal["bridge"]["psi"] - 0.8 * u_value
    )
    assert internal["environments"]["inside"]["coldest_point"] == [0, 0]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"bridge.flanking[0].through": [700, 700]}, "outside the materials"),
        ({"bridge.flanking[0].through": [-100, -100]}, "no straight line"),
        ({"bridge.flanking[0]": {"u_value": 1, "area": 1}}, "length: is missing"),
        ({"bridge.outside": "outsde"}, 'Did you mean "outside"'),
        ({"environments.outside.emissivity": 0.9}, "without emissivity"),
    ],
)
def test_mistakes_are_named(overrides, message):
    with pytest.raises(InputError, match=message):
        solve_file(CORNER, overrides)


def test_the_figures_agree_on_three_ranks(tmp_path):
    serial, parallel = (run_cli(CORNER, tmp_path / str(n), ranks=n) for n in (1, 3))
    assert numbers(parallel, ["bridge", "environments"]) == pytest.approx(
        numbers(serial, ["bridge", "environments"])
    )


SLAB = {
    "geometry": {
        "regions": [
            box("outside", [-3, 0], [0, 1]),
            box("room", [0.3, 0], [3, 1]),
            box("deep", [-3, -3], [3, -2]),
            box("brick", [-3, -2], [3, 0]),
            box("wool", [0, 0], [0.3, 1]),
        ]
    },
    "probes": {},
    "environments": {
        "outside": {"temperature": -5, "surface_resistance": 0.04},
        "room": {"temperature": 20, "surface_resistance": 0.13},
        "deep": {"temperature": 10},
    },
    "bridge": {"convention": "external", "flanking": [{"through": [0.1, 0.9], "length": 1}]},
}


def on_the_ground(folder, overrides):
    return solve_file(write(folder), copy.deepcopy(SLAB) | overrides).summary


@pytest.mark.parametrize("roles", [{}, {"bridge.outside": "outside"}, {"bridge.inside": ["room"]}])
def test_a_third_temperature_without_a_role_gets_a_warning(tmp_path, roles):
    (warning,) = on_the_ground(tmp_path, roles)["warnings"]
    assert '"deep"' in warning and "bridge.outside" in warning


@pytest.mark.parametrize(
    "roles",
    [{"bridge.outside": ["outside", "deep"]}, {"environments.deep.temperature": -5}],
    ids=["listed", "as cold"],
)
def test_psi_counts_the_couplings_to_every_outside(tmp_path, roles):
    summary = on_the_ground(tmp_path, roles)
    loss = sum(summary["coupling"]["room"].values())
    assert summary["bridge"]["psi"] == pytest.approx(loss - 1 / (0.04 + 7.5 + 0.13))
    assert (summary["bridge"]["outside"], summary["warnings"]) == (["outside", "deep"], [])


def test_f_rsi_at_a_quarter_comes_with_psi():
    once = solve_file(CORNER).summary
    again = solve_file(CORNER, {"environments.inside.heat_transfer_coefficient": 4}).summary["environments"][
        "inside"
    ]
    room = once["environments"]["inside"]
    assert once["bridge"]["psi"] == pytest.approx(0.121, abs=0.005)
    assert room["f_rsi_iso13788"] == pytest.approx(again["f_rsi"]) and room["f_rsi"] > again["f_rsi"] + 0.03
    assert room["mould_humidity_iso13788"] == pytest.approx(again["mould_humidity"])


def test_f_rsi_leaves_out_radiation_and_sources(tmp_path):
    settings = {"environments.inside.emissivity": 0.9, "materials.wool.heat_source": 100}
    room = solve_file(write(tmp_path), settings).summary["environments"]["inside"]
    assert room["f_rsi_iso13788"] == pytest.approx(1 - 0.25 / (1 / WALL_U + 0.12))


@pytest.mark.parametrize(("name", "water"), [("water", 35), ("loop", 35), ("loop", 15)])
def test_a_pipe_is_no_room_and_no_outside(tmp_path, name, water):
    regions = [
        box("room", [0, 0.1], [0.2, 0.2]),
        box("brick", [0, 0], [0.2, 0.1]),
        box(name, [0, -1], [0.2, 0]),
    ]
    environments = {
        "room": {"temperature": 20, "heat_transfer_coefficient": 10},
        name: {"temperature": water, "heat_transfer_coefficient": 2000},
    }
    settings = {"geometry": {"regions": regions}, "environments": environments, "probes": {}}
    summary = solve_file(write(tmp_path), settings).summary
    assert not any("f_rsi" in surface for surface in summary["environments"].values())
    output = (water - 20) / (1 / 2000 + 0.1 / 0.7 + 0.1)
    assert summary["environments"]["room"]["heat_flow_per_area"] == pytest.approx(-output)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"bridge.flanking[0].direction": [1, 0.5]}, "is not the element's normal"),
        ({"bridge.flanking[0].length": 4000}, "come to 5.5 m"),
    ],
)
def test_a_doubtful_flank_gets_a_warning(overrides, words):
    settings = {"bridge.flanking[0].through": [-100, 1000]} | overrides
    (warning,) = solve_file(CORNER, settings).summary["warnings"]
    assert words in warning
