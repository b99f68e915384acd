"""Air that carries vapour through materials."""

import numpy as np
import pytest
from leaks import COARSE, DAMP, UNDER_AN_ATTIC, heated_from_below, through, upright, with_fields
from support import solve

ROOM = {"relative_humidity": 0.5, "heat_transfer_coefficient": 8}
OUTDOORS = {"relative_humidity": 0.8, "heat_transfer_coefficient": 25}
MOIST = {"model": "en15026"}
IN_TIME = MOIST | {"type": "transient", "duration": "2 d"}
START = {"temperature": 10, "relative_humidity": 0.5}
ROOM_VAPOUR = 0.5 * 2337 / (461.9 * 293.15)  # kg/m3


@pytest.mark.parametrize("ice", [False, True])
def test_the_moisture_flows_sum_to_the_change_in_water(ice):
    tables = through(
        1e-3, ROOM, OUTDOORS | {"temperature": -15}, DAMP, analysis=IN_TIME | {"ice": ice}, initial=START
    )
    summary = solve(**tables).summary
    (left, right), wool = summary["environments"].values(), summary["materials"]["wool"]
    assert left["total_air_moisture"] == pytest.approx(1e-3 * ROOM_VAPOUR * 172_800, rel=1e-3)
    gained = left["total_moisture"] + right["total_moisture"] + sum(wool["water_sources"].values())
    assert gained == pytest.approx(wool["water"] - wool["water_at_start"], rel=1e-6)
    assert max(summary["balance"].values()) < 1e-6


def test_a_gale_of_dry_air_leaves_no_wiggles():
    dry, damp = {"relative_humidity": 0}, {"relative_humidity": 0.95}
    _, fields = with_fields(
        **through(0.1, dry, damp, DAMP, analysis=MOIST, mesh={"size": 0.02, "min_size": 0.02})
    )
    assert fields["relative_humidity"].min() > 0.99e-5
    assert np.sort(fields["relative_humidity"])[-2] < 1.1e-5
    assert fields["temperature"].max() < 20 + 1e-6


def test_dry_air_carries_heat_as_in_the_heat_model():
    dry = {"vapour_pressure": 0.1, "heat_transfer_coefficient": 8}
    shared = {"geometry": upright(1), "mesh": COARSE}
    heat, moist = (
        solve(**through(1e-4, dry, dry, DAMP, analysis=analysis, **shared)).summary["environments"]["left"]
        for analysis in ({}, MOIST)
    )
    for key in ("heat_flow", "air_flow", "air_inflow", "air_heat_flow"):
        assert moist[key] == pytest.approx(heat[key], rel=2e-4)


def test_a_damp_layer_heated_from_below_overturns():
    tables = heated_from_below(
        50, DAMP, {"vapour_pressure": 100}, analysis=MOIST, mesh={"size": 0.1, "min_size": 0.1}
    )
    summary = solve(**tables).summary
    assert summary["environments"]["hot"]["heat_flow"] / 0.08 == pytest.approx(1.45, rel=0.04)  # recalled


@pytest.mark.parametrize("analysis", [{}, MOIST, IN_TIME], ids=["heat", "steady", "transient"])
def test_an_attic_takes_the_vapour_that_leaks_into_it(analysis):
    """At one temperature, and behind a ceiling so tight that vapour passes with the air alone."""
    wool = DAMP | {"vapour_resistance_factor": 1e5, "sorption": 0}
    tables = through(3e-4, ROOM, wool=wool, analysis=analysis)
    tables["geometry"] = UNDER_AN_ATTIC
    tables["materials"]["tiles"] = wool | {"air_permeability": 0}
    zone = {"volume": 2, "air_changes": 1, "supply": "outside"}
    tables["environments"] |= {
        "right": {"zone": zone, "air_pressure": 0, "heat_transfer_coefficient": 8},
        "outside": OUTDOORS | {"temperature": 20, "relative_humidity": 0.2},
    }
    summary = solve(**tables).summary
    attic, exact = summary["environments"]["right"], (3e-4 * 0.5 + 0.2 / 1800) / (3e-4 + 1 / 1800)
    assert (attic["air_temperature"], attic["relative_humidity"]) == pytest.approx((20, exact), abs=5e-4)
    assert max(summary["balance"].values()) < 1e-6


def test_the_default_mesh_of_a_slab_follows_a_fast_stream():
    dry, plan = {"vapour_pressure": 0.1}, MOIST | {"buoyancy": False}
    tables = through(2e-3, dry, dry, DAMP, geometry=upright(1), analysis=plan, probes={"late": [0.17, 0.4]})
    exact = 20 - 20 * np.expm1(12.06 * 0.85) / np.expm1(12.06)
    assert solve(**tables).summary["probes"]["late"]["temperature"] == pytest.approx(exact, abs=0.01)
