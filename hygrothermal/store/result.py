"""Reading results back."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ..base.arrays import Floats
from ..base.errors import InputError
from ..scenario.model import Scenario
from .folder import FORMAT_VERSION, SUMMARY
from .series import SERIES, STATISTICS, read_series


@dataclass(frozen=True)
class Result:
    """A finished run."""

    folder: Path
    summary: dict[str, Any]
    """What summary.json holds."""

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario as it was run."""
        return Scenario.model_validate(self.summary["scenario"], context={"resolved": True})

    @cached_property
    def series(self) -> dict[str, Floats]:
        """The columns of series.csv."""
        return read_series(self.folder / SERIES)

    @cached_property
    def statistics(self) -> dict[str, Floats]:
        """The columns of statistics.csv; none unless the run was transient and wrote one."""
        return read_series(self.folder / STATISTICS) if STATISTICS in self.summary["files"] else {}


def open_result(folder: str | Path) -> Result:
    """Open a results folder written by this release or an earlier one."""
    path = Path(folder, SUMMARY)
    try:
        summary = json.loads(path.read_text("utf-8"))
        is_newer = summary["format_version"] > FORMAT_VERSION
    except OSError:
        raise InputError(
            "", f"there is no {SUMMARY} here. Name the folder of a finished run.", folder
        ) from None
    except (ValueError, KeyError, TypeError):
        raise InputError("", "this is not the summary of a run. Run the scenario again.", path) from None
    if is_newer:
        raise InputError("format_version", "a later release wrote this. Upgrade hygrothermal.", path)
    return Result(Path(folder), summary)
