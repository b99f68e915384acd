"""Errors, codes and holes in a log."""

from datetime import timedelta

import numpy as np
import pytest
from logs import FLUX, HUMIDITY, PRESSURE, RAIN, START, read, read_cells

from hygrothermal.scenario.fields import TEMPERATURE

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
