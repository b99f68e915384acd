"""The wind's pressure, and what is refused or doubted about air flow."""

import numpy as np
import pytest
from leaks import COARSE, DAMP, WOOL, through, upright
from mpi4py import MPI
from pydantic import ValidationError
from support import SCENARIOS, box, build, slab, solve

from hygrothermal.analyses.simulate import make_problem
from hygrothermal.assess.wall import layered_wall
from hygrothermal.base.errors import InputError
from hygrothermal.climate.environments import read_climate
from hygrothermal.climate.wind import wall_coefficient

WEATHER = {
    "temperature": None,
    "weather": SCENARIOS / "synthetic-weather.csv",
    "heat_transfer_coefficient": 25,
}
IN_TIME = {"type": "transient", "duration": "2 d"}
CLOSED = {"air_pressure": None}
WITH_A_GAP = {"layers": [*slab(0.2, "wool", right=None)["layers"], *slab(0.02, "gap", left=None)["layers"]]}


def warnings(tables):
    return make_problem(build(**tables), MPI.COMM_SELF).warnings


def test_the_wind_adds_its_share_of_the_dynamic_pressure():
    summary = solve(
        **through(0, right={"air_pressure": 1, "wind": {"coefficient": -0.5, "speed": 4}})
    ).summary
    assert summary["environments"]["left"]["air_flow"] == pytest.approx((0.5 * 0.6 * 16 - 1) / 3600)


def test_a_wall_is_pressed_to_windward_and_sucked_elsewhere():
    found = wall_coefficient(np.array([0, 90, -90, 180, 270, 360]))
    assert found == pytest.approx([0.603, -0.443, -0.443, -0.364, -0.443, 0.603], abs=1e-3)


@pytest.mark.parametrize("wind", [True, {"speed": "2 + t / 10"}, {"coefficient": -0.3}])
def test_the_weather_gives_what_the_wind_leaves_out(wind):
    given = {} if wind is True else wind
    outside = WEATHER | CLOSED | {"wind": wind} | ({} if "coefficient" in given else {"azimuth": 250})
    tables = through(0, right=outside, analysis=IN_TIME)
    climate = read_climate(build(**tables))
    weather = climate.weather["right"]
    times, speed, direction = (
        column[:40]
        for column in (weather.stamps, weather.columns["wind_speed"], weather.columns["wind_direction"])
    )
    speed = 2 + times / 36_000 if "speed" in given else speed
    exact = 0.6 * speed**2 * given.get("coefficient", wall_coefficient(direction - 250))
    assert climate.signal("right", "air_pressure").at(times) == pytest.approx(exact)
    assert warnings(tables) == []


@pytest.mark.parametrize(
    ("outside", "words"),
    [
        ({"wind": True}, "no weather file"),
        ({"wind": {"speed": 3}}, "to windward"),
        (WEATHER | {"wind": True}, "wind needs it"),
        (WEATHER | {"wind": True, "tilt": 0}, "walls alone"),
    ],
)
def test_a_wind_that_lacks_something_is_refused(outside, words):
    with pytest.raises(ValidationError, match=words):
        build(**through(0, right=outside))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"analysis": IN_TIME | {"method": "exponential"}}, "air_permeability"),
        ({"analysis": IN_TIME | {"model": "condensation"}}, "air_permeability"),
        ({"analysis": {"method": "sor"}, "geometry": upright(1), "mesh": {"size": 0.1}}, "air_permeability"),
        ({"mesh": {"order": 2}}, "mesh.order"),
        ({"materials": {"wool": WOOL | {"air_permeability": 10_000}}}, "air_permeability"),
        ({"u_factors": {"wall": {"environments": ["left"], "length": 1}}}, "u_factors"),
        ({"wool": {"cavity": "unventilated", "air_permeability": 1e-6}}, "air_permeability"),
        ({"wool": DAMP, "analysis": {"model": "en15026"}}, "left.relative_humidity"),
        ({"left": {"temperature": None, "heat_flux": 5}}, "left.temperature"),
    ],
)
def test_what_is_not_built_is_refused_by_name(changes, key):
    with pytest.raises(InputError) as refusal:
        warnings(through(1e-3, **changes))
    assert refusal.value.key.endswith(key)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"materials": {"wool": {"conductivity": 0.04}}}, "no material has an air_permeability"),
        ({"left": CLOSED, "right": CLOSED}, "nothing drives the air"),
        ({"right": CLOSED}, "no air flows"),
        ({"right": CLOSED, "geometry": upright(1), "mesh": COARSE}, "drives none through"),
        ({"materials": {"wool": WOOL | {"air_permeability": 5e-4}}}, "m³/(m s Pa)"),
        ({"left": {"air_pressure": 5000}}, "more than a storm"),
        (
            {"materials": {"wool": WOOL, "gap": {"air_layer": True}}, "geometry": WITH_A_GAP},
            "no air passes it",
        ),
        (
            {"geometry": upright(1, box("left", [0, 1], [0.2, 1.1])), "mesh": COARSE},
            "touch on a permeable face",
        ),
    ],
)
def test_slips_are_warned_of(changes, words):
    assert any(words in warning for warning in warnings(through(1e-3, **changes)))


@pytest.mark.parametrize(("overlap", "is_doubted"), [(0, True), (0.01, False)])
def test_foils_that_meet_only_at_a_corner_are_warned_of(overlap, is_doubted):
    foils = [box("foil", [0.1, 0], [0.101, 0.5 + overlap]), box("foil", [0.101, 0.5], [0.102, 1])]
    tables = through(1e-3, geometry=upright(1, *foils), mesh=COARSE)
    tables["materials"]["foil"] = {"conductivity": 0.2}
    assert (
        any("only in a point or an edge, near (0.101, 0.5)" in text for text in warnings(tables))
        == is_doubted
    )


def test_a_tight_layer_stops_the_air_and_is_warned_of():
    tables = through(1e-3)
    tables["geometry"]["layers"].insert(1, {"fill": "board", "thickness": 0.01})
    tables["materials"]["board"] = {"conductivity": 0.2}
    summary = solve(**tables).summary
    assert summary["environments"]["right"]["air_flow"] == 0
    assert summary["environments"]["left"]["heat_flow"] == pytest.approx(20 / 5.05)
    assert "environments.left.air_pressure is not used" in summary["warnings"][0]


@pytest.mark.parametrize(("speed", "is_doubted"), [(0.04, False), (0.06, True)])
def test_a_pore_reynolds_number_over_1_is_warned_of(speed, is_doubted):
    summary = solve(**through(speed, wool=WOOL | {"air_permeability": 9e-8})).summary
    assert ["Reynolds number of 1.2" in text for text in summary["warnings"]] == [True] * is_doubted


def test_the_figures_of_a_wall_say_that_they_leave_the_air_out():
    film = {"heat_transfer_coefficient": 8}
    assert "still air" in layered_wall(build(**through(1e-3, film, film)), "left").warnings[0]
