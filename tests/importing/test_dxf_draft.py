"""The scenario that is drafted for a DXF file."""

import pytest
from drafting import Sketch
from pytest import approx
from support import solve

from hygrothermal.importing.dxf import draft


def drafted(folder, *layers, units=4):
    sketch = Sketch(folder, units)
    for number, layer in enumerate(layers):
        sketch.box(layer, 0, 100 * number, 500, 100 * number + 100)
    sketch.space.add_text("Detail 3", dxfattribs={"layer": "words"})
    return draft(sketch.save())


def test_a_drawing_with_plain_names_runs_as_drafted(tmp_path):
    result = drafted(tmp_path, "Outside air", "Steel", "INTERIOR")
    assert result.tables["geometry"] == {"file": tmp_path / "detail.dxf", "unit": "mm"}
    assert not result.left_out
    flow = solve(**result.tables).summary["environments"]["INTERIOR"]["heat_flow"]
    assert abs(flow) == approx(0.5 * 20 / (0.17 + 0.1 / 50), rel=1e-6)


def test_only_a_clear_name_gets_properties(tmp_path):
    names = [
        "Mineral Wool",
        "Frame cavity",
        "cavity_slightly_ventilated",
        "Argon",
        "cavity insulation",
        "exterior render",
    ]
    result = drafted(tmp_path, *names, "A-ANNO-DIMS")
    assert list(result.tables["materials"].values()) == [
        {"library": "mineral_wool"},
        {"cavity": "unventilated"},
        {"cavity": "slightly ventilated"},
        {"cavity": {"gas": "argon"}},
        {},
        {},
    ]
    assert all(any(word in task for task in result.to_do) for word in (*names[-2:], "environments"))
    assert len(result.left_out) == 1 and "A-ANNO-DIMS" in result.left_out[0]


@pytest.mark.parametrize(("units", "unit"), [(0, "mm"), (6, "m")])
def test_a_doubtful_unit_is_to_be_checked(tmp_path, units, unit):
    result = drafted(tmp_path, "steel", units=units)
    assert result.tables["geometry"]["unit"] == unit
    assert any(f"500 {unit} across" in task for task in result.to_do)


def test_a_drawing_with_no_material_is_refused(tmp_path):
    with pytest.raises(ValueError, match="no outline of a material"):
        drafted(tmp_path, "inside")
