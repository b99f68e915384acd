"""PMV and PPD at the probes in a room's air."""

import json
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from support import BRICK, slab, solve

from hygrothermal.assess.comfort import comfort_doubts
from hygrothermal.base.errors import InputError

needs_comfort = pytest.mark.skipif(not find_spec("pythermalcomfort"), reason='the extra "comfort" is absent')


def between_black_walls(air, radiant, comfort, room=None, **tables):
    layers = [
        {"fill": "back"},
        *({"fill": fill, "thickness": 0.01} for fill in ("sheet", "room", "sheet")),
        {"fill": "back"},
    ]
    room = {"temperature": air, "heat_transfer_coefficient": 1, "radiation": True} | (room or {})
    return solve(
        geometry={"layers": layers},
        materials={"sheet": BRICK | {"conductivity": 200}},
        environments={"back": {"temperature": radiant}, "room": room},
        probes={"seat": [0.015]},
        comfort=comfort,
        **tables,
    )


@needs_comfort
@pytest.mark.parametrize(
    ("air", "radiant", "speed", "humidity", "clothing", "pmv", "ppd"),
    [  # ISO 7730's table, as recalled
        (22, 22, 0.1, 0.6, 0.5, -0.75, 17),
        (27, 27, 0.3, 0.6, 0.5, 0.44, 9),
        (23.5, 25.5, 0.1, 0.6, 0.5, -0.01, 5),
        (19, 19, 0.1, 0.4, 1.0, -0.60, 12.5),
        (23, 21, 0.3, 0.4, 1.0, -0.16, 6),
    ],
)
def test_the_table_of_the_standard(air, radiant, speed, humidity, clothing, pmv, ppd):
    comfort = {"air_speed": speed, "clothing": clothing, "relative_humidity": humidity}
    summary = between_black_walls(air, radiant, comfort).summary
    seat, weight = summary["probes"]["seat"], (10 * speed) ** 0.5
    assert seat["pmv"] == pytest.approx(pmv, abs=0.01) and seat["ppd"] == pytest.approx(ppd, abs=0.5)
    assert seat["operative_temperature"] == pytest.approx((air * weight + radiant) / (1 + weight), abs=1e-3)
    assert summary["warnings"] == []


@needs_comfort
@pytest.mark.parametrize("room", [{"relative_humidity": 0.6}, {"vapour_pressure": 1586}])
def test_a_room_has_its_own_humidity(room):
    summary = between_black_walls(22, 22, {"clothing": 0.5}, room).summary
    assert summary["probes"]["seat"]["pmv"] == pytest.approx(-0.752, abs=1e-3)
    assert summary["warnings"] == []
    (warning,) = between_black_walls(22, 22, {"relative_humidity": 0.1}, room).summary["warnings"]
    assert warning.startswith("comfort.relative_humidity is not used")


@needs_comfort
@pytest.mark.parametrize(("air", "radiant"), [(5, 20), (20, 900), (-250, -250), (900, -100)])
def test_outside_the_range_the_figures_are_finite_and_doubted(air, radiant):
    summary = between_black_walls(air, radiant, {}).summary
    json.dumps(summary["probes"], allow_nan=False)
    assert any("outside the range of ISO 7730" in text and "at seat" in text for text in summary["warnings"])


@needs_comfort
def test_a_cold_start_is_doubted_though_the_end_is_warm():
    analysis = {"type": "transient", "duration": "2 h", "output_interval": "1 h"}
    run = between_black_walls(22, 22, {}, analysis=analysis, initial={"temperature": 5})
    assert np.isfinite(run.series["seat.pmv"]).all() and abs(run.summary["probes"]["seat"]["pmv"]) < 0.5
    (warning,) = run.summary["warnings"]
    assert "the radiant temperature comes to 5 °C, below 10" in warning


@needs_comfort
def test_comfort_needs_a_probe_in_the_air():
    environments = {"left": {"temperature": 0}, "right": {"temperature": 20}}
    summary = solve(
        geometry=slab(0.1), materials={"brick": BRICK}, environments=environments, comfort={}
    ).summary
    assert [text for text in summary["warnings"] if text.startswith("comfort is not used")]


def test_the_table_is_refused_without_the_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "pythermalcomfort.models", None)
    with pytest.raises(InputError, match=r"comfort: .*pip install pythermalcomfort"):
        between_black_walls(22, 22, {})


def test_humid_air_is_outside_the_range():
    seat = {"temperature": 28, "mean_radiant_temperature": 28, "vapour_pressure": 2000, "pmv": 1}
    assert comfort_doubts({"seat": seat, "wall": {"temperature": -5}}) == []
    (warning,) = comfort_doubts({"seat": seat | {"extremes": {"max_vapour_pressure": 3000}}})
    assert "3000 Pa, above 2700" in warning
