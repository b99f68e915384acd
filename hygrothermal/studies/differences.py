"""Subtracting results."""

from __future__ import annotations

from typing import Any

from ..base.constants import HOUR


def difference(quantity: str, first: Any, second: Any, period: float) -> Any:
    """first - second. Lags are taken the short way round the period."""
    if not quantity.endswith("lag_h"):
        return first - second
    half = period / HOUR / 2
    return (first - second + half) % (2 * half) - half
