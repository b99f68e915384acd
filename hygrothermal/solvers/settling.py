"""The steady state of a model whose laws are too flat for Newton's method alone.

It is reached by backward Euler steps that grow as long as they converge. Only their end matters, so their
error is not controlled.
"""

from __future__ import annotations

from ..base.arrays import Floats
from .newton import Newton
from .system import NoConvergence, State

_FIRST, _SHORTEST, _LONGEST = 60.0, 1e-6, 1e14  # s
_MOST_STEPS = 5000
_LAST_STEPS = 3  # of the longest


def settle(newton: Newton, values: Floats) -> State:
    """Collective. The environments are those of t = 0. Raises NoConvergence."""
    state, step, left = newton.start(values, 0.0), _FIRST, _LAST_STEPS
    for _ in range(_MOST_STEPS):
        try:
            state = newton.implicit(state.values, state.storage, step, strictly=step == _LONGEST)
        except NoConvergence:
            step /= 5
            if step < _SHORTEST:
                raise
            continue
        left -= step == _LONGEST
        if not left:
            return state
        step = min(2.5 * step, _LONGEST)
    raise NoConvergence(f"it had not settled after {_MOST_STEPS:,} steps", newton.iterate.residual)
