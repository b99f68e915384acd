"""Monthly values, and the indoor climates that follow the outdoor air."""

import json
import math

import jsonschema
import numpy as np
import pytest
from support import WALL, build, run_cli, slab, write

import hygrothermal
from hygrothermal import InputError
from hygrothermal.assess.slips import slips
from hygrothermal.climate.environments import read_climate, uses_weather_start
from hygrothermal.scenario.loading import changed
from hygrothermal.scenario.schema import json_schema
from hygrothermal.store.checkpoint import fingerprint

DAY = 86400.0
DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
MIDDLES = (np.cumsum(DAYS) - 15) * DAY
NUMBERED = {"monthly": list(range(1, 13))}


def saturation(celsius):
    return 610.5 * math.exp(17.269 * celsius / (237.3 + celsius))


def scenario(outside, inside=None, material=None, **analysis):
    return build(
        geometry=slab(0.1, left="outside", right="inside"),
        materials={"brick": {"library": "solid_brick", **(material or {})}},
        environments={
            "outside": {"surface_resistance": 0.04, **outside},
            "inside": {"surface_resistance": 0.13, **(inside or {"temperature": 20})},
        },
        analysis={"type": "transient", "model": "en15026", "duration": "2 years", **analysis},
    )


def room(outside, climate, times=40 * DAY, own=None, **analysis):
    """Its temperature and relative humidity."""
    signals = read_climate(scenario(outside, {"indoor_climate": climate, **(own or {})}, **analysis))
    return tuple(signals.signal("inside", key).at(times) for key in ("temperature", "relative_humidity"))


def daily_weather(folder, first="2001-01-01", days=365, temperature=lambda date: 5, humidity=lambda date: 80):
    dates = np.arange(np.datetime64(first), np.datetime64(first) + np.timedelta64(days, "D")).tolist()
    rows = [f"{date} 12:00,{temperature(date)},{humidity(date)}" for date in dates]
    return write(folder, "\n".join(["date,temperature,relative_humidity", *rows]), "weather.csv")


@pytest.mark.parametrize("start", [0, 31, 45.5, 273, 365, 400])
def test_a_value_holds_for_its_calendar_month(start):
    signal = read_climate(scenario({"temperature": NUMBERED}, weather_start=f"{start} d")).signal(
        "outside", "temperature"
    )
    days = np.arange(0.25, 730, 0.5)
    by_day = np.repeat(range(1, 13), DAYS)
    assert signal.at(days * DAY).tolist() == by_day[((days + start) % 365).astype(int)].tolist()
    assert signal.at(0.0) == by_day[int(start) % 365]
    changes = (days[1:] - 0.25)[np.diff(signal.at(days * DAY)) != 0]
    assert signal.jumps[signal.jumps < 730 * DAY] / DAY == pytest.approx(changes)


def test_a_steady_run_takes_the_month_of_its_start():
    steady = scenario({"temperature": NUMBERED}, type="steady", model="heat", weather_start="31 d")
    assert read_climate(steady).signal("outside", "temperature").at(0.0) == 2
    assert uses_weather_start(steady) and not uses_weather_start(scenario({"temperature": 0}))


def test_values_carry_units_and_serve_materials_too():
    given = scenario(
        {"temperature": {"monthly": ["273.15 K", "50 degF", *[0] * 10]}},
        material={
            "moisture_source": {"monthly": ["3.6 g/(m^3*h)", *[0] * 11]},
            "ventilation": {"environment": "outside", "air_changes": NUMBERED},
        },
    )
    climate = read_climate(given)
    assert climate.signal("outside", "temperature").at(MIDDLES[:2]) == pytest.approx([0, 10])
    assert climate.of_tables["materials.brick.moisture_source"].at(MIDDLES[:2]) == pytest.approx([1e-6, 0])
    assert climate.of_tables["materials.brick.ventilation.air_changes"].at(MIDDLES[5]) == 6


def test_months_keep_step_with_a_leap_years_weather(tmp_path):
    weather = daily_weather(tmp_path, "2004-01-01", 366)
    signal = read_climate(scenario({"weather": weather}, {"temperature": NUMBERED})).signal(
        "inside", "temperature"
    )
    assert signal.at(np.array([59.5, 60.5, 365.5, 366.5]) * DAY).tolist() == [2, 3, 12, 1]


def test_seasons_out_of_step_get_a_warning(tmp_path):
    def warnings(*arguments, **analysis):
        given = scenario(*arguments, **analysis)
        return " ".join(slips(given, read_climate(given)))

    monthly = {"temperature": NUMBERED}
    assert "273 days later" in warnings({"weather": daily_weather(tmp_path, "2001-10-01")}, monthly)
    log = {"temperature": {"file": tmp_path / "weather.csv", "column": "temperature"}}
    assert '"273.5 d"' in warnings(log, monthly, duration="30 d")
    assert not warnings(log, monthly, duration="30 d", weather_start="273.5 d")
    assert '"273 d"' in warnings(monthly, weather_start=273)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("temperature", {"monthly": [1, 2]}, "temperature.monthly: has 2 values"),
        ("temperature", {"monthly": 5}, "is not a list"),
        ("temperature", {"montly": [1] * 12}, "montly: unknown key"),
        ("temperature", {"monthly": [1] * 12, "unit": "K"}, "unit: unknown key"),
        ("temperature", [1] * 12, "write { monthly"),
        ("temperature", {"monthly": [True] * 12}, "expected a number"),
        (
            "relative_humidity",
            {"monthly": [0.5, 0.5, 80, *[0.5] * 9]},
            "monthly[2]: for March: is a fraction",
        ),
        ("indoor_climate", "class 6", '"class 1" to "class 5"'),
        ("indoor_climate", {"bedrooms": 2}, "indoor_climate.volume: is missing"),
        ("indoor_climate", {"volume": 300}, "give one of bedrooms"),
        ("indoor_climate", {"volume": 300, "moisture_production": 10}, '"10 kg/d"'),
        ("indoor_climate", {"volume": 300, "bedroom": 2}, 'Did you mean "bedrooms"'),
    ],
)
def test_bad_values_are_refused(tmp_path, key, value, words):
    with pytest.raises(InputError) as caught:
        hygrothermal.load(write(tmp_path), {f"environments.inside.{key}": value})
    assert words in str(caught.value)


def test_they_survive_saving_setting_and_the_schema():
    table = hygrothermal.Ashrae160(bedrooms=3, volume=500)
    monthly = hygrothermal.MonthlySignal(monthly=["50 %"] * 12)
    first = scenario({"temperature": NUMBERED, "relative_humidity": monthly}, {"indoor_climate": table})
    assert first.environments["outside"].relative_humidity.monthly == [0.5] * 12
    jsonschema.validate(first.model_dump(mode="json", exclude_defaults=True), json.loads(json_schema()))
    assert fingerprint(changed(first, {})) == fingerprint(first)
    for key, value in (("outside.temperature.monthly[3]", "9 degC"), ("inside.indoor_climate.volume", 400)):
        assert fingerprint(changed(first, {f"environments.{key}": value})) != fingerprint(first)


def test_a_run_keeps_the_monthly_means(tmp_path):
    """A wall with next to no capacity passes U times the mean difference."""
    settings = [
        f"environments.outside.temperature={{ monthly = {NUMBERED['monthly']} }}",
        'environments.inside={ indoor_climate = "Class3", temperature = 20, surface_resistance = 0.13 }',
        'analysis={ type = "transient", duration = "1 year" }',
        "materials.brick.specific_heat=1",
        "materials.wool.specific_heat=1",
    ]
    summary = run_cli(write(tmp_path, WALL), tmp_path / "out", *settings)
    expected = (20 - np.average(range(1, 13), weights=DAYS)) / (0.04 + 0.3 / 0.7 + 2.5 + 0.13)
    assert summary["environments"]["inside"]["mean_heat_flow"] == pytest.approx(expected, rel=1e-3)
    assert (
        hygrothermal.open_result(tmp_path / "out").scenario.environments["inside"].indoor_climate == "class 3"
    )


@pytest.mark.parametrize(
    ("outdoors", "climate", "expected"),
    [
        (20, "ashrae160", (22.8, 0.7)),
        (0, "ASHRAE 160", (21.1, 0.5)),
        (-20, {}, (21.1, 0.4)),
        (30, "ashrae160", (32.8, 0.7)),
        (30, {"cooling": True}, (23.9, 0.7)),
    ],
)
def test_ashrae_160_simplified(outdoors, climate, expected):
    assert room({"temperature": outdoors}, climate) == pytest.approx(expected)


@pytest.mark.parametrize("source", [{"bedrooms": 3}, {"moisture_production": "10 kg/d"}])
def test_ashrae_160_intermediate_adds_567_pascals_up_to_70_percent(source):
    table = {"volume": 500, **source}
    _, humidity = room({"temperature": 0, "vapour_pressure": 400}, table)
    assert humidity * saturation(21.1) - 400 == pytest.approx(567, abs=0.5)
    assert room({"temperature": 18, "relative_humidity": 0.9}, table)[1] == 0.7


@pytest.mark.parametrize(
    ("name", "excess"),
    [("class 1", 270), ("Class 2", 640), ("class3", 810), ("iso13788-4", 1080), ("CLASS 5", 1360)],
)
def test_a_humidity_class_adds_its_excess(name, excess):
    outside = {"temperature": {"monthly": [-10, 0, 10, 20, 25, *[0] * 7]}, "vapour_pressure": 200}
    temperature, humidity = room(outside, name, MIDDLES[:5])
    assert temperature.tolist() == [20, 20, 20, 25, 25]
    assert humidity * [*map(saturation, temperature)] - 200 == pytest.approx(
        [excess, excess, (excess + 100) / 2, 100, 100]
    )


def test_a_class_takes_the_rooms_own_temperature_and_stops_at_saturation():
    outside = {"temperature": 0, "relative_humidity": 0.8}
    expected = (0.8 * 610.5 + 810) / saturation(25)
    assert room(outside, "class 3", own={"temperature": 25}) == pytest.approx((25, expected))
    assert room(outside, "class 5", own={"temperature": 10}) == (10, 1)


def test_a_class_follows_humidity_over_ice():
    outside = {"temperature": -10, "relative_humidity": 1, "humidity_over": "ice"}
    assert room(outside, "class 1")[1] * saturation(20) == pytest.approx(259.3 + 270, abs=0.1)


def test_a_class_follows_the_monthly_means_of_a_file_from_october(tmp_path):
    def temperature(date):
        return (10 if date.month == 11 else 0) + (8 if date.day % 2 else -8)

    weather = daily_weather(tmp_path, "2001-10-01", temperature=temperature)
    outside = {"weather": weather, "vapour_pressure": 300}
    # The run covers only the middle of November. The means at its ends are off by what is interpolated there.
    _, humidity = room(outside, "class 3", np.array([0, 3 * DAY]), weather_start="45 d", duration="4 d")
    assert humidity * saturation(20) - 300 == pytest.approx([455, 455], abs=5)


def test_a_class_follows_a_formula_by_its_means():
    outside = {"temperature": "10 + 15*sin(2*pi*t/24)", "vapour_pressure": 300}
    assert room(outside, "class 3", duration="50 d")[1] * saturation(20) == pytest.approx(300 + 455)


@pytest.mark.parametrize("climate", ["class 2", "ashrae160", {"bedrooms": 2, "volume": 300}])
@pytest.mark.parametrize("kind", ["steady", "transient"])
def test_a_heat_run_needs_no_outdoor_humidity(climate, kind):
    temperature, _ = room({"temperature": NUMBERED}, climate, 0.0, model="heat", type=kind)
    assert temperature == (20 if climate == "class 2" else 21.1)


def test_a_moisture_run_does():
    with pytest.raises(InputError, match="environments.outside.relative_humidity: is missing"):
        room({"temperature": 0}, "class 2")
