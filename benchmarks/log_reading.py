"""Logs of a million rows, from the file to a ready signal, beside pandas.

python benchmarks/log_reading.py
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from harness import heading, verdict

from hygrothermal import Scenario
from hygrothermal.climate.environments import read_climate
from hygrothermal.readers import bare_numbers

ROWS = 1_000_000  # one a minute
REPEATS = 5


@dataclass(frozen=True)
class Style:
    name: str
    dates: str | None
    separator: str = ","
    decimal: str = "."
    rounded: bool = True
    short_cut: bool = True
    """Whether bare numbers go through pandas, as they do once it is loaded or in a very large file."""


STYLES = (
    Style("ISO dates", "%Y-%m-%d %H:%M:%S"),
    Style("German", "%d.%m.%Y %H:%M:%S", ";", ","),
    Style("Month names, AM and PM", "%d-%b-%y %I:%M:%S %p"),
    Style("time_h", None),
    Style("time_h, where pandas is not loaded", None, short_cut=False),
    Style("time_h, with 17 digits", None, rounded=False),
)


def write_log(path: Path, style: Style) -> np.ndarray:
    """Returns the temperatures."""
    minutes, random = np.arange(ROWS), np.random.default_rng(1)
    temperature, hours = (
        5 + 12 * np.sin(minutes * 2 * np.pi / 1440) + random.normal(0, 0.3, ROWS),
        minutes / 60,
    )
    if style.rounded:
        temperature, hours = temperature.round(2), hours.round(4)
    if style.dates:
        clock = {"time": pd.date_range("2024-01-01", periods=ROWS, freq="min").strftime(style.dates)}
    else:
        clock = {"time_h": hours}
    log = pd.DataFrame(clock | {"T": temperature, "RH": random.uniform(40, 99, ROWS).round(1)})
    log.to_csv(path, sep=style.separator, decimal=style.decimal, index=False)
    return temperature


def read_ours(path: Path, temperature: np.ndarray) -> None:
    tables = {
        "geometry": {"layers": [{"fill": "air"}, {"fill": "wall", "thickness": 0.1}]},
        "materials": {"wall": {"conductivity": 1, "density": 2000, "specific_heat": 900}},
        "environments": {"air": {"temperature": {"file": path, "column": "T"}}},
        "analysis": {"type": "transient", "duration": f"{ROWS // 60} h"},
    }
    signal = read_climate(Scenario.model_validate(tables)).signal("air", "temperature")
    assert abs(signal.at(999_000 * 60.0) - temperature[999_000]) < 1e-9 and not signal.notes


def seconds(function: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def loading_pandas() -> float:
    """In s, in a new process that has NumPy."""
    program = (
        "import numpy, time; start = time.perf_counter(); import pandas; print(time.perf_counter() - start)"
    )
    return float(subprocess.check_output([sys.executable, "-c", program]))


def compare(folder: Path, style: Style) -> None:
    path = folder / "log.csv"
    temperature, runs = write_log(path, style), []
    options = {"sep": style.separator, "decimal": style.decimal}
    dates = {"parse_dates": ["time"], "date_format": style.dates} if style.dates else {}
    for repeat in range(REPEATS):
        copy = Path(shutil.copy(path, folder / f"{repeat}.csv"))  # a file that was read is remembered
        runs.append(
            [
                seconds(read_ours, copy, temperature),
                seconds(pd.read_csv, copy, **options, **dates),
                seconds(pd.read_csv, copy, **options),
            ]
        )
    ours, dated, bare = np.min(runs, axis=0)
    print(f"{style.name}: ours {ours:.2f} s, pandas {dated:.2f} s, or {bare:.2f} s with dates left as text")
    if not style.short_cut:
        loading = min(loading_pandas() for _ in range(REPEATS))
        print(
            f"  against a pandas that is loaded already: {ours / bare:.3g}. Loading it takes {loading:.2f} s"
        )
        verdict(
            "  against loading pandas and reading",
            ours / (loading + bare),
            "at most 4",
            ours <= 4 * (loading + bare),
        )
        return
    verdict("  against pandas", ours / dated, "at most 4", ours <= 4 * dated)
    verdict("  against read_csv alone", ours / bare, "at most 4", ours <= 4 * bare)


if __name__ == "__main__":
    heading(f"A log of {ROWS:,} rows, beside pandas {pd.__version__}")
    for style in STYLES:
        least = bare_numbers.LEAST_BYTES if style.short_cut else np.inf
        with tempfile.TemporaryDirectory() as folder, patch.object(bare_numbers, "LEAST_BYTES", least):
            compare(Path(folder), style)
