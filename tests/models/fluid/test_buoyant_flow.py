"""Flows with known answers, and what is reported of them."""

import math
import tomllib

import h5py
import numpy as np
import pytest
import tomlkit
from mpi4py import MPI
from support import SCENARIOS, box, build, numbers, run_cli, solve, write

from hygrothermal.analyses.simulate import make_analysis, make_problem
from hygrothermal.base.errors import SolverError
from hygrothermal.studies.verification.convection import heated_box, radiating_square, with_conducting_wall


def hot_flow(summary):
    return summary["environments"]["hot"]["heat_flow"]


def figures(summary):
    return numbers({"fluids": dict(enumerate(summary["fluids"]))}, ["fluids"])


def fields(tables):
    problem = make_problem(build(**tables), MPI.COMM_SELF)
    (frame,) = make_analysis(problem).frames(lambda time: None)
    return problem.space.points, {name: field.values for name, field in frame.fields().items()}


def small_block():
    """The shipped block on a coarser mesh, with chambers half as wide and high."""
    tables = tomllib.loads((SCENARIOS / "hollow-block.toml").read_text("utf-8"))
    tables["geometry"]["regions"][3:] = [box("air", [30, 15], [70, 100]), box("air", [135, 15], [170, 100])]
    return tables | {"mesh": {"min_size": 3, "growth": 2.5, "size": 60}}


def test_the_square_cavity_has_its_nusselt_number_and_its_figures():
    summary = solve(**heated_box(1e6)).summary
    (body,) = summary["fluids"]
    assert hot_flow(summary) == pytest.approx(8.825, rel=0.01)
    assert body["rayleigh"] == pytest.approx(1e6) and body["prandtl"] == pytest.approx(0.71)
    assert body["peak_speed"] == pytest.approx(220.6, rel=0.02)
    assert body["convection"] == pytest.approx(hot_flow(summary)) and body["radiation"] == 0
    assert max(summary["balance"]["heat"], summary["balance"]["air"]) < 1e-6
    assert not summary["warnings"]


def test_a_slot_has_the_cubic_profile_and_rises_at_the_hot_wall():
    points, found = fields(heated_box(200, (1, 8)))
    middle = np.abs(points[:, 1] - 4) < 0.3
    x, velocity = points[middle, 0], found["velocity"][middle]
    assert velocity[:, 1] == pytest.approx(200 * x * (1 - x) * (1 - 2 * x) / 12, abs=0.02)
    assert not found["velocity"][:, 2].any()


def test_nothing_flows_in_a_solid_or_on_its_face():
    points, found = fields(with_conducting_wall(1e4, 5))
    assert not found["velocity"][points[:, 0] < 1e-9].any() and found["velocity"].any()


def test_a_conducting_wall():
    assert hot_flow(solve(**with_conducting_wall(1e5, 5)).summary) == pytest.approx(3.404, rel=0.015)


def test_triangles_with_radiating_walls():
    tables, side = radiating_square(1e4, 0.021, 0.8), 0.021
    tables["geometry"]["regions"][2] = {
        "fill": "air",
        "polygon": [[0, 0], [side, 0], [side, side], [0, side]],
    }
    summary = solve(**tables, mesh={"min_size": side / 12}).summary
    assert hot_flow(summary) / 0.25 == pytest.approx(2.249 + 2.401, rel=0.015)
    assert summary["balance"]["heat"] < 1e-6


def test_solids_radiate_by_their_own_emissivities():
    tables = heated_box(1, (0.002, 0.2))
    tables["geometry"]["regions"] = [
        box("hot", [-1, 0], [0, 0.2]),
        box("cold", [0, 0], [1, 0.2]),
        box("dull", [-0.001, 0], [0, 0.2]),
        box("air", [0, 0], [0.004, 0.2]),
        box("bright", [0.004, 0], [0.005, 0.2]),
    ]
    tables["materials"] = {
        "air": {"fluid": "air"},
        "dull": {"conductivity": 200, "emissivity": 0.8},
        "bright": {"conductivity": 200, "emissivity": 0.2},
    }
    summary = solve(**tables, mesh={"min_size": 0.002}).summary
    (body,) = summary["fluids"]
    radiation = 0.2 * 5.670374e-8 * (274.15**4 - 273.15**4) / (1 / 0.8 + 1 / 0.2 - 1)
    assert body["radiation"] == pytest.approx(radiation, rel=0.01)
    assert body["convection"] == pytest.approx(0.2 * 0.025 / 0.004, rel=0.002)
    assert hot_flow(summary) == pytest.approx(body["radiation"] + body["convection"], rel=1e-4)


def test_air_needs_no_other_key_and_expands_as_a_gas():
    tables = heated_box(1, (0.03, 0.03)) | {"materials": {"air": {"fluid": "Air", "conductivity": 0.026}}}
    tables["environments"] = {"hot": {"temperature": 30}, "cold": {"temperature": 10}}
    (body,) = solve(**tables).summary["fluids"]
    assert body["rayleigh"] == pytest.approx(9.81 / 293.15 * 20 * 0.03**3 * 1.2**2 * 1005 / (1.8e-5 * 0.026))
    assert body["radiation"] == 0


def test_a_source_in_the_fluid_leaves_through_the_walls():
    tables = heated_box(2e4)
    tables["materials"]["heater"] = tables["materials"]["air"] | {"heat_source": 100}
    tables["geometry"]["regions"].append(box("heater", [0, 0], [0.5, 0.5]))
    tables["environments"]["hot"]["temperature"] = 0
    summary = solve(**tables, mesh={"min_size": 0.05}).summary
    (body,) = summary["fluids"]
    assert sum(at["heat_flow"] for at in summary["environments"].values()) == pytest.approx(-25, rel=1e-7)
    assert body["convection"] == pytest.approx(25, rel=1e-3)


def test_an_island_sets_the_width():
    tables = heated_box(1e3, (3, 3))
    tables["geometry"]["regions"].append(box("post", [1, 1], [2, 2]))
    tables["materials"]["post"] = {"conductivity": 1}
    (body,) = solve(**tables, mesh={"min_size": 0.15}).summary["fluids"]
    assert body["width"] == pytest.approx(2 * math.sqrt(2) / (1 + math.sqrt(2)), rel=0.15)


@pytest.mark.parametrize(("rayleigh", "nusselt"), [(2.5e3, 1.0), (1e4, 2.158)])
def test_a_square_heated_from_below_turns_over_above_2585(rayleigh, nusselt):
    summary = solve(**heated_box(rayleigh, axis=1)).summary
    assert hot_flow(summary) == pytest.approx(nusselt, rel=0.005)
    assert any("unstable" in text for text in summary["warnings"]) == (nusselt > 1)


def test_every_body_heated_from_below_turns_over():
    tables = heated_box(1e4, (3, 1), axis=1) | {"mesh": {"min_size": 0.08}}
    tables["geometry"]["regions"].append(box("gap", [1, -1], [2, 2]))
    tables["environments"]["gap"] = {"adiabatic": True}
    left, right = solve(**tables).summary["fluids"]
    assert (left["place"], right["place"]) == ([0.5, 0.5], [2.5, 0.5])
    assert [left["convection"], right["convection"]] == pytest.approx([2.158] * 2, rel=0.01)


def test_a_layer_heated_from_above_stays_still():
    tables = heated_box(1e6, axis=1)
    tables["environments"]["cold"]["temperature"] = 2
    summary = solve(**tables).summary
    assert hot_flow(summary) == pytest.approx(-1) and summary["fluids"][0]["peak_speed"] < 1e-6


def test_up_is_z_in_a_cube():
    points, found = fields(heated_box(1e3, (1, 1, 1)) | {"mesh": {"min_size": 0.3}})
    near_hot_wall = (points[:, 0] < 0.3) & (np.abs(points[:, 1:] - 0.5).max(axis=1) < 0.05)
    _, sideways, upward = found["velocity"][near_hot_wall].T
    assert np.abs(sideways).max() < 1e-6 and upward.min() >= 0 and upward.max() > 1


def test_a_coarse_mesh_is_doubted():
    (warning,) = solve(**heated_box(1e6), mesh={"min_size": 0.1}).summary["warnings"]
    assert "boundary layers" in warning


def test_a_flow_that_does_not_converge_gives_no_result():
    with pytest.raises(SolverError, match='no steady flow was found in "air"'):
        solve(**heated_box(1e5), mesh={"min_size": 0.3}, analysis={"max_iterations": 3})


def test_the_solves_for_frsi_and_psi_leave_the_reported_flow_alone():
    tables = small_block()
    tables["materials"]["concrete"]["heat_source"] = 100
    plain = solve(**tables, criteria={"f_rsi": False}).summary
    bridge = {"convention": "external", "flanking": [{"u_value": 1, "length": 200}]}
    judged = solve(**tables, bridge=bridge).summary
    assert figures(judged) == pytest.approx(figures(plain))
    unheated = solve(**small_block(), criteria={"f_rsi": False}).summary["environments"]["inside"]
    assert judged["bridge"]["psi"] == pytest.approx(unheated["heat_flow"] / 25 - 0.2, abs=1e-7)


def test_it_goes_with_a_zone_a_cavity_and_a_radiating_room():
    tables = small_block()
    tables["geometry"]["regions"][4]["fill"] = "void"
    tables["materials"]["void"] = {"cavity": "unventilated"}
    room = {"zone": {"volume": 1, "heat_source": 4}, "heat_transfer_coefficient": 2.5, "radiation": True}
    tables["environments"]["inside"] = room
    summary = solve(**tables).summary
    assert summary["environments"]["outside"]["heat_flow"] == pytest.approx(-4, rel=1e-6)
    assert len(summary["fluids"]) == len(summary["cavities"]) == 1


def test_three_ranks_agree_with_one_and_the_report_has_the_figures(tmp_path):
    tables = small_block() | {"criteria": {"f_rsi": False}}
    path = write(tmp_path, tomlkit.dumps(tables))
    one, three = solve(**tables).summary, run_cli(path, tmp_path / "out", "output.report=true", ranks=3)
    assert numbers(three) == pytest.approx(numbers(one), rel=1e-6)
    assert figures(three) == pytest.approx(figures(one), rel=1e-6)
    assert not three["warnings"] and "Peak speed" in (tmp_path / "out/report.html").read_text("utf-8")
    with h5py.File(tmp_path / "out/fields.h5") as saved:
        speeds = np.linalg.norm(saved["fields/velocity/0"], axis=1)
    assert speeds.max() == pytest.approx(max(body["peak_speed"] for body in one["fluids"]), rel=0.1)
