"""Moist air."""

from typing import Any

import numpy as np


def saturation_pressure(temperature: Any, exp: Any = np.exp) -> Any:
    """Over liquid water, by ISO 13788, in Pa."""
    return 610.5 * exp(17.269 * temperature / (237.3 + temperature))
