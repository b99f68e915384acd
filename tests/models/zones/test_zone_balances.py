"""Zones against hand calculations."""

import cmath
import math

import numpy as np
import pytest
from support import BRICK, SCENARIOS, box, slab, solve, solve_file

from hygrothermal import InputError, SolverError

WOOL = {"conductivity": 0.04, "density": 30, "specific_heat": 850}
U = 1 / (0.04 + 0.2 / 0.7 + 0.13)
OUTSIDE = {"temperature": -5, "surface_resistance": 0.04}
FRESH = {"air_changes": 0.6, "supply": "outside"}


def per_kelvin(volume, changes):
    return 1206 * volume * changes / 3600


def saturation(celsius):
    return 610.5 * math.exp(17.269 * celsius / (237.3 + celsius))


def room(zone, outside=OUTSIDE, surface=None, material=BRICK, **tables):
    return solve(
        geometry=slab(0.2, left="outside", right="room"),
        materials={"brick": material},
        environments={
            "outside": outside,
            "room": {"zone": {"volume": 3, **zone}, **(surface or {"surface_resistance": 0.13})},
        },
        **tables,
    )


def air(run):
    return run.summary["environments"]["room"]


def test_a_floating_attic_lies_between_its_neighbours_and_is_not_judged_as_a_room():
    layers = [("wool", 0.2), ("attic", 0.1), ("brick", 0.05)]
    summary = solve(
        geometry={
            "layers": [
                {"fill": "inside"},
                *({"fill": f, "thickness": d} for f, d in layers),
                {"fill": "outside"},
            ]
        },
        materials={"brick": BRICK, "wool": WOOL},
        environments={
            "inside": {"temperature": 20, "surface_resistance": 0.1},
            "attic": {
                "zone": {"volume": 1.5, "air_changes": 3, "supply": "outside"},
                "surface_resistance": 0.1,
            },
            "outside": OUTSIDE,
        },
    ).summary
    below, above = 1 / 5.2, 1 / (0.14 + 0.05 / 0.7) + per_kelvin(1.5, 3)
    attic = summary["environments"]["attic"]
    assert attic["air_temperature"] == pytest.approx((20 * below - 5 * above) / (below + above), abs=1e-6)
    assert attic["supply_heat_flow"] == pytest.approx(attic["heat_flow"])
    assert (attic["role"], summary["verdict"]["status"], summary["warnings"]) == ("other", "pass", [])


@pytest.mark.parametrize(
    ("zone", "temperature", "heating", "cooling"),
    [
        ({"thermostat": 20}, 20, 25 * U, None),
        ({"thermostat": 20, "heat_source": 100}, 100 / U - 5, 0, None),
        ({"thermostat": {"heating": 20, "cooling": 26}, "heat_source": 100}, 26, 0, 100 - 31 * U),
        ({"thermostat": {"heating": 20, "cooling": 26}, "heat_source": 60}, 60 / U - 5, 0, 0),
        ({"thermostat": {"heating": 20, "max_heating": 30}}, 30 / U - 5, 30, None),
        ({"thermostat": {"cooling": 10, "max_cooling": 20}, "heat_source": 70}, 50 / U - 5, None, 20),
    ],
)
def test_a_thermostat_gives_what_is_needed_within_its_limits(zone, temperature, heating, cooling):
    found = air(room(zone))
    assert found["air_temperature"] == pytest.approx(temperature, abs=1e-6)
    assert (found.get("heating_power"), found.get("cooling_power")) == pytest.approx(
        (heating, cooling), abs=1e-5
    )


def test_sunshine_on_a_surface_is_not_taken_from_the_air():
    found = air(room({}, surface={"surface_resistance": 0.13, "heat_flux": 30}))
    assert found["air_temperature"] == pytest.approx(-5 + 30 * (0.04 + 0.2 / 0.7))


def test_a_surface_may_be_held_at_the_zones_air():
    found = air(room({"heat_source": 50}, surface={"role": "room"}))
    assert found["air_temperature"] == pytest.approx(-5 + 50 * (0.04 + 0.2 / 0.7))


def test_a_zone_fed_from_another_draws_the_difference_through_it():
    summary = solve(
        geometry=slab(0.2, left="store", right="room"),
        materials={"brick": BRICK},
        environments={
            "outside": {"temperature": 0, "vapour_pressure": 500, "surface_resistance": 0.04},
            "room": {
                "zone": {"volume": 3, "thermostat": 20, "moisture_source": 2e-6, **FRESH},
                "surface_resistance": 0.13,
            },
            "store": {
                "zone": {"volume": 4, "air_changes": 1, "supply": "room", "heat_source": 5},
                "surface_resistance": 0.04,
            },
        },
    ).summary["environments"]
    assert summary["store"]["air_temperature"] == pytest.approx(20 + 5 / (U + per_kelvin(4, 1)))
    assert summary["room"]["supply_heat_flow"] == pytest.approx(-20 * per_kelvin(4, 1))
    pressure = 500 + 2e-6 * 461.89 * 293.15 * 3600 / 4
    for name in ("room", "store"):
        at = summary[name]
        assert at["relative_humidity"] * saturation(at["air_temperature"]) == pytest.approx(
            pressure, rel=1e-5
        )


def test_a_closed_room_loses_its_heat_through_radiating_walls():
    summary = solve(
        geometry={
            "regions": [
                box("outside", [-0.1, -0.1], [1.1, 1.1]),
                box("brick", [0, 0], [1, 1]),
                box("wool", [0, 0], [1, 0.2]),
                box("room", [0.2, 0.2], [0.8, 0.8]),
            ]
        },
        mesh={"size": 0.2, "min_size": 0.05},
        materials={"brick": BRICK, "wool": WOOL},
        environments={
            "outside": OUTSIDE,
            "room": {
                "zone": {"volume": 0.36, "heat_source": 100},
                "heat_transfer_coefficient": 3,
                "radiation": True,
            },
        },
    ).summary
    assert summary["environments"]["outside"]["heat_flow"] == pytest.approx(-100, rel=1e-6)
    assert summary["balance"]["heat"] < 1e-6


def test_a_night_setback_does_not_overshoot_and_its_energy_adds_up():
    run = room(
        {"thermostat": "16 + 4 * (t > 2)", **FRESH},
        analysis={"type": "transient", "duration": "6 h", "output_interval": "10 min"},
    )
    found = air(run)
    assert found["extremes"]["max_air_temperature"] == pytest.approx(20, abs=0.01)
    assert run.series["room.heating_power"][6] == pytest.approx(21 * (U + per_kelvin(3, 0.6)), rel=1e-4)
    kept = found["mean_heating_power"] + found["mean_supply_heat_flow"] - found["mean_heat_flow"]
    assert kept * 6 * 3600 == pytest.approx(1206 * 3 * 4, rel=1e-3)


def test_a_sealed_zone_shares_its_water_with_the_lining():
    lining = BRICK | {"density": 100, "sorption": "0.5 * phi", "vapour_resistance_factor": 1}
    run = room(
        {"thermostat": {"heating": 20, "cooling": 20}, "volume": 10, "initial_relative_humidity": 0.9},
        outside={"temperature": 20, "surface_resistance": 0.04},
        material=lining,
        analysis={"type": "transient", "model": "en15026", "duration": "20 d"},
        initial={"temperature": 20, "relative_humidity": 0.3},
    )
    in_air, in_lining = (
        10 * saturation(20) / (461.89 * 293.15),
        run.summary["materials"]["brick"]["water_at_start"] / 0.3,
    )
    assert in_lining == pytest.approx(0.1, rel=0.05)
    shared = (0.9 * in_air + 0.3 * in_lining) / (in_air + in_lining)
    assert air(run)["relative_humidity"] == pytest.approx(shared, abs=1e-3)
    assert max(run.summary["balance"].values()) < 1e-6


def test_saturated_air_is_capped_and_leaves_no_pass():
    humid = OUTSIDE | {"relative_humidity": 0.8}
    summary = room({"thermostat": 20, "moisture_source": 1e-4, **FRESH}, humid, material=WOOL).summary
    assert summary["environments"]["room"]["relative_humidity"] == 1
    assert summary["verdict"]["status"] == "undecided"
    assert any("saturated" in warning for warning in summary["warnings"])


def test_the_swing_of_air_and_power_is_that_of_a_long_run():
    swinging = OUTSIDE | {"temperature_amplitude": 6, "lag": "14 h"}
    light = BRICK | {"density": 300}
    for zone, key, column in (
        ({"heat_source": 60, "heat_source_amplitude": 15}, "air_temperature", "air_temperature"),
        ({"thermostat": 20}, "thermostat", "heating_power"),
    ):
        periodic = air(room(zone | FRESH, swinging, material=light, analysis={"type": "periodic"}))
        analysis = {"type": "transient", "duration": "4 d", "output_interval": "1 h", "tolerance": 2e-5}
        last_day = room(zone | FRESH, swinging, material=light, analysis=analysis).series[f"room.{column}"][
            -25:-1
        ]
        swing = cmath.rect(periodic[f"{key}_amplitude"], -periodic[f"{key}_lag_h"] * math.pi / 12)
        assert np.fft.rfft(last_day)[1] / 12 == pytest.approx(swing, rel=2e-3)


def test_a_thermostat_that_would_switch_within_the_period_warns():
    run = room({"thermostat": 0}, OUTSIDE | {"temperature_amplitude": 20}, analysis={"type": "periodic"})
    assert any("would switch" in warning for warning in run.summary["warnings"])


@pytest.mark.parametrize(
    ("zone", "changes", "words"),
    [
        ({"air_changes": 1, "supply": "outdoor"}, {}, "outside"),
        ({"air_changes": 1, "supply": "room"}, {}, "its own air"),
        ({"moisture_source": 1e-6, **FRESH}, {}, "no humidity"),
        ({"thermostat": {"heating": 22, "cooling": 20}}, {}, "below heating"),
        ({"heat_source": 5}, {"outside": {"heat_flux": -5}}, "no steady state"),
        ({}, {"analysis": {"type": "transient", "duration": 9e3, "method": "exponential"}}, "exponential"),
        ({}, {"surface": {"surface_resistance": 0.13, "air_pressure": 5}}, "made up"),
    ],
)
def test_what_cannot_be_solved_is_refused(zone, changes, words):
    with pytest.raises(InputError, match=words):
        room(zone, **changes)


def test_a_zone_that_only_gains_heat_gives_no_result():
    with pytest.raises(SolverError, match="room"):
        room({"heat_source": 5, "thermostat": 20}, outside={"adiabatic": True})


@pytest.mark.parametrize(
    ("zone", "words"),
    [
        ({"thermostat": {"heating": 20, "max_heating": 2}}, "at its limit"),
        ({"volume": 40}, "each m² of wall"),
        ({"heat_source": 1000}, "reaches"),
        ({"moisture_source": 8}, "kg/d"),
    ],
)
def test_slips_are_warned_of(zone, words):
    run = room(zone | FRESH, OUTSIDE | {"relative_humidity": 0.8})
    assert any(words in warning for warning in run.summary["warnings"])


@pytest.mark.parametrize("analysis", [{}, {"type": "periodic"}, {"type": "transient", "duration": "2 h"}])
def test_a_supply_that_is_not_drawn_has_no_readings(analysis):
    run = solve(
        geometry=slab(0.2, left="ground", right="room"),
        materials={"brick": BRICK},
        environments={
            "outside": {"temperature": -5},
            "ground": {"temperature": 8, "surface_resistance": 0.04},
            "room": {"zone": {"volume": 3, **FRESH}, "surface_resistance": 0.13},
        },
        analysis=analysis,
    )
    fresh = per_kelvin(3, 0.6)
    assert air(run)["air_temperature"] == pytest.approx((8 * U - 5 * fresh) / (U + fresh))
    assert "outside" not in str([list(run.series), run.summary["environments"], run.summary.get("coupling")])


def test_a_zone_that_sees_another_radiating_environment_is_refused():
    convective = {"heat_transfer_coefficient": 3, "radiation": True}
    with pytest.raises(InputError, match='see those of "other"'):
        solve(
            geometry={
                "regions": [
                    box("brick", [0, 0], [1, 1]),
                    box("room", [0.2, 0.2], [0.5, 0.8]),
                    box("other", [0.5, 0.2], [0.8, 0.8]),
                ]
            },
            mesh={"size": 0.2, "min_size": 0.1},
            materials={"brick": BRICK},
            environments={
                "room": {"zone": {"volume": 1}, **convective},
                "other": {"temperature": 5, **convective},
            },
        )


def test_a_source_with_no_way_out_saturates_the_air():
    summary = room({"thermostat": 20, "moisture_source": 1e-7}).summary
    assert summary["environments"]["room"]["relative_humidity"] == 1
    assert summary["balance"]["water"] < 1e-6
    assert any("saturated" in warning for warning in summary["warnings"])


def test_cooling_peaks_with_the_gains():
    zone = {"thermostat": {"cooling": 20}, "heat_source": 90, "heat_source_amplitude": 10}
    found = air(
        room(zone, surface={"surface_resistance": 0.13, "lag": "13 h"}, analysis={"type": "periodic"})
    )
    assert (found["thermostat_amplitude"], found["thermostat_lag_h"]) == pytest.approx((10, 13))


def test_a_sealed_attic_starts_from_its_steady_state():
    changes = {"environments.attic.zone.air_changes": 0, "analysis.duration": "6 h"}
    run = solve_file(SCENARIOS / "attic.toml", changes)
    assert run.series["attic.min_surface_temperature"][0] < run.series["attic.air_temperature"][0]
    assert run.series["attic.air_temperature"][0] < run.series["attic.max_surface_temperature"][0]
    assert max(run.summary["balance"].values()) < 1e-6


def test_radiation_beside_a_standard_resistance_warns():
    run = room({"thermostat": 20}, surface={"surface_resistance": 0.13, "radiation": True})
    assert any("twice" in warning for warning in run.summary["warnings"])
