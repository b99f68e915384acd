"""What is written reads back as the draft, whatever the names hold."""

import tomllib
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hygrothermal.importing.draft import Draft
from hygrothermal.importing.writing import scenario_text

NAMES = st.text(st.characters(codec="utf-8") | st.sampled_from("\"'\\\n\r\x1b\x7f#[]=."), max_size=30)
NUMBERS = st.floats(allow_nan=False)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(NAMES, NAMES, st.lists(st.lists(NUMBERS, min_size=2, max_size=2), max_size=12))
def test_names_and_remarks_stay_text(name, remark, corners):
    tables = {
        "title": name,
        "geometry": {"regions": [{"polygon": corners, "fill": name}] * 2, "groups": {name: remark}},
        "materials": {name: {"conductivity": 0.5, "cavity": {"gas": remark}}},
        "environments": {name: {}},
    }
    places = [("title",), ("materials",), ("materials", name), ("geometry", "groups", name)]
    draft = Draft(tables, dict.fromkeys(places, remark), [remark], [name])
    assert tomllib.loads(scenario_text(draft, Path("a.dxf"), Path())) == tables


def test_notices_lead_and_paths_are_relative(tmp_path):
    source = tmp_path / "cad" / "sill.dxf"
    tables = {"geometry": {"file": source, "snap": np.float64(0.25), "unit": None}}
    draft = Draft(tables, {("geometry", "snap"): "In mm."}, ["The text."], ["Add a room."])
    assert scenario_text(draft, source, tmp_path / "runs").split("\n") == [
        *("# Imported from sill.dxf.", "#", "# Left out:", "# - The text.", "#", "# Still to do:"),
        *("# - Add a room.", "", "[geometry]", 'file = "../cad/sill.dxf"', "snap = 0.25  # In mm.", ""),
    ]
