"""Radiation between faces: its balance, in time, and toward environments."""

import json

import numpy as np
import pytest
from mpi4py import MPI
from scipy.integrate import solve_ivp
from support import SCENARIOS, box, cli, numbers, run_cli, slab, solve, solve_file, write
from test_cavities import COARSE, HELD, PLATE, SIGMA, flow, gap

import hygrothermal
from hygrothermal.analyses.simulate import make_problem
from hygrothermal.models.radiation.parts import in_cavities

BY_RADIOSITY = COARSE | {"analysis.cavities": "radiosity"}
EXCHANGE = 1 / (2 / 0.9 - 1)


def test_an_enclosure_conserves_energy_and_rests_when_isothermal():
    scenario = hygrothermal.load(
        SCENARIOS / "iso10077-d7.toml", BY_RADIOSITY | {"materials.pvc.emissivity": 0.2}
    )
    problem = make_problem(scenario, MPI.COMM_SELF)
    (part,) = in_cavities(scenario, problem.cavities)
    part.adopt(scenario)
    gain, _ = part.gain(np.random.default_rng(1).uniform(300, 500, problem.space.size), np.zeros(2))
    assert abs(gain.sum()) < 1e-13 * np.abs(gain).sum()
    assert np.abs(part.gain(np.full(problem.space.size, 400.0), np.zeros(2))[0]).max() < 1e-13
    assert max(views.defect for views in part.exchange.views) < 1e-3


def test_a_plate_that_a_flux_makes_glow():
    run = solve(**gap(10, "vacuum", environments=HELD | {"warm": {"heat_flux": 5e4}}))
    kelvin = (5e4 / (SIGMA * EXCHANGE) + 273.15**4) ** 0.25
    assert run.summary["environments"]["warm"]["max_surface_temperature"] == pytest.approx(
        kelvin - 273.15, abs=0.05
    )


def test_a_plate_cools_across_a_vacuum():
    run = solve(
        **gap(10, "vacuum", environments=HELD | {"warm": {"adiabatic": True}}),
        analysis={"type": "transient", "duration": 300, "tolerance": 1e-5},
        initial={"temperature": 200},
        probes={"plate": [0.5]},
    )
    exact = solve_ivp(
        lambda t, k: -SIGMA * EXCHANGE * (k**4 - 273.15**4) / 1000, (0, 300), [473.15], rtol=1e-9
    )
    assert run.summary["probes"]["plate"]["temperature"] == pytest.approx(exact.y[0, -1] - 273.15, abs=0.05)
    assert run.summary["balance"]["heat"] < 1e-6


def test_a_swing_crosses_a_vacuum_by_the_slope_of_the_warm_wall():
    environments = HELD | {"warm": {"temperature": 20, "temperature_amplitude": 1}}
    run = solve(**gap(10, "vacuum", environments=environments), analysis={"type": "periodic"})
    swing = run.summary["environments"]["cold"]["heat_flow_amplitude"]
    assert swing == pytest.approx(4 * SIGMA * 293.15**3 * EXCHANGE, rel=1e-4)
    assert any("linearised" in text for text in run.summary["warnings"])


def test_a_swing_crosses_air_by_the_slope_of_its_convection():
    environments = HELD | {"warm": {"temperature": 20, "temperature_amplitude": 1}}
    run = solve(
        **gap(50, emissivity=1e-9, environments=environments),
        analysis={"type": "periodic", "period": "1 year"},
    )
    swing = run.summary["environments"]["cold"]["heat_flow_amplitude"]
    assert swing == pytest.approx(4 / 3 * 0.73 * 20 ** (1 / 3), rel=1e-3)


def test_a_frame_of_copper_with_nothing_to_drive_it_is_at_rest():
    still = {"materials.wood.conductivity": 380, "environments.outside.temperature": 20, "frame": None}
    run = solve_file(SCENARIOS / "iso10077-d4.toml", {"analysis.cavities": "radiosity"} | still)
    assert flow(run, "inside") == pytest.approx(0, abs=1e-6)


def test_multigrid_gives_the_same_frame():
    runs = [
        solve_file(SCENARIOS / "iso10077-d4.toml", BY_RADIOSITY | {"solver.linear": linear})
        for linear in ("direct", "multigrid")
    ]
    assert flow(runs[1], "inside") == pytest.approx(flow(runs[0], "inside"), rel=1e-7)


def test_psi_and_f_rsi_with_cavities_leave_sources_out():
    bridge = {"convention": "internal", "flanking": [{"through": [260, 30], "length": 190}]}
    plain, heated = (
        solve_file(
            SCENARIOS / "iso10077-d4.toml", BY_RADIOSITY | {"bridge": bridge, "materials.wood.heat_source": q}
        )
        for q in (0, 500)
    )
    expected = flow(plain, "inside") / 20 - 0.19 / (0.17 + 0.028 / 0.035)
    assert flow(heated, "inside") < 0.9 * flow(plain, "inside")
    assert plain.summary["bridge"]["psi"] == pytest.approx(expected, rel=1e-7)
    assert heated.summary["bridge"]["psi"] == pytest.approx(expected, rel=1e-7)
    factors = [run.summary["environments"]["inside"]["f_rsi"] for run in (plain, heated)]
    assert factors[1] == pytest.approx(factors[0], rel=1e-7)


def test_a_plane_face_with_radiation_sees_its_surroundings_alone():
    def run(of_brick, **room):
        inside = {"temperature": 20, "heat_transfer_coefficient": 3} | room
        return solve(
            geometry=slab(0.05, left="inside", right="outside"),
            materials={"brick": {"conductivity": 0.7, "emissivity": of_brick}},
            environments={"inside": inside, "outside": {"temperature": -10, "surface_resistance": 0.04}},
        )

    expected = numbers(run(0.9, emissivity=0.6).summary)
    assert numbers(run(0.6, radiation=True).summary) == pytest.approx(expected, rel=1e-7)
    assert numbers(run(0.2, radiation=True, emissivity=0.6).summary) == pytest.approx(expected, rel=1e-7)


def test_a_black_groove_radiates_as_its_opening_does():
    regions = [
        box("warm", [0, 0.5], [1, 0.6]),
        box("plate", [0, 0], [1, 0.5]),
        box("cold", [0, -0.1], [1, 0]),
        box("groove", [0.4, 0], [0.6, 0.3]),
    ]
    still = {"temperature": 0, "heat_transfer_coefficient": 0, "radiation": True}
    run = solve(
        geometry={"regions": regions},
        materials={"plate": PLATE | {"conductivity": 1e6, "emissivity": 1}},
        environments=HELD | {"cold": still, "groove": still},
        u_factors={"opening": {"environments": ["groove"], "length": 0.2}},
    )
    drive = SIGMA * (293.15**4 - 273.15**4)
    assert flow(run, "cold") == pytest.approx(-0.8 * drive, rel=1e-3)
    assert run.summary["u_factors"]["opening"]["u_value"] == pytest.approx(drive / 20, rel=1e-3)


def test_a_run_in_time_with_cavities_resumes_on_other_ranks(tmp_path):
    text = (
        (SCENARIOS / "iso10077-d4.toml")
        .read_text()
        .replace(" }\n", ", density = 500, specific_heat = 1500 }\n", 3)
    )
    settings = ["analysis.cavities=radiosity", "mesh.size=30", "mesh.min_size=6", "analysis.type=transient"]
    settings += ["analysis.time_step=600", "analysis.output_interval=600", "initial.temperature=20"]
    path = write(tmp_path, text)
    whole = run_cli(path, tmp_path / "whole", *settings, "analysis.duration=2400")
    run_cli(path, tmp_path / "parts", *settings, "analysis.duration=1200")
    flags = [f"--set={text}" for text in (*settings, "analysis.duration=2400", "output.pictures=false")]
    assert cli("run", path, "--out", tmp_path / "parts", "--resume", *flags, ranks=2).returncode == 0
    resumed = json.loads((tmp_path / "parts" / "summary.json").read_text())
    assert resumed["environments"]["inside"]["heat_flow"] == pytest.approx(
        whole["environments"]["inside"]["heat_flow"], rel=1e-4
    )
    assert whole["balance"]["heat"] < 1e-6
