"""The zones' steady state, round any solver of the construction's."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...base.arrays import Floats
from ...base.constants import AIR_HEAT_CAPACITY, ZERO_CELSIUS
from ...base.errors import InputError
from ...base.parallel import total
from ...physics.zone import RESPONSE_TIME, Gains, saturation
from ...solvers.bordered import Stage
from ...solvers.system import NoConvergence, State
from .balances import PRESSURES, TEMPERATURES, Zones, airs_in, drawn_in

_MOST_ITERATIONS, _MOST_RETREATS = 40, 2
_NUDGE = 0.25  # K, or Pa
_BALANCED = 1e-8
_ROUNDING = 1e-11  # K
_HOTTEST = 2000.0  # degrees Celsius


def settle_zones(zones: Zones, solve: Callable[[], State]) -> tuple[State, list[Gains]]:
    """Collective. By Broyden's method on the zones' temperatures, which stay imposed. Raises NoConvergence.

    `solve` gives the construction's state under the temperatures last imposed.
    """
    state = _first_state(zones, solve)
    values, stage = zones.values, Stage(np.zeros(len(zones.nudges)), 0.0, 0.0)
    loads, slopes = zones.loads(state), None
    for _ in range(_MOST_ITERATIONS):
        if _is_balanced(zones, values, loads, state):
            values = _with_humidity(zones, values, state, stage)
            return state, zones.gains(airs_in(values), drawn_in(zones.loads(state)), 0.0)
        if slopes is None:
            slopes = _slopes(zones, values, loads, solve, TEMPERATURES)
        change = zones.move(values, loads, slopes, stage, TEMPERATURES)
        values = values + change
        if not np.all((values[TEMPERATURES] > -ZERO_CELSIUS) & (values[TEMPERATURES] < _HOTTEST)):
            break
        zones.impose(values)
        state = solve()
        before, loads = loads, zones.loads(state)
        if np.abs(change).max() > 1e3 * _ROUNDING:
            slopes += np.outer(loads - before - slopes @ change, change) / (change @ change)
    worst = zones.names[int(np.abs(zones.evaluate(values, loads, 0.0).rate[TEMPERATURES]).argmax())]
    raise NoConvergence(f'the air of the zone "{worst}" finds no temperature at which its heat balances')


def _first_state(zones: Zones, solve: Callable[[], State]) -> State:
    """The estimate may drive a fluid beyond its range where the answer does not. It then moves toward the given air."""
    given = [value for name, value in zones.problem.driving_temperatures().items() if name not in zones.names]
    for _ in range(_MOST_RETREATS if given else 0):
        with suppress(InputError):
            return solve()
        values = zones.values
        values[TEMPERATURES] = (values[TEMPERATURES] + 3 * np.mean(given)) / 4
        zones.impose(values)
    return solve()


def _is_balanced(zones: Zones, values: Floats, loads: Floats, state: State) -> bool:
    passing = np.abs(zones.model.surface_flows(total(zones.problem.comm, state.flows))["heat_flow"]).sum()
    gains = zones.gains(airs_in(values), drawn_in(loads), 0.0)
    for own, table, area in zip(gains, zones.tables, zones.problem.areas[zones.rows], strict=True):
        stiffest = 1e3 * area + AIR_HEAT_CAPACITY * table.volume / RESPONSE_TIME  # W/K
        if abs(sum(own.of_heat)) > _BALANCED * (sum(map(abs, own.of_heat)) + passing) + _ROUNDING * stiffest:
            return False
    return True


def _slopes(zones: Zones, values: Floats, loads: Floats, solve: Callable[[], State], by: slice) -> Floats:
    slopes = np.zeros((len(loads), len(values)))
    for column in range(len(values))[by]:
        zones.impose(values + _NUDGE * np.eye(len(values))[column])
        slopes[:, column] = (zones.loads(solve()) - loads) / _NUDGE
    return slopes


def _with_humidity(zones: Zones, values: Floats, state: State, stage: Stage) -> Floats:
    """The steady one, which stays imposed. It changes the vapour that leaks, but not the construction's state."""
    values = values.copy()
    for n, setting in enumerate(zones.settings(0.0)):  # where no air changes, this is the answer
        saturated = saturation(values[2 * n]) * (1 + 1e-9)
        values[2 * n + 1] = (
            saturated if setting.sources[1] else min(zones.fresh_air(n).vapour_pressure, saturated)
        )
    zones.impose(values)
    slopes = _slopes(zones, values, zones.loads(state), lambda: state, PRESSURES)
    for _ in range(3):
        zones.impose(values)
        values += zones.move(values, zones.loads(state), slopes, stage, PRESSURES)
    zones.impose(values)
    return values
