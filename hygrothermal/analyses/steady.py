"""The steady state, and the coupling coefficients between environments."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..assess.bridge import coupling_to_outside
from ..base.arrays import Floats
from ..base.constants import ZERO_CELSIUS
from ..base.errors import SolverError
from ..base.parallel import total
from ..models.heat.model import HeatModel
from ..models.heat.response import LinearResponse
from ..models.model import Readings, imbalance
from ..models.section import plane_section
from ..models.windows import u_factors
from ..models.zones.balances import Zones
from ..models.zones.readings import readings, with_steady_imbalances
from ..models.zones.steady import settle_zones
from ..physics.zone import Gains
from ..solvers.system import Inverse, NoConvergence, State
from .coldest_points import ColdestPoints
from .couplings import Coupling, between_sides, between_two, passive_state
from .frames import Frame, merged, seen


class SteadyAnalysis:
    def __init__(self, model: HeatModel) -> None:
        self.model, self.problem = model, model.problem
        self.unknowns = model.space.index_map.size_global
        self.newton = model.steady_solver()
        self.linear: Inverse = self.newton.linear
        self.unit_fields: dict[str, Floats] = {}
        """In a linear run, the field when one environment is at 1 and the others are at 0."""
        self.coupling: dict[str, dict[str, float]] = {}
        self.zones = Zones(model) if self.problem.scenario.zones else None
        self.zone_gains: list[Gains] = []
        self._last: Floats | None = None
        self._from_sources: Floats | None = None

    def solve(self) -> State:
        model = self.model
        try:
            if self.zones:
                self.state, self.zone_gains = settle_zones(self.zones, self._construction)
            else:
                self.state = self._construction()
        except NoConvergence as failure:
            raise SolverError(
                f"the steady solve failed{self.problem.where_worst(failure.residual)}: {failure}. "
                "Check the sources and fluxes there, and [solver]."
            ) from None
        coldest, place = model.space.peak(-self.state.values)
        if coldest > ZERO_CELSIUS + 1:
            raise SolverError(
                f"the temperature falls below absolute zero near {self.problem.place(place)}. "
                "Check the sinks and negative heat fluxes."
            )
        return self.state

    def frames(self, on_step: Callable[[float], None]) -> Iterator[Frame]:
        state = self.solve()
        found = self.readings(state)
        yield Frame(0.0, lambda: seen(found, self.problem.unseen), lambda: self.model.fields(state))

    def readings(self, state: State) -> Readings:
        """Collective. The model's, with those of the zones."""
        found = self.model.readings(state)
        if zones := self.zones:
            coldest = [found["environments"][name]["min_surface_temperature"] for name in zones.names]
            return merged(found, {"environments": readings(zones, zones.values, self.zone_gains, coldest)})
        return found

    def findings(self) -> dict[str, Any]:
        flows = total(self.problem.comm, self.state.flows)
        environments, climate = self.problem.scenario.environments, self.problem.climate
        temperatures = climate.at("temperature", 0.0)[[e.has_temperature for e in environments.values()]]
        # With nothing to drive a flow, rounding is all that is left of it.
        driven = np.ptp(temperatures) > 0 or flows[-1] or climate.at("heat_flux", 0.0).any()
        floor = 0.0 if driven else np.inf
        found: dict[str, Any] = {
            "balance": {"heat": imbalance(0.0, flows, np.abs(flows), floor)},
            "solver": {
                "linear": self.problem.linear_choice().method,
                "linear_iterations": self.linear.iterations,
                "nonlinear_iterations": self.newton.iterations,
            },
        }
        if self.zones:
            found["balance"] = with_steady_imbalances(
                found["balance"], self.zones, np.append(flows, self.zone_gains)
            )
        if self.problem.scenario.analysis.type == "steady":
            found = merged(found, self._surfaces())
            if section := plane_section(self.problem, self.coupling):
                found["section"] = section
        found["balance"] |= self.model.air_balance(self.state)
        found = merged(found, self._bridges(flows), self.model.parts(self.state.values))
        coupling = self.coupling if self.model.is_linear else between_two(self.model, self.state)
        return found | ({"coupling": coupling} if coupling or self.model.is_linear else {})

    def _bridges(self, flows: Floats) -> dict[str, Any]:
        problem, found = self.problem, {}
        if bridge := problem.bridge:
            found["bridge"] = bridge.figures(self._between(bridge.inside, bridge.outside))
        if frame := problem.frame:
            coupling = self._between(frame.inside, frame.outside)
            found["frame"] = frame.figures(coupling_to_outside(coupling, frame.inside, frame.outside))
        if problem.scenario.u_factors and problem.scenario.analysis.is_steady_heat:
            found["u_factors"] = u_factors(problem, flows)
        return found

    def _between(self, inside: list[str], outside: list[str]) -> Coupling:
        if self.model.is_linear:
            return self.coupling
        try:
            return between_sides(self.model, self.state, inside, outside)
        except NoConvergence as failure:
            raise SolverError(f"the solve for the coupling failed: {failure}. Check [solver].") from None

    def _surfaces(self) -> dict[str, Any]:
        points, field = ColdestPoints(self.problem), self.state.values
        try:
            needs_solve = points.rooms and not self.unit_fields
            passive = passive_state(self.model, self.state, points.air).values if needs_solve else field
            for_mould = points.for_mould(self.model, field, self.newton.linear)
        except NoConvergence as failure:
            raise SolverError(
                f"the solve for fRsi failed: {failure}. Check [solver], or set criteria.f_rsi = false."
            ) from None
        return merged({"environments": points.figures(field, self.unit_fields, passive)}, for_mould)

    def _construction(self) -> State:
        """Under the environments as they are now. It costs less when it is called again."""
        if self.model.is_linear:
            return self._linear_state()
        state = self.newton.steady(self.model.first_guess() if self._last is None else self._last)
        self._last = state.values
        return state

    def _linear_state(self) -> State:
        model, scenario = self.model, self.problem.scenario
        if not self.unit_fields:
            self._find_unit_fields()
        air = dict(zip(scenario.environments, model.climate.at("temperature", 0.0), strict=True))
        values = np.sum([air[name] * field for name, field in self.unit_fields.items()], axis=0)
        if self._from_sources is None and self.problem.has_sources:
            residual = model.evaluate(values, 0.0).rate
            residual[model.held] = 0
            self._from_sources = self.linear.solve(residual, 1e-10)
        return self.newton.start(values if self._from_sources is None else values + self._from_sources, 0.0)

    def _find_unit_fields(self) -> None:
        """And the coupling. Their weighted sum solves the problem but for its sources."""
        model, environments = self.model, self.problem.scenario.environments
        names = [name for name in self.problem.driving_temperatures() if name not in self.problem.unseen]
        guess = model.first_guess()
        self.linear.use(model.jacobian(guess, 0.0, 0.0))
        response = LinearResponse(model, guess)
        index = {name: list(environments).index(name) for name in names}
        unit = np.eye(len(environments))
        fields = {name: response.steady(unit[index[name]], self.linear) for name in names[1:]}
        self.unit_fields = {names[0]: 1 - sum(fields.values(), np.zeros_like(guess)), **fields}
        for name, field in self.unit_fields.items():
            flows = response.flows(field, unit[index[name]])
            self.coupling[name] = {other: float(-flows[index[other]]) for other in names if other != name}
