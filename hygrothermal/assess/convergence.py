"""Refining until the answers settle, and Richardson's estimate of the error that is left."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import SolverError
from ..scenario.loading import changed
from ..scenario.model import Scenario

_MOST_LEVELS = 6
_THIRD_LEVEL_UP_TO = 1_500_000  # unknowns: beyond it, two levels that agree are enough
_LEVEL_UP_TO = 6_000_000  # unknowns a rank
_SLOWEST = 4 / 3  # the order at a re-entrant corner, assumed where none is observed
_FLOWS, _TEMPERATURES = ("heat_flow", "heat_flow_amplitude"), ("temperature", ".amplitude")
# The least scale of each, in W/(m K) and W/K, so that a detail with no bridge can settle too.
_BRIDGES = {"psi": 0.02, "chi": 0.002}


@dataclass
class Convergence:
    """A change counts relative to the largest heat flow, to the range of the temperatures, or to psi or chi."""

    tolerance: float
    levels: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _series: list[dict[str, Floats]] = field(default_factory=list)

    def add(self, scenario: Scenario, summary: dict[str, Any], series: dict[str, Floats]) -> Scenario | None:
        """Take a level's results. Returns the next scenario to run, or None when done. Raises SolverError."""
        later = slice(-1, None) if len(series["time_h"]) == 1 else slice(1, None)
        columns = {
            name: values[later]
            for name, values in series.items()
            if name.endswith((*_FLOWS, *_TEMPERATURES, ".water", ".relative_humidity", ".air_inflow"))
            and not name.endswith(".air_heat_flow")  # it counts from 0 degrees Celsius, so it has no scale
        }
        self._hours, self._scales = series["time_h"][later], _scales(columns, scenario)
        figures = _figures(summary)
        columns |= {name: np.array([value]) for name, (value, _) in figures.items()}
        self._scales |= {name: scale for name, (_, scale) in figures.items()}
        self._series.append(columns)
        changes = {name: self._change(name) for name in columns} if self.levels else {}
        worst = max(changes.values(), default=None)
        level = {"refine": scenario.mesh.refine, "unknowns": summary["unknowns"], "change": worst}
        self.levels.append(level | {"values": {name: float(values[-1]) for name, values in columns.items()}})
        following = summary["unknowns"] * 2 ** summary["dimension"]
        if (
            worst is not None
            and worst <= self.tolerance
            and (len(self.levels) > 2 or following > _THIRD_LEVEL_UP_TO)
        ):
            return None
        if len(self.levels) == _MOST_LEVELS or following > _LEVEL_UP_TO * summary["ranks"]:
            moving = [name for name, change in changes.items() if change > self.tolerance]
            if moving and all(name.startswith("bridge.") and name in figures for name in moving):
                self.warnings.append(
                    f"{moving[0]} has not settled to {self.tolerance:.2%}, though the heat flows have: its estimated "
                    f"error is {abs(self._estimate(moving[0])['error']):.2g}. Shorten the plain parts, or use more ranks."
                )
                return None
            steps = ", ".join(
                f"{level['change']:.2%} at {level['unknowns']:,} unknowns" for level in self.levels[1:]
            )
            cause = (
                f"{max(changes, key=changes.__getitem__)} still moves ({steps})"
                if changes
                else "the mesh is too large to refine"
            )
            raise SolverError(
                f"the results did not settle to {self.tolerance:.2%}: {cause}. Start from a coarser mesh with a "
                "small mesh.min_size, use more ranks, or look for held surfaces that touch."
            )
        analysis = scenario.analysis
        finer: dict[str, Any] = {"mesh.refine": scenario.mesh.refine + 1}
        if analysis.type == "transient":  # either quarters the error in time
            finer |= {"analysis.time_step": analysis.time_step / 2} if analysis.time_step else {}
            finer |= {"analysis.tolerance": max(analysis.tolerance / 8, 1e-10)}
        return changed(scenario, finer)

    def summary(self) -> dict[str, Any]:
        estimates = {name: self._estimate(name) for name in self._series[-1]}
        errors = [abs(estimate["error"]) / self._scales[name] for name, estimate in estimates.items()]
        return {
            "tolerance": self.tolerance,
            "estimated_error": max(errors, default=0.0),
            "levels": self.levels,
            "quantities": estimates,
        }

    def _change(self, name: str) -> float:
        return float(np.abs(self._series[-1][name] - self._series[-2][name]).max() / self._scales[name])

    def _estimate(self, name: str) -> dict[str, Any]:
        """At the output time of the largest last change."""
        row = int(np.abs(self._series[-1][name] - self._series[-2][name]).argmax())
        values = [float(series[name][row]) for series in self._series[-3:]]
        steps = np.diff(values)
        noise = abs(steps[-1]) <= 1e-11 * self._scales[name]
        ratio = float(steps[0] / steps[-1]) if len(steps) == 2 and not noise else 0.0
        observed = ratio > 1.2
        order = min(math.log2(ratio), 4.0) if observed else _SLOWEST
        error = float(-steps[-1] / (2**order - 1))
        found = {"value": values[-1], "error": error, "extrapolated": values[-1] - error}
        return found | {"order": order if observed else None, "time_h": float(self._hours[row])}


def _figures(summary: dict[str, Any]) -> dict[str, tuple[float, float]]:
    """The value and the scale of what is not in the series. Psi is a small difference of large flows."""
    bridge = summary.get("bridge", {})
    found = {}
    for key in _BRIDGES.keys() & bridge.keys():
        found[f"bridge.{key}"] = bridge[key], max(abs(bridge[key]), _BRIDGES[key])
    if frame := summary.get("frame"):
        key = "psi" if "psi" in frame else "u_f"
        found[f"frame.{key}"] = frame[key], max(abs(frame[key]), _BRIDGES["psi"])
    for name, tag in summary.get("u_factors", {}).items():
        found[f"u_factors.{name}"] = tag["u_value"], max(tag["u_value"], _BRIDGES["psi"])
    for name, surface in summary["environments"].items():
        if "f_rsi_iso13788" in surface:
            found[f"{name}.f_rsi_iso13788"] = surface["f_rsi_iso13788"], 1.0
    return found


def _scales(columns: dict[str, Floats], scenario: Scenario) -> dict[str, float]:
    def sizes(ending: str) -> Floats:
        return np.concatenate([[], *(values for name, values in columns.items() if name.endswith(ending))])

    air = [e.temperature for e in scenario.environments.values() if isinstance(e.temperature, float)]
    temperatures = np.concatenate([sizes("temperature"), air])
    scales = {"temperature": max(float(np.ptp(temperatures)) if len(temperatures) else 0.0, 1e-3)}
    scales[".relative_humidity"] = 1.0
    scales[".air_inflow"] = max(float(sizes(".air_inflow").max(initial=0.0)), 1e-12)
    for ending in (*_FLOWS, ".amplitude", ".water"):
        scales[ending] = max(float(np.abs(sizes(ending)).max(initial=0.0)), 1e-6)
    return {
        name: next(scale for ending, scale in scales.items() if name.endswith(ending)) for name in columns
    }
