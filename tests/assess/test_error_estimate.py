"""Refining until the results settle, and the estimate of the error that is left."""

import math

import pytest
from scipy.special import erfc
from support import (
    BRICK,
    SCENARIOS,
    box,
    build,
    cli,
    slab,
    solve_file,
    write,
)

import hygrothermal
from hygrothermal import SolverError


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


def test_the_estimate_is_that_of_psi_itself(tmp_path):
    """Psi is a small part of the coupling here, so the heat flow settles long before it does."""
    coarse = {"mesh": {"order": 1, "size": 400, "min_size": 100}}
    summary = converged(tmp_path, hygrothermal.load(SCENARIOS / "corner.toml", coarse))
    fine = solve_file(SCENARIOS / "corner.toml", {"mesh.refine": 2}).summary["bridge"]["psi"]
    assert_estimates(summary, "bridge.psi", lambda _: fine)
    assert summary["bridge"]["psi"] == pytest.approx(fine, rel=0.01)
    assert summary["convergence"]["estimated_error"] == pytest.approx(
        abs(summary["bridge"]["psi"] / fine - 1), rel=0.5
    )
