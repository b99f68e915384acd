"""A number of the scenario that a fit may change."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ...base.errors import InputError, suggest
from ...scenario.fields import TEMPERATURE, Measure, Section, measure_of
from ...scenario.loading import key_parts
from ...scenario.model import Scenario

_FITTABLE = ("materials", "environments", "initial")
_MODEL_SETTINGS = ("air_speed", "contact_area", "vapour_capacity")


@dataclass(frozen=True)
class Parameter:
    """The optimiser sees a number near 1: a logarithm for what must be positive, else a multiple."""

    key: str
    start: float
    measure: Measure

    @property
    def _is_logarithmic(self) -> bool:
        return self.measure.low == 0 and self.measure.high == math.inf and self.start > 0

    @property
    def _scale(self) -> float:
        return max(abs(self.start), 1.0)

    def value(self, coordinate: float) -> float:
        """The scenario's value, in its key's unit, at the optimiser's coordinate."""
        if self._is_logarithmic:
            return self.start * math.exp(coordinate - 1)
        return min(max(self.start + self._scale * (coordinate - 1), self.measure.low), self.measure.high)

    def slope(self, coordinate: float) -> float:
        """d value / d coordinate, in the key's unit."""
        return self.value(coordinate) if self._is_logarithmic else self._scale

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the greatest coordinate."""
        if self._is_logarithmic:
            return 1 - math.log(1e4), 1 + math.log(1e4)
        low, high = (1 + (end - self.start) / self._scale for end in (self.measure.low, self.measure.high))
        return low, high


def find_parameter(scenario: Scenario, key: str) -> Parameter:
    """Raises InputError unless `key` names a number that leaves the mesh as it is."""
    parts = key_parts(key)
    if not parts or (parts[0] not in _FITTABLE and parts[-1] not in _MODEL_SETTINGS):
        raise InputError(
            key, "cannot be fitted on one mesh. Name a value in [materials], [environments] or [initial]."
        )
    owner: Any = None
    value: Any = scenario
    for part in parts:
        members = dict(value) if isinstance(value, Section | dict) else {}
        if part not in members:
            raise InputError(key, f'there is no "{part}". {suggest(part, members)}')
        owner, value = value, members[part]
    if not isinstance(value, float):
        raise InputError(key, "is not a single number in the scenario. Give it one, as the first guess.")
    return Parameter(
        key, value, TEMPERATURE if parts == ["initial", "temperature"] else measure_of(owner, parts[-1])
    )
