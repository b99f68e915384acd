"""Transfer matrices, the wall command and the harmonic solve."""

import json
import sys

import numpy as np
import pytest
from support import (
    BRICK,
    SCENARIOS,
    WALL_U,
    assert_refused,
    box,
    cli,
    numbers,
    process,
    run_cli,
    slab,
    solve,
    solve_file,
    write,
)

from hygrothermal import load
from hygrothermal.analytic.half_space import HalfSpace
from hygrothermal.analytic.layers import Slab, Wall
from hygrothermal.assess.wall import layered_wall
from hygrothermal.studies.verification.periodic import last_day

DAY = 86400
BODY = HalfSpace(0.7, 1.584e6)


def test_the_half_space_and_the_papers_slip():
    assert BODY.heat_absorption == pytest.approx(8.9797, abs=5e-5)
    assert BODY.damping_depth() == pytest.approx(0.07642, abs=5e-6)
    assert BODY.thermal_inertia(BODY.damping_depth()) == pytest.approx(0.980, abs=5e-4)
    assert BODY.paper_damping_depth() == pytest.approx(0.05403, abs=5e-6)
    assert abs(BODY.transfer(BODY.paper_damping_depth()) / BODY.transfer(0)) == pytest.approx(0.613, abs=5e-4)
    assert abs(BODY.transfer(BODY.damping_depth(10)) / BODY.transfer(0)) == pytest.approx(0.1)


def test_a_lag_past_half_a_period_is_not_wrapped():
    """The wall and the figures of becalib's tests."""
    layers = [
        (0.3, 1.8, 2400e3),
        (0.1, 0.034, 49e3),
        (0.08, 0.35, 630e3),
        (0.12, 0.8, 1512e3),
        (0.02, 0.9, 1176e3),
    ]
    response = Wall(tuple(Slab(*layer) for layer in layers)).response(DAY)
    assert (abs(response.transmittance), response.lag / 3600) == pytest.approx((0.008804, 17.854), rel=1e-4)
    assert response.heat_capacities == pytest.approx((78776, 106035), rel=1e-5)


def test_a_very_thick_wall_is_a_half_space():
    wall = Wall((Slab(1000, 0.7, 1.584e6),), 0.0, 0.04)
    response = wall.response(DAY)
    assert response.inside_admittance == pytest.approx(1 / BODY.transfer(0))
    assert response.transmittance == 0
    assert response.lag == pytest.approx(1000 / BODY.penetration_depth * DAY / (2 * np.pi), rel=1e-4)


def test_sp_50_overstates_the_damping_of_its_own_example():
    layers = [(0.1, 1.92, 17.98), (0.135, 0.041, 0.41), (0.065, 1.92, 17.98)]
    wall = Wall(tuple(Slab(d, k, s**2 * DAY / (2 * np.pi * k)) for d, k, s in layers), 1 / 8.7, 1 / 27.8)
    assert (wall.sp50_damping(DAY), wall.damping(DAY)) == pytest.approx((101.44, 84.82), abs=0.01)


def test_the_wall_command_needs_no_dolfinx_and_finds_the_inside(tmp_path):
    script = "import sys\nsys.modules['dolfinx'] = sys.modules['mpi4py'] = None\nfrom hygrothermal.cli import main\nmain()"
    figures = json.loads(process([sys.executable, "-c", script, "wall", write(tmp_path), "--json"]).stdout)
    assert figures["u_value"] == pytest.approx(WALL_U)
    assert [layer["material"] for layer in figures["layers"]] == ["wool", "brick"]
    done = cli("wall", write(tmp_path), "--inside", "outside", "--bode", tmp_path / "bode.png")
    assert '"outside" (inside)' in done.stdout
    assert (tmp_path / "bode.png").stat().st_size > 10_000
    assert_refused(cli("wall", SCENARIOS / "square.toml"), "square.toml", "geometry.layers")


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("inside", [{"surface_resistance": 0.13}, {}], ids=["exchanging", "held"])
def test_the_harmonic_solve_matches_the_matrices(dimension, inside):
    rest = dimension - 1
    spans = {"inside": (-1, 0), "brick": (0, 0.5), "outside": (0.5, 1)}
    summary = solve(
        geometry={
            "regions": [box(name, [a] + [0] * rest, [b] + [1] * rest) for name, (a, b) in spans.items()]
        },
        materials={"brick": BRICK},
        environments={
            "inside": {"temperature": 20, **inside},
            "outside": {
                "temperature": 0,
                "surface_resistance": 0.04,
                "temperature_amplitude": 10,
                "lag": "15 h",
            },
        },
        analysis={"type": "periodic"},
        solver={"linear": "multigrid" if dimension == 3 else "auto"},
    ).summary
    response = Wall((Slab(0.5, 0.7, 1.584e6),), inside.get("surface_resistance", 0.0)).response(DAY)
    room = summary["environments"]["inside"]
    assert room["heat_flow_amplitude"] == pytest.approx(10 * abs(response.transmittance), rel=2e-3)
    assert room["heat_flow_lag_h"] == pytest.approx((15 + response.lag / 3600 + 12) % 24, abs=0.02)
    own = summary["periodic"]["conductances"]["inside"]["inside"]
    assert complex(own["real"], own["imaginary"]) == pytest.approx(response.inside_admittance, rel=2e-3)
    assert summary["balance"]["heat"] < 1e-7


def test_a_flux_alone_gives_the_half_space():
    probes = solve_file(SCENARIOS / "thick-slab.toml", {"analysis.type": "periodic"}).summary["probes"]
    assert probes["surface"]["amplitude"] == pytest.approx(100 / 8.9797, rel=1e-4)
    assert probes["surface"]["lag_h"] == pytest.approx(3, abs=1e-3)
    assert probes["half_amplitude"]["amplitude"] == pytest.approx(50 / 8.9797, rel=1e-3)


def test_radiation_is_linearised_about_the_mean_and_says_so(tmp_path):
    tables = {
        "geometry": slab(0.1),
        "materials": {"brick": BRICK},
        "environments": {
            "left": {"temperature": 150, "surface_resistance": 0.13},
            "right": {
                "temperature": -20,
                "heat_transfer_coefficient": 2,
                "emissivity": 0.9,
                "temperature_amplitude": 1,
            },
        },
        "probes": {"face": [0.1]},
    }
    summary = solve(**tables, analysis={"type": "periodic"}).summary
    series = solve(
        **tables,
        analysis={"type": "transient", "duration": "4 d", "output_interval": "1 h", "tolerance": 1e-7},
    ).series
    assert summary["probes"]["face"]["amplitude"] == pytest.approx(
        abs(last_day(series, "face.temperature")), rel=2e-3
    )
    assert "linearised" in summary["warnings"][-1]
    radiating = {"environments.outside.emissivity": 0.9, "environments.outside.surface_resistance": 0.5}
    exact = layered_wall(load(write(tmp_path), radiating)).figures()["inside_admittance"]["modulus"]
    conductances = solve_file(write(tmp_path), radiating | {"analysis.type": "periodic"}).summary["periodic"][
        "conductances"
    ]
    assert conductances["inside"]["inside"]["modulus"] == pytest.approx(exact, rel=1e-5)


def test_one_and_three_ranks_agree(tmp_path):
    serial, parallel = (
        run_cli(SCENARIOS / "iso13786-example2.toml", tmp_path / str(n), ranks=n) for n in (1, 3)
    )
    groups = ("probes", "environments", "periodic")
    assert numbers(parallel, groups) == pytest.approx(numbers(serial, groups), rel=1e-7, abs=1e-9)
