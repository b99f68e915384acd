"""Zones whose air passes through the construction, against hand calculations."""

import pytest
from support import solve

from hygrothermal import InputError

WOOL = {"conductivity": 0.04, "density": 30, "specific_heat": 850, "air_permeability": 1.8e-10}
SPEED = 1e-5 / 0.1  # m/s for each Pa across 0.1 m
FILM = {"surface_resistance": 0.1}
PER_HUMIDITY = 2336.95 / (461.89 * 293.15)  # kg/m³ at 20 °C


def between(first, zone, last, pressures, **tables):
    """At 20 °C throughout: a given air, a zone, and another given air, with wool between each two."""
    fills = [("first", None), ("wool", 0.1), ("zone", 0.1), ("wool", 0.1), ("last", None)]
    ends = {"first": first, "last": last}
    environments = {name: {"temperature": 20, **FILM, **own} for name, own in ends.items()}
    environments["zone"] = {"zone": {"volume": 2, "supply": "last", **zone}, **FILM}
    for name, pressure in zip(("first", "zone", "last"), pressures, strict=True):
        environments[name]["air_pressure"] = pressure
    layers = [{"fill": fill} | ({"thickness": size} if size else {}) for fill, size in fills]
    return solve(
        geometry={"layers": layers}, materials={"wool": WOOL}, environments=environments, **tables
    ).summary


@pytest.mark.parametrize("analysis", [{}, {"type": "transient", "duration": "6 h"}])
def test_air_that_leaks_out_is_made_up_from_the_supply(analysis):
    dry, humid = {"relative_humidity": 0.1}, {"relative_humidity": 0.3}
    summary = between(dry, {"moisture_source": 4e-6}, humid, (0, 5, 0), analysis=analysis)
    expected = 0.3 + 4e-6 / (2 * 5 * SPEED) / PER_HUMIDITY
    assert summary["environments"]["zone"]["relative_humidity"] == pytest.approx(expected, rel=1e-4)
    assert max(summary["balance"].values()) < 1e-6
    assert summary["warnings"] == []


def test_each_piece_passes_on_its_own_air():
    summary = between({"relative_humidity": 0.6}, {}, {"relative_humidity": 0.2}, (4, 2, 0))
    assert summary["environments"]["zone"]["relative_humidity"] == pytest.approx(0.6)


def test_air_with_no_humidity_may_not_leak_into_a_humid_zone():
    with pytest.raises(InputError, match="first.relative_humidity"):
        between({}, {}, {"relative_humidity": 0.2}, (4, 2, 0))


def test_infiltration_takes_water_from_a_zone_but_no_heat():
    board = {"library": "osb", "infiltration": {"environment": "room", "q50": 5}}
    layers = [{"fill": "board", "thickness": 0.02}, {"fill": "wool", "thickness": 0.2}]
    zone = {"volume": 3, "air_changes": 0.5, "supply": "outside", "thermostat": 20, "moisture_source": 3e-6}
    summary = solve(
        geometry={"layers": [{"fill": "outside"}, *layers, {"fill": "room"}]},
        materials={"board": board, "wool": {"library": "glass_wool"}},
        environments={
            "outside": {"temperature": -5, "relative_humidity": 0.8, "surface_resistance": 0.04},
            "room": {"zone": zone, "surface_resistance": 0.13, "vapour_transfer_coefficient": 0},
        },
        analysis={"type": "transient", "model": "en15026", "duration": "1 d"},
        initial={"relative_humidity": 0.6},
    ).summary
    room = summary["environments"]["room"]
    assert summary["materials"]["board"]["water_sources"]["infiltration"] > 0
    assert room["heating_power"] == pytest.approx(room["heat_flow"] - room["supply_heat_flow"], rel=1e-4)
