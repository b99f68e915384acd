"""The verdict in words, with which the terminal and the report open."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .tables import coordinate

if TYPE_CHECKING:  # the command line imports this file before it answers --help
    from ..store.summary.model import Summary
    from ..store.summary.verdict import Criterion, Extreme


class Line(NamedTuple):
    """One criterion."""

    name: str
    status: str
    finding: str
    source: str


def headline(summary: Summary) -> str:
    """The status, the criteria that decide it, and whether there are warnings."""
    verdict = summary.verdict
    count = len(summary.warnings)
    doubts = f"; see the {'warning' if count == 1 else f'{count} warnings'}" if count else ""
    if verdict is None or not verdict.criteria:
        return f"Verdict: none, as no criterion applies to this run{doubts}"
    deciding = [_title(criterion) for criterion in verdict.criteria if criterion.status == verdict.status]
    years = f"; settled after {verdict.settled_after_years} years" if verdict.settled_after_years else ""
    return f"Verdict: {verdict.status.upper()}, on {', '.join(deciding)}{years}{doubts}"


def lines(summary: Summary) -> list[Line]:
    criteria = summary.verdict.criteria if summary.verdict else []
    return [Line(_title(c), c.status, _finding(c, summary), c.source) for c in criteria]


def not_computed(summary: Summary) -> str:
    """A sentence; empty if nothing was left out."""
    left_out = summary.verdict.not_computed if summary.verdict else []
    return f"Not computed: {'; '.join(left_out)}." if left_out else ""


def where(extreme: Extreme, summary: Summary) -> str:
    """The material, the surface and the place, so far as they are known."""
    words = [f"in {extreme.material}"] * bool(extreme.material)
    words += [f"on the surface to {extreme.environment}"] * bool(extreme.environment)
    if extreme.place:
        point = ", ".join(map(coordinate, extreme.place))
        words.append(f"at {f'x = {point}' if summary.dimension == 1 else f'({point})'} {_unit(summary)}")
    return " ".join(words)


def _unit(summary: Summary) -> str:
    return str(summary.scenario["geometry"]["unit"])


def _title(criterion: Criterion) -> str:
    return "fRsi" if criterion.name == "f_rsi" else criterion.name.replace("_", " ")


def _finding(criterion: Criterion, summary: Summary) -> str:
    value, limit = criterion.value, criterion.limit
    reason = f"{criterion.reason[0].upper()}{criterion.reason[1:]}."
    if value is None:
        return reason
    figures = {
        "mould": f"index {value:.2f} (limit {limit:g})",
        "drying": f"water {_share(value)} (limit +{100 * limit:g} % a year)",
        "condensate": f"{value:.3g} kg/m² (limit {limit:g})",
        "wood_moisture": f"{value:.1f} % by mass (limit {limit:g})",
        "wood_decay": f"{value:.2f} % of the mass lost (limit {limit:g})",
        "frost": f"{value:.0f} harmful {'cycle' if value == 1 else 'cycles'} in a year (limit {limit:g})",
        "corrosion": f"{100 * value:.1f} % humidity over 30 days (limit {100 * limit:g})",
        "f_rsi": f"{value:.3f} (at least {limit:g})",
    }
    words = [figures[criterion.name]]
    if value or criterion.name == "f_rsi":
        words.append(where(criterion, summary))
    if value and criterion.time_h is not None:
        hours = criterion.time_h
        words.append(f"by day {hours / 24:.0f}" if summary.time_h > 240 else f"by {hours:.3g} h")
    return f"{' '.join(words)}. {reason}"


def _share(growth: float) -> str:
    return f"{round(100 * growth, 1) + 0.0:+.1f} %" if growth < 1 else f"up {1 + growth:.3g}-fold"
