"""report.html: one page that needs nothing else."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ..scenario.model import Scenario
from ..store.saved_fields import SavedFields
from ..store.series import SERIES, STATISTICS, read_series
from ..store.summary.model import Summary
from . import headlines, tables, verdict
from .animations import data_address, embedded, make_animation
from .charts import history_chart, periodic_charts, series_charts
from .drawing import Ruler, style
from .pictures import INSIDE, PICTURED, views
from .sketch import sketch
from .streamlines import flow_figures

REPORT = "report.html"
_MOST_FRAMES = 25
_MOST_PICTURES = 75  # frames of all animations together, which keeps the page small and quick
_MOST_VIEWS = 6


def make_report(scenario: Scenario, summary: Summary, folder: Path) -> str:
    """The page's HTML. All three arguments are what a saved result holds: nothing is meshed or solved."""
    saved, ruler = SavedFields(folder), Ruler(scenario.geometry.unit, scenario.geometry.scale)
    planes = [
        (place, plane) for place, plane in views(scenario, saved).items() if plane or saved.dimension == 1
    ][:_MOST_VIEWS]
    names = [name for name in PICTURED if name in saved.names]
    count = min(len(saved.hours), _MOST_FRAMES, max(_MOST_PICTURES // max(len(planes) * len(names), 1), 2))
    times = np.unique(np.linspace(0, len(saved.hours) - 1, count).round().astype(int))
    charts = {}
    with style():
        if summary.periodic:
            charts = periodic_charts(summary, summary.periodic.period_h)
        elif summary.time_h:
            has_statistics = (folder / STATISTICS).exists()
            statistics = read_series(folder / STATISTICS) if has_statistics else {}
            charts = series_charts(read_series(folder / SERIES), statistics, saved.dimension)
        history, limit = summary.verdict and summary.verdict.history, scenario.criteria.mould
        has_course = history and len(history.time_h) > 1
        pictures = {
            "history": embedded(history_chart(history, limit or None)) if history and has_course else None,
            "sketches": [embedded(sketch(scenario, saved, plane, place)) for place, plane in planes],
            "animations": [
                make_animation(saved, plane, name, times, ruler, place)
                for name in names
                for place, plane in planes
            ],
            "flows": [embedded(figure) for _, figure in flow_figures(scenario, saved)],
            "charts": {title: embedded(figure) for title, figure in charts.items()},
        }
    view, inside = folder / "temperature.png", folder / INSIDE
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = tables.number
    return environment.from_string(Path(__file__).with_name("report.html.jinja").read_text("utf-8")).render(
        summary=summary,
        scenario=scenario,
        headline=verdict.headline(summary),
        criteria=verdict.lines(summary),
        not_computed=verdict.not_computed(summary),
        answers=headlines.answers(summary),
        assurances=headlines.assurances(summary),
        tables=list(tables.tables(summary)),
        remarks=list(tables.remarks(summary)),
        times=[
            f"{hours / 24:.5g} d" if saved.hours[-1] > 240 else f"{hours:.5g} h"
            for hours in saved.hours[times]
        ],
        view=data_address(view.read_bytes()) if saved.dimension == 3 and view.exists() else None,
        inside=data_address(inside.read_bytes()) if inside.exists() else None,
        inputs=_inputs(scenario),
        resolved=json.dumps(summary.scenario, ensure_ascii=False),
        **pictures,
    )


def _inputs(scenario: Scenario) -> list[tables.Table]:
    def brief(value: Any) -> str:
        if isinstance(value, dict) and "points" in value:
            return f"table of {len(value['points'])} rows"
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {brief(part)}" for key, part in value.items()) + "}"
        return tables.number(value)

    def listing(section: Any) -> str:
        values = section.model_dump(mode="json", exclude_defaults=True)
        if "cavity" in values:  # the rest is that of still air, and would mislead
            values = {"cavity": values["cavity"]}
        if values.get("fluid") == {}:
            values["fluid"] = "air"
        return ";  ".join(f"{key} = {brief(value)}" for key, value in values.items()) or "defaults"

    settings = {
        name: getattr(scenario, name) for name in ("analysis", "mesh", "initial", "criteria", "solver")
    }
    groups: dict[str, dict[str, Any]] = {
        "Material": scenario.materials,
        "Environment": scenario.environments,
        "Settings": settings,
    }
    return [
        tables.Table([title, "Values"], [[name, listing(part)] for name, part in group.items()])
        for title, group in groups.items()
    ]
