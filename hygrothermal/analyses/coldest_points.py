"""The coldest point of each surface, and what it means for dew and mould (ISO 10211, ISO 13788)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import largest
from ..models.problem import Problem
from ..physics.en15026 import saturation_pressure

_MOULD = 0.8  # the surface humidity at which it begins


def surface_figures(
    problem: Problem, field: Floats, unit_fields: dict[str, Floats]
) -> dict[str, dict[str, Any]]:
    """Collective. Every environment warmer than the outside, by default the coldest, counts as a room."""
    scenario, space = problem.scenario, problem.space
    air = {
        name: float(problem.climate.signal(name, "temperature").at(0.0))
        for name, e in scenario.environments.items()
        if e.has_temperature
    }
    named = scenario.bridge.outside if scenario.bridge else None
    outdoors, figures = air.get(named or "", min(air.values(), default=0.0)), {}
    for name, nodes in problem.surface_nodes.items():
        negated, place = space.peak(-field[nodes], nodes)
        found: dict[str, Any] = {"coldest_point": (place / scenario.geometry.scale).round(9).tolist()}
        if name in air and not scenario.environments[name].is_held:
            there = nodes[np.abs(space.points[nodes, : len(place)] - place).max(axis=1) < 1e-11]
            weights = {
                other: float(largest(problem.comm, unit[there].max(initial=-np.inf)))
                for other, unit in unit_fields.items()
            }
            found |= {"weighting_factors": weights} if weights else {}
            if air[name] > outdoors:
                dew = min(_saturation(-negated) / _saturation(air[name]), 1 / _MOULD)
                # Sources and fluxes are no property of the detail, so fRsi leaves them out.
                passive = (
                    sum(air[other] * weight for other, weight in weights.items()) if weights else -negated
                )
                found["f_rsi"] = (passive - outdoors) / (air[name] - outdoors)
                found |= {"mould_humidity": _MOULD * dew, "dew_humidity": min(dew, 1.0)}
        figures[name] = found
    return figures


def _saturation(temperature: float) -> float:
    """By ISO 13788: over ice below 0 degrees Celsius."""
    if temperature >= 0:
        return float(saturation_pressure(temperature))
    return 610.5 * math.exp(21.875 * max(temperature, -200) / (265.5 + max(temperature, -200)))
