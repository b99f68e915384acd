"""Whether the line through a plain element meets a stud or a bracket, told from the lines beside it."""

from __future__ import annotations

from collections.abc import Callable
from statistics import median_low

import numpy as np

from ..base.arrays import Floats
from ..geometry.domain import Domain
from ..geometry.rays import Crossing, cross

_STEPS = (0.07, -0.07, 0.17, -0.17, 0.29, -0.29)  # of the element's size; uneven, to miss the next stud
_MUCH = 1.1  # times the U-value
_THICKER = 1.02  # a longer line may be a chord of a curved wall, or lie in a corner

UValue = Callable[[Crossing], float | None]


def lower_u_beside(
    domain: Domain, line: Crossing, point: Floats, size: float, u_value: UValue
) -> float | None:
    """Collective. The U-value of the lines beside this one, if two in three conduct much less along some axis.

    `size` is the element's, in m. A plain element costs three lines for each axis in its plane.
    """
    own = u_value(line)
    if own is None:
        return None
    for along in np.linalg.svd(line.direction[None, :])[2][1:]:
        lower, alike = [], 0
        for step in _STEPS:
            other = _parallel(domain, line, point, step * size * along)
            if other is None or (value := u_value(other)) is None:
                continue
            if _MUCH * value < own and other.length < _THICKER * line.length:
                lower.append(value)
            else:
                alike += 1
            if 3 * alike > len(_STEPS):
                break
        if len(lower) >= 2 * max(alike, 1):
            return median_low(lower)
    return None


def _parallel(domain: Domain, line: Crossing, point: Floats, shift: Floats) -> Crossing | None:
    """The point may lie in a part that stands out of the element, so the line's middle is tried too."""
    for origin in (point + shift, (line.start + line.end) / 2 + shift):
        is_within = np.allclose(origin, np.clip(origin, *domain.bounds), rtol=0, atol=1e-6)
        if is_within and (other := cross(domain, origin, line.direction)):
            return other
    return None
