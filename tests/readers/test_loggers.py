"""Files as loggers write them: header rows, units, dates and gaps."""

import os
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hygrothermal import SignalFile
from hygrothermal.climate.signals import first_date, make_signal
from hygrothermal.readers import tables
from hygrothermal.readers.cells import split_line, split_text
from hygrothermal.readers.tables import Table, read_table
from hygrothermal.scenario.fields import TEMPERATURE, Measure

HUMIDITY, FLUX = Measure("", 0, 1), Measure("W/m^2")
PRESSURE, RAIN = Measure("Pa", 0), Measure("kg/(m^2*s)", 0, 0.1)
START = datetime(2024, 1, 15, 11)


def source(folder, text, column="T", **options):
    (folder / "log.csv").write_text(text, encoding="utf-8")
    return SignalFile(file=folder / "log.csv", column=column, **options)


def read(folder, text, column="T", measure=TEMPERATURE, hours=2, **options):
    """The values at each whole hour, and the warnings."""
    signal = make_signal(source(folder, text, column, **options), measure, hours * 3600.0)
    return list(signal.at(np.arange(hours + 1) * 3600.0)), " ".join(signal.notes)


def read_cells(folder, title, cells, measure=TEMPERATURE, **options):
    text = f"time_h;{title}\n" + "".join(f"{hour};{cell}\n" for hour, cell in enumerate(cells))
    return read(folder, text, title, measure, len(cells) - 1, **options)


CAMPBELL = """"TOA5","wall","CR1000","1234","CR1000.Std.32","CPU:wall.CR1","5678","Hourly"
"TIMESTAMP","RECORD","BattV","Tout_Avg"
"TS","RN","Volts","Deg F"
"","","Smp","Avg"
"2024-01-15 11:00:00",0,12.6,50
"2024-01-15 12:00:00",1,"NAN",59
"2024-01-15 13:00:00",2,12.6,68
"""
HOBO = """"Plot Title: wall, north"
"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1, SEN S/N: 1)","RH, % (LGR S/N: 1)","Stopped (LGR S/N: 1)"
1,01/15/24 11:00:00 AM,50.000,55.125,
2,01/15/24 11:20:31 AM,,,Logged
3,01/15/24 12:00:00 PM,59.000,55.125,
4,01/15/24 01:00:00 PM,68.000,55.125,Logged
5,01/15/24 01:00:09 PM,,,Logged
"""
TINYTAG = """,Time,1,2
S/N,,612345,612345
Type,,TGP-4500,TGP-4500
Description,,Loft,Loft
Property,,Temperature,Humidity
1,15 Jan 2024 11:00:00,50.0 °F,55.0 %RH
2,15 Jan 2024 12:00:00,59.0 °F,55.0 %RH
3,15 Jan 2024 13:00:00,68.0 °F,55.0 %RH
"""
LASCAR = """Loft,Time,Fahrenheit(°F),Humidity(%rh),Serial Number
1,15/01/2024 11:00:00,50.0,55.5,010012345
2,15/01/2024 12:00:00,59.0,55.5
3,15/01/2024 13:00:00,68.0,55.5
"""
AHLBORN = """"ALMEMO";"BEREICH:";"Ntc";"% rH"
"2590-4";"KOMMENTAR:";"Wand";"Raum"
"SD3.10";"GW-MAX:";123,4;80
"DATUM:";"ZEIT:";"M01: °C";"M02: %H"
"15.01.24";"11:00:00";+10,00;55,0
;"12:00:00";+15,00;55,0
;"13:00:00";+20,00;55,0
"""
TESTO = """Gerätename: testo 174H;;;
Startzeit:;15.01.2024 11:00:00;Minimum;Maximum
Kanäle:;2;10,0;20,0
Messpunkte:;3;;
id;Datum/Uhrzeit;Kanal 1[°C];Kanal 2[%rF]
1;15.01.2024 11:00:00;10,0;55,0
2;15.01.2024 12:00:00;15,0;55,0
3;15.01.2024 13:00:00;20,0;55,0
Minimum;;10,0;55,0
Mittelwert;;15,0;55,0
"""
DWD = "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n" + "".join(
    f"       3379;20240115{hour};    3;  {5 * hour - 45}.0;  55.0;eor\n" for hour in (11, 12, 13)
)
ROWS = "2024-01-15 11:00,50\n2024-01-15 12:00,59\n2024-01-15 13:00,68\n"


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (CAMPBELL, "Tout_Avg"),
        (CAMPBELL.replace("Deg F", "degF").replace("Volts", "widgets"), "Tout_Avg"),
        (CAMPBELL + CAMPBELL[: CAMPBELL.index('"2024')], "Tout_Avg"),
        (HOBO, "Temp, °F (LGR S/N: 1, SEN S/N: 1)"),
        (HOBO, "Temp"),
        (TINYTAG, "Temperature"),
        (LASCAR, "Fahrenheit"),
        (AHLBORN, "M01: °C"),
        (TESTO, "Kanal 1"),
        (DWD, "TT_TU"),
        ("Time,T\nPlace,north wall\nUnit,°F\n" + ROWS, "T"),
        ("Time,T\n,°F\n,north wall\n" + ROWS, "T"),
        ("Time,T\n,north wall\n,F\n" + ROWS, "T"),
        ("Time,T [°F]\nlocal,north wall\n" + ROWS, "north wall"),
        ("Time,T\ndd.mm.yyyy hh:mm,Fahrenheit\n" + ROWS, "T"),
        ("Stamp,T\nlocal,°F\n" + ROWS, "T"),
        ("Stamp,T\nlocal,°F\nsample,average\n" + ROWS, "T"),
        ("Time,T\n#,°F\n# checked, twice\n" + ROWS, "T"),
        ("Time zone,UTC\nunit,SI\nStamp,T °F\n" + ROWS, "T"),
        ("Time,101\n-,°F\n" + ROWS, "101"),
        ("note\n" * 9 + "Time,T °F\n" + ROWS + "Average,59\nEnd of file\n", "T"),
        ("Time,T °F\n" + "".join(reversed(ROWS.splitlines(keepends=True))), "T"),
    ],
)
def test_a_loggers_file_is_read_with_no_warning(tmp_path, text, column):
    assert read(tmp_path, text, column) == (pytest.approx([10, 15, 20]), "")
    assert first_date(source(tmp_path, text, column)) == START


@pytest.mark.parametrize(
    ("text", "column"), [(TINYTAG, "Humidity"), (AHLBORN, "M02"), (TESTO, "Kanal 2"), (DWD, "RF_TU")]
)
def test_a_loggers_humidity(tmp_path, text, column):
    assert read(tmp_path, text, column, HUMIDITY) == (pytest.approx([0.55] * 3), "")


@pytest.mark.parametrize(
    ("head", "measure", "value"),
    [("TEMPER C", TEMPERATURE, 50), ("RELHUM\t%", HUMIDITY, 0.5), ("HORRAIN l/m2h", RAIN, 50 / 3600)],
)
def test_a_delphin_climate_file(tmp_path, head, measure, value):
    text = (
        f"# Dresden, 51 N; made up\n\n{head}\n# day, time\n0\t0:00:00\t0\n 0 12:00:00   25\n1\t00:00:00 50\n"
    )
    values, notes = read(tmp_path, text, head.split()[0], measure, 24)
    assert (values[12], values[24], notes) == (pytest.approx(value / 2), pytest.approx(value), "")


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


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("time_h,Temp E,Temp F\n0,5,5\n2,5,5\n", "Temp F", "label of a sensor"),
        ("time_h,T (0.1 °C)\n0,50\n2,50\n", "T", "scaled"),
        ("time_h,T\n0,50 °F\n2,10 °C\n", "T", "one unit"),
        ("time_h,T [°C]\n0,50 °F\n2,50 °F\n", "T", "both"),
        ("time,T\n36000,5\n39600,5\n43200,5\n", "T", "time_s"),
        ("time,T\n2024-01-15 11:00,5\n2024-02-30 11:00,5\n", "T", "line 3.*calendar"),
        ("time,T\n2024-01-15 11:00,5\nnoon,5\n2024-01-15 13:00,5\n", "T", "line 3.*not a date"),
        ("time,T\n2024-10-27 02:00,5\n2024-10-27 02:30,5\n2024-10-27 02:00,5\n", "T", "summer time"),
        ("time_h,T\n0,3.25-\n2,5\n", "T", "line 2.*not a number"),
        ("time_h,T\n0,5\n2 d,5\n", "T", "bare numbers"),
        ("time_h,T\n0,-999\n2,-999\n", "T", "only errors and codes"),
        ("time_h,T\n0,5\n1,-555\n2,5\n", "T", "line 3"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, text, column, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, text, column)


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


@pytest.mark.parametrize(
    "form",
    [
        "%d-%b-%y %I:%M:%S %p",
        "%d-%b-%y %I:%M:%S %p EST",
        "%b %d, %Y %I:%M %p",
        "%A, %B %dth, %Y at %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%a, %d %b %Y %H:%M:%S +0100",
        "%d%b%Y:%H:%M:%S",
        "%Y-%b-%d %H:%M",
        "Montag, %d. Januar %Y, %H:%M Uhr",
        "%d janv. %Y %Hh%M",
        "%d de enero de %Y %H:%M",
        "%d января %Y г. %H:%M",
        "%Y年%m月%d日 %H:%M",
        "%d.%m.%Y %H.%M.%S",
        "%H:%M %d.%m.%Y",
        "%m/%d/%Y %I %p",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
        "%Y%m%d%H%M%S",
        "%Y%m%d%H:%M",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d;%H:%M",
        "%Y%m%d;%H%M",
        "%d %B %Y;%I:%M %p",
        "%Y-%m-%d 00:00:00;%H:%M",
    ],
)
def test_written_dates(tmp_path, form):
    moments = [START + timedelta(hours=hours) for hours in (0, 1, 2, 13)]
    text = "Date;" + "Time;" * form.count(";") + "T\n" + "".join(f"{moment:{form}};5\n" for moment in moments)
    assert read_table(source(tmp_path, text).file).dates() == moments


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Date", ["45306.4583", "45306.5", "45306.5417"]),
        ("Zeit", ["45306,458333333", "45306,49999995", "45306,541666667"]),
        ("Datum;Zeit", ["45306;0,458333", "45306;0,5", "45306;0,541667"]),
        ("Date;Hour", ["2024-01-15;11", "2024-01-15;12", "2024-01-15;13"]),
        ("Timestamp", [1705316400, 1705320000, 1705323600]),
        ("time_ms", [1705316400000, 1705320000000, 1705323600000]),
    ],
)
def test_dates_as_numbers(tmp_path, title, cells):
    table = read_table(source(tmp_path, f"{title};T\n" + "".join(f"{cell};5\n" for cell in cells)).file)
    assert table.dates() == [START + timedelta(hours=hour) for hour in range(3)]


@pytest.mark.parametrize(
    ("word", "month"), [("Mär", 3), ("Mrz", 3), ("août", 8), ("Okt", 10), ("Sept.", 9), ("dic", 12)]
)
def test_months_in_other_languages(tmp_path, word, month):
    assert first_date(source(tmp_path, f"Date;T\n3 {word} 2024;5\n")) == datetime(2024, month, 3)


def test_an_open_order_of_day_and_month_is_settled_by_key_or_title(tmp_path):
    text = "Date,T\n01/02/24 10:00,5\n"
    assert first_date(source(tmp_path, text, date_order="mdy")) == datetime(2024, 1, 2, 10)
    assert first_date(source(tmp_path, text.replace("Date", "Date (DD/MM/YYYY)"))) == datetime(2024, 2, 1, 10)


ERRORS = "#DIV/0! #VALUE! #REF! #NUM! #NAME? #N/A #WERT! #ЗНАЧ! #ДЕЛ/0! #¡VALOR! #NV Err:502 --- ERR INF -INF OVER ####"
CODES = "-99 -99.9 -99.99 -999 -999.9 -9999 9999 999.9 99.9 -7999 7999 6999 -32768 -127 85 9.97e+36"


@pytest.mark.parametrize("cell", [*ERRORS.split(), *CODES.split()])
@pytest.mark.parametrize(("title", "shift", "scale"), [("T", 0, 1), ("T °F", 32, 1.8)])
def test_errors_and_codes_are_gaps(tmp_path, cell, title, shift, scale):
    values, notes = read_cells(tmp_path, title, [5, 6, cell, 8, 9])
    assert values == pytest.approx((np.arange(5, 10) - shift) / scale)
    assert cell in notes and "line 4" in notes


@pytest.mark.parametrize(
    ("cells", "measure", "expected"),
    [
        ([5, -999, -999, -99.9, -999, 10], TEMPERATURE, [5, 6, 7, 8, 9, 10]),
        ([-99.9, 6, 7, 8, "#REF!"], TEMPERATURE, [6, 6, 7, 8, 8]),
        ([0, -99.9, 900], FLUX, [0, 450, 900]),
        ([50, 255, 999.9, 80], HUMIDITY, [0.5, 0.6, 0.7, 0.8]),
        ([0.5, 99.9, 0.7], HUMIDITY, [0.5, 0.6, 0.7]),
    ],
)
def test_codes_in_runs_at_the_ends_and_in_other_quantities(tmp_path, cells, measure, expected):
    values, notes = read_cells(tmp_path, "x", cells, measure)
    assert values == pytest.approx(expected) and "code for a gap" in notes


@pytest.mark.parametrize(
    ("cells", "measure"),
    [
        ([950, 999, 960], FLUX),
        ([0, 999, 0], FLUX),
        ([-80, -99.9, 20], FLUX),
        ([900, 999.9, 1100], PRESSURE),
        ([20, 85, 85, 20], TEMPERATURE),
        ([20, 840, 999, 1050], TEMPERATURE),
    ],
)
def test_a_reading_that_looks_like_a_code_stays(tmp_path, cells, measure):
    assert read_cells(tmp_path, "x", cells, measure) == (pytest.approx(cells), "")


def test_the_user_may_name_the_codes(tmp_path):
    assert read_cells(tmp_path, "q", [1, 999, 3], FLUX, missing=[]) == (pytest.approx([1, 999, 3]), "")
    assert read_cells(tmp_path, "q", [1, 0, 3], FLUX, missing=[0])[0] == [1, 2, 3]


def test_an_error_in_the_first_cell_is_no_comment(tmp_path):
    values, notes = read(tmp_path, "time_h,T\n0,5\n#REF!,77\n# a comment\n2,7\n")
    assert values == [5, 6, 7] and "line 3" in notes
    assert read(tmp_path, "n,time_h,T\n1,0,5\n#REF!,1,9\n3,2,7\n") == ([5, 9, 7], "")


def test_a_gap_does_not_shorten_a_repeated_day(tmp_path):
    text = "time_h,T\n" + "".join(f"{hour},{ {4: '', 23: -999}.get(hour, hour) }\n" for hour in range(24))
    assert read(tmp_path, text, hours=60, repeat=True)[0][53] == pytest.approx(5)


def test_readings_a_little_out_of_range_are_capped(tmp_path):
    values, notes = read_cells(tmp_path, "RH (%)", [99.9, 102.6, -0.4], HUMIDITY)
    assert values == pytest.approx([0.999, 1, 0]) and "102.6 % in line 3" in notes
    values, notes = read_cells(tmp_path, "rain mm/h", [3.6, -0.1], RAIN)
    assert values == pytest.approx([0.001, 0]) and "capped at 0" in notes
    with pytest.raises(ValueError, match="line 3.*130 is far outside 0 to 100 %"):
        read_cells(tmp_path, "RH (%)", [95, 130], HUMIDITY)


def test_a_long_hole_is_reported_if_the_run_meets_it(tmp_path):
    text = "Time,T\n" + "".join(
        f"{START + timedelta(hours=h)},{h % 7}\n" for h in [*range(6), *range(77, 83)]
    )
    assert "72 h (3.0 days) after 2024-01-15 16:00" in read(tmp_path, text, hours=80)[1]
    assert not read(tmp_path, text, hours=5)[1]
    assert "11 h after t = 1 h" in read_cells(tmp_path, "T", [1, 2, *[-999] * 10, 3])[1]


@pytest.mark.parametrize(
    "hours", [[0, 1, 2, 3, 24], [0, 6, 6.01, 8, 8.01, 22, 24], [*np.arange(0, 2, 0.01), *range(2, 25)]]
)
def test_a_schedule_or_a_change_of_pace_has_no_holes(tmp_path, hours):
    assert not read(tmp_path, "time_h,T\n" + "".join(f"{hour:g},{hour:g}\n" for hour in hours), hours=24)[1]


def test_a_file_is_parsed_once_until_it_changes(tmp_path, monkeypatch):
    parsed, find_layout = [], tables.find_layout
    monkeypatch.setattr(tables, "find_layout", lambda text: parsed.append(text) or find_layout(text))
    log = source(tmp_path, "time_h,T\n0,1\n2,1\n")
    assert first_date(log) is None and make_signal(log, TEMPERATURE, 7200).high == 1 and len(parsed) == 1
    before = log.file.stat()
    log.file.write_text("time_h,T\n0,2\n2,2\n")
    os.utime(log.file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert make_signal(log, TEMPERATURE, 7200).high == 2


@given(st.lists(st.text(',; "a1é\t', max_size=90), min_size=1, max_size=5), st.sampled_from(",;\t "))
def test_a_whole_text_splits_as_its_lines_do(lines, separator):
    def trimmed(cells):
        return "\0".join(cells).rstrip("\0")

    grid = split_text("\n".join(lines), separator)
    assert [trimmed(cells) for _, cells in grid] == [trimmed(split_line(line, separator)) for line in lines]


@given(st.lists(st.floats(-1e70, 1e70), min_size=1), st.sampled_from(["", ".1f", ".4f", ".9f", "+.3e"]))
def test_numbers_are_those_of_python_to_the_last_bit(tmp_path, values, form):
    cells = [format(value, form) for value in values]
    table = Table(tmp_path, ["x"], [(line, [cell]) for line, cell in enumerate(cells)], ",")
    assert list(table.numbers(0)) == [float(cell) for cell in cells]
