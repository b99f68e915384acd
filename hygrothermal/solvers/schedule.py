"""The times on which steps must land."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..scenario.signals import Signal


@dataclass(frozen=True)
class Schedule:
    times: Floats
    """From 0 to the end, in s."""
    is_output: Flags
    is_jump: Flags

    def just_before(self, stop: int) -> float:
        """The time at which to read the signals for a step that ends at this stop."""
        time = float(self.times[stop])
        return time - _closeness(time) if self.is_jump[stop] else time


def make_schedule(outputs: Floats, signals: list[Signal], with_peaks: bool) -> Schedule:
    """Join the output times with the breaks of the signals. Times that differ by rounding are one."""
    jumps = np.concatenate([[], *(signal.jumps for signal in signals)])
    times = _joined(outputs, jumps, 0.0)
    times = _joined(times, np.concatenate([[], *(signal.kinks for signal in signals)]), 0.0)
    for signal in signals if with_peaks else []:
        # A peak needs only a landing nearby.
        gaps = np.diff(signal.peaks, prepend=0.0, append=outputs[-1])
        times = _joined(times, signal.peaks, np.minimum(np.minimum(gaps[:-1], gaps[1:]) / 8, 60.0))
    return Schedule(times, np.isin(times, outputs), _distance(times, np.sort(jumps)) <= _closeness(times))


def _closeness[T: (float, Floats)](time: T) -> T:
    return 1e-7 + 1e-12 * time


def _joined(times: Floats, more: Floats, slack: Floats | float) -> Floats:
    more = np.sort(
        more[(more > 0) & (more < times[-1]) & (_distance(more, times) > _closeness(more) + slack)]
    )
    return np.union1d(times, more[np.diff(more, prepend=-np.inf) > _closeness(more)])


def _distance(times: Floats, ordered: Floats) -> Floats:
    """From each time to the nearest of `ordered`."""
    padded = np.concatenate([[-np.inf], ordered, [np.inf]])
    after = np.searchsorted(padded, times)
    return np.minimum(times - padded[after - 1], padded[after] - times)
