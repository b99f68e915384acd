"""ISO 13786's examples, the harmonic solve against them, and the half-amplitude depth."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ...analytic.half_space import HalfSpace
from ...assess.wall import layered_wall
from ...base.arrays import Floats
from ...library.examples import example_path
from ...scenario.loading import load
from .checks import Case, Check, present, solved

_ROWS = (
    "U",
    "Y11",
    "Y11 shift, h",
    "Y22",
    "Y22 shift, h",
    "Y12",
    "Y12 shift, h",
    "f",
    "κ1, kJ/(m² K)",
    "κ2, kJ/(m² K)",
)
_PRINTED = {
    "iso13786-example1": "3.56 5.70 0.95 11.59 1.87 1.83 -5.7 0.514 86 171",
    "iso13786-example2": "0.359 5.94 0.85 0.85 4.03 0.061 -8.11 0.169 82 12",
}
_PAIRS = {
    "inside_admittance": ("inside", "inside"),
    "outside_admittance": ("outside", "outside"),
    "periodic_transmittance": ("inside", "outside"),
}


def iso13786(example: str) -> list[Check]:
    """One of the standard's examples, by the transfer matrices and by the harmonic solve."""
    wall = layered_wall(load(example_path(example))).figures()
    computed = [
        wall["u_value"],
        *(value for key in _PAIRS for value in wall[key].values()),
        wall["decrement_factor"],
    ]
    computed += [wall[f"{side}_heat_capacity"] / 1e3 for side in ("inside", "outside")]
    checks = [
        Check(name, float(text), value, 0.5 / 10 ** len(text.partition(".")[2]))
        for name, text, value in zip(_ROWS, _PRINTED[example].split(), computed, strict=True)
    ]
    conductances = present(solved(example).summary.periodic).conductances
    for key, (a, b) in _PAIRS.items():
        found, name = conductances[a][b], key.replace("_", " ")
        checks.append(
            Check(f"harmonic solve, {name}", wall[key]["modulus"], found.modulus, 0.002, relative=True)
        )
        checks.append(Check("  its lag, h", -wall[key]["time_shift_h"] % 24, found.lag_h, 0.02))
    return checks


def last_day(series: dict[str, Floats], column: str) -> complex:
    """The daily harmonic over the last day of an hourly series, less any drift."""
    hours, values = series["time_h"][-25:], series[column][-25:]
    level = values - (values[-1] - values[0]) * (hours - hours[0]) / 24
    return complex(2 * np.mean((level * np.exp(-2j * math.pi * hours / 24))[1:]))


def half_amplitude() -> list[Check]:
    """The depth at which a thick slab's daily swing has halved, against the half-space."""
    depths = np.linspace(0, 0.1, 21)
    run = solved("thick-slab", {"probes": {f"{depth:.3f}": [depth] for depth in depths}})
    amplitudes = np.array([abs(last_day(run.series, f"{depth:.3f}.temperature")) for depth in depths])
    depth = float(np.interp(math.log(2), np.log(amplitudes[0] / amplitudes), depths))
    brick = HalfSpace(0.7, 1800 * 880)
    return [
        Check("D at half the amplitude", 0.980, brick.thermal_inertia(depth), 0.005),
        Check(
            "surface amplitude, K", 100 * abs(brick.transfer(0)), float(amplitudes[0]), 0.005, relative=True
        ),
    ]


SWINGING_JUNCTION = {
    "mesh.order": 1,
    "analysis.model": "heat",
    "environments.inside.temperature": 20,
    "environments.outside.temperature": -25,
    "environments.outside.temperature_amplitude": 3,
    **{f"environments.{side}.relative_humidity": 0 for side in ("inside", "outside")},
}


def junction_in_time() -> list[Check]:
    """The harmonic solve, against the last of ten days in time."""
    harmonic = solved("junction", SWINGING_JUNCTION | {"analysis.type": "periodic"}).summary
    series = solved(
        "junction", SWINGING_JUNCTION | {"analysis.duration": "10 d", "analysis.tolerance": 2e-6}
    ).series
    pairs = {f"{name}.temperature": (p.amplitude, p.lag_h) for name, p in harmonic.probes.items()}
    pairs |= {
        f"{name}.heat_flow": (e.heat_flow_amplitude, e.heat_flow_lag_h)
        for name, e in harmonic.environments.items()
    }
    checks = []
    for column, (amplitude, lag) in pairs.items():
        stepped = last_day(series, column)
        checks.append(Check(f"{column}, amplitude", abs(stepped), present(amplitude), 0.01, relative=True))
        checks.append(
            Check(
                "  its lag, h",
                float(-np.angle(stepped) * 12 / math.pi % 24),
                present(lag),
                0.01 * 12 / math.pi,
            )
        )
    return checks


CASES: dict[str, Case] = {
    **{example: partial(iso13786, example) for example in _PRINTED},
    "periodic-half-amplitude": half_amplitude,
    "periodic-junction": junction_in_time,
}
