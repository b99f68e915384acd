"""The inverse problem. The data come from closed forms."""

import json

import numpy as np
import pytest
from mpi4py import MPI
from support import SCENARIOS, WALL_U, cli, write

from hygrothermal import InputError, load
from hygrothermal.studies.fit.fitting import fit
from hygrothermal.studies.verification.sources import heated_slab_readings

SLAB = SCENARIOS / "heated-slab.toml"
CONDUCTIVITY, DENSITY, HEAT = (
    f"materials.brick.{key}" for key in ("conductivity", "density", "specific_heat")
)


def fitted(folder, scenario, text, *keys, overrides=None, noise=None):
    return fit(
        load(scenario, overrides), write(folder, text, "data.csv"), list(keys), noise or {}, MPI.COMM_SELF
    ).figures


def test_gaps_and_a_spreadsheets_habits_change_little(tmp_path):
    rows = [row.split(",") for row in heated_slab_readings(1.9, 1800 * 1000, seed=2).splitlines()]
    for index, row in enumerate(rows[1:]):
        row[1 + index % 3] = ""
    text = "\n".join(
        [";".join(rows[0]), *(";".join(row).replace(".", ",") for row in rows[1:10] + rows[20:])]
    )
    figures = fitted(tmp_path, SLAB, text, CONDUCTIVITY, HEAT)
    for key, truth in ((CONDUCTIVITY, 1.9), (HEAT, 1000)):
        found = figures["parameters"][key]
        assert abs(found["value"] - truth) < 3 * found["standard_error"] < 0.03 * truth
    assert figures["identifiable"] and not figures["warnings"]


def test_density_and_specific_heat_cannot_be_told_apart(tmp_path):
    figures = fitted(tmp_path, SLAB, heated_slab_readings(0.7, 1.584e6, seed=3), CONDUCTIVITY, DENSITY, HEAT)
    assert not figures["identifiable"]
    assert f"apart: {DENSITY}, {HEAT}." in figures["warnings"][0]
    assert figures["parameters"][HEAT]["standard_error"] is None
    assert figures["parameters"][CONDUCTIVITY]["value"] == pytest.approx(0.7, rel=0.02)


def test_a_steady_fit_has_the_standard_error_of_a_mean(tmp_path):
    flows = 30 * WALL_U + np.random.default_rng(4).normal(0, 0.1, 25)
    text = "inside.heat_flow\n" + "".join(f"{flow}\n" for flow in flows)
    key = "materials.wool.conductivity"
    figures = fitted(tmp_path, write(tmp_path), text, key, DENSITY, overrides={key: 0.1})
    value = 0.1 / (30 / flows.mean() - 0.17 - 0.3 / 0.7)
    slope = flows.mean() ** 2 / 30 * 0.1 / value**2
    assert figures["parameters"][key]["value"] == pytest.approx(value, rel=1e-5)
    assert figures["parameters"][key]["standard_error"] == pytest.approx(
        flows.std(ddof=1) / 5 / slope, rel=1e-3
    )
    assert f"do not depend on {DENSITY}" in figures["warnings"][0]


def test_a_wrong_model_shows_in_the_residuals(tmp_path):
    figures = fitted(tmp_path, SLAB, heated_slab_readings(0.7, 1.584e6, seed=5), CONDUCTIVITY)
    assert "follow a pattern" in figures["warnings"][0]


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("materials.brik.density", "", 'Did you mean "brick"'),
        ("mesh.size", "", "cannot be fitted"),
        (HEAT, "time_h,deap.temperature\n1,20\n", 'Did you mean "deep.temperature"'),
        (HEAT, "time_h,deep.temperature\n1,-999\n", "code for a gap"),
        (HEAT, "time_h,x\n1,20\n", "no column holds"),
    ],
)
def test_mistakes_are_named(tmp_path, key, text, message):
    with pytest.raises(InputError, match=message):
        fitted(tmp_path, SLAB, text, key)


def test_the_command_agrees_on_one_and_three_ranks(tmp_path):
    write(tmp_path, "joint.temperature,inside.heat_flow\n-5.4,9.7\n-5.5,9.6\n", "data.csv")
    found = []
    for ranks in (1, 3):
        done = cli("fit", write(tmp_path), "data.csv", "--parameter", CONDUCTIVITY, cwd=tmp_path, ranks=ranks)
        assert "Standard error" in done.stdout, done.stderr
        found.append(
            json.loads((tmp_path / "results/wall-fit/fit.json").read_text())["parameters"][CONDUCTIVITY]
        )
    for key in ("value", "standard_error"):
        assert found[1][key] == pytest.approx(found[0][key], rel=1e-5)
    assert (tmp_path / "results/wall-fit/residuals.png").stat().st_size > 10_000


def test_columns_are_converted_from_their_units(tmp_path):
    text = f"inside.heat_flow [kW/m2]\n{0.03 * WALL_U}\n{0.03 * WALL_U}\n"
    figures = fitted(tmp_path, write(tmp_path), text, CONDUCTIVITY, overrides={CONDUCTIVITY: 0.3})
    assert figures["parameters"][CONDUCTIVITY]["value"] == pytest.approx(0.7, rel=1e-4)


def test_dated_files_share_one_clock(tmp_path):
    """The heater's log starts two hours before the readings do."""
    write(tmp_path, "date,q\n2024-05-01 00:00,100\n2024-05-02 00:00,100\n", "heater.csv")
    header, *rows = heated_slab_readings(0.7, 1.584e6, seed=6).splitlines()
    dated = [
        f"2024-05-01 {n // 4:02}:{15 * (n % 4):02},{row.split(',', 1)[1]}" for n, row in enumerate(rows, 1)
    ]
    heater = {"environments.heater.heat_flux": {"file": tmp_path / "heater.csv", "column": "q"}}
    figures = fitted(
        tmp_path,
        SLAB,
        "\n".join([header.replace("time_h", "date"), *dated[7:]]),
        CONDUCTIVITY,
        HEAT,
        overrides=heater,
    )
    assert figures["parameters"][CONDUCTIVITY]["value"] == pytest.approx(0.7, rel=0.02)
