"""The EN 15026 model."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI
from support import SCENARIOS, SHARED, box, build, needs_shared, numbers, run_cli, slab, solve, solve_file

from hygrothermal import InputError, SolverError, load
from hygrothermal.assess.mould import MouldIndex
from hygrothermal.library import catalogue
from hygrothermal.models.problem import prepare

DATA = SHARED / "reference/data"
AIR = 26.1e-6 / (461.89 * 293.15)
BRICK = {"library": "solid_brick"}
INERT = {
    "conductivity": 1,
    "density": 1000,
    "specific_heat": 1000,
    "sorption": "phi",
    "vapour_resistance_factor": 10,
}
RAINY = {
    "temperature": "8 + 8*sin(t/4)",
    "relative_humidity": 0.9,
    "heat_transfer_coefficient": 20,
    "rain": "8e-4*(2 < t % 12 < 5)",
}
ROOM = {"temperature": 20, "relative_humidity": 0.5, "surface_resistance": 0.13}


def saturation(temperature):
    return 610.5 * np.exp(17.269 * temperature / (237.3 + temperature))


def over(duration, **more):
    return {"type": "transient", "model": "en15026", "duration": duration, **more}


def assert_balanced(summary):
    assert summary["balance"]["water"] < 1e-6
    assert summary["balance"]["heat"] < 1e-4


def read(name):
    with open(DATA / name) as file:
        return list(csv.DictReader(file))


@needs_shared
def test_hamstad_1_is_inside_its_bands():
    def climate(column):
        return {"file": DATA / "hamstad/bm1_climate.csv", "column": column, "repeat": True}

    insulation = {
        "conductivity": 0.033,
        "conductivity_per_water": 0.00059,
        "density": 73.9,
        "specific_heat": 1000,
        "sorption": "900 * (1 + (2e-4*s)^2)^-0.5",
        "vapour_resistance_factor": "9.6 * (0.503*(1 - w/900)^2 + 0.497) / (1 - w/900)",
        "initial_water_content": 0.065,
    }
    run = solve(
        geometry={
            "layers": [
                {"fill": "sky"},
                {"fill": "A", "thickness": 0.1},
                {"fill": "B", "thickness": 0.05},
                {"fill": "room"},
            ]
        },
        materials={"A": {"library": "en15026_material", "initial_water_content": 145}, "B": insulation},
        environments={
            "sky": {"temperature": climate("Teq_e_C"), "heat_transfer_coefficient": 25},
            "room": {
                "temperature": 20,
                "vapour_pressure": climate("p_i_Pa"),
                "heat_transfer_coefficient": 7,
                "vapour_transfer_coefficient": 2e-8,
            },
        },
        analysis=over("5 years", output_interval="12 h"),
        initial={"temperature": 10},
    )
    for row in read("hamstad/bm1_reference_samples.csv"):
        hour = (int(row["year"]) - 1) * 8760 + int(row["hour"])
        found = run.series[f"{row['quantity'][1]}.water"][hour // 12]
        assert float(row["band_low"]) <= found <= float(row["band_high"]), row
    assert_balanced(run.summary)
    assert run.summary["materials"]["A"]["water_grows"] is False


@needs_shared
def test_hamstad_5_is_inside_the_six_codes():
    rows = read("hamstad/bm5_60d_six_codes.csv")
    probes = solve_file(
        SCENARIOS / "hamstad5.toml", {"probes": {row["x_mm"]: [float(row["x_mm"])] for row in rows}}
    ).summary["probes"]
    for prefix, quantity in (("w_", "water_content"), ("phi_", "relative_humidity")):
        codes = np.array(
            [[float(value) for key, value in row.items() if key.startswith(prefix)] for row in rows]
        )
        found = np.array([probes[row["x_mm"]][quantity] for row in rows])
        assert np.sum((found >= codes.min(axis=1)) & (found <= codes.max(axis=1))) >= 57


@needs_shared
def test_hamstad_4_ships_with_the_benchmarks_climate():
    climate = prepare(load(SCENARIOS / "hamstad4.toml"), MPI.COMM_SELF).climate
    rows = read("hamstad/bm4_climate.csv")[1:]
    middles = np.array([float(row["time (s)"]) - 1800 for row in rows])
    for side, key, column in (
        ("outside", "temperature", "Teq,e"),
        ("outside", "rain", "gl (kg/m2s)"),
        ("inside", "vapour_pressure", "pa,i"),
    ):
        assert climate.signal(side, key).at(middles) == pytest.approx([float(row[column]) for row in rows])


@needs_shared
def test_the_mould_index_matches_the_vectors():
    hours = np.arange(8760)
    climates = {
        "22C_97": (22, 0.97),
        "20C_90": (20, 0.9),
        "5C_97": (5, 0.97),
        "22C_97_28d_then_50": (22, np.where(hours < 28 * 24, 0.97, 0.5)),
        "20C_12h95_12h60_Cmat0.25": (20, np.where(hours % 24 < 12, 0.95, 0.6)),
    }
    classes = {"vs": "very sensitive", "s": "sensitive", "mr": "medium resistant", "r": "resistant"}
    rows = read("mould/vtt_vectors.csv")
    index = MouldIndex([classes[row["cls"]] for row in rows], np.array([float(row["Cmat"]) for row in rows]))
    temperature, humidity = (
        np.transpose([climates[row["case"]][k] + 0.0 * hours for row in rows]) for k in (0, 1)
    )
    for first, last in zip((0, 7, 28, 56, 182), (7, 28, 56, 182, 365), strict=True):
        index.advance(temperature[24 * first : 24 * last], humidity[24 * first : 24 * last])
        assert index.index == pytest.approx([float(row[f"M_{last}d"]) for row in rows], abs=6e-6)


def test_a_run_grows_mould_whatever_its_steps():
    summary = solve(
        geometry=slab(0.01, right=None),
        materials={"brick": INERT},
        environments={"left": {"temperature": 22, "relative_humidity": 0.97}},
        analysis=over("28 d", output_interval="28 d"),
        initial={"temperature": 22, "relative_humidity": 0.97},
        probes={"inner": [0.005]},
    ).summary
    assert summary["probes"]["inner"]["mould_index"] == pytest.approx(4.6811, abs=2e-3)
    assert summary["environments"]["left"]["surface_mould_index"] == pytest.approx(4.6811, abs=2e-3)


def test_membranes_and_coatings_add_their_sd():
    summary = solve(
        geometry={
            "layers": [
                {"fill": "wet"},
                {"fill": "foil"},
                {"fill": "brick", "thickness": 0.1},
                {"fill": "dry"},
            ]
        },
        materials={"brick": INERT, "foil": {"sd": "2 m"}},
        environments={
            "wet": {"temperature": 20, "relative_humidity": 0.8},
            "dry": {"temperature": 20, "relative_humidity": 0.3, "sd": 0.5},
        },
        analysis=over("200 d"),
        initial={"relative_humidity": 0.5},
    ).summary
    assert summary["environments"]["wet"]["moisture_flow"] == pytest.approx(
        AIR * 0.5 * saturation(20) / 3.5, rel=1e-4
    )


def test_laws_may_depend_on_temperature():
    def flow(key, value):
        material = {k: v for k, v in INERT.items() if k != "vapour_resistance_factor"} | {
            "vapour_permeability": 1e-20,
            key: value,
        }
        sides = {
            side: {"temperature": 42, "relative_humidity": humidity}
            for side, humidity in (("left", 0.8), ("right", 0.3))
        }
        summary = solve(
            geometry=slab(0.01), materials={"brick": material}, environments=sides, analysis=over("30 d")
        ).summary
        return summary["environments"]["left"]["moisture_flow"]

    assert flow("vapour_permeability", "1e-13*(T + 60)") == pytest.approx(
        1.02e-11 * 0.5 * saturation(42) / 0.01, rel=1e-4
    )
    assert flow("liquid_diffusivity", "1e-10*(T + 60)") == pytest.approx(1.02e-8 * 0.5 / 0.01, rel=1e-3)


def test_sealed_materials_keep_their_own_starting_water_and_share_it():
    run = solve(
        geometry={"layers": [{"fill": "a", "thickness": 0.01}, {"fill": "b", "thickness": 0.01}]},
        materials={
            "a": INERT | {"sorption": "10*phi", "relative_humidity": 0.9},
            "b": INERT | {"sorption": [[0, 0], [1, 30]]},
        },
        analysis=over("100 d"),
        initial={"temperature": 20, "relative_humidity": 0.1},
        probes={"a": [0], "b": [0.02]},
    )
    assert run.series["a.water"] + run.series["b.water"] == pytest.approx(0.12, rel=1e-4)
    assert run.summary["probes"]["b"]["water_content"] == pytest.approx(9, rel=1e-3)
    assert run.summary["probes"]["a"]["water_content"] == pytest.approx(3, rel=1e-3)


def test_condensate_gathers_in_mineral_wool_at_glasers_rate_and_is_reported():
    run = solve(
        geometry=slab(0.1),
        materials={"brick": {"library": "mineral_wool", "conductivity_per_water": 0}},
        environments={"left": {"temperature": 0}, "right": {"temperature": 20, "relative_humidity": 0.3}},
        analysis=over("2 years"),
        initial={"relative_humidity": 0.3},
        probes={"cold": [0]},
    )
    summary = run.summary
    assert summary["probes"]["cold"]["water_content"] <= 940.001
    assert run.series["right.moisture_flow"][1] == pytest.approx(
        AIR / 1.3 * (0.3 * saturation(20) - 610.5) / 0.1, rel=0.03
    )
    assert summary["materials"]["brick"]["water_grows"]
    assert any("still grows" in warning for warning in summary["warnings"])
    assert_balanced(summary)


def wall_tables(rest, shape="box", **analysis):
    spans = {"out": (-1, 0), "brick": (0, 0.06), "wool": (0.06, 0.1), "in": (0.1, 1)}
    regions = [box(name, [a] + [0] * rest, [b] + [0.004] * rest) for name, (a, b) in spans.items()]
    if shape == "polygon":
        regions[1] = {"fill": "brick", "polygon": [[0, 0], [0.06, 0], [0.06, 0.004], [0, 0.004]]}
    return {
        "geometry": {"regions": regions},
        "mesh": {"size": 0.002, "min_size": 0.002, "growth": 1.2},
        "materials": {"brick": BRICK, "wool": {"library": "glass_wool"}},
        "environments": {"out": RAINY, "in": ROOM},
        "analysis": over("12 h", **analysis),
        "initial": {"relative_humidity": 0.6},
        "probes": {"joint": [0.06] + [0.002] * rest, "inner": [0.02] + [0.002] * rest},
    }


@pytest.mark.parametrize(
    ("rest", "options", "tolerance"),
    [
        (1, {}, 2e-3),
        (2, {}, 2e-3),
        (1, {"shape": "polygon"}, 2e-2),
        (0, {"iteration": "picard"}, 2e-3),
        (2, {"linear": "iterative"}, 2e-3),
        (1, {"linear": "multigrid"}, 2e-3),
    ],
)
def test_extrusions_and_other_solvers_give_the_1d_answer(rest, options, tolerance):
    line, options = solve(**wall_tables(0)).summary, dict(options)
    other = solve(solver={"linear": options.pop("linear", "auto")}, **wall_tables(rest, **options)).summary
    assert numbers(other, ["probes"]) == pytest.approx(numbers(line, ["probes"]), rel=tolerance, abs=1e-3)
    assert other["materials"]["brick"]["water"] == pytest.approx(
        line["materials"]["brick"]["water"] * 0.004**rest, rel=tolerance
    )
    assert_balanced(other)


LAYERS = st.lists(
    st.tuples(st.sampled_from(sorted(catalogue())), st.floats(0.003, 0.2)), min_size=1, max_size=4
)


@settings(max_examples=25)
@given(LAYERS, st.floats(1e-5, 3e-3), st.floats(0.2, 0.99), st.floats(-10, 25))
def test_random_library_walls_under_rain_converge_and_balance(layers, rain, humidity, outside):
    summary = solve(
        geometry={
            "layers": [
                {"fill": "out"},
                *({"fill": name, "thickness": d} for name, d in layers),
                {"fill": "in"},
            ]
        },
        materials={name: {"library": name} for name, _ in layers},
        environments={
            "out": RAINY
            | {"temperature": outside, "rain": f"{rain}*(2 < t % 12 < 6)", "heat_flux": "500*(7 < t < 11)"},
            "in": ROOM,
        },
        analysis=over("24 h", output_interval="24 h"),
        initial={"temperature": 15, "relative_humidity": humidity},
    ).summary
    assert_balanced(summary)
    assert summary["environments"]["out"]["total_rain"] == pytest.approx(rain * 8 * 3600)


@needs_shared
def test_a_delphin_brick_with_flat_steps_takes_up_rain():
    scenario = build(
        geometry=slab(0.2),
        materials={"brick": {"file": str(SHARED / "inputs/materials/DTUBrick_901.m6")}},
        environments={"left": RAINY | {"rain": "0.02*(t < 1)"}, "right": ROOM},
        analysis=over("48 h", output_interval="15 min"),
        initial={"temperature": 20, "relative_humidity": 0.5},
    )
    brick = scenario.materials["brick"]
    assert (brick.density, brick.conductivity) == (1643, 0.6)
    assert AIR / brick.vapour_permeability.points[0][1] == pytest.approx(16.9, rel=0.01)
    run = solve(**dict(scenario))
    assert_balanced(run.summary)
    assert run.summary["environments"]["left"]["total_run_off"] > 0
    uptake = np.diff(run.series["brick.water"][[1, 4]]) / (60 - 30)
    assert uptake == pytest.approx(0.2782, rel=0.2)  # the file's own absorption coefficient


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"materials.wall": {"library": "solid_brik"}}, 'library: .*Did you mean "solid_brick"'),
        ({"materials.wall": {"file": "hamstad2.toml"}}, "wall.file: .*DELPHIN"),
        ({"materials.wall.sorption": "100*(1 - phi)"}, "sorption: falls"),
        ({"materials.wall.sorption": "10/(1 - phi)"}, "sorption: is inf"),
        ({"materials.wall.sorption": "w"}, '"w" is unknown'),
        ({"materials.wall.sorption": [[0, 0], [50, 10]]}, "as a fraction"),
        ({"materials.wall.liquid_diffusivity": "1e-9*(w - 50)"}, "liquid_diffusivity: is -"),
        ({"materials.wall.liquid_diffusivity": [[0, -1]]}, "negative"),
        ({"materials.wall.vapour_permeability": [[0, 1e-11], [90, 2e-11]]}, "percent, or water content"),
        ({"materials.wall.liquid_conductivity": 1e-12}, "together"),
        ({"materials.wall.initial_water_content": 500}, "above saturation"),
        (
            {"materials.wall": {"conductivity": 1, "density": 1, "specific_heat": 1}},
            "vapour_resistance_factor: is missing",
        ),
        ({"analysis.method": "exponential"}, "implicit stepper"),
        ({"environments.inside.rain": 5}, "at most 0.1"),
    ],
)
def test_mistakes_are_named(overrides, message):
    with pytest.raises(InputError, match=message):
        solve_file(SCENARIOS / "hamstad2.toml", overrides)


@pytest.mark.parametrize(
    ("scenario", "settings"),
    [
        ("hamstad5", []),
        ("en15026-annex-a", ["analysis.duration=7 d"]),
        ("junction-en15026", ["analysis.duration=3 h", "mesh.min_size=40"]),
    ],
)
def test_one_and_three_ranks_agree(tmp_path, scenario, settings):
    serial, parallel = (
        run_cli(SCENARIOS / f"{scenario}.toml", tmp_path / str(n), *settings, ranks=n) for n in (1, 3)
    )
    assert numbers(parallel) == pytest.approx(numbers(serial), rel=1e-5, abs=1e-9)


def test_condensate_stays_behind_a_coating():
    def water(outside, layers):
        return solve(
            geometry={
                "layers": [{"fill": "out"}, *layers, {"fill": "wool", "thickness": 0.1}, {"fill": "in"}]
            },
            materials={"wool": {"library": "glass_wool"}, "felt": {"sd": 100}},
            environments={
                "out": {"temperature": 0, "relative_humidity": 0.8, "surface_resistance": 0.04, **outside},
                "in": ROOM,
            },
            analysis=over("30 d"),
            initial={"relative_humidity": 0.5},
        ).summary["materials"]["wool"]["water"]

    assert water({"sd": 100}, []) == pytest.approx(water({}, [{"fill": "felt"}]), rel=0.01)


def test_a_temperature_beyond_the_model_stops_the_run():
    with pytest.raises(SolverError, match="left the range"):
        solve_file(SCENARIOS / "hamstad2.toml", {"environments.outside": {"heat_flux": -5000}})
