"""From a THERM model to a scenario that gives its numbers."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import SHARED, needs_shared
from therm_files import PANEL_U, POLYGONS, SEGMENTS, drafted, members, rectangle, solved, tables, thmx, thmz

from hygrothermal.base.errors import InputError
from hygrothermal.importing import therm

FILES = SHARED / "inputs/therm"
CAVITY = {"Type": 1, "Conductivity": 0.2, "CavityModel": 4}
RADIATING = {"H": 3, "Temperature": 20, "Tr": 20, "Ei": 1, "Viewfactor": 1}
COARSE = {"mesh.min_size": 10}


def u_values(outcome):
    return {tag: figures["u_value"] for tag, figures in outcome.summary["u_factors"].items()}


def test_both_formats_give_the_panels_u_value(tmp_path):
    for content in (thmx(), thmz(members())):
        draft = drafted(tmp_path, content)
        assert (draft.left_out, draft.to_do, draft.tables["title"]) == ([], [], "panel")
        roles = {name: table.get("role") for name, table in draft.tables["environments"].items()}
        assert roles == {
            "Exterior": "outdoors",
            "Interior": "room",
            "Interior, Frame": "room",
            "Adiabatic": None,
        }
        outcome = solved(tmp_path, draft, COARSE)
        assert u_values(outcome) == {"Frame": pytest.approx(PANEL_U)}
        assert outcome.summary["warnings"] == []


@pytest.mark.parametrize(
    "radiation, gain",
    [
        (
            {"AutomaticEnclosure": {"Temperature": 20, "Emissivity": 1}},
            lambda t: 0.9 * 5.67e-8 * (293.15**4 - t**4),
        ),
        (
            {"BlackBodyRadiation": {"Temperature": 30, "Emissivity": 1, "ViewFactor": 0.5}},
            lambda t: 0.45 * 5.67e-8 * (303.15**4 - t**4),
        ),
        ({"Linear": {"Temperature": 15, "FilmCoefficient": 5}}, lambda t: 5 * (288.15 - t)),
    ],
    ids=["enclosure", "black body", "linear"],
)
def test_radiation_meets_the_surfaces_heat_balance(tmp_path, radiation, gain):
    interior = {"Convection": {"Temperature": 20, "FilmCoefficient": 3}, "Radiation": radiation}
    draft = drafted(tmp_path, thmz(members(interior=interior | {"ConstantFlux": {"Flux": 2}})))
    surface = brentq(lambda t: 3 * (293.15 - t) + gain(t) + 2 - (t - 273.15) / 1.24, 273, 310)
    flow = solved(tmp_path, draft, COARSE).summary["environments"]["Interior, Frame"]["heat_flow"]
    assert flow == pytest.approx(0.03 * (surface - 273.15) / 1.24, rel=1e-4)
    assert not draft.left_out


def test_a_keyhole_keeps_what_lies_in_it(tmp_path):
    keyhole = [
        *rectangle(0, 0, 60, 100),
        (0, 40),
        (20, 40),
        (20, 60),
        (40, 60),
        (40, 40),
        (20, 40),
        (0, 40.00002),
    ]
    draft = drafted(tmp_path, thmx([("Foam", rectangle(20, 40, 40, 60)), ("Wood", keyhole)]))
    painted = [(r["fill"], shapely.Polygon(r["polygon"]).area) for r in draft.tables["geometry"]["regions"]]
    assert painted == [("Wood", 6000), ("Foam", 400)]
    assert (draft.left_out, draft.to_do) == ([], [])


def test_an_open_keyhole_takes_its_own_condition(tmp_path):
    hole = [(20, 40), (20, 60), (40, 60), (40, 40), (20, 40)]
    polygons = [("Wood", [*rectangle(0, 0, 60, 100), (0, 40), *hole, (0, 40)])]
    pipe = [("Pipe", "", *ends) for ends in zip(hole, hole[1:], strict=False)]
    conditions = {"Pipe": {"Temperature": 50, "ConstantTemperatureFlag": 1}}
    summary = solved(
        tmp_path, drafted(tmp_path, thmx(polygons, SEGMENTS + pipe, None, conditions)), COARSE
    ).summary
    assert summary["environments"]["Pipe"]["area"] == pytest.approx(0.08)
    assert summary["environments"]["Pipe"]["heat_flow"] > 0
    (warning,) = summary["warnings"]
    assert warning.startswith("u_factors: there are 3 different temperatures")


@settings(derandomize=True, database=None, deadline=None, max_examples=12)
@given(st.floats(0, 2 * math.pi), st.floats(5, 95), st.integers(0, 1000))
def test_rounded_corners_leave_no_hairline_at_any_tilt(tmp_path_factory, angle, split, seed):
    folder, random = tmp_path_factory.mktemp("tilted"), np.random.default_rng(seed)

    def moved(points):
        turned = (np.array(points) @ [1, 1j]) * np.exp(1j * angle) + 250 - 250j
        return np.column_stack([turned.real, turned.imag]) + random.uniform(-0.004, 0.004, (len(points), 2))

    parts = [POLYGONS[0], ("Foam", rectangle(20, 0, 60, split)), ("Foam", rectangle(20, split, 60, 100))]
    polygons = [(name, moved(corners)) for name, corners in parts]
    draft = drafted(folder, thmx(polygons, [(name, tag, *moved(ends)) for name, tag, *ends in SEGMENTS]))
    assert (draft.left_out, draft.to_do) == ([], [])
    summary = solved(folder, draft, COARSE).summary
    assert summary["environments"]["Exterior"]["heat_flow"] == pytest.approx(-2 * PANEL_U, rel=1e-3)
    assert summary["warnings"] == []


@pytest.mark.parametrize(
    "model, kind, rule",
    [
        (4, "unventilated", "iso15099"),
        (5, "slightly ventilated", "iso15099"),
        (1, "unventilated", "equivalent"),
    ],
)
def test_cavities_that_touch_stay_apart(tmp_path, model, kind, rule):
    polygons = [POLYGONS[0], ("Air", rectangle(20, 0, 60, 50)), ("Air", rectangle(20, 50, 60, 100))]
    draft = drafted(tmp_path, thmx(polygons, materials={"Air": CAVITY | {"CavityModel": model}}))
    assert draft.tables["analysis"] == {"cavities": rule}
    assert [table.get("cavity") for table in draft.tables["materials"].values()] == [None, kind, kind]
    assert "0.2 W/(m K)" in draft.comments["materials", "Air, polygon 2", "cavity"]
    assert len(solved(tmp_path, draft, COARSE).summary["cavities"]) == 2


def test_a_cavity_with_no_material_follows_the_models_rule(tmp_path):
    options = {"CalculationOptions": {"FrameCavityProperties": {"ConvectionModel": "EN10077"}}}
    cavity = {"MaterialUUID": "", "Type": "Frame Cavity", "Cavity": {"Gas": "Air", "Ventilated": "true"}}
    found = tables(tmp_path, thmz(members(cavity, Properties=options)))
    assert found["materials"]["Frame cavity"] == {"cavity": "slightly ventilated"}
    assert found["analysis"] == {"cavities": "equivalent"}


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"materials": {"Foam": {"Conductivity": 0.04, "Tir": 0.2}}}, 'infrared transmittance of "Foam"'),
        (
            {"materials": {"Foam": CAVITY}, "extra": "<CrossSectionType>Jamb</CrossSectionType>"},
            "into the screen",
        ),
        ({"materials": {"Foam": CAVITY, "Wood": CAVITY | {"CavityModel": 1}}}, 'model CEN of "Wood"'),
        (
            {"conditions": {"Interior": RADIATING | {"RadiationModel": 3, "Tr": 10}}},
            'enclosure of "Interior"',
        ),
        ({"conditions": {"Interior": RADIATING | {"RadiationModel": 9}}}, 'radiation of "Interior"'),
        ({"segments": [*SEGMENTS, ("Interior", "", (20, 0), (20, 100))]}, "not on the outline"),
        ({"polygons": [*POLYGONS, ("Wood", rectangle(10, 10, 30, 30))]}, "overlap"),
        ({"polygons": [*POLYGONS, ("Wood", rectangle(19.995, 0, 20, 100))]}, "thinner than 0.02 mm"),
    ],
)
def test_what_would_change_the_numbers_is_owned_up_to(tmp_path, changes, words):
    draft = drafted(tmp_path, thmx(**changes))
    assert [words in sentence for sentence in draft.left_out] == [True]
    assert draft.tables["title"] == "panel (imported in part)"


def test_a_solid_without_a_conductivity_does_not_run(tmp_path):
    draft = drafted(tmp_path, thmx(materials={"Foam": {"Conductivity": -1}}))
    assert '"Foam" a conductivity' in draft.to_do[0]
    with pytest.raises(InputError, match="materials.Foam.conductivity: is missing"):
        solved(tmp_path, draft)


def test_gaps_in_the_model_are_left_to_do(tmp_path):
    assert "100 mm of the outline" in drafted(tmp_path, thmx(segments=SEGMENTS[1:])).to_do[0]
    assert "no boundary conditions" in drafted(tmp_path, thmx(segments=[])).to_do[0]
    apart = [POLYGONS[0], ("Foam", rectangle(20.05, 0, 60, 100))]
    assert "2 separate parts" in drafted(tmp_path, thmx(apart)).to_do[0]


def test_names_stay_apart_and_stay_text(tmp_path):
    names = ['Wood"]\n[mesh]', "Interior"]
    polygons = [(name, corners) for name, (_, corners) in zip(names, POLYGONS, strict=True)]
    found = tables(tmp_path, thmx(polygons, materials=dict.fromkeys(names, {"Conductivity": 1})))
    assert list(found["materials"]) == ['Wood"] [mesh]', "Interior"]
    assert "Interior (2)" in found["environments"] and "mesh" not in found


def test_a_cma_model_gets_one_cases_values_whatever_was_stored(tmp_path):
    options = "".join(
        f"<BestWorstOptions><Case>{case}</Case><InsideEffectiveFilmCoefficient>{film}</InsideEffectiveFilmCoefficient>"
        f"<GlazingGapConductance>{gap}</GlazingGapConductance><SpacerConductance>{spacer}</SpacerConductance>"
        "</BestWorstOptions>"
        for case, film, gap, spacer in (("Low", 2, 0.5, 0.01), ("High", 3, 6, 10))
    )
    polygons = [
        ("Foam", rectangle(0, 10, 20, 100), 5),
        ("Wood", rectangle(0, 0, 20, 10), 7),
        ("Glass", rectangle(20, 0, 60, 100), 9),
    ]
    extra = f"<CMAGlazingSystemSettings>{options}</CMAGlazingSystemSettings>"
    draft = drafted(tmp_path, thmx(polygons, materials={"Glass": {"Conductivity": 1}}, extra=extra))
    assert [table["conductivity"] for table in draft.tables["materials"].values()] == [0.5 * 0.02, 0.01, 1]
    assert draft.tables["environments"]["Interior"]["heat_transfer_coefficient"] == 2
    assert "High/Low has 0.12, 0.01 and 3" in draft.left_out[0] and "Low/Low" in draft.tables["title"]


@needs_shared
@pytest.mark.parametrize(
    "name, expected",
    [
        ("Spacer_CMA.thmx", {"SpacerInteriorTag": 45.045}),
        ("cma_example.thmx", {"Frame": 0.46775, "Edge": 0.65578}),
        ("sample-sill.thmz", {"Frame": 2.0036, "Edge": 2.3457, "SHGC Exterior": 1.8128}),
        ("ID50_CS_single.thmz", {"ShadeInETag": 4.3344, "ShadeOutETag": 4.3345}),
    ],
)
def test_therms_own_u_factors_are_met(tmp_path, name, expected):
    draft = therm.draft(FILES / name)
    outcome = solved(tmp_path, draft)
    assert u_values(outcome) == pytest.approx(expected, rel=0.02)
    assert outcome.summary["warnings"] == []
    assert all(f"THERM: {value}" in draft.comments["u_factors", tag] for tag, value in expected.items())


@needs_shared
def test_an_unsolved_shade_says_what_it_lacks():
    draft = therm.draft(FILES / "CS03.thmx")
    assert len(draft.tables["geometry"]["regions"]) == 99
    assert sum(table == {"cavity": "unventilated"} for table in draft.tables["materials"].values()) == 11
    assert "infrared" in draft.left_out[0] and "-1" in draft.left_out[1]
