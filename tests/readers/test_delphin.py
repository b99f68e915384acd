"""DELPHIN's material files."""

import numpy as np
import pytest
from support import slab, solve

from hygrothermal.readers.delphin import m6_doubts, read_m6

STORAGE = "[MOISTURE_STORAGE]\nFUNCTION = Theta_l(pC)_de\n0 5 7 8 10\n0.3 0.2 0.02 0.01 0\n"
LIQUID = "[MOISTURE_TRANSPORT]\nFUNCTION = lgKl(Theta_l)\n0 0.3\n-18 -9\n"
POINTS = [[1, 300], [1e5, 200], [1e7, 20], [1e8, 10], [1e10, 0]]


def m6(folder, rest="", flags="AIR_TIGHT", **parameters):
    usual = {"RHO": "1500 kg/m3", "CE": "900 J/kgK", "LAMBDA": "0.5 W/mK", "MEW": "15 -"}
    lines = [f"  {name} = {value}" for name, value in (usual | parameters).items() if value]
    (folder / "m.m6").write_text("\n".join(["D6MARLZ! 006.001", f"FLAGS = {flags}", *lines, rest]))
    return folder / "m.m6"


def run(path, hours=6, **left):
    return solve(
        geometry=slab(0.2, "m"),
        materials={"m": {"file": str(path)}},
        environments={
            "left": {"temperature": 20, "relative_humidity": 0.9, "heat_transfer_coefficient": 20, **left},
            "right": {"temperature": 20, "relative_humidity": 0.3, "heat_transfer_coefficient": 8},
        },
        analysis={
            "type": "transient",
            "model": "en15026",
            "duration": f"{hours} h",
            "output_interval": "1 h",
        },
        initial={"temperature": 20, "relative_humidity": 0.3},
    )


def test_a_sound_file_gives_its_tables_as_they_are(tmp_path):
    path = m6(tmp_path, STORAGE + LIQUID, AW="0.1 kg/m2s05")
    assert read_m6(path) == {
        "density": 1500,
        "specific_heat": 900,
        "conductivity": 0.5,
        "conductivity_per_water": 0.56 / 1000,
        "sorption": {"against": "s", "points": POINTS},
        "vapour_resistance_factor": 15,
        "liquid_conductivity": {"against": "w", "points": [[0, 1e-18], [300, 1e-9]]},
    }
    assert m6_doubts(path, read_m6(path)) == []


@pytest.mark.parametrize(
    "function",
    [
        "Ol(pC)\n0 5 7 8 10\n0.3 0.2 0.02 0.01 0",
        "Theta_l(pC)_de\n0 7 5 10 8\n0.3 0.02 0.2 -1e-12 0.01",
        "pC(Theta_l)_de\n0.3 0.2 0.02 0.01 0\n# a remark\n0 5 7 8 10",
        "Theta_l(pC)_de\n0 5 7 8 10\n0,3 0,2 0,02 0,01 0\nFUNCTION = Theta_l(pC)_ad\n0 10\n0.1 0",
    ],
)
def test_other_ways_to_write_the_retention_curve(tmp_path, function):
    assert read_m6(m6(tmp_path, f"FUNCTION = {function}"))["sorption"]["points"] == POINTS


def test_other_units_and_humidity_in_percent(tmp_path):
    tables = "FUNCTION = Ol(RH)\n0 80 100\n0 0.01 0.3\nFUNCTION = My(Phi)\n0 1 0.5\n20 10 18"
    keys = read_m6(m6(tmp_path, tables, RHO="1.5 g/cm3", CE="0.9 kJ/kgK"))
    assert (keys["density"], keys["specific_heat"]) == pytest.approx((1500, 900))
    assert keys["sorption"]["points"] == [[0, 0], [0.8, 10], [1, 300]]
    assert keys["vapour_resistance_factor"]["points"] == [[0, 20], [0.5, 18], [1, 10]]


def test_noise_is_levelled_and_a_real_fall_is_refused(tmp_path):
    path = m6(tmp_path, "FUNCTION = Theta_l(pC)_de\n0 1 7 8 8 10\n0.3 0.302 0.02 0.0100 0.0102 0\n" + LIQUID)
    water = np.array(read_m6(path)["sorption"]["points"])[:, 1]
    assert water == pytest.approx([301, 301, 20, 10.1, 10.1, 0])
    assert run(path).series["m.water"][-1] > 0
    with pytest.raises(ValueError, match="m.m6 .* falls from 0.02 to 0.015 .* pC = 7"):
        read_m6(m6(tmp_path, "FUNCTION = Theta_l(pC)_de\n0 7 8 10\n0.3 0.015 0.02 0"))


@pytest.mark.parametrize("tables", [STORAGE, STORAGE + LIQUID])
def test_a_water_tight_material_has_no_liquid_transport(tmp_path, tables):
    path = m6(tmp_path, tables, "AIR_TIGHT WATER_TIGHT", AW="1e-05 kg/m2s05")
    assert not any(key.startswith("liquid") for key in read_m6(path))
    assert np.ptp(run(path).series["m.water"]) > 0


def test_a_metal_passes_no_vapour(tmp_path):
    path = m6(tmp_path, flags="AIR_TIGHT VAPOR_TIGHT WATER_TIGHT", MEW=None, RHO="7800 kg/m3")
    assert abs(run(path).summary["environments"]["left"]["total_moisture"]) < 1e-5


def test_a_flag_that_belies_the_vapour_resistance_holds_and_is_named(tmp_path):
    path = m6(tmp_path, flags="VAPOR_TIGHT WATER_TIGHT")
    assert read_m6(path)["vapour_resistance_factor"] == 1e9
    assert "though its MEW is 15" in m6_doubts(path, read_m6(path))[0]
    assert m6_doubts(path, read_m6(path) | {"vapour_resistance_factor": 15}) == []


def test_an_air_layer_passes_vapour_by_its_resistance(tmp_path):
    path = m6(tmp_path, flags="AIR WATER_TIGHT", MEW="0.2 -", RHO="1.3 kg/m3", THETA_80="1e-005 m3/m3")
    totals = [run(path, hours).summary["environments"]["left"]["total_moisture"] for hours in (5, 6)]
    resistance = 0.2 * 0.2 / 1.93e-10 + 1 / (7e-9 * 15.5) + 1 / (7e-9 * 3.5)
    assert totals[1] - totals[0] == pytest.approx(0.6 * 2337 / resistance * 3600, rel=0.02)


def test_a_foil_gives_its_sd(tmp_path):
    keys = read_m6(m6(tmp_path, flags="WATER_TIGHT FOILS", MEW=None, SD="20 m"))
    assert (keys["sd"], keys["sorption"]) == (20, 0)


@pytest.mark.parametrize("tables", ["", STORAGE])
def test_without_a_table_the_material_takes_up_water_by_its_coefficient(tmp_path, tables):
    path = m6(tmp_path, tables, AW="6 kg/m2h05", THETA_EFF="0.3 m3/m3", THETA_80="0.01 m3/m3", KLEFF="0 s")
    water = run(path, 4, rain=0.02).series["m.water"]
    assert (water[4] - water[1]) / (120 - 60) == pytest.approx(0.1, rel=0.1)
    assert "estimate from its AW" in m6_doubts(path, read_m6(path))[-1]


def test_without_a_storage_function_the_isotherm_meets_the_files_two_points(tmp_path):
    law = read_m6(m6(tmp_path, THETA_EFF="0.9 m3/m3", THETA_80="0.025 m3/m3"))["sorption"]
    assert [eval(law, {"phi": phi}) for phi in (0, 0.8, 1)] == pytest.approx([0, 25, 900])


def test_values_across_the_grain_do_not_replace_those_along_it(tmp_path):
    path = m6(tmp_path, STORAGE + LIQUID + LIQUID.replace("]", "_V]").replace("-9", "-12"))
    assert read_m6(path)["liquid_conductivity"]["points"][-1] == [300, 1e-9]
    assert "direction" in m6_doubts(path, read_m6(path))[0]


@pytest.mark.parametrize(
    ("rest", "parameters", "message"),
    [
        (STORAGE, {"KLEFF": "1e-9 s"}, "KLEFF alone"),
        ("", {"AW": "0.1 kg/m2s05"}, "THETA_EFF is missing"),
        ("FUNCTION = lgXl(Theta_l)\n0 1\n1 2", {}, '"lgxl.*" is not one that we read'),
        ("FUNCTION = lgKl(Theta_l)\n0 1", {}, "line 7 is not followed by two rows"),
        ("", {"RHO": "1500 m"}, 'RHO is in "m"'),
        ("", {"CE": None}, "CE is missing"),
    ],
)
def test_refusals(tmp_path, rest, parameters, message):
    with pytest.raises(ValueError, match=message):
        read_m6(m6(tmp_path, rest, **parameters))
