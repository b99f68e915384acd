"""The unit of a log's column, from its title or from the key."""

import pytest
from logs import FLUX, HUMIDITY, PRESSURE, RAIN, ROWS, read, read_cells

from hygrothermal.scenario.fields import TEMPERATURE, Measure

FAHRENHEIT = (
    "Temp °F|Temp F|Temp_F|TempF|tempf|T_degF|T (deg F)|Temperature Fahrenheit|T ºF|T ℉|T Â°F|Temp, ?F|T/F|T in F"
    "|°F outdoors|T [°F] north|T (F) (north wall)|Temp_F_Avg|T1°F|Sensor 2 °F|T degrees F|AirTemp_deg_f|T ˚F (ºF)"
    "|T (north wall, °F)|Outdoor Temp. F|T oF|TDegF|Fahrenheit|T {F}|T, F|T_DEGF_1|degFAir"
)
CELSIUS = (
    "T1|Tout_Avg|TT_TU|T_in|wall.temperature|T (north wall)|T_C|T (in)|T (out)|T 50 mm|T (2 m)|ROOF|T_surf|T, north"
    "|Celsius(°C)|Temperatur in Grad C|T ℃|Type K|T 100% load|T_bar|Room 2F|K-Type, °C|T_PA|T (°С)|T [-]|T_upper_c"
)


@pytest.mark.parametrize(
    ("title", "cell", "measure", "value"),
    [
        *((title, 50, TEMPERATURE, 10) for title in FAHRENHEIT.split("|")),
        *((title, 10, TEMPERATURE, 10) for title in CELSIUS.split("|")),
        *((title, 283.15, TEMPERATURE, 10) for title in ("T in K", "T/K", "T_K", "T Kelvin", "TempK")),
        *(
            (title, 55, HUMIDITY, 0.55)
            for title in ("RH%", "RH_pct", "%RH", "rF [% r.F.]", "RH", "RH at 20 °C")
        ),
        *((title, 12, PRESSURE, 1200) for title in ("p hPa", "p_hpa", "e (mbar)", "p/hPa", "VP_mb", "pHPa")),
        *((title, 12, FLUX, 12) for title in ("q W/m²", "q_Wm2", "q (W m-2)", "q_W_m2", "q (north)")),
        *(
            (title, 3.6, RAIN, 0.001)
            for title in ("rain mm/h", "rain_mm_h", "rain [l/(m²h)]", "rain (mm/hr)")
        ),
        ("q kW/m2", 1, FLUX, 1000),
        ("q (BTU/(h ft2))", 1, FLUX, 3.15459),
        ("q BTU/(h ft2)", 1, FLUX, 3.15459),
        ("lag (min)", 30, Measure("h"), 0.5),
        ("p_kPa", 1.2, PRESSURE, 1200),
        ("RH", 0.55, HUMIDITY, 0.55),
    ],
)
def test_a_unit_anywhere_in_a_title(tmp_path, title, cell, measure, value):
    assert read_cells(tmp_path, title, [cell] * 2, measure) == (pytest.approx([value] * 2, rel=1e-5), "")


@pytest.mark.parametrize(
    "title",
    [
        "Sensor F",
        "T_F",
        "T_out_F",
        "AirTF_Avg",
        "T (wall F)",
        "T °R",
        "T mV",
        "RH%",
        "T °C or °F",
        "T (volt)",
        "T_F_north",
        "Temp F1",
    ],
)
def test_a_doubtful_unit_is_refused_until_the_key_settles_it(tmp_path, title):
    with pytest.raises(ValueError, match="add unit = "):
        read_cells(tmp_path, title, [50, 50])
    assert read_cells(tmp_path, title, [50, 50], unit="degF")[0] == pytest.approx([10, 10])


def test_a_unit_that_is_passed_over_is_warned_of(tmp_path):
    assert 'says "°F"' in read_cells(tmp_path, "T °F", [5, 5], unit="degC")[1]
    assert not read_cells(tmp_path, "T °F", [5, 5], unit="degF")[1]
    assert "too low for kelvin" in read_cells(tmp_path, "T_K", [5, 5])[1]
    assert "Fahrenheit" in read(tmp_path, "Units: Fahrenheit\nTime,T\n" + ROWS)[1]


def test_the_cure_for_amounts_of_rain_keeps_their_sum(tmp_path):
    text = "time_min,Rain_mm\n0,0\n30,2\n60,2\n"
    with pytest.raises(ValueError, match='unit = "mm/30min"'):
        read(tmp_path, text, "Rain_mm", RAIN, 1)
    values, notes = read(tmp_path, text, "Rain_mm", RAIN, 1, unit="mm/30min", interpolation="next")
    assert (values[1] * 3600, notes) == (pytest.approx(4), "")
