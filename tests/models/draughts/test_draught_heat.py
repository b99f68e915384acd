"""Air that carries heat through materials."""

import numpy as np
import pytest
from leaks import (
    CAPACITY,
    COARSE,
    UNDER_AN_ATTIC,
    VISCOSITY,
    WEIGHT,
    WOOL,
    heated_from_below,
    through,
    upright,
    with_fields,
)
from support import box, solve

from hygrothermal.base.errors import SolverError

PLAN = {"buoyancy": False}


def profile(speed, share):
    peclet = CAPACITY * speed * 0.2 / 0.04
    return 20 - 20 * np.expm1(peclet * share) / np.expm1(peclet)


def weight(celsius):
    return WEIGHT * 293.15 / (celsius + 273.15)


def test_a_slab_in_2d_has_the_closed_form_and_its_velocity():
    probes = {f"{share}": [0.2 * share, 0.4] for share in (0.5, 0.75, 0.85, 0.98)}
    summary, fields = with_fields(**through(2e-3, geometry=upright(1), analysis=PLAN, probes=probes))
    for share, probe in summary["probes"].items():
        assert probe["temperature"] == pytest.approx(profile(2e-3, float(share)), abs=0.01)
    assert np.abs(fields["velocity"] - [2e-3, 0, 0]).max() < 1e-9
    assert (fields["air_pressure"].min(), fields["air_pressure"].max()) == pytest.approx((0, 7.2))
    left, right = summary["environments"].values()
    assert (left["air_flow"], right["air_flow"], right["air_inflow"]) == pytest.approx((2e-3, -2e-3, 0))
    assert left["air_heat_flow"] == pytest.approx(CAPACITY * 2e-3 * 20)
    assert not summary["warnings"] and not {"coupling", "section"} & summary.keys()


def test_air_enters_in_the_ambient_state_and_leaves_in_the_surfaces():
    rate, growth = CAPACITY * 3e-4, np.exp(CAPACITY * 3e-4 * 5)
    # T = a + b exp(Pe x / L), whose whole flux is rate * a.
    a, b = np.linalg.solve([[8 + rate, 8], [25, (25 + rate) * growth]], [(8 + rate) * 20, 0])
    films = {"heat_transfer_coefficient": 8}, {"heat_transfer_coefficient": 25}
    summary = solve(**through(3e-4, *films)).summary
    left, right = summary["environments"].values()
    assert left["heat_flow"] == pytest.approx(8 * (20 - a - b))
    assert right["air_heat_flow"] == pytest.approx(-rate * (a + b * growth))
    assert left["f_rsi"] == pytest.approx((a + b) / 20)
    assert max(summary["balance"].values()) < 1e-9


@pytest.mark.parametrize("shape", [{}, {"extrude": {"range": [0, 0.2]}}], ids=["triangles", "tetrahedra"])
def test_a_fast_stream_makes_no_wiggles_on_simplices(shape):
    low, high = ([0], [0.2]) if shape else ([], [])
    regions = [
        box("left", [-0.1, 0, *low], [0, 0.3, *high]),
        box("right", [0.2, 0.1, *low], [0.3, 0.2, *high]),
        {"fill": "wool", "polygon": [[0, 0], [0.2, 0], [0.2, 0.3], [0, 0.3]], **shape},
    ]
    _, fields = with_fields(**through(0.2, geometry={"regions": regions}, mesh=COARSE, analysis=PLAN))
    assert fields["temperature"].min() > -0.02 and fields["temperature"].max() < 20.02


def test_layers_that_differ_by_a_billion_add_their_resistances():
    foils = [box("foil", [x, 0], [x + 0.001, 1]) for x in (0, 0.199)]
    tables = through(1, geometry=upright(1, *foils), analysis=PLAN, left={"air_pressure": 50})
    tables["materials"] = {
        "wool": WOOL | {"air_permeability": 1e-7},
        "foil": WOOL | {"air_permeability": 1e-16},
    }
    summary = solve(**tables).summary
    exact = 50 / VISCOSITY / (0.002 / 1e-16 + 0.198 / 1e-7)
    assert summary["environments"]["right"]["air_flow"] == pytest.approx(-exact, rel=1e-8, abs=0)
    assert summary["balance"]["air"] < 1e-9


def test_a_gap_in_a_barrier_passes_what_conformal_mapping_gives():
    # A strip of width a on the face of a channel of width b adds (2 / pi) ln(1 / sin(pi a / 2 b)) to L / b.
    regions = [box("left", [-0.1, 0], [0, 0.002]), box("right", [0.2, 0], [0.3, 0.1])]
    regions += [box("wool", [0, 0], [0.2, 0.1])]
    summary = solve(**through(1e-3, geometry={"regions": regions}, analysis=PLAN)).summary
    shape = 2 - 2 / np.pi * np.log(np.sin(np.pi * 0.01))
    assert summary["environments"]["left"]["air_flow"] == pytest.approx(1e-3 * 0.2 / shape, rel=0.01)


def test_the_stack_drives_air_through_a_layer_above_the_neutral_level():
    summary = solve(**through(0, analysis={"stack_height": 3})).summary
    exact = 3 * (weight(0) - weight(20)) * 1e-9 / VISCOSITY / 0.2
    assert summary["environments"]["left"]["air_flow"] == pytest.approx(exact)


def test_an_open_wall_breathes_in_below_and_out_above():
    tables = through(0, wool=WOOL | {"air_permeability": 1e-12}, geometry=upright(8), mesh={"size": 0.05})
    left = solve(**tables).summary["environments"]["left"]
    exact = (weight(0) - weight(20)) * 4**2 / 2 * 1e-12 / VISCOSITY / 0.2
    assert left["air_inflow"] == pytest.approx(exact, rel=0.01)
    assert abs(left["air_flow"]) < 1e-3 * exact


def test_a_layer_heated_from_below_is_still_until_the_critical_rayleigh_number():
    summary, fields = with_fields(**heated_from_below(38))
    assert summary["environments"]["hot"]["heat_flow"] == pytest.approx(0.08)
    assert np.abs(fields["velocity"]).max() < 1e-12 and not summary["warnings"]
    assert solve(**heated_from_below(41)).summary["environments"]["hot"]["heat_flow"] > 0.08 * 1.03


@pytest.mark.parametrize("kind", ["steady", "transient"])
def test_above_it_the_air_overturns(kind):
    in_time = {"analysis": {"type": kind, "duration": "60 d"}, "initial": {"temperature": 20}}
    summary = solve(**heated_from_below(50, **in_time if kind == "transient" else {})).summary
    assert summary["environments"]["hot"]["heat_flow"] / 0.08 == pytest.approx(1.45, rel=0.02)  # recalled
    assert len(summary["warnings"]) == (kind == "steady")
    assert max(summary["balance"].values()) < 1e-6


def test_steps_too_long_to_follow_the_overturning_are_warned_of():
    analysis = {"type": "transient", "duration": "900 d", "output_interval": "900 d", "time_step": "900 d"}
    summary = solve(**heated_from_below(60, analysis=analysis, initial={"temperature": 20})).summary
    assert summary["environments"]["hot"]["heat_flow"] / 0.08 < 1.1
    assert "unstable" in summary["warnings"][0]


def test_a_flow_that_does_not_settle_ends_with_a_message():
    with pytest.raises(SolverError, match="had not settled"):
        solve(**heated_from_below(300, analysis={"max_iterations": 4}))


def test_a_swing_travels_with_the_air():
    rate, storing = CAPACITY * 5e-4, 2j * np.pi / 7200 * 30_000
    first, second = np.roots([0.04, -rate, -storing])
    exact = (np.exp(first * -0.1) - np.exp(second * -0.1)) / (np.exp(first * -0.2) - np.exp(second * -0.2))
    analysis = {"type": "periodic", "period": "2 h"}
    tables = through(5e-4, {"temperature_amplitude": 1}, analysis=analysis, probes={"middle": [0.1]})
    summary = solve(**tables).summary
    assert summary["probes"]["middle"]["amplitude"] == pytest.approx(abs(exact), rel=2e-3)
    assert summary["probes"]["middle"]["lag_h"] == pytest.approx(-np.angle(exact) / np.pi, rel=2e-3)
    assert summary["periodic"]["conductances"] == {} and summary["balance"]["heat"] < 1e-6


def test_a_slow_swing_with_buoyancy_is_the_slope_of_the_steady_state():
    def heat_flow(outside, quantity="heat_flow", **analysis):
        tables = through(1e-4, {}, outside, geometry=upright(2), mesh=COARSE, analysis=analysis)
        summary = solve(**tables).summary
        assert summary["balance"]["heat"] < 1e-6
        return summary["environments"]["left"][quantity]

    slope = (heat_flow({"temperature": -0.05}) - heat_flow({"temperature": 0.05})) / 0.1
    swing = heat_flow({"temperature_amplitude": 1}, "heat_flow_amplitude", type="periodic", period="300 d")
    assert swing == pytest.approx(slope, rel=1e-3)


def test_a_front_is_carried_in_as_ogata_and_banks_found():
    from scipy.special import erfc

    speed, spread = CAPACITY * 2e-3 / 30_000, 2 * np.sqrt(0.04 / 30_000 * 600)
    exact = 10 * erfc((0.05 - speed * 600) / spread)
    exact += 10 * np.exp(speed * 0.05 * 30_000 / 0.04) * erfc((0.05 + speed * 600) / spread)
    in_time = {"analysis": {"type": "transient", "duration": 600}, "initial": {"temperature": 0}}
    summary = solve(**through(2e-3, probes={"in": [0.05]}, **in_time)).summary
    assert summary["probes"]["in"]["temperature"] == pytest.approx(exact, abs=0.03)
    assert summary["environments"]["left"]["mean_air_heat_flow"] == pytest.approx(CAPACITY * 2e-3 * 20)
    assert summary["balance"]["heat"] < 1e-6


def test_it_combines_with_a_cavity():
    def summary(permeability):
        tables = through(
            1e-3, geometry=upright(0.2, box("hole", [0.08, 0.08], [0.12, 0.12])), mesh=COARSE | {"order": 1}
        )
        tables["materials"] = {
            "wool": WOOL | {"air_permeability": permeability},
            "hole": {"cavity": "unventilated"},
        }
        return solve(**tables).summary

    still, tight, leaky = (summary(permeability) for permeability in (0, 1e-18, 1e-9))
    assert tight["environments"]["left"]["heat_flow"] == pytest.approx(
        still["environments"]["left"]["heat_flow"]
    )
    assert 0.8 < leaky["environments"]["left"]["air_flow"] / 2e-4 < 1 and leaky["balance"]["heat"] < 1e-6


def test_an_attic_is_warmed_by_the_air_that_leaks_into_it():
    tables = through(3e-4)
    attic = {"zone": {"volume": 2, "air_changes": 1, "supply": "outside"}, "air_pressure": 0}
    tables["geometry"] = UNDER_AN_ATTIC
    tables["materials"]["tiles"] = {"conductivity": 0.04}
    tables["environments"] |= {
        "right": attic | {"heat_transfer_coefficient": 1e7},
        "outside": {"temperature": 0},
    }
    rate = CAPACITY * 3e-4
    from_below = rate + rate / np.expm1(5 * rate)
    summary = solve(**tables).summary
    exact = 20 * from_below / (from_below + 2 + CAPACITY * 2 / 3600)
    assert summary["environments"]["right"]["air_temperature"] == pytest.approx(exact, rel=1e-5)
