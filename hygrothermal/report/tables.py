"""A summary as tables, for the terminal and the report alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.labels import label
from . import fluid_tables, window_tables
from .ground import ground_header, ground_rows

if TYPE_CHECKING:  # the command line imports this file before it answers --help
    from ..store.summary.accuracy import ConvergenceFigures
    from ..store.summary.bridge import BridgeFigures
    from ..store.summary.model import Summary
    from ..store.summary.part import Part
    from ..store.summary.section import SectionFigures


_OVER_THE_RUN = (
    "role",
    "area",
    "mean_",
    "extremes",
    "peak_",
    "total_",
    "water_at_start",
    "water_grows",
    "freeze_",
)


class Table(NamedTuple):
    header: Sequence[str]
    rows: list[list[Any]]


def coordinate(value: Any) -> str:
    """Five significant digits would not tell one place in survey coordinates from another."""
    return f"{round(value, 4):.12g}" if isinstance(value, float) and abs(value) >= 1e5 else number(value)


def number(value: Any) -> str:
    """A value as a table shows it: a float to five significant digits, and None as a dash."""
    if value is None:
        return "-"
    if isinstance(value, list):
        return f"({', '.join(map(coordinate, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, 12) + 0.0:.5g}" if isinstance(value, float) else str(value)


def tables(summary: Summary) -> Iterator[Table]:
    """Every table that the run has figures for, with the units in the headers."""
    dimension, coupling = summary.dimension, summary.coupling
    if summary.bridge:
        yield _bridge(summary.bridge, dimension)
        if ground := summary.bridge.ground:
            yield Table(ground_header(ground), ground_rows(ground))
    yield from map(Table._make, window_tables.window_figures(summary))
    if summary.section:
        yield _section(summary.section)
    groups: dict[str, Mapping[str, Part]] = {
        "Environment": summary.environments,
        "Probe": summary.probes,
        "Material": summary.materials,
    }
    for title, readings in groups.items():
        group = {name: _flat(at) for name, at in readings.items()}
        if summary.time_h:
            yield from _group(f"{title}, over the run", _part(group, over_the_run=True), dimension)
        else:
            yield from _group(title, group, dimension)
    yield from map(Table._make, window_tables.cavities(summary))
    yield from map(Table._make, fluid_tables.fluids(summary))
    if sources := [
        [f"{name}: {source.replace('_', ' ')}", amount]
        for name, material in summary.materials.items()
        for source, amount in material.water_sources.items()
    ]:
        yield Table(["Source of water", f"In all, {label('water').unit_in(dimension)}"], sources)
    unit = label("coupling").unit_in(dimension)
    if pairs := [[f"{a} - {b}", value] for a in coupling for b, value in coupling[a].items() if a < b]:
        yield Table(["Between", f"Coupling coefficient, {unit}"], pairs)
    weights = {
        name: at.weighting_factors for name, at in summary.environments.items() if at.weighting_factors
    }
    if len(coupling) > 2 and weights:
        yield Table(
            ["Weighting factors at the coldest point of", *coupling],
            [[name, *map(g.get, coupling)] for name, g in weights.items()],
        )
    conductances = summary.periodic.conductances if summary.periodic else {}
    if rows := [
        [f"{a} - {b}", value.modulus, value.lag_h]
        for a in conductances
        for b, value in conductances[a].items()
    ]:
        yield Table(["Periodic conductance", f"Modulus, {unit}", "Lag, h"], rows)
    for title, readings in groups.items() if summary.time_h else ():
        at_end = _part({name: at.entries() for name, at in readings.items()}, over_the_run=False)
        yield from _group(f"{title}, at the last instant", at_end, dimension)
    if summary.convergence:
        yield from _convergence(summary.convergence)


def remarks(summary: Summary) -> Iterator[str]:
    """Sentences on the method, the files and the solver."""
    if summary.section and summary.section.remark:
        yield summary.section.remark
    yield from window_tables.cavity_methods(summary)
    yield from fluid_tables.fluid_method(summary)
    for weather in summary.weather.values():
        gaps = sum(weather.gaps_filled.values())
        rain = (
            "no usable rain"
            if weather.yearly_rain_mm is None
            else f"{weather.yearly_rain_mm:.0f} mm of rain a year"
        )
        yield f"{weather.file}: {weather.days:g} days, {rain}, {gaps} gaps filled"
    if summary.balance.air is not None and summary.dimension > 1 and summary.scenario["analysis"]["buoyancy"]:
        yield f"Warm air rises toward +{'y' if summary.dimension == 2 else 'z'}"
    if sor := summary.sor:
        yield f"SOR: {sor.iterations} iterations with the relaxation factor {sor.relaxation:.5f}"
    if convergence := summary.convergence:
        yield settling(convergence, summary.dimension)
    yield "Imbalance: " + ", ".join(
        f"{name} {value:.1e}" for name, value in summary.balance.entries().items()
    )


def settling(convergence: ConvergenceFigures, dimension: int) -> str:
    """What refining showed, in a sentence."""
    last = max(convergence.levels[-1].change or 0.0, convergence.tolerance)
    text = f"Settled to {100 * last:.3g} %; the estimated error is {100 * convergence.estimated_error:.2g} %"
    kind = "psi" if dimension == 2 else "chi"
    if bridge := convergence.quantities.get(f"bridge.{kind}"):
        text += f", and that of {kind} {abs(bridge.error):.2g} {label(kind).unit_in(dimension)}"
    return text


def _flat(readings: Part) -> dict[str, Any]:
    """Its entries, with those of its `extremes` among them."""
    entries = readings.entries()
    extremes = entries.pop("extremes", None)
    return entries | (
        {f"extremes.{key}": value for key, value in extremes.entries().items()} if extremes else {}
    )


def _part(group: dict[str, dict[str, Any]], over_the_run: bool) -> dict[str, dict[str, Any]]:
    def is_over_the_run(key: str) -> bool:
        return key.startswith(_OVER_THE_RUN) and key != "mean_radiant_temperature"

    return {
        name: {key: value for key, value in at.items() if is_over_the_run(key) == over_the_run}
        for name, at in group.items()
    }


def _group(title: str, group: dict[str, dict[str, Any]], dimension: int) -> Iterator[Table]:
    """A row for each name and a column for each quantity; the other way round where that is too wide."""
    keys = [
        key
        for at in group.values()
        for key, value in at.items()
        if value is not None and not isinstance(value, dict)
    ]
    keys = [key for key in dict.fromkeys(keys) if key not in ("water_by_year", "flooded", "extremes")]
    captions = [label(key).caption(dimension) for key in keys]
    if sum(map(len, captions)) > 80 and len(group) <= 6:
        yield Table(
            [title, *group],
            [
                [text, *(at.get(key) for at in group.values())]
                for key, text in zip(keys, captions, strict=True)
            ],
        )
    elif keys:
        yield Table([title, *captions], [[name, *map(at.get, keys)] for name, at in group.items()])


def _bridge(bridge: BridgeFigures, dimension: int) -> Table:
    kind, figure = ("psi", bridge.psi) if dimension == 2 else ("chi", bridge.chi)
    outside = bridge.outside if isinstance(bridge.outside, str) else ", ".join(bridge.outside)
    rows: list[list[Any]] = [[f"{', '.join(bridge.inside)} - {outside}", "", "", bridge.coupling]]
    rows += [
        [f"less {part.name}", part.u_value, part.length if dimension == 2 else part.area, -part.conductance]
        for part in bridge.flanking
    ]
    rows += [
        [f"less {part.name} (psi, length)", part.psi, part.length, -part.conductance]
        for part in bridge.linear
    ]
    rows.append([f"{kind}, {bridge.basis}", "", "", figure])
    return Table(
        [
            "Thermal bridge",
            "U, W/(m² K)",
            "Length, m" if dimension == 2 else "Area, m²",
            label(kind).unit_in(dimension),
        ],
        rows,
    )


def _section(section: SectionFigures) -> Table:
    resistances = {
        "computed": section.resistance,
        "upper bound of R: parallel paths": section.upper_resistance,
        "lower bound of R: isothermal planes": section.lower_resistance,
        "their mean, after ISO 6946": 1 / section.u_value_iso6946,
    }
    rows = [[name, resistance, 1 / resistance] for name, resistance in resistances.items()]
    return Table(["Plane section", "R, m² K/W", "U, W/(m² K)"], rows)


def _convergence(convergence: ConvergenceFigures) -> Iterator[Table]:
    levels = convergence.levels
    rows = [[level.refine, level.unknowns, level.change and 100 * level.change] for level in levels]
    yield Table(["Refinement", "Unknowns", "Largest change, %"], rows)
    header = ["Quantity", *(f"Level {level.refine}" for level in levels), "Estimated error", "Order"]
    quantities = convergence.quantities.items()
    yield Table(
        header,
        [[name, *(level.values[name] for level in levels), at.error, at.order] for name, at in quantities],
    )
