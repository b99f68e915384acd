"""Each format of weather file, as programs and people write it."""

import hashlib
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import build, slab

from hygrothermal.readers.weather import read_weather
from hygrothermal.store.checkpoint import fingerprint

HOUR = 3600.0


def read(folder, text, name="w.txt", encoding="utf-8"):
    (folder / name).write_text(text, encoding)
    return read_weather(folder / name)


def notes(weather, *columns):
    return " ".join(weather.notes(*columns))


WAC_HEAD = """WUFI_WAC_02
10\tLine Offset to 'Number of Data Columns'
Town 7
Made up in 2020, in any time zone
15.5\tLongitude
50.25\tLatitude
100\tHeightAMSL
1\tTime Zone
{step}\tTime Step [h]
48\tNumber of DataLines
4\tNumber of DataColumns
"""


def wac(start=datetime(2021, 7, 1, 1), step=1, form="%Y-%m-%d %H:%M", count=48, head=WAC_HEAD, gap="\t"):
    times = [start + timedelta(hours=step * row) for row in range(count)]
    texts = [form(time) if callable(form) else time.strftime(form) for time in times]
    rows = ["TIME|TA|HREL|RN", *(f"{text}|{row / 4}|0.8|2" for row, text in enumerate(texts))]
    return head.format(step=step) + "\n".join(rows).replace("|", gap)


def hour_of_year(time):
    return f"{(time - datetime(2021, 1, 1)) / timedelta(hours=1):g}"


def serial(time):
    return f"{(time - datetime(1899, 12, 30)) / timedelta(days=1):.5f}"


@pytest.mark.parametrize("gap", ["\t", " ", ";"])
@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M %p",
        "%d/%m/%y %H:%M",
        "%Y%m%d%H",
        serial,
        hour_of_year,
    ],
)
def test_a_wac_file_starts_on_its_date(tmp_path, form, gap):
    weather = read(tmp_path, wac(form=form, gap=gap))
    assert weather.first_day == datetime(2001, 7, 1)
    assert weather.stamps / HOUR == pytest.approx(np.arange(1, 49))
    assert weather.columns["temperature"][-1] == 11.75
    assert weather.site == (50.25, 15.5, 1)
    assert not notes(weather, *weather.columns)


@pytest.mark.parametrize(("hour", "step"), [(0, 1), (13, 1), (0.5, 0.5), (3, 3)])
def test_a_wac_file_with_any_first_hour_and_step(tmp_path, hour, step):
    weather = read(tmp_path, wac(datetime(2021, 12, 31) + timedelta(hours=hour), step))
    assert weather.first_day == datetime(2001, 12, 31)
    assert weather.stamps / HOUR == pytest.approx(hour + step * np.arange(48))
    assert weather.columns["rain"] == pytest.approx(2 * step)


def test_a_wac_file_may_leave_out_the_leap_day(tmp_path):
    lines = wac(datetime(2020, 2, 28, 1), count=72).split("\n")
    assert read(tmp_path, "\n".join(lines), "leap.wac").period == 72 * HOUR
    weather = read(tmp_path, "\n".join(lines[: 12 + 24] + lines[12 + 48 :]))
    assert (weather.period, weather.filled) == (48 * HOUR, {})


def test_the_rows_count_where_a_wac_header_is_wrong(tmp_path):
    weather = read(tmp_path, wac(count=24, head=WAC_HEAD.replace("{step}", "2")))
    assert weather.period == 24 * HOUR
    assert weather.columns["rain"].sum() == 48
    assert "24 rows, but its header says 48" in notes(weather, "temperature")
    assert "1 h apart, but its header says 2 h" in notes(weather, "temperature")


@pytest.mark.parametrize(
    "head",
    [
        "WUFI_WAC_02\n10\nTown\n\n15.5\n50.25\n100\n1\n1\n48\n4\n",
        "WUFI_WAC_02\n7\tZeilenoffset\nOrt\n50,25\tBreite\n15,5\tLänge\n1\tZeitzone\n60\tZeitschritt [min]\n",
        WAC_HEAD.replace("100\tHeightAMSL\n", "") + "A remark of 3 words\n",
        WAC_HEAD.replace("15.5\tLongitude", "-15.5\tLongitude; West is positive"),
        WAC_HEAD.replace("Longitude", "Pituusaste").replace("Time Zone", "Vyöhyke"),
    ],
)
def test_other_wac_headers(tmp_path, head):
    weather = read(tmp_path, wac(head=head))
    assert weather.site == (50.25, 15.5, 1)
    assert not notes(weather, "temperature")


def test_other_wac_columns(tmp_path):
    rows = "TA\tHREL\tISM\tRM\tRN\tWV\tPMSL\tCI\n" + "5\t0.8\t300\t4\t1\t3\t1013\t10\n" * 48
    weather = read(tmp_path, WAC_HEAD.format(step=1) + rows)
    assert {name: values[0] for name, values in weather.columns.items()} == {
        "temperature": 5, "relative_humidity": 80, "rain": 1, "wind_speed": 3, "cloud_cover": 1,
    }  # fmt: skip
    assert weather.ignored == ["ISM", "RM", "PMSL"]
    assert "RM was measured on a surface" in notes(weather, "rain")
    with pytest.raises(ValueError, match="ISM was measured on a surface"):
        weather.need("global_radiation", "the sun")


def epw(location="LOCATION,Town,-,XX,made up,123456,50.25,15.5,1.0,9", more=""):
    rest = ",?,15.5,12.1,80,100000" + ",0" * 25 + more
    rows = [f"2001,1,1,{hour},0{rest}" for hour in range(1, 25)]
    return "\n".join([location, "COMMENTS 1,from", "2020, onwards", "DATA PERIODS,1,1", *rows])


@pytest.mark.parametrize(
    "location",
    [
        "LOCATION,Town,-,XX,made up,000000,50.25,15.5,1.0,9,Cfb",
        "LOCATION,Town,-,XX,made up,0,50.25,15.5,1.0,9,2,3,,",
        "LOCATION,Town, Upper, 2,-,XX,made up,0,50.25,15.5,1.0,9",
        'LOCATION,"Town, Upper",-,XX,made up,123456,50.25,15.5,1,9',
        "LOCATION,Town, Upper,-,XX,made up,000000,50.25,15.5,1.0",
        "LOCATION,Town,XX,50.25,15.5,1.0,9",
        "LOCATION,Town,XX,made up,123456,50.25,15.5,1.0,9",
        "LOCATION,,,,,,50.25,15.5,1.0",
    ],
)
def test_other_epw_headers(tmp_path, location):
    assert read(tmp_path, epw(location)).site == (50.25, 15.5, 1)


@pytest.mark.parametrize("location", ["", "LOCATION,Town", "LOCATION,Town,-,XX,made up,1234,95.0,15.5,1.0,1"])
def test_an_epw_without_a_valid_site_still_gives_its_air(tmp_path, location):
    weather = read(tmp_path, epw(location))
    assert (weather.site, weather.columns["temperature"][0]) == (None, 15.5)


def test_extra_epw_fields_are_passed_over_unless_they_move_the_others(tmp_path):
    assert read(tmp_path, epw(more=",1,x")).columns["relative_humidity"][0] == 80
    with pytest.raises(ValueError, match="line 5 has 37 cells"):
        read(tmp_path, epw().replace("15.5,12.1", "15,5,12,1"), "commas.epw")


def table(titles, *rows):
    return f"time_h,{titles}\n" + "".join(f"{hour},{row}\n" for hour, row in enumerate(rows * 12, 1))


@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("temperature [°F],dew_point", "59,52.88"),
        ("Temp °F,Dew Point °F", "59,52.88"),
        ("temp_F,dewpoint_C", "59,11.6"),
        ("temperature (Fahrenheit),RH %", "59,80"),
        ("T_K,RH", "288.15,0.8"),
        ("temperature,dew_point", "288.15,284.75"),
    ],
)
def test_other_temperature_scales(tmp_path, titles, row):
    weather = read(tmp_path, table(titles, row))
    assert weather.columns["temperature"] == pytest.approx(15)
    assert weather.columns["relative_humidity"] == pytest.approx(80, abs=0.2)


def test_fahrenheit_without_a_unit_is_not_taken_for_celsius(tmp_path):
    with pytest.raises(ValueError, match="reaches 75, which looks like Fahrenheit"):
        read(tmp_path, table("temperature", *[50] * 20, 75))
    assert "Fahrenheit" in notes(read(tmp_path, table("temperature", 40, 60), "mild.csv"), "temperature")
    assert not notes(read(tmp_path, table("temperature [°C]", 40, 60), "oven.csv"), "temperature")


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("cloud_cover", (0.5, 1)),
        ("cloud_cover [oktas]", (4, 8)),
        ("cloud_cover_tenths", (5, 10)),
        ("cloud_cover [%]", (50, 100)),
        ("cloud_cover", (5, 10)),
        ("cloud_cover", (50, 100)),
        ("cloud_cover", (4, 8) * 30),
    ],
)
def test_other_cloud_scales(tmp_path, title, values):
    weather = read(tmp_path, table(f"temperature,{title}", *(f"5,{value}" for value in values)))
    assert list(weather.columns["cloud_cover"][:2]) == [0.5, 1]


def test_cloud_that_could_be_octas_or_tenths_is_not_guessed(tmp_path):
    weather = read(tmp_path, table("temperature,cloud_cover", *["5,0"] * 20, "5,6"))
    with pytest.raises(ValueError, match="octas or in tenths"):
        weather.need("cloud_cover", "the sky")


def reference_year(layout, head):
    lines = [head, "HH Stunde", layout, "*** "]
    for hour in range(1, 25):
        row = {
            "RW": 0, "HW": 0, "MM": 1, "DD": 1, "HH": hour, "t": 15.0, "p": 1000, "x": 8.6, "RF": 80, "WG": 3.5,
            "WR": 999 if hour == 5 else 270, "N": 9 if hour == 7 else 6, "B": 40, "D": 60, "A": 310, "E": -380,
        }  # fmt: skip
        lines.append(" ".join(f"{row.get(title, 1):>5}" for title in layout.split()))
    return "\n".join(lines)


OLD_LAYOUT = "RG IS MM DD HH N WR WG t p x RF W B D IK A E IL"
NEW_LAYOUT = "RW HW MM DD HH t p WR WG N x RF B D A E IL"


@pytest.mark.parametrize(
    ("layout", "head", "name", "place"),
    [
        (OLD_LAYOUT, "Lage: 51°30'N <- B.   9°06'O <- L.  50 Meter über NN", "w.dat", (51.5, 9.1)),
        (
            NEW_LAYOUT,
            "Rechtswert : 4201500 Meter\nHochwert : 2848500 Meter",
            "w.dat",
            (52.41235, 13.06641),
        ),  # by PROJ
        (NEW_LAYOUT, "Höhenlage : 50", "TRY2045_481234091234_Jahr.dat", (48.1234, 9.1234)),
    ],
)
def test_reference_years(tmp_path, layout, head, name, place):
    weather = read(tmp_path, reference_year(layout, head), name, "latin-1")
    assert weather.site == pytest.approx((*place, 1), abs=1e-5)
    assert weather.stamps[0] == HOUR
    assert {name: values.mean() for name, values in weather.columns.items()} == pytest.approx(
        {
            "temperature": 15, "relative_humidity": 80, "direct_radiation": 40, "diffuse_radiation": 60,
            "sky_radiation": 310, "cloud_cover": 0.75, "wind_direction": 270, "wind_speed": 3.5,
        }
    )  # fmt: skip
    assert weather.filled == {"cloud_cover": 1, "wind_direction": 1}
    with pytest.raises(ValueError, match="has no rain"):
        weather.need("rain", "driving rain")


def ccd(folder, name, heading, value, hours=range(48)):
    values = value if isinstance(value, list) else [value] * len(hours)
    rows = [f"{hour // 24}\t{hour % 24}:00:00\t{value}" for hour, value in zip(hours, values, strict=True)]
    (folder / f"{name}.ccd").write_text("\n".join(["# made up", "", heading, *rows]))
    return folder / f"{name}.ccd"


def test_ccd_files_make_up_a_climate(tmp_path):
    ccd(tmp_path, "Temperature", "TEMPER K", 278.15)
    named = ccd(tmp_path, "RelativeHumidity", "RELHUM ---", 0.8, range(1, 49))
    ccd(tmp_path, "DirectRadiation", "DIRRAD kW/m2", 0.1)
    ccd(tmp_path, "DiffuseRadiation", "DIFRAD W/m2", 50)
    ccd(tmp_path, "SkyTemperature", "SKYTEMP C", 0)
    ccd(tmp_path, "WindDirection", "WINDDIR Deg", [350, 10] * 12, range(0, 48, 2))
    ccd(tmp_path, "WindVelocity", "WINDVEL km/h", 18)
    ccd(tmp_path, "CloudCover", "CLOUDCOV %", 50)
    ccd(tmp_path, "VerticalRain", "HORRAIN l/m2h", [0, 0, 2, 3, 0, 0], [0, 9, 10, 11, 12, 47])
    ccd(tmp_path, "TotalPressure", "GASPRESS hPa", 1000)
    for path in (named, tmp_path):
        weather = read_weather(path)
        assert {name: values[11] for name, values in weather.columns.items()} == pytest.approx(
            {
                "temperature": 5, "relative_humidity": 80, "direct_radiation": 100, "diffuse_radiation": 50,
                "sky_radiation": 315.66, "wind_direction": 0, "wind_speed": 5, "cloud_cover": 0.5, "rain": 3,
            },
            abs=0.01,
        )  # fmt: skip
        assert (weather.period, weather.columns["rain"].sum(), weather.filled) == (48 * HOUR, 5, {})
        assert weather.ignored == ["TotalPressure.ccd"]


@pytest.mark.parametrize(
    "names",
    [
        ("temperature", "relative_humidity", "indoor_temperature", "indoor_relative_humidity"),
        ("T_Air_Out", "rH_Air_Out", "T_Air_In", "rH_Air_In"),
        ("Ulm_Temperature", "Ulm_RelativeHumidity", "Hof_Temperature", "Hof_RelativeHumidity"),
    ],
)
def test_the_names_tell_two_climates_apart(tmp_path, names):
    contents = [("TEMPER C", 5), ("RELHUM %", 80), ("TEMPER C", 20), ("RELHUM %", 50)]
    files = [ccd(tmp_path, name, *content) for name, content in zip(names, contents, strict=True)]
    assert [read_weather(file).columns["relative_humidity"][0] for file in files] == [80, 80, 50, 50]
    files[1].unlink()
    assert "relative_humidity" not in read_weather(files[0]).columns


def test_two_ccd_files_for_one_quantity_are_refused(tmp_path):
    named = ccd(tmp_path, "Temperature", "TEMPER C", 5)
    ccd(tmp_path, "a", "RELHUM %", 80)
    ccd(tmp_path, "b", "RELHUM %", 50)
    with pytest.raises(ValueError, match="a.ccd and b.ccd each give the relative humidity"):
        read_weather(named)


def test_a_ccd_climate_starts_on_its_day_and_counts_its_gaps(tmp_path):
    hours = [hour for hour in range(181 * 24 + 1, 183 * 24 + 1) if hour != 182 * 24]
    weather = read_weather(ccd(tmp_path, "t", "TEMPER C", [hour % 7 for hour in hours], hours))
    assert (weather.first_day, weather.stamps[0]) == (datetime(2001, 7, 1), HOUR)
    assert weather.filled == {"temperature": 1}


def test_every_file_of_a_climate_counts_for_a_checkpoint(tmp_path):
    def digest(path):
        scenario = build(
            geometry=slab(0.1, right=None),
            materials={"brick": {"library": "solid_brick"}},
            environments={"left": {"weather": path}},
        )
        return fingerprint(scenario)["environments.left.weather"]

    named = ccd(tmp_path, "Temperature", "TEMPER C", 5)
    assert digest(named) == hashlib.sha256(named.read_bytes()).hexdigest()
    ccd(tmp_path, "RelativeHumidity", "RELHUM %", 80)
    before = digest(named)
    ccd(tmp_path, "indoor_temperature", "TEMPER C", 20)
    assert digest(named) == digest(tmp_path) == before
    ccd(tmp_path, "RelativeHumidity", "RELHUM %", 81)
    assert digest(named) != before


CCD = "TEMPER C\n" + "".join(f"0 {hour}:00:00 5\n" for hour in range(24))


@settings(max_examples=200, deadline=None)
@given(
    st.sampled_from([(wac(), "wac"), (reference_year(OLD_LAYOUT, ""), "dat"), (CCD, "ccd"), (epw(), "epw")]),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 60), st.text('\t,;:\n"90.-x ', max_size=4)), max_size=3
    ),
)
def test_any_damage_ends_in_weather_or_a_message(tmp_path_factory, sample, edits):
    text, suffix = sample
    for place, length, insert in edits:
        start = int(place * len(text))
        text = text[:start] + insert + text[start + length :]
    with suppress(ValueError):
        weather = read(tmp_path_factory.mktemp("damaged"), text, f"w.{suffix}")
        assert all(np.isfinite(values).all() for values in weather.columns.values())
