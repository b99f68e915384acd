"""The steady flow, found by turning gravity up from nothing."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...base.arrays import Floats
from ...base.constants import GRAVITY
from ...base.errors import SolverError
from ...solvers.continuation import Search
from ...solvers.system import NoConvergence, State
from .equations import FlowEquations
from .regimes import Drive

_FINAL, _ON_THE_WAY = 1e-9, 0.1  # errors, over the size of the solution
_BEFORE_A_TEST = 1e-4  # of stability
_FIRST_RAYLEIGH, _STRIDE = 1.1e4, 10.0
_FIRST_IF_UNSTABLE, _STRIDE_IF_UNSTABLE = 4e3, 3.0
_LEAST_STRIDE = 1.5
_LEAST_POWER = 0.7  # Ra rises at least as this power of gravity, though the flow evens out the temperatures
_PUSH = 0.25  # a disturbance over the size of the solution
_MOST_PUSHES = 4
_UNMOVED = 1e-3  # a state so near to a stable one is not tested again


class FlowSolver:
    """Collective. It takes and gives temperatures, and keeps the flow for the next call and for the model."""

    def __init__(self, equations: FlowEquations) -> None:
        self.equations, self.linear = equations, equations.linear
        self._search = Search(equations)
        self.values: Floats | None = None
        """All unknowns of the last steady state."""
        self.turned_over: set[int] = set()
        """The bodies in which the flow that continuation led to was unstable, and was left for another."""

    @property
    def iterations(self) -> int:
        return self._search.iterations

    def steady(self, guess: Floats, time: float = 0.0) -> State:
        """Raises InputError beyond the validated range, and SolverError."""
        heat, nodes = self.equations.heat, len(guess)
        values = np.zeros(self.equations.unknowns.size) if self.values is None else self.values.copy()
        values[:nodes] = guess
        values[heat.held] = heat.held_values(time)
        found = None if self.values is None else self._nearby(values, self.values)
        self.values = self._from_rest(values[:nodes]) if found is None else found
        return self.start(self.values[:nodes].copy(), time)

    def start(self, values: Floats, time: float) -> State:
        """The state at these temperatures, with the last flow."""
        heat = self.equations.heat
        storage, rate, gains = heat.evaluate(values, time)
        if self.values is not None:
            rate = (
                rate + self.equations.flow_gains(np.append(values, self.values[len(values) :]))[: len(values)]
            )
        return State(time, values, storage, rate, heat.flows(gains, -rate[heat.held]))

    def _nearby(self, values: Floats, last: Floats) -> Floats | None:
        """From the last flow, if that is near enough."""
        self.equations.share = 1.0
        with suppress(NoConvergence):
            found = self._search.newton(values, _FINAL)
            has_moved = self.equations.size(found - last, found) > _UNMOVED
            return self._accepted(
                found, has_moved and self.equations.regimes.may_turn_over(self._drive(found), 1.0)
            )
        return None

    def _from_rest(self, temperatures: Floats) -> Floats:
        equations, regimes = self.equations, self.equations.regimes
        equations.share = reached = 0.0
        values = self._search.newton(
            np.pad(temperatures, (0, equations.unknowns.size - len(temperatures))),
            np.inf if equations.heat.is_linear_at_rest else _ON_THE_WAY / 10,
        )
        drive = self._drive(values)
        is_wary = regimes.may_turn_over(drive, 1.0)
        first, stride = (_FIRST_IF_UNSTABLE, _STRIDE_IF_UNSTABLE) if is_wary else (_FIRST_RAYLEIGH, _STRIDE)
        rayleigh = regimes.rayleigh(drive.mean, drive.span) / np.minimum(regimes.prandtl / 0.7, 1.0)
        share = first / max(float(rayleigh.max()), first)
        while reached < 1:
            try:
                is_tested = regimes.may_turn_over(drive, share)
                values = self._accepted(self._advanced(values, reached, share, is_tested), is_tested)
            except NoConvergence as failure:
                raise self._failed(values, failure) from None
            reached, share = equations.share, min(equations.share * stride, 1.0)
        return values

    def _advanced(self, values: Floats, reached: float, share: float, is_tested: bool) -> Floats:
        """A steady state at this share of gravity, or failing that at a smaller one."""
        equations = self.equations
        for attempt in range(3):
            equations.share = share
            accuracy = _FINAL if share == 1 else _BEFORE_A_TEST if is_tested else _ON_THE_WAY
            ratio = share / reached if reached else 1.0
            self.linear.distrust(is_certain=not reached)
            # In boundary layers the speed grows as the root of gravity.
            guess = values * equations.unknowns.by_kind(1.0, np.sqrt(ratio), ratio)
            with suppress(NoConvergence):
                return self._search.newton(guess, accuracy)
            if attempt == 2 or 1 < ratio < _LEAST_STRIDE:
                break
            share = float(np.sqrt(reached * share)) if reached else share / 4
        # The branch has ended. The fluid would go on to another, and so does this.
        return self._search.march(
            guess, 1 / self._fastest(self._drive(values)), min(accuracy, _BEFORE_A_TEST)
        )

    def _accepted(self, values: Floats, is_tested: bool) -> Floats:
        """This steady state if it is stable, or else one that is. Raises InputError beyond the range."""
        equations, regimes, share = self.equations, self.equations.regimes, self.equations.share
        for _ in range(_MOST_PUSHES + equations.bodies.count):
            drive = self._drive(values)
            least = share ** (1 - _LEAST_POWER) * regimes.rayleigh(drive.mean, drive.span)
            regimes.require_range(
                least, drive.is_heated_from_below, "is {}" if share == 1 else "is at least {}"
            )
            if not is_tested:
                return values
            growing = self._search.growing(values, self._fastest(drive), *self._seed(drive))
            if growing is None:
                return values
            push = growing.shape * _PUSH / equations.size(growing.shape, values)
            speeds = equations.speeds(push)
            self.turned_over |= set(np.flatnonzero(speeds > speeds.max() / 10).tolist())
            accuracy = _FINAL if share == 1 else _BEFORE_A_TEST
            values = self._search.march(values + push, 0.5 / growing.rate, accuracy)
        raise NoConvergence("each steady state that was found is unstable")

    def _drive(self, values: Floats) -> Drive:
        return self.equations.regimes.drive(values[: self.equations.unknowns.nodes])

    def _fastest(self, drive: Drive) -> float:
        """About the highest rate at which buoyancy could make a disturbance grow, in 1/s."""
        regimes, bodies = self.equations.regimes, self.equations.bodies
        lift = self.equations.share * GRAVITY * regimes.expansion(drive.mean) * drive.span / bodies.widths
        friction = 40 * regimes.viscosity / regimes.density / bodies.widths**2
        return float((lift / (np.sqrt(lift) + friction)).max())

    def _seed(self, drive: Drive) -> tuple[Floats, Floats]:
        """Ripples of temperature with no symmetry, alike on any number of ranks; and the weights of energy."""
        equations, bodies, regimes = self.equations, self.equations.bodies, self.equations.regimes
        own = bodies.of_nodes[: equations.unknowns.nodes]
        places = (bodies.points[: len(own)] - bodies.bounds[0, own]) / bodies.widths[own, None]
        phases = places @ np.array([1.0, 0.77, 0.59])[: bodies.dimension] + 0.3 * own
        ripples = np.sin(
            np.outer(phases, [0.9, 2.3, 3.1, 3.7, 5.3, 7.9]) + np.sqrt(np.abs(phases) + 1)[:, None]
        ).sum(axis=1)
        stored = equations.share * GRAVITY * regimes.expansion(drive.mean) * bodies.widths * regimes.density
        of_heat = stored / np.maximum(drive.span, 1e-6 * drive.span.max()) / regimes.heat_capacity
        return (
            equations.unknowns.by_kind(ripples * drive.span[own], 0.0, 0.0),
            equations.mass * equations.unknowns.by_kind(of_heat[own], 1.0, 0.0),
        )

    def _failed(self, values: Floats, failure: NoConvergence) -> SolverError:
        regimes, drive = self.equations.regimes, self._drive(values)
        rayleigh = regimes.rayleigh(drive.mean, drive.span)
        body = int(np.argmax(rayleigh / regimes.limits(drive.is_heated_from_below)))
        return SolverError(
            f'no steady flow was found in "{regimes.names[body]}" round {regimes.place(body)}, at a Rayleigh number '
            f"of {self.equations.share * rayleigh[body]:.2g} on the way to about {rayleigh[body]:.2g}: {failure}. The "
            "real flow may be unsteady. Try mesh.refine = 1; or use a cavity, or a zone for a room's air."
        )
