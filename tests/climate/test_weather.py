"""Weather files, and their sun, sky and rain on a surface."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SCENARIOS, SHARED, assert_refused, build, cli, needs_shared, slab, solve

from hygrothermal import InputError
from hygrothermal.climate.environments import read_climate
from hygrothermal.readers.weather import read_weather

FILES = SHARED / "inputs/weather"
HOUR = 3600.0
EPW_HEAD = (
    "LOCATION,Here,-,-,-,0,50.0,15.0,1.0,100\n"
    + "COMMENTS,none\n" * 6
    + "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
)


def epw(days=2, **columns):
    """Made-up weather: 10 C plus a tenth of the hour, wind of 4 m/s from the west, and 2 mm of rain from 5 to 6."""
    lines = []
    for day in range(1, days + 1):
        for hour in range(1, 25):
            row = [
                2001,
                1,
                day,
                hour,
                0,
                "?",
                10 + hour / 10,
                0,
                80,
                *[0] * 3,
                300,
                *[0] * 7,
                270,
                4,
                5,
                *[0] * 10,
                2 * (hour == 6),
                1,
            ]
            for index, values in columns.items():
                row[int(index[1:])] = values.get(24 * (day - 1) + hour, row[int(index[1:])])
            lines.append(",".join(map(str, row)))
    return EPW_HEAD + "\n".join(lines) + "\n"


def tables(weather, duration="4 d", **outside):
    return {
        "geometry": slab(0.1),
        "materials": {"brick": {"library": "solid_brick"}},
        "environments": {
            "left": {"weather": weather, "heat_transfer_coefficient": 20, **outside},
            "right": {"indoor_climate": "normal", "surface_resistance": 0.13},
        },
        "analysis": {"type": "transient", "model": "en15026", "duration": duration},
        "initial": {"relative_humidity": 0.6},
    }


def climate_of(weather, duration="4 d", **outside):
    return read_climate(build(**tables(weather, duration, **outside)))


def saved(folder, content, name="weather.epw"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def test_values_belong_to_the_end_of_their_hour_and_repeat(tmp_path):
    climate = climate_of(
        saved(tmp_path, epw()), azimuth=270, driving_rain={"height": 10, "absorbed": 1}, emissivity=0.9
    )
    hours = np.array([0, 1, 5.5, 48, 49, 53.5])
    assert climate.signal("left", "temperature").at(hours * HOUR) == pytest.approx(
        [12.4, 10.1, 10.55, 12.4, 10.1, 10.55]
    )
    driven = 2 / 9 * 4 * 2 ** (8 / 9) * 0.19 * np.log(10 / 0.05) * 0.4 / HOUR
    assert climate.signal("left", "rain").at(np.array([4.9, 5.1, 6, 6.1, 53.5]) * HOUR) == pytest.approx(
        [0, driven, driven, 0, driven]
    )
    sky = 0.9 * 0.5 * (300 - 5.670374e-8 * (273.15 + 11.25) ** 4)
    assert climate.signal("left", "heat_flux").at(12 * HOUR) == pytest.approx(sky, rel=1e-4)
    assert climate.at("temperature", 30 * HOUR)[1] == pytest.approx(15 + 11.25 / 2)
    assert climate.at("relative_humidity", 30 * HOUR) == pytest.approx([0.8, 0.4 + 0.1125])


def test_the_lee_side_stays_dry_and_a_roof_gets_it_all(tmp_path):
    path = saved(tmp_path, epw())
    assert climate_of(path, azimuth=90, driving_rain=True).signal("left", "rain").high == 0
    summary = solve(**tables(path, tilt=0, driving_rain=True)).summary
    assert summary["environments"]["left"]["total_rain"] == pytest.approx(8)


@pytest.mark.parametrize(("tilt", "share"), [(0, 1), (35, 1), (60, 1), (75, 0.85), (90, 0.7), (100, 0.7)])
def test_the_absorbed_share_follows_the_tilt_unless_it_is_given(tmp_path, tilt, share):
    def rain(factors):
        climate = climate_of(saved(tmp_path, epw()), azimuth=270, tilt=tilt, driving_rain=factors)
        return climate.signal("left", "rain").high

    assert rain(True) == pytest.approx(share * rain({"absorbed": 1}))
    assert rain({"absorbed": 0.7}) == pytest.approx(0.7 * rain({"absorbed": 1}))
    assert rain({"absorbed": 0}) == 0


def test_gaps_are_filled_and_reported(tmp_path):
    weather = read_weather(saved(tmp_path, epw(c6={3: 99.9}, c33={9: 999}, c20={2: 350, 3: 999, 4: 10})))
    assert weather.filled == {"temperature": 1, "wind_direction": 1, "rain": 1}
    assert weather.columns["temperature"][2] == pytest.approx(10.3)
    assert np.cos(np.radians(weather.columns["wind_direction"][2])) == pytest.approx(1)
    assert weather.columns["rain"].sum() == 4


CSV = "time_h,temperature,relative_humidity,rain\n" + "".join(
    f"{h},{10 + h / 10},0.8,{2 * (h == 6)}\n" for h in range(1, 25)
)
DATED = "Станция 5\n\nДата;T [°C];RH [%];Rain [mm]\n" + "".join(
    f"{1 + h // 24:02}.01.2023 {h % 24:02}:00;{10 + h / 10};80;{2 * (h == 6)}\n".replace("10.", "10,")
    .replace("11.", "11,")
    .replace("12.", "12,")
    for h in range(1, 25)
)


@pytest.mark.parametrize(
    "content",
    [
        epw(1).encode("utf-16"),
        epw(1).replace("\n", "\r\n").encode("utf-8-sig"),
        epw(1).replace(",", ";").replace(".", ","),
        "My site\n\n" + epw(1),
        CSV,
        DATED.encode("cp1251"),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    clean, other = read_weather(saved(tmp_path, epw(1))), read_weather(saved(tmp_path, content, "other.txt"))
    assert other.stamps == pytest.approx(clean.stamps)
    for name in ("temperature", "relative_humidity", "rain"):
        assert other.columns[name] == pytest.approx(clean.columns[name])


@settings(max_examples=80)
@given(
    st.sampled_from([epw(1), CSV, DATED]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 60), st.text(',;\n"9.-x ', max_size=4)), max_size=3),
)
def test_any_damage_ends_in_weather_or_an_error(tmp_path, text, edits):
    for place, length, insert in edits:
        start = int(place * len(text))
        text = text[:start] + insert + text[start + length :]
    with suppress(ValueError):
        weather = read_weather(saved(tmp_path, text, f"{abs(hash(text))}.txt"))
        assert all(np.isfinite(values).all() for values in weather.columns.values())


def test_the_sun_rises_in_the_east_and_a_roof_gets_the_global_radiation():
    def irradiance(**surface):
        signal = climate_of("pvlib:723170TYA.CSV", "1 year", solar_absorptance=1, **surface).signal(
            "left", "heat_flux"
        )
        return signal.at(np.arange(8760) * HOUR).reshape(365, 24).mean(axis=0)

    weather = climate_of("pvlib:723170TYA.CSV").weather["left"]
    assert irradiance(tilt=0).mean() == pytest.approx(weather.columns["global_radiation"].mean(), rel=0.01)
    north, east, south, west = (irradiance(azimuth=azimuth) for azimuth in (0, 90, 180, 270))
    assert east.argmax() < 11 < south.argmax() < 14 < west.argmax()
    assert south.mean() > 2 * north.mean()


def test_sand_points_rain_is_refused():
    done = cli("check", SCENARIOS / "insulated-brick.toml", "--set", "environments.outside.driving_rain=true")
    assert_refused(done, "environments.outside.driving_rain", "703165TY.csv", "missing")


@needs_shared
@pytest.mark.parametrize(
    ("name", "days", "temperatures", "rain"),
    [
        (
            "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw",
            365,
            {"min": -22.8, "max": 35.0, "mean": 9.99},
            None,
        ),
        ("CA_LOS-ANGELES-IAP_722950S_12.epw", 366, {}, 2253),
        ("tmy_45.000_8.000_2005_2023.epw", 365, {}, None),
        ("Jokioinen 2011 RCP85-2080.wac", 365, {"min": -18.2, "max": 34.9}, 847),
    ],
)
def test_users_files(name, days, temperatures, rain):
    surface = {"azimuth": 225, "solar_absorptance": 0.6, "emissivity": 0.9}
    summary = solve(**tables(FILES / name, **surface, driving_rain=bool(rain))).summary
    weather = summary["weather"]["left"]
    assert weather["days"] == days
    assert {key: weather["temperature"][key] for key in temperatures} == pytest.approx(
        temperatures, abs=0.005
    )
    assert weather["yearly_rain_mm"] == (rain and pytest.approx(rain, abs=0.5))
    assert any("few places" in warning for warning in summary["warnings"]) == (rain == 2253)
    if not rain:
        with pytest.raises(InputError, match="driving_rain: .*missing"):
            climate_of(FILES / name, **surface, driving_rain=True)
