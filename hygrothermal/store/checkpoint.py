"""checkpoint.h5: all that a transient run needs in order to go on, on any number of ranks."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

from ..base.arrays import Memory
from ..base.errors import InputError
from ..base.parallel import on_root, together
from ..models.problem import Problem
from ..readers.weather import weather_files
from ..scenario.loading import changed
from ..scenario.materials import Material
from ..scenario.model import Scenario
from .folder import CHECKPOINT
from .redistribution import Redistribution
from .shared_file import Layout, SharedFile

_FORMAT = 4  # each model upgrades the memory of an earlier one
# Besides the duration, these decide only how the run is judged and drawn.
_MAY_CHANGE = re.compile(
    r"analysis\.duration|output\.(pictures|report|sections)|criteria\..*|environments\..*\.role"
)
_AFRESH = "Restore it, or run afresh without --resume."


def fingerprint(scenario: Scenario) -> dict[str, Any]:
    """Every value that differs from its default, by its dotted key. A file counts by its content.

    Leaving the defaults out keeps a checkpoint valid in a release that adds keys.
    """

    def flat(value: Any, key: str) -> dict[str, Any]:
        if isinstance(value, dict):
            return {k: v for name, part in value.items() for k, v in flat(part, f"{key}.{name}").items()} or {
                key: {}
            }
        if isinstance(value, Path):
            digests = []
            for path in weather_files(value) if key.endswith(".weather") else [value]:
                with path.open("rb") as file:
                    digests.append(hashlib.file_digest(file, "sha256").hexdigest())
            return {key: " ".join(sorted(digests))}
        return {key: json.loads(json.dumps(value))}

    found = flat(scenario.model_dump(exclude_defaults=True), "")
    # A material's file is already written out in its keys.
    found = {
        key[1:]: value
        for key, value in found.items()
        if not (key.startswith(".materials.") and key.endswith(".file"))
    }
    if not scenario.has_enclosures:  # so that a library's record may gain an emissivity
        found = {
            key: value for key, value in found.items() if not re.fullmatch(r"materials\..*\.emissivity", key)
        }
    return {
        key: value for key, value in found.items() if value != {} and key != "output.checkpoint_interval"
    } | {table: list(getattr(scenario, table)) for table in ("materials", "environments", "probes")}


def _roles_steer_the_physics(scenario: Scenario) -> bool:
    """They tell where a room's air leaks to; and with no weather file, what an indoor climate follows."""
    environments = scenario.environments.values()
    follows = any(e.indoor_climate for e in environments) and not any(e.weather for e in environments)
    return follows or any(material.infiltration for material in scenario.materials.values())


def _added_to_library(scenario: Scenario) -> Iterator[str]:
    """The dotted keys that the library's records lacked up to format 3, where the scenario leaves them alone."""
    for name, material in scenario.materials.items():
        if material.library and not material.file:
            record = Material(library=material.library)  # type: ignore[call-arg]
            for key in ("suction_diffusivity", "water_absorption", "kind", "critical_saturation"):
                if getattr(material, key) == getattr(record, key):
                    yield f"materials.{name}.{key}"


def save_checkpoint(folder: Path, problem: Problem, memory: Memory, identity: dict[str, Any]) -> None:
    """Collective. The last checkpoint stays until this one is whole."""
    arrays = {
        "keys": problem.display.keys[0],
        **{f"nodes/{name}": values for name, values in memory.nodal.items()},
    }

    def annotate(file: h5py.File) -> None:
        file.attrs["format_version"] = _FORMAT
        scenario = problem.scenario
        kept = {"interval": scenario.analysis.interval, "snap": scenario.geometry.snap}
        file["record"] = json.dumps({"scenario": identity, **kept, **memory.numbers})

    layouts = {name: Layout.of(values, problem.comm) for name, values in arrays.items()}
    file = SharedFile(folder / f"{CHECKPOINT}.tmp", problem.comm, layouts, annotate)
    file.write(arrays, durably=True)
    on_root(problem.comm, lambda: file.path.replace(folder / CHECKPOINT))


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    record: dict[str, Any]
    format: int

    @classmethod
    def open(cls, path: Path) -> Checkpoint:
        try:
            with h5py.File(path, "r", locking=False) as file:
                if file.attrs["format_version"] > _FORMAT:
                    raise InputError(
                        "format_version", "a later release wrote this. Upgrade hygrothermal.", path
                    )
                return cls(path, json.loads(file["record"][()]), int(file.attrs["format_version"]))
        except (OSError, KeyError, ValueError):
            raise InputError("--resume", f"this is damaged, or is no checkpoint. {_AFRESH}", path) from None

    def admit(self, scenario: Scenario) -> Scenario:
        """The scenario to go on with. Raises InputError unless it is the saved one, or only longer."""
        before, now = self.record["scenario"], fingerprint(scenario)
        if scenario.analysis.end < before["analysis.duration"]:
            raise InputError("analysis.duration", f"is shorter than in {self.path}. {_AFRESH}")
        keys = {key for key in before.keys() | now.keys() if not _MAY_CHANGE.fullmatch(key)}
        if _roles_steer_the_physics(scenario):
            keys |= {f"environments.{name}.role" for name in scenario.environments}
        for key in sorted(keys, key=lambda key: -key.count(".")):
            if before.get(key) != now.get(key) and not self._is_corrected(key, scenario, now):
                raise InputError(key, f"has changed since {self.path} was written. {_AFRESH}")
        # The default interval follows the duration, but a run keeps the one that it began with.
        kept = {"analysis.output_interval": self.record["interval"]}
        if not scenario.geometry.layers:  # formats 1 and 2 closed no gap, and their mesh must stay
            kept["geometry.snap"] = self.record.get("snap", 0)
        return changed(scenario, kept)

    def _is_corrected(self, key: str, scenario: Scenario, now: dict[str, Any]) -> bool:
        """Whether a key differs only because an earlier release took the same input otherwise."""
        is_new = self.format < 4 and key not in self.record["scenario"]
        if is_new and key.startswith(tuple(_added_to_library(scenario))):
            return True
        if self.format >= 3:
            return False
        if key.endswith(".driving_rain.absorbed"):
            return key not in self.record["scenario"] and now[key] == 0.7
        if key == "geometry.snap":
            return True
        files = [name for name, material in scenario.materials.items() if material.file]
        laws = ("sorption", "vapour_", "liquid_", "conductivity_per_water")
        return key.startswith(tuple(f"materials.{name}.{law}" for name in files for law in laws))

    def memory(self, problem: Problem) -> Memory:
        """Collective."""
        with together(problem.comm):
            file = h5py.File(self.path, "r", locking=False)
        with file:
            route = Redistribution(file["keys"], problem.display.keys[0], problem.comm)
            if not route.matches:
                raise InputError(
                    "mesh", f"is not the one in {self.path}; Gmsh may be of another version. Run afresh."
                )
            return Memory({name: route.read(dataset) for name, dataset in file["nodes"].items()}, self.record)
