"""Finding the coldest point of each surface, and what it means for a room."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..assess.evidence import Worst
from ..assess.surfaces import dew_humidity, mould_humidity, temperature_factor, weighted_temperature
from ..assess.verdict import judge_surfaces
from ..base.arrays import Floats
from ..base.parallel import largest
from ..climate.environments import Climate
from ..climate.roles import is_fluid
from ..climate.signals import constant
from ..models.heat.model import HeatModel
from ..models.problem import Problem
from ..solvers.system import Inverse

_ACCURACY = 1e-7  # of the correction that another surface resistance makes


class ColdestPoints:
    """Every method is collective."""

    def __init__(self, problem: Problem) -> None:
        self.problem, scenario, roles = problem, problem.scenario, problem.roles
        self.air = problem.driving_temperatures()
        outsides = (
            (problem.bridge.outside if problem.bridge else [])
            or [name for name in self.air if roles[name] == "outdoors" and name not in problem.unseen]
            or [name for name in self.air if not is_fluid(scenario, problem.climate, name)]
        )
        self.outdoors = min((self.air[name] for name in outsides), default=np.inf)
        self.rooms = [
            name
            for name, temperature in self.air.items()
            if roles[name] == "room"
            and name not in problem.unseen
            and temperature > self.outdoors
            and not scenario.environments[name].is_held
        ]

    def figures(
        self, field: Floats, unit_fields: dict[str, Floats], passive: Floats
    ) -> dict[str, dict[str, Any]]:
        """Each surface's entries in the summary, with the surface resistances as they are given.

        `passive` is the field without sources and fluxes: those are no property of the detail, so fRsi leaves them out.
        """
        problem, space, air, figures = self.problem, self.problem.space, self.air, {}
        for name, nodes in problem.surface_nodes.items():
            if name in problem.unseen:
                continue
            coldest, place = self._coldest(field, name)
            found: dict[str, Any] = {"coldest_point": problem.scenario.geometry.coordinates(place)}
            if name in air and not problem.scenario.environments[name].is_held:
                there = nodes[np.abs(space.points[nodes, : len(place)] - place).max(axis=1) < 1e-11]
                weights = {
                    other: float(largest(problem.comm, unit[there].max(initial=-np.inf)))
                    for other, unit in unit_fields.items()
                }
                found |= {"weighting_factors": weights} if weights else {}
                if name in self.rooms:
                    unheated = (
                        weighted_temperature(weights, air) if weights else self._coldest(passive, name)[0]
                    )
                    found["f_rsi"] = temperature_factor(unheated, air[name], self.outdoors)
                    found["mould_humidity"] = mould_humidity(coldest, air[name])
                    found["dew_humidity"] = dew_humidity(coldest, air[name])
            figures[name] = found
        return figures

    def for_mould(self, model: HeatModel, field: Floats, linear: Inverse) -> dict[str, Any]:
        """Solve again as ISO 13788 asks, with no sources. Gives parts of the summary. Raises NoConvergence."""
        limits = self.problem.scenario.criteria
        if not self.rooms or limits.f_rsi is False:
            return {}
        with model.passive_under(*self._sheltered_climate()):
            if model.is_linear:
                residual = model.evaluate(field, 0.0).rate
                residual[model.held] = 0
                linear.use(model.jacobian(field, 0.0, 0.0))
                field = field + linear.solve(residual, _ACCURACY)
            else:
                field = model.steady_solver().steady(field).values
        figures, factors = {}, []
        for name in self.rooms:
            coldest, place = self._coldest(field, name)
            factor = temperature_factor(coldest, self.air[name], self.outdoors)
            figures[name] = {
                "f_rsi_iso13788": factor,
                "mould_humidity_iso13788": mould_humidity(coldest, self.air[name]),
            }
            factors.append(Worst(factor, None, name, self.problem.scenario.geometry.coordinates(place)))
        return {"environments": figures, "verdict": judge_surfaces(limits, factors)}

    def _sheltered_climate(self) -> tuple[Climate, list[str]]:
        """With the rooms whose resistance it raises. That stands for convection and radiation together."""
        climate, most = self.problem.climate, 1 / self.problem.scenario.criteria.inside_resistance
        signals = {
            name: {key: constant(float(signal.at(0.0))) for key, signal in own.items() if key != "heat_flux"}
            for name, own in climate.signals.items()
        }
        sheltered = []
        for name in self.rooms:
            radiates = signals[name].pop("emissivity", constant(0.0)).high > 0
            radiates |= self.problem.scenario.environments[name].radiation
            if radiates or signals[name]["heat_transfer_coefficient"].high > most:
                signals[name]["heat_transfer_coefficient"] = constant(most)
                sheltered.append(name)
        return replace(climate, signals=signals), sheltered

    def _coldest(self, field: Floats, name: str) -> tuple[float, Floats]:
        nodes = self.problem.surface_nodes[name]
        negated, place = self.problem.space.peak(-field[nodes], nodes)
        return -negated, place
