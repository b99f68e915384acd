"""`hygrothermal sweep`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from mpi4py import MPI

from ..base.errors import HygrothermalError, InputError
from ..base.parallel import on_root
from ..runs.runner import open_folder
from ..store.folder import FORMAT_VERSION, as_json, write_atomically
from ..store.series import csv_line
from ..studies.sweep import parse_variation, run_cases
from .launch import say, warn
from .tables import show_table

_HEADLINES = (
    "psi",
    "chi",
    "u_value",
    "air_temperature",
    "heating_power",
    "heat_flow",
    "f_rsi_iso13788",
    "amplitude",
    "pmv",
    "operative_temperature",
    "temperature",
)
_HEADLINES_IN_TIME = (
    "highest_mould_index",
    "wood_moisture",
    "wood_decay",
    "frost",
    "corrosion",
    "highest_humidity",
    "mean_air_temperature",
    "mean_heating_power",
    "mean_heat_flow",
    "mean_water",
    "mean_pmv",
    "mean_operative_temperature",
    "mean_temperature",
)


def sweep(path: Path, settings: dict[str, Any], variations: list[str], out: Path) -> None:
    comm, varied = MPI.COMM_WORLD, dict(map(parse_variation, variations))

    def tell(case: dict[str, Any]) -> None:
        print(f"  case {case['case']} {'failed' if 'error' in case else 'done'}", flush=True)

    with open_folder(out, comm, beside_runs=True) as folder:
        cases = run_cases(path, settings, varied, out, comm, tell)
        failed = [case for case in cases if "error" in case]
        if len(failed) == len(cases):
            raise (
                InputError("", failed[0]["error"])
                if failed[0]["bad_input"]
                else HygrothermalError(failed[0]["error"])
            )
        columns = list(dict.fromkeys(name for case in cases for name in case.get("results", {})))
        endings = (
            _HEADLINES_IN_TIME if any(name.endswith(".mean_heat_flow") for name in columns) else _HEADLINES
        )
        headlines = [name for ending in endings for name in columns if name.rsplit(".", 1)[-1] == ending]

        def rows(names: list[str]) -> list[list[Any]]:
            return [
                [c["case"], *map(_plain, c["values"].values()), *map(c.get("results", {}).get, names)]
                for c in cases
            ]

        def save() -> None:
            from ..studies.plots import plot_sweep

            lines = [["case", *varied, *columns, "error", "verdict"]]
            lines += [
                [*row, case.get("error"), case.get("verdict")]
                for row, case in zip(rows(columns), cases, strict=True)
            ]
            write_atomically(folder().claim("sweep.csv"), "".join(map(csv_line, lines)))
            record = json.loads(json.dumps(cases, default=str), parse_constant=str)
            write_atomically(
                folder().claim("sweep.json"), as_json({"format_version": FORMAT_VERSION, "cases": record})
            )
            plot_sweep(
                [case for case in cases if "results" in case],
                headlines[:4],
                path.stem,
                folder().claim("sweep.png"),
            )
            folder().publish(folder().made())

        on_root(comm, save)
    shown = [[*row, case.get("verdict")] for row, case in zip(rows(headlines[:5]), cases, strict=True)]
    show_table(["Case", *varied, *headlines[:5], "Verdict"], shown)
    warn(_warnings(cases))
    say(f"\nResults are in {out}: sweep.csv, sweep.json, sweep.png, and a folder for each case")
    if failed:
        causes = "\n".join(f"case {case['case']}: {case['error']}" for case in failed)
        error = (
            InputError("", causes) if all(case["bad_input"] for case in failed) else HygrothermalError(causes)
        )
        raise error


def _warnings(cases: list[dict[str, Any]]) -> list[str]:
    """Each once, with its cases unless all have it."""
    having: dict[str, list[str]] = {}
    for case in cases:
        for warning in case.get("warnings", []):
            having.setdefault(warning, []).append(str(case["case"]))
    return [
        text if len(own) == len(cases) else f"case {', '.join(own)}: {text}" for text, own in having.items()
    ]


def _plain(value: Any) -> Any:
    return value if isinstance(value, int | float | str) else json.dumps(value, default=str)
