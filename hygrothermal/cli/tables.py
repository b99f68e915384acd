"""Tables on the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ..output.labels import label
from .launch import say


def number(value: Any) -> str:
    if value is None:
        return "-"
    return f"{round(value, 12) + 0.0:.5g}" if isinstance(value, float) else str(value)


def show_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Plain columns that never wrap or cut a number, and in which a name is only text."""
    cells = [list(header), *([number(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    say()
    for first, *others in cells:
        say("  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip())


def show_group(title: str, group: dict[str, dict[str, Any]], dimension: int) -> None:
    """One row for each name, and one column for each of their numbers."""
    keys = [key for values in group.values() for key, value in values.items() if isinstance(value, float)]
    keys = [key for key in dict.fromkeys(keys) if key != "area"]
    captions = [label(key).caption(dimension) for key in keys]
    if sum(map(len, captions)) > 90 and len(group) <= 6:  # too wide: turn it
        rows = (
            [caption, *(values.get(key) for values in group.values())]
            for key, caption in zip(keys, captions, strict=True)
        )
        show_table([title, *group], rows)
    elif keys:
        show_table([title, *captions], ([name, *map(values.get, keys)] for name, values in group.items()))


def show_summary(summary: dict[str, Any]) -> None:
    for group in ("environments", "probes", "materials"):
        show_group(group[:-1].capitalize(), summary.get(group, {}), summary["dimension"])
    coupling = summary.get("coupling", {})
    pairs = [(f"{a} - {b}", value) for a in coupling for b, value in coupling[a].items() if a < b]
    if pairs:
        show_table(["Between", label("coupling").caption(summary["dimension"])], pairs)
    say()
    for weather in summary.get("weather", {}).values():
        rain = (
            "no usable rain"
            if weather["yearly_rain_mm"] is None
            else f"{weather['yearly_rain_mm']:.0f} mm of rain a year"
        )
        say(
            f"{weather['file']}: {weather['days']:g} days, {rain}, {sum(weather['gaps_filled'].values())} gaps filled"
        )
    if sor := summary.get("sor"):
        say(f"SOR: {sor['iterations']} iterations with the relaxation factor {sor['relaxation']:.5f}")
    say("Imbalance: " + ", ".join(f"{name} {value:.1e}" for name, value in summary["balance"].items()))
