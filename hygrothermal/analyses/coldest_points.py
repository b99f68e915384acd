"""Finding the coldest point of each surface, and the weighting factors there."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..assess.surfaces import dew_humidity, mould_humidity, temperature_factor, weighted_temperature
from ..base.arrays import Floats
from ..base.parallel import largest
from ..models.problem import Problem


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
                coldest = -negated
                # Sources and fluxes are no property of the detail, so fRsi leaves them out.
                passive = weighted_temperature(weights, air) if weights else coldest
                found["f_rsi"] = temperature_factor(passive, air[name], outdoors)
                found["mould_humidity"] = mould_humidity(coldest, air[name])
                found["dew_humidity"] = dew_humidity(coldest, air[name])
        figures[name] = found
    return figures
