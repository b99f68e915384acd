"""Probes in a room's air: where they may lie, and the radiant temperature there."""

import cmath
import json
import math

import numpy as np
import pytest
from mpi4py import MPI
from support import BRICK, assert_refused, box, build, cli, numbers, run_cli, slab, solve, write

from hygrothermal.analyses.simulate import make_problem
from hygrothermal.base.errors import InputError
from hygrothermal.studies.verification.comfort import cold_wall_room

SIGMA = 5.670374419e-8
ROOM = {"temperature": 20, "heat_transfer_coefficient": 2.5, "radiation": True}
ZONE = {"zone": {"volume": 3, "heat_source": 50}, "heat_transfer_coefficient": 7.7}
OUTSIDE = {"temperature": -10, "surface_resistance": 0.04}
SHEET = {"conductivity": 1e4, "density": 1, "specific_heat": 1}
CORNER = """
[geometry]
regions = [
  { fill = "outside", box = [[-0.1, -0.1], [1, 1]] },
  { fill = "brick", box = [[0, 0], [1, 1]] },
  { fill = "room", box = [[0.2, 0.2], [2, 2]] },
]
[mesh]
size = 0.2
min_size = 0.1
[materials]
brick = { conductivity = 0.7, density = 1800, specific_heat = 880 }
[environments]
outside = { temperature = -10, surface_resistance = 0.04 }
room = { temperature = 20, heat_transfer_coefficient = 2.5, radiation = true }
[probes]
seat = [0.6, 1.5]
wall = [0.2, 0.5]
"""
IN_TIME = (
    "analysis.type=transient",
    "analysis.time_step=0.5 h",
    "analysis.output_interval=1 h",
    "initial.temperature=20",
)


def power(celsius):
    return SIGMA * (celsius + 273.15) ** 4


def radiant(*parts):
    """From pairs of a share of the view and a radiosity."""
    return (sum(share * radiosity for share, radiosity in parts) / SIGMA) ** 0.25 - 273.15


def wall(probes, room=ROOM, **tables):
    return {
        "geometry": slab(0.2, left="outside", right="room"),
        "materials": {"brick": BRICK},
        "environments": {"outside": OUTSIDE, "room": room},
        "probes": probes,
    } | tables


def test_a_wall_fills_half_of_the_view_and_reflects_the_room():
    summary = solve(**wall({"seat": [1.5], "face": [0.2]})).summary
    seat, face = summary["probes"]["seat"], summary["probes"]["face"]
    expected = radiant((0.5, 0.9 * power(face["temperature"]) + 0.1 * power(20)), (0.5, power(20)))
    assert list(summary["probes"]) == ["seat", "face"] and list(face) == ["temperature"]
    assert seat == pytest.approx(
        {
            "temperature": 20,
            "mean_radiant_temperature": expected,
            "operative_temperature": (20 + expected) / 2,
        }
    )
    assert summary["warnings"] == []


def test_between_two_grey_plates_all_reflections_count():
    layers = [("hot", None), ("dull", 0.001), ("room", 2), ("bright", 0.001), ("cold", None)]
    summary = solve(
        geometry={"layers": [{"fill": fill, "thickness": thickness} for fill, thickness in layers]},
        materials={"dull": SHEET | {"emissivity": 0.6}, "bright": SHEET | {"emissivity": 0.2}},
        environments={"hot": {"temperature": 60}, "cold": {"temperature": 0}, "room": ROOM},
        probes={"seat": [0.5]},
    ).summary
    flow = (power(60) - power(0)) / (1 / 0.6 + 1 / 0.2 - 1)
    expected = radiant((0.5, power(60) - flow * 0.4 / 0.6), (0.5, power(0) + flow * 0.8 / 0.2))
    assert summary["probes"]["seat"]["mean_radiant_temperature"] == pytest.approx(expected, abs=1e-3)


def test_a_screen_hides_part_of_a_hot_plate():
    regions = [
        box("room", [0, -2], [3, 2]),
        box("hot", [-0.02, -1], [-0.01, 1]),
        box("sheet", [-0.01, -1], [0, 1]),
        box("screen", [0.99, -0.13], [1, 0.21]),
    ]
    summary = solve(
        geometry={"regions": regions},
        mesh={"size": 0.3, "min_size": 0.3},
        materials={"sheet": SHEET, "screen": SHEET},
        environments={"hot": {"temperature": 80}, "room": ROOM | {"emissivity": 1.0}},
        probes={"seat": [2, 0], "screen": [0.995, 0]},
    ).summary
    hidden = (math.atan(0.13) + math.atan(0.21)) / (2 * math.pi)
    plate, screen = math.atan(0.5) / math.pi, summary["probes"]["screen"]["temperature"]
    expected = radiant((plate - hidden, power(80)), (hidden, power(screen)), (1 - plate, power(20)))
    assert summary["probes"]["seat"]["mean_radiant_temperature"] == pytest.approx(expected, abs=0.01)


def test_the_room_with_a_cold_end_wall():
    tables = cold_wall_room(1.0)
    tables["mesh"] |= {"size": 4, "min_size": 4}
    probe = solve(**tables).summary["probes"]["centre"]
    assert probe["mean_radiant_temperature"] == pytest.approx(19.016, abs=1e-3)


@pytest.mark.parametrize("room", [ROOM | {"temperature_amplitude": 0.5}, ZONE | {"radiation": True}])
def test_a_periodic_run_agrees_with_stepping(room):
    outside = OUTSIDE | {"temperature_amplitude": 2, "lag": "5 h"}
    tables = wall({"seat": [1]}, environments={"room": room, "outside": outside})
    tables["geometry"]["layers"][1]["thickness"] = 0.05
    harmonic = solve(**tables, analysis={"type": "periodic"}).summary["probes"]["seat"]
    stepping = {"type": "transient", "duration": "48 h", "output_interval": "1 h", "time_step": "0.25 h"}
    series = solve(**tables, analysis=stepping).series
    for key in ("temperature", "mean_radiant_temperature", "operative_temperature"):
        prefix = "" if key == "temperature" else f"{key}_"
        swing = 2 * np.fft.fft(series[f"seat.{key}"][24:48])[1] / 24
        found = cmath.rect(harmonic[f"{prefix}amplitude"], -2 * math.pi * harmonic[f"{prefix}lag_h"] / 24)
        assert found == pytest.approx(swing, rel=3e-3)


def test_a_zone_without_radiation_has_black_walls():
    seat = solve(**wall({"seat": [1]}, room=ZONE)).summary["probes"]["seat"]
    surface = -10 + 50 * (0.04 + 0.2 / 0.7)
    air = surface + 50 / 7.7
    assert seat["temperature"] == pytest.approx(air)
    assert seat["mean_radiant_temperature"] == pytest.approx(
        radiant((0.5, power(surface)), (0.5, power(air)))
    )


@pytest.mark.parametrize("analysis", [{}, {"type": "transient", "duration": "3 h", "output_interval": "1 h"}])
def test_a_probe_in_a_humid_zone_reads_its_air(analysis):
    zone = ZONE["zone"] | {"moisture_source": "0.1 kg/d", "air_changes": 1, "supply": "outside"}
    environments = {
        "outside": OUTSIDE | {"temperature": 10, "relative_humidity": 0.6},
        "room": ZONE | {"zone": zone},
    }
    tables = wall(
        {"seat": [1], "face": [0.2]},
        environments=environments,
        materials={"brick": {"library": "solid_brick"}},
    )
    run = solve(**tables, analysis=analysis | {"model": "en15026"})
    series = run.series
    assert series["seat.temperature"] == pytest.approx(series["room.air_temperature"])
    assert series["seat.relative_humidity"] == pytest.approx(series["room.relative_humidity"])
    expected = radiant((0.5, power(series["face.temperature"])), (0.5, power(series["room.air_temperature"])))
    assert series["seat.mean_radiant_temperature"] == pytest.approx(expected)
    assert "mould_index" not in run.summary["probes"]["seat"]


def flooded(probe, **room):
    regions = [box("outside", [-0.1, 0], [0, 1]), box("brick", [0, 0], [0.2, 1]), room | {"fill": "room"}]
    return wall({"seat": probe}, geometry={"regions": regions}, mesh={"size": 0.5, "min_size": 0.5})


@pytest.mark.parametrize(
    "tables",
    [
        wall({"seat": [3]}),
        flooded([1, 0.5], box=[[0.2, 0], [1, 1]]),
        flooded([2, 0.9], around=[0.5, 0.5]),
    ],
)
def test_a_probe_lies_in_the_air(tables):
    assert make_problem(build(**tables), MPI.COMM_SELF).air_probes.names == ["seat"]


@pytest.mark.parametrize(
    "tables",
    [
        wall({"seat": [-0.5]}),
        wall({"seat": [150]}),
        wall({"seat": [1]}, room={"temperature": 20, "surface_resistance": 0.13}),
        flooded([1.5, 0.5], box=[[0.2, 0], [1, 1]]),
        flooded([-0.05, 0.5], box=[[0.2, 0], [1, 1]]),
        flooded([0.25, 1.5], around=[0.5, 0.5]),
        flooded([500, 0.5], around=[0.5, 0.5]),
    ],
)
def test_a_misplaced_probe_is_refused(tables):
    with pytest.raises(InputError, match=r"probes.seat: .*outside the materials.*Move it"):
        make_problem(build(**tables), MPI.COMM_SELF)


def test_a_meshed_room_is_found_by_its_faces(tmp_path):
    script = """
        SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 1.1}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        inner() = Curve In BoundingBox{-1.05, -1.05, -1, 1.05, 1.05, 1};
        outer() = Curve{:}; outer() -= inner();
        Physical Surface("brick") = {3}; Physical Curve("room") = inner(); Physical Curve("outside") = outer();
    """
    tables = wall({"seat": [0.3, 0.6]}, geometry={"file": str(write(tmp_path, script, "ring.geo"))})
    summary = solve(**tables, mesh={"size": 0.2, "min_size": 0.2}).summary
    resistances = 1 / 2.5, math.log(1.1) / 0.7, 0.04 / 1.1
    surface = 20 - 30 * resistances[0] / sum(resistances)
    assert summary["probes"]["seat"]["mean_radiant_temperature"] == pytest.approx(surface, abs=0.01)


def test_a_resumed_run_on_other_ranks_keeps_the_statistics(tmp_path):
    path = write(tmp_path, CORNER)
    whole = run_cli(path, tmp_path / "whole", *IN_TIME, "analysis.duration=4 h", pictures=True)
    run_cli(path, tmp_path / "parts", *IN_TIME, "analysis.duration=2 h")
    settings = [f"--set={text}" for text in (*IN_TIME, "analysis.duration=4 h", "output.pictures=false")]
    done = cli("run", path, "--out", tmp_path / "parts", "--resume", *settings, ranks=3)
    assert done.returncode == 0, done.stderr
    resumed = json.loads((tmp_path / "parts" / "summary.json").read_text("utf-8"))
    assert numbers(resumed, ["probes"]) == pytest.approx(numbers(whole, ["probes"]), abs=1e-3)
    seat = whole["probes"]["seat"]
    assert seat["extremes"]["max_operative_temperature"] == pytest.approx(20, abs=0.01)
    assert seat["operative_temperature"] < seat["mean_operative_temperature"] < 20
    assert whole["warnings"] == []
    assert "Operative temperature" in (tmp_path / "whole" / "report.html").read_text("utf-8")
    assert "seat.mean_radiant_temperature.min" in (tmp_path / "parts" / "statistics.csv").read_text("utf-8")


def test_all_ranks_refuse_a_misplaced_probe(tmp_path):
    done = cli("check", write(tmp_path, CORNER), "--set=probes.seat=[3, 3]", ranks=2)
    assert_refused(done, "probes.seat", "outside the materials", '"room"')
