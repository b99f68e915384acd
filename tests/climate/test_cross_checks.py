"""Columns that say the same thing: sunshine, humidity and dew point, sky and cloud."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from pvlib.solarposition import get_solarposition
from support import SHARED, build, needs_shared, slab

from hygrothermal import InputError
from hygrothermal.climate.environments import read_climate
from hygrothermal.climate.sky import sky_radiation
from hygrothermal.readers.weather import read_weather

HOUR = 3600.0
DAYS = 20
ROWS = 24 * DAYS
ENDS = [datetime(2001, 6, 1) + timedelta(hours=hour + 1) for hour in range(ROWS)]
MIDDLES = pd.DatetimeIndex(ENDS).tz_localize("Etc/GMT-1") - pd.Timedelta("30min")
COSINE = np.cos(np.radians(get_solarposition(MIDDLES, 50, 15)["apparent_zenith"].to_numpy())).clip(0)
BEAM, DIFFUSE = 800 * COSINE**0.5 * (COSINE > 0.06), 130 * COSINE**0.5
GLOBAL = BEAM * COSINE + DIFFUSE
SITE = {"latitude": 50, "longitude": 15, "time_zone": 1}
# By tables of the saturation pressure, air at 15 C with a dew point of 11.6 C has a humidity of 80 %.
SOUND = {
    "temperature": 15, "dew": 11.6, "humidity": 80, "sky": 320, "total": GLOBAL, "beam": BEAM,
    "diffuse": DIFFUSE, "cloud": 8, "opaque": 3,
}  # fmt: skip
FIELDS = dict(zip(SOUND, (6, 7, 8, 12, 13, 14, 15, 22, 23), strict=True))
SOME_DAYS = slice(24 * 5, 24 * 6)


def columns(changes):
    return {name: np.broadcast_to(values, ROWS) for name, values in (SOUND | changes).items()}


def epw(folder, **changes):
    cells = np.zeros((ROWS, 35))
    cells[:, :4] = [(2001, 6, 1 + row // 24, 1 + row % 24) for row in range(ROWS)]
    for name, values in columns(changes).items():
        cells[:, FIELDS[name]] = values
    np.savetxt(folder / "w.epw", cells, "%.5g", ",", header="LOCATION,Here,,,,1,50,15,1,0", comments="")
    return folder / "w.epw"


def tmy3(folder, **changes):
    titles = "Dry-bulb (C),Dew-point (C),RHum (%),unused,GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),TotCld,OpqCld"
    lines = ['1,"Here, there",XX,1.0,50,15,0', f"Date (MM/DD/YYYY),Time (HH:MM),{titles}"]
    for row, values in enumerate(zip(*columns(changes).values(), strict=True)):
        lines.append(
            f"06/{1 + row // 24:02}/1990,{1 + row % 24:02}:00," + ",".join(f"{v:.5g}" for v in values)
        )
    (folder / "tmy.csv").write_text("\n".join(lines))
    return folder / "tmy.csv"


def csv(folder, **changes):
    titles = "date,temperature,dew_point,RH [%],sky_radiation,GHI,DNI,DHI,cloud_cover [tenths],opaque_cloud_cover_tenths"
    rows = zip(ENDS, *columns(changes).values(), strict=True)
    lines = [f"{end}," + ",".join(f"{value:.5g}" for value in values) for end, *values in rows]
    (folder / "w.csv").write_text("\n".join([titles, *lines]))
    return folder / "w.csv"


def wac(folder, **changes):
    given = columns(changes)
    rows = zip(
        ENDS,
        given["total"],
        given["beam"] * np.where(given["beam"] > 2000, 1, COSINE),
        given["diffuse"],
        strict=True,
    )
    lines = [f"{end}\t15\t0.8\t" + "\t".join(f"{value:.5g}" for value in values) for end, *values in rows]
    (folder / "w.wac").write_text("\n".join(["WUFI_WAC_02", "TIME\tTA\tHREL\tISGH\tISDH\tISD", *lines]))
    return folder / "w.wac"


def outdoors(model="en15026", **keys):
    """The hourly values of each signal, and the warnings."""
    climate = read_climate(
        build(
            geometry=slab(0.1, right=None),
            materials={"brick": {"library": "solid_brick"}},
            environments={"left": {"heat_transfer_coefficient": 20, **keys}},
            analysis={"type": "transient", "model": model, "duration": f"{DAYS} d"},
        )
    )
    signals = climate.signals["left"]
    values = {key: signal.at(np.arange(1, ROWS + 1) * HOUR) for key, signal in signals.items()}
    return values, " ".join(note for signal in signals.values() for note in signal.notes)


def sunshine(path, tilt=0):
    values, notes = outdoors(weather=path, solar_absorptance=1, tilt=tilt, azimuth=90, site=SITE)
    return values.get("heat_flux", np.zeros(ROWS)), notes


def spoilt(values, code, rows=SOME_DAYS):
    values = np.broadcast_to(values, ROWS).astype(float)
    values[rows] = code
    return values


@pytest.mark.parametrize("write", [epw, tmy3, csv, wac])
@pytest.mark.parametrize("code", [0, 9999])
@pytest.mark.parametrize("rows", [slice(None), SOME_DAYS, slice(0, 24 * 8)])
@pytest.mark.parametrize("dead", [("total",), ("beam",), ("diffuse",), ("beam", "diffuse")])
def test_dead_sunshine_comes_from_the_other_columns(tmp_path, write, code, rows, dead):
    sound, notes = sunshine(write(tmp_path), tilt=90)
    assert not notes
    (tmp_path / "dead").mkdir()
    path = write(tmp_path / "dead", **{name: spoilt(SOUND[name], code, rows) for name in dead})
    on_roof, notes = sunshine(path)
    assert on_roof == pytest.approx((GLOBAL + np.roll(GLOBAL, -1)) / 2, abs=5)
    assert "worked out" in notes
    # With global alone, a correlation has to guess the diffuse part.
    assert sunshine(path, tilt=90)[0].sum() == pytest.approx(sound.sum(), rel=0.15 if len(dead) > 1 else 0.01)
    assert not outdoors(weather=path)[1]


def test_an_overcast_sky_is_no_fault(tmp_path):
    on_roof, notes = sunshine(epw(tmp_path, beam=0, total=1.03 * DIFFUSE))
    assert on_roof.sum() == pytest.approx(DIFFUSE.sum(), rel=0.01)
    assert not notes


def test_sunshine_that_cannot_be_mended_is_named(tmp_path):
    assert "all its sunshine is 0" in sunshine(epw(tmp_path, total=0, beam=0, diffuse=0))[1]
    assert "off direct plus diffuse" in sunshine(tmy3(tmp_path, beam=BEAM / 2))[1]
    assert "direct radiation is 0" in sunshine(wac(tmp_path, total=9999, beam=0))[1]
    with pytest.raises(InputError, match="solar_absorptance: .* has neither"):
        sunshine(csv(tmp_path, total=9999, beam=9999))


@pytest.mark.parametrize("write", [epw, tmy3, csv])
@pytest.mark.parametrize("humidity", [999, 0, 40, spoilt(80, 0.8), spoilt(80, 30), spoilt(80, 999)])
def test_the_dew_point_mends_the_humidity(tmp_path, write, humidity):
    path = write(tmp_path, humidity=humidity)
    values, notes = outdoors(weather=path)
    assert values["relative_humidity"] == pytest.approx(0.8, abs=0.002)
    assert "The dew point was used" in notes
    assert not outdoors("heat", weather=path)[1]
    assert not outdoors(weather=path, relative_humidity=0.5)[1]


@pytest.mark.parametrize(("dew", "cure"), [(11.6, "The dew point was used"), (99.9, "multiplied by 100")])
def test_fractions_in_an_epw(tmp_path, dew, cure):
    values, notes = outdoors(weather=epw(tmp_path, humidity=0.8, dew=dew))
    assert values["relative_humidity"] == pytest.approx(0.8, abs=0.002)
    assert cure in notes


@pytest.mark.parametrize("dew", [0, 99.9, 15, 40, spoilt(11.6, 0)])
def test_a_dead_dew_point_leaves_the_humidity_alone(tmp_path, dew):
    values, notes = outdoors(weather=epw(tmp_path, dew=dew))
    assert values["relative_humidity"] == pytest.approx(0.8)
    assert not notes


def test_a_file_with_neither_is_refused(tmp_path):
    with pytest.raises(InputError, match="weather: a moisture model needs relative humidity"):
        outdoors(weather=epw(tmp_path, humidity=0, dew=0))


# At -10 C, tables give 260 Pa over ice and 286 Pa over water. Saturation over ice has a dew point of -11.2 C.
ICE = 260 / 286


def test_humidity_over_ice_in_a_weather_file(tmp_path):
    path = epw(tmp_path, temperature=spoilt(-10, 5), humidity=100, dew=99.9)
    values, notes = outdoors(weather=path, humidity_over="ice")
    assert values["relative_humidity"] == pytest.approx(spoilt(ICE, 1), abs=0.003)
    assert not notes
    values, notes = outdoors(weather=path)
    assert values["relative_humidity"] == pytest.approx(1)
    assert 'environments.left.humidity_over to "ice"' in notes
    assert not outdoors(weather=path, humidity_over="water")[1]
    assert not outdoors("heat", weather=path)[1]


def test_humidity_over_ice_may_pass_100(tmp_path):
    values, _ = outdoors(weather=epw(tmp_path, temperature=-10, humidity=105, dew=99.9), humidity_over="ice")
    assert values["relative_humidity"] == pytest.approx(1.05 * ICE, abs=0.003)


@pytest.mark.parametrize("key", [{}, {"humidity_over": "ice"}])
def test_a_dew_point_shows_ice_and_is_not_converted_twice(tmp_path, key):
    values, notes = outdoors(weather=epw(tmp_path, temperature=-10, humidity=100, dew=-11.2), **key)
    assert values["relative_humidity"] == pytest.approx(ICE, abs=0.003)
    assert "dew point shows" in notes and "Set " not in notes


def test_a_dew_point_shows_water(tmp_path):
    path = epw(tmp_path, temperature=-10, humidity=98, dew=-10.25)
    assert not outdoors(weather=path)[1]
    assert "is over water" in outdoors(weather=path, humidity_over="ice")[1]


@pytest.mark.parametrize("humidity", [0.9, "0.9 + 0*t", {"file": "log.csv", "column": "RH"}])
def test_any_humidity_over_ice(tmp_path, monkeypatch, humidity):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text("time_h,RH [%]\n0,90\n1000,90\n")
    values, _ = outdoors(temperature="-10 + 15*(t > 100.5)", relative_humidity=humidity, humidity_over="ice")
    assert values["relative_humidity"] == pytest.approx(spoilt(0.9, 0.9 * ICE, slice(100)), abs=0.003)
    values, _ = outdoors(
        weather=epw(tmp_path, temperature=-10), relative_humidity=humidity, humidity_over="ice"
    )
    assert values["relative_humidity"] == pytest.approx(0.9 * ICE, abs=0.003)


def sky(path):
    values, notes = outdoors("heat", weather=path, emissivity=1, tilt=0)
    return values["heat_flux"] + 5.670374e-8 * 288.15**4, notes


# Clark and Allen's emissivity at a dew point of 11.6 C is 0.8192. Walton's factors are 1.0433 and 1.0986.
UNDER_3_TENTHS, UNDER_8_TENTHS = 334.1, 351.8


@pytest.mark.parametrize("write", [epw, tmy3, csv])
@pytest.mark.parametrize(
    ("opaque", "expected"), [(3, UNDER_3_TENTHS), (99, UNDER_8_TENTHS), (0, UNDER_8_TENTHS)]
)
def test_the_sky_takes_the_opaque_cloud_where_there_is_any(tmp_path, write, opaque, expected):
    assert sky(write(tmp_path, sky=9999, opaque=opaque))[0] == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("code", [0, 9999, 40])
def test_a_dead_day_of_sky_radiation_takes_the_formula(tmp_path, code):
    path = epw(tmp_path, sky=spoilt(320, code))
    values, notes = sky(path)
    assert values[[60, 132]] == pytest.approx([320, UNDER_3_TENTHS], abs=0.2)
    assert "in 24 of 480 rows" in notes
    assert not outdoors(weather=path)[1]


@needs_shared
def test_the_sky_formula_meets_chicagos_own_column(tmp_path):
    path = SHARED / "inputs/weather/USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"
    lines = [line.split(",") for line in path.read_text().splitlines()]
    for cells in lines[8:]:
        cells[12] = "9999"
    (tmp_path / "w.epw").write_text("\n".join(map(",".join, lines)))
    estimate, _ = sky_radiation(read_weather(tmp_path / "w.epw"), None)
    assert estimate == pytest.approx(read_weather(path).columns["sky_radiation"], abs=5)


@pytest.mark.parametrize(
    "path",
    [
        "pvlib:703165TY.csv",
        "pvlib:723170TYA.CSV",
        pytest.param(
            SHARED / "inputs/weather/USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw", marks=needs_shared
        ),
    ],
)
def test_sound_files_get_no_warning(path):
    assert not outdoors(weather=path, solar_absorptance=0.6, azimuth=0, emissivity=0.9)[1]


@needs_shared
def test_jokioinen_looks_like_ice():
    assert "humidity_over" in outdoors(weather=SHARED / "inputs/weather/Jokioinen 2011 RCP85-2080.wac")[1]
