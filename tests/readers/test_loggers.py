"""Whole files as loggers write them: read, or refused with the cause."""

import pytest
from logs import HUMIDITY, RAIN, ROWS, START, read, source

from hygrothermal.climate.signals import first_date
from hygrothermal.scenario.fields import TEMPERATURE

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
