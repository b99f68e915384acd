"""The heat model against closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfc
from support import BRICK, WALL_U, box, cli, slab, solve, solve_file, write

from hygrothermal import SolverError
from hygrothermal.solvers.iterates import ArrayIterate
from hygrothermal.solvers.system import NoConvergence

DIFFUSIVITY = 0.7 / (1800 * 880)
SIGMA = 5.670374419e-8


def test_a_layered_wall_has_its_u_value(tmp_path):
    summary = solve_file(write(tmp_path)).summary
    assert summary["environments"]["inside"]["heat_flow"] == pytest.approx(30 * WALL_U)
    assert summary["coupling"]["inside"]["outside"] == pytest.approx(WALL_U)
    assert summary["probes"]["joint"]["temperature"] == pytest.approx(-10 + 30 * WALL_U * (0.04 + 0.3 / 0.7))
    assert summary["balance"]["heat"] < 1e-9


@pytest.mark.parametrize("coefficient", [0, 10])
def test_radiation_follows_the_fourth_power(coefficient):
    right = {
        "temperature": -20,
        "heat_transfer_coefficient": coefficient,
        "emissivity": 0.9,
        "heat_flux": 100,
    }
    summary = solve(
        geometry=slab(0.1),
        materials={"brick": BRICK},
        environments={"left": {"temperature": 600}, "right": right},
    ).summary

    def excess(t):
        return 7 * (600 - t) + 100 - coefficient * (t + 20) - 0.9 * SIGMA * ((t + 273.15) ** 4 - 253.15**4)

    surface = brentq(excess, -20, 600)
    assert summary["environments"]["right"]["max_surface_temperature"] == pytest.approx(surface)
    assert summary["environments"]["left"]["heat_flow"] == pytest.approx(7 * (600 - surface))
    assert "coupling" not in summary


def test_a_source_and_a_flux_leave_through_the_held_surface():
    summary = solve(
        geometry=slab(0.2),
        materials={"brick": BRICK | {"heat_source": 500}},
        environments={"left": {"temperature": 10}, "right": {"heat_flux": 30}},
        probes={"end": [0.2]},
    ).summary
    assert summary["environments"]["left"]["heat_flow"] == pytest.approx(-130)
    assert summary["probes"]["end"]["temperature"] == pytest.approx(10 + (30 * 0.2 + 500 * 0.02) / 0.7)


def half_space(left, hours, **analysis):
    return solve(
        geometry=slab(3, right=None),
        materials={"brick": BRICK},
        environments={"left": left},
        analysis={"type": "transient", "duration": hours * 3600, "output_interval": "1 h"} | analysis,
        initial={"temperature": 0},
        probes={"inner": [0.05]},
    )


@pytest.mark.parametrize(("temperature", "delay"), [(10, 0), ("10*(t > 2.4)", 2.4)])
def test_a_sudden_step_follows_the_error_function(temperature, delay):
    run = half_space({"temperature": temperature}, 12)
    late = run.series["time_h"] > delay
    seconds = (run.series["time_h"][late] - delay) * 3600
    assert run.series["inner.temperature"][late] == pytest.approx(
        10 * erfc(0.025 / np.sqrt(DIFFUSIVITY * seconds)), abs=0.01
    )
    assert run.series["left.heat_flow"][late] == pytest.approx(
        7 / np.sqrt(np.pi * DIFFUSIVITY * seconds), rel=5e-3
    )
    assert run.summary["balance"]["heat"] < 1e-9


def test_one_long_step_does_not_ring():
    run = half_space({"temperature": 10}, 100, time_step="20 h", output_interval="20 h")
    assert run.summary["solver"]["steps"] == 5
    assert np.all(run.series["inner.temperature"] < 10.5)
    assert run.series["inner.temperature"][-1] == pytest.approx(
        10 * erfc(0.025 / math.sqrt(DIFFUSIVITY * 36e4)), abs=0.02
    )


def heated_block(flux, **analysis):
    """A conductive, closed slab: its final temperature is the heat that it was given, in MJ/m2."""
    return solve(
        geometry=slab(0.1, right=None),
        materials={"brick": {"conductivity": 500, "density": 1e4, "specific_heat": 1000}},
        environments={"left": {"heat_flux": flux}},
        analysis={"type": "transient", "duration": "1000 h", "output_interval": "1000 h"} | analysis,
        initial={"temperature": 0},
        probes={"end": [0.1]},
    ).summary["probes"]["end"]["temperature"]


def test_no_pulse_between_outputs_is_stepped_over(tmp_path):
    (tmp_path / "pulse.csv").write_text("time_h,q\n0,0\n700,0\n700.1,1000\n700.2,0\n1000,0\n")
    assert heated_block({"file": tmp_path / "pulse.csv", "column": "q"}) == pytest.approx(0.36)
    assert heated_block("1000*(700 < t < 700.5)") == pytest.approx(1.8)
    assert heated_block("1000*exp(-(t - 700)^2)") == pytest.approx(3.6 * math.sqrt(math.pi), rel=5e-3)


def test_a_coefficient_may_vary_in_time():
    run = solve(
        geometry=slab(0.01, right=None),
        materials={"brick": {"conductivity": 1e4, "density": 3600, "specific_heat": 1000}},
        environments={"left": {"temperature": 0, "heat_transfer_coefficient": "10*t"}},
        analysis={"type": "transient", "duration": "2 h", "tolerance": 1e-6},
        initial={"temperature": 10},
        probes={"end": [0.01]},
    )
    assert run.series["end.temperature"] == pytest.approx(
        10 * np.exp(-(run.series["time_h"] ** 2) / 2), abs=2e-3
    )


def test_a_steady_start_stays_and_the_last_row_is_the_end(tmp_path):
    run = solve_file(
        write(tmp_path), {"analysis": {"type": "transient", "duration": "2.5 h", "output_interval": "1 h"}}
    )
    assert list(run.series["time_h"]) == [0, 1, 2, 2.5]
    assert run.series["inside.heat_flow"] == pytest.approx(30 * WALL_U)
    assert run.summary["balance"]["heat"] < 1e-9


def test_a_failed_step_is_retried_shorter_and_then_reported(monkeypatch):
    original = ArrayIterate.begin

    def fussy(self, guess, base, time, shift):
        if shift < 1 / 200 or time > 5400:
            raise NoConvergence("it is fussy", np.arange(len(guess), dtype=float))
        return original(self, guess, base, time, shift)

    monkeypatch.setattr(ArrayIterate, "begin", fussy)
    assert half_space({"temperature": 10}, 1, time_step="1 h").summary["solver"]["rejected_steps"] > 0
    with pytest.raises(SolverError, match=r"t = 1.5 h near \(.*\) m: it is fussy"):
        half_space({"temperature": 10}, 2)


@pytest.mark.parametrize(
    "solver", [{"linear": "iterative"}, {"linear": "multigrid"}, {"petsc_options": {"pc_type": "jacobi"}}]
)
def test_every_linear_solver_gives_the_direct_answer(solver):
    tables = {
        "geometry": {
            "regions": [box("a", [-1, 0], [0, 1]), box("b", [0, 1], [1, 2]), box("brick", [0, 0], [1, 1])]
        },
        "materials": {"brick": BRICK},
        "environments": {"a": {"temperature": 0}, "b": {"temperature": 20, "surface_resistance": 0.1}},
    }
    iterated = solve(**tables, solver=solver).summary
    assert iterated["solver"]["linear_iterations"] > 0
    assert iterated["coupling"]["a"]["b"] == pytest.approx(
        solve(**tables).summary["coupling"]["a"]["b"], rel=1e-7
    )
    with pytest.raises(SolverError, match="DIVERGED"):
        solve(**tables, solver={"petsc_options": {"pc_type": "jacobi", "ksp_max_it": 2}})


@pytest.mark.parametrize("on", [True, False])
def test_a_petsc_flag_is_true_or_false(tmp_path, on):
    value = str(on).lower()
    options = (
        f"solver.petsc_options={{pc_type='gamg', ksp_monitor={value}, ksp_initial_guess_nonzero={value}}}"
    )
    done = cli("run", write(tmp_path), "--set", options, "--set", "output.pictures=false", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert ("Residual norm" in done.stdout) == on
    assert sorted(path.name for path in tmp_path.iterdir()) == ["results", "wall.toml"]
