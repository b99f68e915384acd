"""Telling a run that creeps from one that is merely long."""

from __future__ import annotations

import time

from ..base.constants import HOUR
from ..base.parallel import Comm, largest

_SPELL = 15.0  # s on the clock
_LEAST_ATTEMPTS = 25  # in a spell: on a large mesh, one hard step may take longer than that
_CREEPING = 1e-3  # the mean step, over the time between the stops that it lies in, or an hour if that is less
_HOPELESS = HOUR  # on the clock, for the rest of the run


class Headway:
    """A run creeps when, for two spells, its steps are tiny, do not grow, and would not end it in an hour."""

    def __init__(self, comm: Comm, start: float, end: float) -> None:
        """The times are those of the run, in s."""
        self._comm, self._end = comm, end
        self._began, self._from, self._attempts = time.monotonic(), start, 0
        self.mean_step = float("inf")
        """In s, over the attempts of the last spell."""
        self._was_slow = False

    def is_lost(self, reached: float, usual_step: float) -> bool:
        """Collective. Hears of each attempt at a step. `usual_step` is the longest that it could have been."""
        self._attempts += 1
        if self._attempts % _LEAST_ATTEMPTS:
            return False
        spent = float(largest(self._comm, time.monotonic() - self._began))
        if spent < _SPELL:
            return False
        gained, earlier_step, was_slow = reached - self._from, self.mean_step, self._was_slow
        self.mean_step = gained / self._attempts
        is_hopeless = (self._end - reached) * spent > _HOPELESS * gained
        self._was_slow = is_hopeless and self.mean_step < _CREEPING * min(usual_step, HOUR)
        self._began, self._from, self._attempts = time.monotonic(), reached, 0
        return was_slow and self._was_slow and self.mean_step <= 1.5 * earlier_step
