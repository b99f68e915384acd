"""Surface resistances that differ from face to face."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError
from ..base.parallel import largest
from ..climate.signals import constant
from ..geometry.rays import Face
from ..geometry.sheltered import facing, mean_normal, sheltered_shares
from ..geometry.skin import Skin
from ..scenario.still_air import BY_HEAT_FLOW, PLAIN, SHELTERED, resistance_in_1d

if TYPE_CHECKING:
    from .problem import Problem

_LEVEL = math.sin(math.radians(30.05))  # a slope with rounded coordinates is still within 30 degrees
_ONE_PLANE = math.cos(math.radians(35))  # between a window's normal and the mean one of its inside
_ROUNDING = 1e-9  # relative


def film_factors(problem: Problem) -> dict[str, Floats]:
    """Collective. Each face's heat transfer coefficient over its environment's, in the order of `Domain.faces`.

    Only environments whose faces differ are listed, and the same ones on every rank.
    """
    return {
        name: coefficients / _nominal(problem, name)
        for name, coefficients in _face_coefficients(problem).items()
        if _common_value(problem, coefficients) is None
    }


def with_even_films(problem: Problem) -> Problem:
    """Collective. Where a rule gives all faces one coefficient, the climate takes it, and so every model does.

    Raises InputError where they differ, and the model or method cannot take that.
    """
    signals = dict(problem.climate.signals)
    for name, coefficients in _face_coefficients(problem).items():
        common = _common_value(problem, coefficients)
        if common is None:
            _require_support(problem, name)
        else:
            signals[name] = signals[name] | {"heat_transfer_coefficient": constant(common)}
    return replace(problem, climate=replace(problem.climate, signals=signals))


def coefficient_at(problem: Problem, face: Face) -> float:
    """Collective. The heat transfer coefficient of one face at t = 0, in W/(m² K); 0 if it is held."""
    nominal, factors = _nominal(problem, face.environment), problem.film_factors.get(face.environment)
    if factors is None:
        return nominal
    factor = factors[face.row] if problem.comm.rank == face.rank else None
    return nominal * float(problem.comm.bcast(factor, root=face.rank))


def _nominal(problem: Problem, name: str) -> float:
    return float(problem.climate.signal(name, "heat_transfer_coefficient").at(0.0))


def _common_value(problem: Problem, values: Floats) -> float | None:
    high, negated_low = largest(problem.comm, [values.max(initial=-np.inf), -values.min(initial=np.inf)])
    return float(high) if high + negated_low <= _ROUNDING * high else None


def _require_support(problem: Problem, name: str) -> None:
    analysis, rule = problem.scenario.analysis, problem.scenario.environments[name].resistance_rule
    if analysis.traits.carries_humidity or analysis.method == "sor":
        which = 'the method "sor"' if analysis.method == "sor" else f"the {analysis.model} model"
        raise InputError(
            f"environments.{name}.surface_resistance",
            f'"{rule}" gives its faces different resistances, which {which} does not take. '
            "Give a number, or paint one environment for each resistance.",
        )


def _face_coefficients(problem: Problem) -> dict[str, Floats]:
    """Collective. For each environment with a rule, those of this rank's faces."""
    scenario, domain = problem.scenario, problem.space.domain
    ruled = [name for name, environment in scenario.environments.items() if environment.resistance_rule]
    if not ruled or domain.dimension == 1:
        return {
            name: np.full(len(domain.surfaces[name]), 1 / resistance_in_1d(scenario, name)) for name in ruled
        }
    skin = domain.skin
    rules = _Rules(problem, skin.whole) if skin.whole else None
    own = skin.scatter(rules.coefficients(ruled) if rules else None)
    warnings = problem.comm.bcast(rules.warnings if rules else None)
    problem.warnings.extend(text for text in warnings if text not in problem.warnings)
    return {name: own[np.searchsorted(skin.facets, domain.surfaces[name])] for name in ruled}


class _Rules:
    """The standards' rules, on the whole skin."""

    def __init__(self, problem: Problem, skin: Skin) -> None:
        self.skin, self.environments = skin, problem.scenario.environments
        times = np.linspace(0, problem.climate.end, 1009)
        self.air = {
            name: round(float(np.mean(problem.climate.signal(name, "temperature").at(times))), 6)
            for name, environment in self.environments.items()
            if environment.has_temperature
        }
        """The mean temperatures over the run."""
        self.warnings: list[str] = []

    def coefficients(self, ruled: list[str]) -> Floats:
        """For every face of the skin; 0 where there is no rule."""
        found = np.zeros(len(self.skin.centres))
        for name in ruled:
            is_by_direction = self.environments[name].resistance_rule == "iso6946"
            own = self._faces_of([name])
            found[own] = (self._by_direction(name) if is_by_direction else self._by_shelter(name))[own]
        return found

    def _by_direction(self, name: str) -> Floats:
        """Heat leaves the warmest space and enters the coldest. In between, it moves away from the warmest."""
        faces, heights = self.skin.faces, self.skin.centres[:, -1]
        looks_up = faces.normals[:, -1]
        if self.air[name] == max(self.air.values()):
            rises = looks_up < 0
        elif self.air[name] == min(self.air.values()):
            rises = looks_up > 0
        else:
            warmest = self._faces_of(self._as_warm_as(max(self.air.values())))
            rises = heights > np.average(heights[warmest], weights=faces.sizes[warmest])
        vertical = np.where(rises, BY_HEAT_FLOW["up"], BY_HEAT_FLOW["down"])
        return 1 / np.where(np.abs(looks_up) <= _LEVEL, BY_HEAT_FLOW["horizontal"], vertical)

    def _by_shelter(self, name: str) -> Floats:
        """Environments of one temperature are parts of one room, and shelter each other."""
        parts = self._as_warm_as(self.air[name])
        room, beyond = self._faces_of(parts), self._faces_of([n for n in self.air if n not in parts])
        if not beyond.any():  # one temperature all round
            room, beyond = self._faces_of([name]), self._faces_of([n for n in parts if n != name])
        normal = facing(self.skin, room, beyond)
        if normal @ mean_normal(self.skin, room) < _ONE_PLANE:
            self.warnings.append(
                f'environments.{name}.surface_resistance: "iso10077" is for a window in one plane, but these faces '
                "show none, so a whole side may be taken for a sheltered step. Paint the corners with 0.2 yourself, "
                'or use "iso6946".'
            )
        shares = sheltered_shares(self.skin, room, normal)
        return shares / SHELTERED + (1 - shares) / PLAIN

    def _as_warm_as(self, temperature: float) -> list[str]:
        return [name for name, own in self.air.items() if own == temperature]

    def _faces_of(self, names: list[str]) -> Flags:
        numbers = [list(self.environments).index(name) for name in names]
        return np.isin(self.skin.faces.environments, numbers)
