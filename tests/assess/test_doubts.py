"""Warnings for keys that are not used, and for slips."""

import copy

import pytest
from support import write

import hygrothermal
from hygrothermal.climate.environments import read_climate

WEATHER = {
    "environments.outside": {"weather": "pvlib:703165TY.csv", "heat_transfer_coefficient": 17},
    "analysis": {"type": "transient", "duration": "2 d"},
}
ROOF = WEATHER | {"environments.outside.tilt": 0}
SUN = {"environments.outside.solar_absorptance": 0.8}
IN_TIME = {"analysis": {"type": "transient", "duration": "1 d"}}


def warnings(folder, overrides):
    return hygrothermal.check(hygrothermal.load(write(folder), copy.deepcopy(overrides)))


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (WEATHER | {"analysis.duration": 365}, "lasts only 365 s, under weather"),
        (WEATHER | {"analysis.duration": 8760}, '"8760 h"'),
        (WEATHER | {"analysis.weather_start": 273}, '"273 d"'),
        (WEATHER | {"analysis.output_interval": 24}, "output_interval: it is only 24 s"),
        (ROOF, "no sun and no night sky"),
        (ROOF | {"environments.outside.emissivity": 0.9}, "gets no sun,"),
        (WEATHER | {"environments.outside.azimuth": 180}, "azimuth is not used"),
        (
            WEATHER | {"environments.outside.driving_rain": True, "environments.outside.azimuth": 0},
            "driving_rain",
        ),
        ({"environments.outside.tilt": 30}, "need a weather file"),
        ({"materials.wool.vapour_resistance_factor": 1}, "moisture was not computed"),
        ({"analysis.duration": "1 a"}, "analysis.duration is not used, because the run is steady"),
        ({"environments.outside.temperature_amplitude": 5}, "temperature_amplitude is not used"),
        ({"environments.inside.temperature": 68}, '"68 degF"'),
        ({"materials.spare": {"conductivity": 1}}, "materials.spare is not used"),
        (IN_TIME | {"criteria.f_rsi": 0.75}, "criteria.f_rsi is not used"),
        (IN_TIME | {"materials.wool.density": 0.06}, "lighter than any foam"),
        ({"materials.wool.conductivity": 40}, "mW/(m*K)"),
        ({"environments.inside.surface_resistance": 7.7}, "name it heat_transfer_coefficient"),
        (
            {"environments.inside": {"temperature": 20, "heat_transfer_coefficient": 0.13}},
            "name it surface_resistance",
        ),
    ],
)
def test_a_doubt_is_named(tmp_path, overrides, words):
    (warning,) = warnings(tmp_path, overrides)
    assert words in warning


@pytest.mark.parametrize(
    "overrides",
    [
        WEATHER,
        WEATHER | {"analysis.duration": "90 min"},
        ROOF | SUN,
        ROOF | {"environments.outside.emissivity": 0},
        {"materials.wool": {"library": "mineral_wool"}},
        {"criteria.mould": False},
    ],
)
def test_a_sound_scenario_raises_none(tmp_path, overrides):
    assert warnings(tmp_path, overrides) == []


def logged(folder, header, cells):
    rows = "".join(f"{hour},{cell}\n" for hour, cell in enumerate(cells))
    log = write(folder, f"time_h,{header}\n{rows}", "log.csv")
    return IN_TIME | {"environments.outside.temperature": {"file": str(log), "column": "T"}}


def test_a_column_of_units_is_read_and_bare_fahrenheit_is_doubted(tmp_path):
    degrees = [32 + hour for hour in range(25)]
    scenario = hygrothermal.load(
        write(tmp_path), logged(tmp_path, "T,Unit", [f"{value},°F" for value in degrees])
    )
    assert read_climate(scenario).signal("outside", "temperature").at(18 * 3600.0) == pytest.approx(10)
    (warning,) = warnings(tmp_path, logged(tmp_path, "T", degrees))
    assert "Fahrenheit" in warning


def test_a_reading_far_from_the_rest_is_doubted(tmp_path):
    (warning,) = warnings(tmp_path, logged(tmp_path, "T", [*range(10), -88.8, -88.8, *range(13)]))
    assert "missing = [-88.8]" in warning
