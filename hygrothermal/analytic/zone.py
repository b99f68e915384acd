"""A zone behind one homogeneous slab, in the Laplace domain. Amounts are for each m² of the slab."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

_TALBOT_POINTS = 24


@dataclass(frozen=True)
class ZoneBehindSlab:
    """The outdoor air stays at 0, and is the zone's supply. Units are SI; it serves vapour as it does heat."""

    air_capacity: float
    ventilation: float
    """In W/K."""
    inside_resistance: float
    thickness: float
    conductivity: float
    heat_capacity: float
    outside_resistance: float

    def impedance(self, s: Any) -> Any:
        """The air's temperature over the heat given to it. For a swing, s is j omega."""
        wave = np.sqrt(s * self.heat_capacity / self.conductivity + 0j)
        own, turn = 1 / (self.conductivity * wave), np.tanh(wave * self.thickness)
        of_slab = own * (self.outside_resistance + own * turn) / (own + self.outside_resistance * turn)
        return 1 / (s * self.air_capacity + self.ventilation + 1 / (self.inside_resistance + of_slab))

    def step_response(self, time: float) -> float:
        """The rise of the air's temperature, for each watt that has been given to it since time 0."""
        return _inverse(lambda s: self.impedance(s) / s, time)


def _inverse(transform: Callable[[Any], Any], time: float) -> float:
    """By Talbot's fixed contour (Abate and Valkó, 2004)."""
    radius, angles = 0.4 * _TALBOT_POINTS / time, np.pi * np.arange(1, _TALBOT_POINTS) / _TALBOT_POINTS
    cotangent = 1 / np.tan(angles)
    s = radius * angles * (cotangent + 1j)
    terms = np.exp(time * s) * transform(s) * (1 + 1j * (angles + (angles * cotangent - 1) * cotangent))
    first = np.exp(radius * time) * transform(radius) / 2
    return float(radius / _TALBOT_POINTS * (first + terms.sum()).real)
