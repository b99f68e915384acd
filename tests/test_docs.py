"""Every command, scenario and program in the manual runs."""

import json
import os
import re
import runpy
import shutil
import sys
import tomllib

import jsonschema
import pytest
from support import BIN, ROOT, SCENARIOS, process, write

import hygrothermal

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:`([\w-]+\.toml)`:\n\n)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SCHEMA = json.loads((ROOT / "docs/scenario.schema.json").read_text())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_the_page_runs(page, tmp_path):
    for name, language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "diff":  # test_a_new_term_touches_physics_and_scenario_alone applies it
            continue
        if language == "toml":
            jsonschema.validate(tomllib.loads(text), SCHEMA)
            path = write(tmp_path, text, name or "block.toml")
            command = [BIN / "hygrothermal", "check" if name else "run", path]
        elif language == "python":
            command = [sys.executable, "-c", text]
        else:
            assert language == "sh"
            # These tests are what make test runs, so make only shows that its targets exist.
            command = ["bash", "-ec", re.sub(r"^make ", f"make -n -C '{ROOT}' ", text, flags=re.MULTILINE)]
        done = process(command, cwd=tmp_path, env={"PATH": f"{BIN}:{os.environ['PATH']}"})
        assert done.returncode == 0, f"{text}\n{done.stderr}"
        assert "could not be made" not in done.stderr


def test_a_new_term_touches_physics_and_scenario_alone(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    (patch,) = [text for _, language, text in BLOCK.findall(page) if language == "diff"]
    assert set(re.findall(r"^--- a/hygrothermal/(\w+)/", patch, re.MULTILINE)) == {"physics", "scenario"}
    shutil.copytree(ROOT / "hygrothermal", tmp_path / "hygrothermal")
    applied = process(["git", "apply", "--recount", write(tmp_path, patch, "term.diff")], cwd=tmp_path)
    assert applied.returncode == 0, applied.stderr
    settings = ["materials.wall.hydration=2e-6", "analysis.duration=100 h", "output.pictures=false"]
    command = [sys.executable, "-m", "hygrothermal", "run", SCENARIOS / "hamstad2.toml", "--out", "out"]
    done = process([*command, *(f"--set={text}" for text in settings)], cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    given = summary["materials"]["wall"]["water_sources"]
    assert given == {"hydration": pytest.approx(-2e-6 * 0.2 * 360_000)}
    assert summary["balance"]["water"] < 1e-6


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.MULTILINE)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings], (
                    page.name,
                    anchor,
                )


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs/generate.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "run docs/generate.py"


def test_the_api_page_names_the_whole_api():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in hygrothermal.__all__ if f"`{name}" not in page] == ["__version__"]


@pytest.mark.parametrize("path", sorted(SCENARIOS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_shipped_scenario_fits_the_schema_and_raises_no_doubt(path):
    jsonschema.validate(tomllib.loads(path.read_text("utf-8")), SCHEMA)
    assert len(hygrothermal.check(hygrothermal.load(path))) == (path.stem in ("iso10211-case1", "hamstad4"))


def test_the_schema_takes_the_shorthand_for_wind():
    tables = tomllib.loads((SCENARIOS / "attic.toml").read_text("utf-8"))
    tables["environments"]["outside"] |= {"wind": True, "tilt": 90}
    jsonschema.validate(tables, SCHEMA)
