"""The times on which steps must land."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Flags, Floats
from ..climate.signals import Signal


@dataclass(frozen=True)
class Schedule:
    times: Floats
    """From 0 to the end, in s."""
    is_output: Flags
    is_jump: Flags

    def with_stops(self, more: Floats) -> Schedule:
        times = _joined(self.times, more, 0.0)
        return Schedule(
            times, np.isin(times, self.times[self.is_output]), np.isin(times, self.times[self.is_jump])
        )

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


def cut_into_intervals(
    schedule: Schedule, signals: list[Signal], fixed: float | None, tolerance: float, linear: bool
) -> Schedule:
    """Add stops until a parabola follows every signal between them, for the exponential integrator.

    A jump is crossed by a ramp of a millisecond. A nonlinear problem also gets intervals of at most
    15 minutes and a 96th of the run, which start shorter after a jump.
    """
    end = float(schedule.times[-1])
    longest = fixed or (end if linear else min(900.0, end / 96))
    counts = np.ceil(np.diff(schedule.times) / longest * (1 - 1e-9))
    passed = np.concatenate([[0], np.cumsum(counts)])
    times = np.interp(np.arange(passed[-1] + 1), passed, schedule.times)
    offsets = [min(1e-3, 1e-6 * end), *([] if linear or fixed else longest / 4.0 ** np.arange(1, 4))]
    times = _joined(times, np.add.outer([0.0, *schedule.times[schedule.is_jump]], offsets).ravel(), 0.0)
    for _ in range(0 if fixed else 20):
        starts, widths = times[:-1], np.diff(times)
        points = starts[:, None] + widths[:, None] * [1e-6, 0.25, 0.5, 0.75, 1 - 1e-6]
        coarse = np.zeros(len(starts), dtype=bool)
        for signal in signals:
            misses = signal.at(points) @ np.array([[3, -8, 6, 0, -1], [-1, 0, 6, -8, 3]]).T / 8
            coarse |= np.abs(misses).max(axis=1) > 0.2 * tolerance * (signal.high - signal.low) + 1e-12 * abs(
                signal.high
            )
        if not (coarse := coarse & (widths > 1.0)).any():
            break
        times = np.union1d(times, (starts + widths / 2)[coarse])
    return schedule.with_stops(times)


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
