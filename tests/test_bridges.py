"""Psi, chi, surface figures, the error estimate and sweeps."""

import csv
import json
import math

import numpy as np
import pytest
from scipy.special import erfc
from support import (
    BRICK,
    SCENARIOS,
    WALL_U,
    assert_refused,
    box,
    build,
    cli,
    numbers,
    run_cli,
    slab,
    solve_file,
    write,
)

import hygrothermal
from hygrothermal import InputError, SolverError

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


def converged(folder, scenario):
    return hygrothermal.run(
        scenario.model_copy(update={"output": hygrothermal.Output(pictures=False)}), folder, converge=0.01
    ).summary


def assert_estimates(summary, name, exact):
    found = summary["convergence"]["quantities"][name]
    assert 1 / 3 < found["error"] / (found["value"] - exact(found["time_h"])) < 3


@pytest.mark.parametrize("order", [1, 2])
def test_the_estimated_error_of_the_annulus(tmp_path, order):
    summary = converged(
        tmp_path,
        hygrothermal.load(SCENARIOS / "annulus.toml", {"mesh": {"order": order, "size": 80, "growth": 2}}),
    )
    assert_estimates(summary, "pipe.heat_flow", lambda _: 600 * math.pi / math.log(10))


def test_the_estimated_error_at_a_re_entrant_corner(tmp_path):
    """A square hole in a square of twice its size has the shape factor 10.2340925693 (Bowman)."""
    regions = [box("out", [-3, -3], [3, 3]), box("solid", [-2, -2], [2, 2]), box("in", [-1, -1], [1, 1])]
    scenario = build(
        geometry={"regions": regions},
        materials={"solid": {"conductivity": 1}},
        environments={"in": {"temperature": 1}, "out": {"temperature": 0}},
    )
    summary = converged(tmp_path, scenario)
    assert_estimates(summary, "in.heat_flow", lambda _: 10.2340925693)


def test_the_estimated_error_in_time(tmp_path):
    scenario = build(
        geometry=slab(2, right=None),
        mesh={"order": 1, "size": 0.1, "min_size": 0.02},
        materials={"brick": BRICK},
        environments={"left": {"temperature": 10}},
        analysis={"type": "transient", "duration": "6 h", "output_interval": "3 h"},
        initial={"temperature": 0},
        probes={"inner": [0.05]},
    )
    summary = converged(tmp_path, scenario)
    assert_estimates(
        summary, "left.heat_flow", lambda hours: 7 / math.sqrt(math.pi * 0.7 / 1584e3 * hours * 3600)
    )
    assert summary["probes"]["inner"]["temperature"] == pytest.approx(
        10 * erfc(0.025 / math.sqrt(0.7 / 1584e3 * 21600)), abs=0.02
    )


def test_what_does_not_settle_is_no_result(tmp_path):
    with pytest.raises(SolverError, match="did not settle.*heat_flow"):
        converged(
            tmp_path,
            hygrothermal.load(
                SCENARIOS / "iso10211-case1.toml", {"mesh.order": 1, "mesh.size": 0.5, "mesh.min_size": 0.5}
            ),
        )
    assert not (tmp_path / "summary.json").exists()


@pytest.mark.parametrize(("words", "tolerance"), [(["--converge"], 0.01), (["--converge", "0.5%"], 0.005)])
def test_the_tolerance_is_optional(tmp_path, words, tolerance):
    done = cli("run", *words, write(tmp_path), "--out", tmp_path / "out", "--set=output.pictures=false")
    assert "Estimated error" in done.stdout, done.stderr
    assert hygrothermal.open_result(tmp_path / "out").summary["convergence"]["tolerance"] == tolerance


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_sweep_keeps_the_cases_that_worked(tmp_path, ranks):
    varied = [
        "--vary",
        "materials.wool.conductivity=0.04,-1,0.02",
        "--vary",
        "geometry.layers[2].thickness=100,20 cm",
    ]
    done = cli("sweep", write(tmp_path), *varied, cwd=tmp_path, ranks=ranks)
    assert done.returncode == 2 and "case 3: " in done.stderr and "Traceback" not in done.stderr
    with open(tmp_path / "results/wall-sweep/sweep.csv") as file:
        rows = list(csv.DictReader(file))
    assert [bool(row["error"]) for row in rows] == [False, False, True, True, False, False]
    assert float(rows[5]["inside.outside.coupling"]) == pytest.approx(1 / (0.17 + 0.3 / 0.7 + 10))
    assert json.loads((tmp_path / "results/wall-sweep/case-001/summary.json").read_text())["ranks"] == 1
    assert (tmp_path / "results/wall-sweep/sweep.png").stat().st_size > 10_000
    assert_refused(cli("sweep", write(tmp_path), "--vary", "mesh.sise=1,2", cwd=tmp_path), "mesh.sise")


@pytest.mark.parametrize(
    ("scenario", "picture"),
    [("corner", "geometry.png"), ("hamstad5", "geometry.png"), ("iso10211-case4", "geometry_z_0.5.png")],
)
def test_check_draws_and_tells_the_size(tmp_path, scenario, picture):
    done = cli("check", SCENARIOS / f"{scenario}.toml", "--out", tmp_path)
    assert "unknowns" in done.stdout and "GB" in done.stdout, done.stderr
    assert (tmp_path / picture).stat().st_size > 8000
