"""CSV files as people save them, and the signals made from them."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hygrothermal import SignalFile
from hygrothermal.climate.signals import make_signal
from hygrothermal.readers.tables import read_table
from hygrothermal.scenario.fields import TEMPERATURE, Varying

HOURS = np.array([0, 0.5, 1, 2]) * 3600
CLEAN = "time_h,T\n0,-1.5\n1,2.25\n2,20\n"


def signal(folder, content, column="T", hours=2, **options):
    path = folder / "log.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return make_signal(SignalFile(file=path, column=column, **options), TEMPERATURE, hours * 3600)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.upper(),
        CLEAN.replace(",", " "),
        "time_h;T\n0;-1,5\n1;2,25\n2;20\n",
        "time_h\tT\n0\t−1,5\n1\t2,25\n2\t20\n",
        'time_h,T\n0,"-1,5"\n1,"2,25"\n2,20\n',
        "sep=;\nLogger 7;\n\n2024-01-01;\ntime_h;T\n;\n0;-1,5\n1;2,25\n\n2;20\n;\n",
        "Site, north wall\n# note\n" + CLEAN,
        "Time (s),T [°C]\n0,-1.5\n3600,2.25\n7200,20\n".encode("cp1252"),
        "time_h,T\n[h],[°C]\n0,-1.5\n1,2.25\n2,20\n",
        "time,T\nmin,K\n0,271.65\n60,275.4\n120,293.15\n",
        "Date,T\n2024-02-29 23:00,-1.5\n2024-02-29 24:00,2.25\n2024-03-01T01:00:00,20\n",
        "Дата;Время;T\n01.02.2024;00:00;-1,5\n01.02.2024;01:00;2,25\n01.02.2024;02:00;20\n".encode("cp1251"),
        "Date,T\n1/13/2024 11:00 PM,-1.5\n1/14/2024 12:00 AM,2.25\n1/14/2024 1:00 AM,20\n",
        "Date,T\n2024-03-31T01:00+01:00,-1.5\n2024-03-31T03:00+02:00,2.25\n2024-03-31T04:00+02:00,20\n",
        "time_h,T\n0,-1.5\n0.5,\n1,2.25\n1.5,NaN\n2,20\n",
    ],
)
def test_every_variant_gives_the_clean_result(tmp_path, content):
    assert signal(tmp_path, content).at(HOURS) == pytest.approx([-1.5, 0.375, 2.25, 20])


@pytest.mark.parametrize(("name", "page"), [("Улица", "cp1251"), ("Außen é", "cp1252")])
def test_code_pages_keep_names(tmp_path, name, page):
    assert signal(tmp_path, CLEAN.replace("T", name).encode(page), name).high == 20


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time,T\n0,1\n2,2\n", "time_h"),
        ("Date,T\n01/02/2024 00:00,1\n01/03/2024 00:00,2\n", "day or the month"),
        ("time_h,T\n0,1,5\n2,2,5\n", "semicolons"),
        ("time_h\tT\n0\t1,234\n2\t2\n", "thousands"),
        ("time_h,T\n0,1\n2,warm\n", 'line 3, column "T"'),
        ("time_h,T\n0,1\n3,2\n2,2\n", "backwards"),
        ("time_h,T\n0,1\n1,2\n", "cover 0 to 1 h"),
        ("time_h,T\n0,1\n2,-999\n", "line 3"),
        ("time_h,Tout\n0,1\n2,2\n", "Tout"),
        ("time_h,T,T\n0,1,2\n2,2,3\n", "2 columns"),
        ("time_h,T [Pa]\n0,1\n2,2\n", "unit of temperature"),
        ("0,1\n2,2\n", "no header"),
        ("", "no row"),
        (b"PK\x03\x04", "spreadsheet"),
    ],
)
def test_an_ambiguous_or_broken_file_names_the_cause(tmp_path, content, cause):
    with pytest.raises(ValueError, match=cause):
        signal(tmp_path, content)


def test_staircases_and_their_jumps(tmp_path):
    held, mean = (signal(tmp_path, CLEAN, interpolation=kind) for kind in ("previous", "next"))
    assert held.at(HOURS) == pytest.approx([-1.5, -1.5, -1.5, 2.25])
    assert mean.at(HOURS) == pytest.approx([2.25, 2.25, 2.25, 20])
    assert list(held.jumps) == list(mean.jumps) == [3600]


@pytest.mark.parametrize("hours", [range(25), range(24), range(1, 25)])
def test_a_day_repeats_after_a_day(tmp_path, hours):
    content = "time_h,T\n" + "".join(f"{hour},{hour % 24}\n" for hour in hours)
    assert signal(tmp_path, content, hours=100, repeat=True).at(77 * 3600.0) == pytest.approx(5)


def test_a_formula_may_start_with_an_exponent():
    assert Varying("W/m^2").parse("1e3*sin(t)") == "1e3*sin(t)"


def test_a_formula_reports_its_jumps_and_no_others():
    schedule = make_signal("16 + 4*(6.3 < t % 24 < 22) + sin(t)", TEMPERATURE, 48 * 3600)
    assert schedule.jumps / 3600 == pytest.approx([6.3, 22, 30.3, 46], abs=1e-12)


CELLS = [
    "time_h",
    "T",
    "1",
    "2,5",
    "1.234",
    "",
    "x",
    '"',
    "2024-01-01",
    "13/13/13",
    "1e999",
    "10:00",
    "#",
    "-",
]
ROWS = st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), max_size=5)


@given(ROWS, st.sampled_from(",;\t "), st.booleans(), st.binary(max_size=3))
def test_any_table_ends_in_numbers_or_an_error(tmp_path, rows, separator, titled, tail):
    path = tmp_path / "any.csv"
    path.write_bytes("\n".join(map(separator.join, [["time_h", "T"]] * titled + rows)).encode() + tail)
    with suppress(ValueError):
        table = read_table(path)
        assert np.isfinite(table.times()).all()
        assert not np.isinf(table.numbers(table.index("T"))).any()
