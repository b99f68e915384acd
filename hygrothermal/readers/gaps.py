"""What is missing from a log: readings that are codes, and long holes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..base.arrays import Flags, Floats, Ints

_NINES = (99.9, 99.99, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_OVERFLOWS = (6999, 7999, 888.8, 8888, 327.67, 327.68, 3276.7, 3276.8, 32767, 32768, 655.35, 6553.5, 65535)
_NEGATIVE = (-99, -888, -777, -7777, -127, -128, -196.6, -273, -273.1, -273.15, -2147483648)
# Round enough to be set by hand. 85 degC, or 185 degF, is what a DS18B20 reads as it starts.
_DOUBTFUL = (85, 99, 185, 255)
_CODES = np.array(
    [sign * code for code in (*_NINES, *_OVERFLOWS) for sign in (1, -1)] + [*_NEGATIVE, *_DOUBTFUL]
)
FILL = 1e19  # from here on, any number is the fill value of a binary format

_HOLE = 5  # usual steps
_NEIGHBOURS = 5  # steps on each side of a hole


def like_codes(values: Floats) -> Flags:
    """Where a value is one that loggers use for "missing"."""
    size = np.abs(values)
    found = size >= FILL
    large = np.flatnonzero(size >= min(_DOUBTFUL))
    found[large] |= np.isin(values[large], _CODES)
    return found


def find_codes(values: Floats, is_possible: Callable[[float], bool], quantity: str) -> list[float]:
    """Those of the usual codes that cannot be readings of a "temperature", a "fraction", a "flux" or other."""
    suspect = like_codes(values)
    if not suspect.any():
        return []
    others = values[~suspect & ~np.isnan(values)]
    return [
        code
        for code in np.unique(values[suspect]).tolist()[:100]
        if abs(code) >= FILL
        or not is_possible(code)
        or (quantity != "fraction" and _stands_apart(code, values, others, quantity))
    ]


def _stands_apart(code: float, values: Floats, others: Floats, quantity: str) -> bool:
    if not others.size:
        return code not in _DOUBTFUL and (abs(code) > 1000 or code <= -999 or quantity == "temperature")
    distance = np.abs(others - code).min()
    if code in _DOUBTFUL:
        hits = values == code
        is_spike = not (hits[1:] & hits[:-1]).any() and len(np.unique(others[:1000])) >= 4
        return quantity == "temperature" and is_spike and distance > code / 2
    if quantity == "flux" and 0 < code < 1000 and not others.any():  # a heater that is on or off
        return False
    return distance > (15 if quantity == "temperature" and code < 0 else abs(code) / 2)


def find_outliers(temperatures: Floats) -> Flags:
    """Where a reading is further from the usual ones than 30 K and three times their range."""
    sample = temperatures[:: len(temperatures) // 10_000 + 1]
    sample = sample[~np.isnan(sample)]
    if len(np.unique(sample)) < 5:  # a schedule
        return np.zeros(len(temperatures), dtype=bool)
    low, high = np.percentile(sample, [10, 90], method="nearest")
    reach = 30 + 3 * (high - low)
    return (temperatures < low - reach) | (temperatures > high + reach)


def usual_step(times: Floats) -> float:
    """The median time from one row to the next; 0 if there is none."""
    stride = len(times) // 10_000 + 1
    steps = times[1::stride] - times[:-1:stride]
    if not steps.all():  # doubled rows may fall in step with the stride
        steps = np.diff(times)
    steps = steps[steps > 0]
    return float(np.median(steps)) if steps.size else 0.0


def find_holes(times: Floats, values: Floats, dated: bool) -> Floats:
    """The start and the end of each stretch without values that is far longer than the steps around it."""
    usual, known = usual_step(times), np.flatnonzero(~np.isnan(values))
    steps = np.diff(times[known] if len(known) < len(times) else times)
    long = np.flatnonzero(steps > _HOLE * usual)
    if not long.size:
        return np.empty((0, 2))
    long = long[steps[long] > 3 * np.maximum(*(_steps_beside(steps, long, side) for side in (-1, 1)))]
    before, after = known[long], known[long + 1]
    is_hole = after - before > _HOLE  # the rows are there, but hold no values
    if _is_log(times, usual, dated):
        is_hole |= dated | (values[before] != values[after]) | (len(times) >= 48)
    return np.column_stack([times[before], times[after]])[is_hole]


def _steps_beside(steps: Floats, places: Ints, side: int) -> Floats:
    """A logger that was set to a slower pace has long steps that are no holes."""
    neighbours = places[:, None] + side * np.arange(1, _NEIGHBOURS + 1)
    return np.median(np.pad(steps, _NEIGHBOURS)[neighbours + _NEIGHBOURS], axis=1)


def _is_log(times: Floats, usual: float, dated: bool) -> bool:
    """A schedule written by hand has few rows, or uneven ones."""
    steps = np.diff(times)
    even = int(np.sum(np.abs(steps - usual) <= 0.1 * usual))
    if dated:
        return len(steps) >= 30 or even >= max(4, 0.7 * len(steps))
    return (len(steps) >= 100 and bool(steps.all())) or even >= max(8, 0.75 * len(steps))
