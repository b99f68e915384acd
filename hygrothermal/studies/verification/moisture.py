"""EN 15026's annex A and HAMSTAD's benchmarks 2, 4 and 5. docs/validation.md gives the sources."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ...base.constants import HOUR
from .checks import Case, Check, balance_checks, present, solved

# By depth in mm: the limits after 7, 30 and 365 days. The standard prints 75.6 at 40 mm and 365 days,
# probably for 73.6. We keep to the printed, narrower band.
_WATER_LIMITS = {
    10: "50.2-54.5 81.0-85.3 117.5-121.8",
    20: "41.3-45.6 51.1-55.3 104.4-108.7",
    30: "40.8-45.1 43.6-47.9 88.7-93.0",
    40: "40.8-45.1 41.5-45.7 75.6-77.9",
    50: "- 40.9-45.2 62.8-67.1",
    60: "- 40.8-45.1 55.7-60.0",
    80: "- 40.8-45.1 47.9-52.2",
    100: "- - 44.1-48.4",
}
_TEMPERATURE_LIMITS = {
    500: "26.4-26.9 28.1-28.6 29.2-29.8",
    1000: "23.6-24.1 26.5-27.0 28.8-29.3",
    1500: "21.7-22.2 25.0-25.5 28.3-28.8",
    2000: "20.6-21.1 23.7-24.3 27.8-28.4",
    2500: "20.0-20.5 22.7-23.2 27.4-27.9",
    3000: "19.8-20.4 21.8-22.3 26.9-27.4",
    4000: "19.8-20.3 20.7-21.2 26.0-26.6",
    5000: "19.8-20.3 20.1-20.6 25.2-25.7",
}
_SIX_CODES = {
    "373.5": "7.70-8.64",
    "380.5": "60.26-63.72",
    "390.5": "36.20-53.12",
    "400.5": "11.19-17.84",
    "419.5": "3.46-3.63",
}
_BALANCES = {"heat": 1e-4, "water": 1e-6}


def _within(name: str, band: str, computed: float) -> Check:
    low, high = map(float, band.split("-"))
    return Check(name, (low + high) / 2, computed, (high - low) / 2)


def annex_a() -> list[Check]:
    """Water content in kg/m³ and temperature in °C, against the standard's bands."""
    run = solved("en15026-annex-a")
    return [
        _within(f"{symbol} at {depth} mm, day {day}", band, float(run.series[f"x{depth}.{quantity}"][day]))
        for symbol, quantity, limits in (
            ("w", "water_content", _WATER_LIMITS),
            ("T", "temperature", _TEMPERATURE_LIMITS),
        )
        for depth, bands in limits.items()
        for day, band in zip((7, 30, 365), bands.split(), strict=True)
        if band != "-"
    ] + balance_checks(run.summary, **_BALANCES)


def drying_series(depths: Floats, hours: float) -> Floats:
    """The exact water content of benchmark 2 in kg/m³, at depths in m."""
    start, outer, inner = (116 * (1 - np.log(humidity) / 0.118) ** -0.869 for humidity in (0.95, 0.45, 0.65))
    n = np.arange(1, 400)[:, None]
    waves = n * np.pi / 0.2
    modes = (
        2
        / (n * np.pi)
        * (start - outer - (-1.0) ** n * (start - inner))
        * np.exp(-6e-10 * waves**2 * hours * HOUR)
    )
    return outer + (inner - outer) * depths / 0.2 + (modes * np.sin(waves * depths)).sum(axis=0)


def drying() -> list[Check]:
    """Benchmark 2, against its Fourier series."""
    depths = np.linspace(0, 0.2, 21)
    run, checks = solved("hamstad2", {"probes": {f"{depth:.2f}": [depth] for depth in depths}}), []
    for hours in (100, 300, 1000):
        exact = drying_series(depths, hours)
        found = np.array([run.series[f"{depth:.2f}.water_content"][hours // 100] for depth in depths])
        worst = np.abs(found / exact - 1).argmax()
        checks.append(
            Check(f"worst w of 21, {hours} h", float(exact[worst]), float(found[worst]), 0.005, relative=True)
        )
    return checks + balance_checks(run.summary, **_BALANCES)


def rain_and_sun() -> list[Check]:
    """The benchmark has no public results, so the finer run stands in for them."""
    run, finer = solved("hamstad4"), solved("hamstad4", {"mesh.refine": 1, "analysis.tolerance": 1e-4})
    outside, expected = (numbers.summary.environments["outside"] for numbers in (run, finer))
    checks = [
        Check("rain, kg/m²", 3600 * (14 * 5e-4 + 4 * 7e-4 + 3 * 8e-4), present(outside.total_rain), 1e-6),
        Check(
            "run-off against a finer run, kg/m²",
            present(expected.total_run_off),
            present(outside.total_run_off),
            0.01,
            True,
        ),
    ]
    for column, tolerance in (
        ("bearing.water", 0.05),
        ("finish.water", 0.05),
        ("outer.temperature", 0.2),
        ("inner.temperature", 0.2),
    ):
        change = float(np.abs(run.series[column] - finer.series[column]).max())
        checks.append(Check(f"largest change in {column}", 0.0, change, tolerance))
    return checks + balance_checks(run.summary, **_BALANCES)


def inside_insulation() -> list[Check]:
    """Benchmark 5: the water content in kg/m³, against the band of six codes."""
    summary = solved("hamstad5").summary
    checks = [
        _within(f"w at {x} mm", band, present(summary.probes[x].water_content))
        for x, band in _SIX_CODES.items()
    ]
    return checks + balance_checks(summary, **_BALANCES)


CASES: dict[str, Case] = {
    "en15026-annex-a": annex_a,
    "hamstad2": drying,
    "hamstad4": rain_and_sun,
    "hamstad5": inside_insulation,
}
