"""Whether ISO 7730 holds for the conditions under which a PMV was worked out."""

from __future__ import annotations

from typing import Any, NamedTuple

_MOST_LISTED = 3


class _Range(NamedTuple):
    quantity: str
    title: str
    low: float
    high: float
    unit: str


_RANGES = (
    _Range("temperature", "the air", 10, 30, " °C"),
    _Range("mean_radiant_temperature", "the radiant temperature", 10, 40, " °C"),
    _Range("vapour_pressure", "the vapour pressure", 0, 2700, " Pa"),
    _Range("pmv", "PMV", -2, 2, ""),
)


def comfort_doubts(probes: dict[str, dict[str, Any]]) -> list[str]:
    """One warning for all probes of a summary that ever left the standard's range."""
    faults = {name: _faults(readings) for name, readings in probes.items() if "pmv" in readings}
    places = [f"at {name}, {' and '.join(own)}" for name, own in faults.items() if own]
    if not places:
        return []
    more = f"; and at {len(places) - _MOST_LISTED} more" if len(places) > _MOST_LISTED else ""
    return [
        f"comfort: outside the range of ISO 7730, PMV and PPD only extend its formula: {'; '.join(places[:_MOST_LISTED])}"
        f"{more}. Judge by the operative temperature there."
    ]


def _faults(readings: dict[str, Any]) -> list[str]:
    extremes, found = readings.get("extremes", {}), []
    for quantity, title, low, high, unit in _RANGES:
        lowest, highest = (extremes.get(f"{end}_{quantity}", readings[quantity]) for end in ("min", "max"))
        if lowest < low - 1e-6:
            found.append(f"{title} comes to {lowest:.4g}{unit}, below {low}")
        if highest > high + 1e-6:
            found.append(f"{title} comes to {highest:.4g}{unit}, above {high}")
    return found
