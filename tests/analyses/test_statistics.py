"""Means and extremes come from every step, not from the output times."""

import math

import numpy as np
import pytest
from support import BRICK, SCENARIOS, build, slab

import hygrothermal
from hygrothermal.report.charts import series_charts


def run(folder, **tables):
    return hygrothermal.run(build(materials={"brick": BRICK}, output={"pictures": False}, **tables), folder)


def test_daily_rows_keep_the_noon_peak(tmp_path):
    """A thin sheet follows its air, whose daily mean is 15 + 50 / pi and which is at 15 every midnight."""
    result = run(
        tmp_path,
        geometry=slab(1e-4),
        environments={
            "left": {"temperature": "15 + 50*max(-cos(2*pi*t/24), 0)"},
            "right": {"temperature": 20, "surface_resistance": 5},
        },
        analysis={"type": "transient", "duration": "3 d", "output_interval": "1 d", "time_step": "10 min"},
        probes={"face": [0]},
    )
    statistics, mean = result.statistics, 15 + 50 / math.pi
    assert result.series["face.temperature"] == pytest.approx(15)
    assert list(statistics) == [
        "time_h",
        *(f"{column}.{part}" for column in list(result.series)[1:] for part in ("mean", "min", "max")),
    ]
    assert list(statistics["time_h"]) == [24, 48, 72]
    for part, expected in (("mean", mean), ("min", 15), ("max", 65)):
        assert statistics[f"face.temperature.{part}"] == pytest.approx(expected, abs=0.01)
    left, face = result.summary["environments"]["left"], result.summary["probes"]["face"]
    assert left["mean_heat_flow"] == pytest.approx((mean - 20) / 5, rel=1e-3)
    assert statistics["left.heat_flow.mean"].mean() == pytest.approx(left["mean_heat_flow"])
    assert (left["extremes"]["max_surface_temperature"], face["mean_temperature"]) == pytest.approx(
        (65, mean), abs=0.01
    )
    axes = series_charts(result.series, statistics, 1)["Temperature"].axes[0]
    assert axes.lines[0].get_ydata() == pytest.approx(mean, abs=0.01)
    assert axes.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(65)


@pytest.mark.parametrize("method", ["implicit", "exponential"])
def test_the_mean_of_a_flow_that_starts_infinite_is_its_integral(tmp_path, method):
    result = run(
        tmp_path,
        geometry=slab(2, right=None),
        environments={"left": {"temperature": 10}},
        analysis={"type": "transient", "duration": "4 h", "output_interval": "1 h", "method": method},
        initial={"temperature": 0},
    )
    absorbed = 2 * 10 * np.sqrt(0.7 * 1584e3 * 3600 * np.arange(5) / math.pi)
    assert result.statistics["left.heat_flow.mean"] == pytest.approx(np.diff(absorbed) / 3600, rel=0.01)


def test_moisture_means_add_up_to_the_totals_and_bound_the_series(tmp_path):
    settings = {"analysis.output_interval": "24 h", "output.pictures": False}
    result = hygrothermal.run(hygrothermal.load(SCENARIOS / "hamstad4.toml", settings), tmp_path)
    statistics, outside = result.statistics, result.summary["environments"]["outside"]
    for column, key in (("moisture_flow", "total_moisture"), ("run_off", "total_run_off")):
        assert 86400 * statistics[f"outside.{column}.mean"].sum() == pytest.approx(outside[key])
    for column, values in list(result.series.items())[1:]:
        for inner in (values[1:], values[:-1], statistics[f"{column}.mean"]):
            assert np.all((statistics[f"{column}.min"] <= inner) & (inner <= statistics[f"{column}.max"])), (
                column
            )
    assert (
        outside["extremes"]["max_surface_temperature"]
        > result.series["outside.max_surface_temperature"].max() + 10
    )
