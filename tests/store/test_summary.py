"""Every kind of run writes a summary that fits the published schema."""

import json

import jsonschema
import pytest
from pydantic import ValidationError
from support import ROOT, SCENARIOS, cli

import hygrothermal
from hygrothermal.report.page import make_report
from hygrothermal.store.summary.model import Summary

SCHEMA = json.loads((ROOT / "docs/summary.schema.json").read_text("utf-8"))
SHORT = {"analysis.duration": "2 h", "mesh.size": 100, "mesh.min_size": 50}
RUNS = {  # the scenario, its changes, and a key that only such a run gives
    "steady": ("corner", {}, "bridge"),
    "periodic": ("iso13786-example2", {}, "periodic"),
    "sor": ("square", {"analysis.method": "sor", "mesh.size": 5}, "sor"),
    "converge": ("corner", {}, "convergence"),
    "condensation": ("junction", SHORT, "condensation"),
    "exponential": ("junction", SHORT | {"analysis.method": "exponential"}, "picard"),
    "en15026": ("hamstad4", {"analysis.duration": "2 h"}, "materials"),
}


def released():
    return json.loads((ROOT / "tests/released/format-1/summary.json").read_text("utf-8"))


def assert_fits(summary):
    jsonschema.validate(summary, SCHEMA)
    assert Summary.model_validate(summary).model_dump(exclude_unset=True) == summary


@pytest.mark.parametrize("kind", RUNS)
def test_a_runs_summary_fits(tmp_path, kind):
    name, changes, key = RUNS[kind]
    scenario = hygrothermal.load(SCENARIOS / f"{name}.toml", changes | {"output.pictures": False})
    result = hygrothermal.run(scenario, tmp_path, converge=0.01 if kind == "converge" else None)
    saved = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    assert type(result.summary) is dict and result.summary == saved
    assert key in saved
    assert_fits(saved)


def test_a_summary_with_weather_fits(tmp_path):
    rows = "".join(f"{hour},{hour % 7},80\n" for hour in range(1, 49))
    weather = tmp_path / "weather.csv"
    weather.write_text(f"time_h,temperature,relative_humidity\n{rows}")
    changes = {"environments.outside": {"weather": str(weather)}, "output.pictures": False}
    scenario = hygrothermal.load(SCENARIOS / "iso13786-example2.toml", changes)
    summary = hygrothermal.run(scenario, tmp_path / "out").summary
    assert summary["weather"]["outside"]["days"] == 2
    assert_fits(summary)


def test_the_released_summary_fits():
    assert_fits(released())


def test_an_unknown_key_is_refused_in_writing_and_passed_over_in_reading():
    summary = released()
    summary["probes"]["middle"]["colour"] = 1.0
    with pytest.raises(ValidationError, match="probes.middle.colour"):
        Summary.model_validate(summary)
    with pytest.raises(jsonschema.ValidationError, match="colour"):
        jsonschema.validate(summary, SCHEMA)
    entries = Summary.read(summary).probes["middle"].entries()
    assert list(entries.items()) == list(released()["probes"]["middle"].items())


def test_the_report_is_made_from_a_saved_result_alone(tmp_path):
    changes = {"output.pictures": False, "output.report": True}
    hygrothermal.run(hygrothermal.load(SCENARIOS / "corner.toml", changes), tmp_path)
    result = hygrothermal.open_result(tmp_path)
    page = make_report(result.scenario, Summary.read(result.summary), result.folder)
    assert page == (tmp_path / "report.html").read_text("utf-8")


def test_every_key_is_described():
    for table in (SCHEMA, *SCHEMA["$defs"].values()):
        assert [key for key, entry in table["properties"].items() if not entry.get("description")] == []


def test_the_command_prints_the_schema():
    assert json.loads(cli("schema", "--summary").stdout) == SCHEMA
