"""Every command, scenario and program in the manual runs."""

import json
import os
import re
import runpy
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
    for name, text in runpy.run_path(ROOT / "docs/generate.py")["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "run docs/generate.py"


def test_the_api_page_names_the_whole_api():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in hygrothermal.__all__ if f"`{name}" not in page] == ["__version__"]


@pytest.mark.parametrize("path", sorted(SCENARIOS.glob("*.toml")), ids=lambda path: path.stem)
def test_a_shipped_scenario_fits_the_schema_and_raises_no_doubt(path):
    jsonschema.validate(tomllib.loads(path.read_text("utf-8")), SCHEMA)
    assert len(hygrothermal.check(hygrothermal.load(path))) == (path.stem in ("iso10211-case1", "hamstad4"))
