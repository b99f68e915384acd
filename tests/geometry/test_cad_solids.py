"""STEP and BREP solids."""

import gzip
import math
import re
import shutil

import numpy as np
import pytest
from cad_files import WALL, edit, export
from hypothesis import given, settings
from hypothesis import strategies as st
from painted import COARSE, around, domain_of, sizes, tables
from support import SHARED, assert_refused, box, cli, needs_shared, run_cli, solve, write

from hygrothermal import InputError
from hygrothermal.geometry.cad import reading
from hygrothermal.geometry.cad.reading import read_assembly
from hygrothermal.geometry.gmsh_model import gmsh_session
from hygrothermal.readers.step import StepText

FLOW = 20 / (0.13 + 0.2 / 0.8 + 0.1 / 0.04 + 0.04)  # W, through 1 m2
SIDES = [around("inside", "-5 cm", "0.5 m", "0.5 m"), around("outside", "35 cm", "0.5 m", "0.5 m")]
AIR = [box("inside", [-50, 0, 0], [0, 1000, 1000]), box("outside", [250, 0, 0], [350, 1000, 1000])]
NUMBERED = {"1": "brick", "2": "wool"}
MILLIMETRE = r"\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(.MILLI.,.METRE.\) \)"


def flow(path, regions=SIDES, **geometry):
    summary = solve(**tables(regions, geometry={"file": path, **geometry}, mesh=COARSE)).summary
    assert summary["warnings"] == []
    return summary["environments"]["inside"]["heat_flow"]


@pytest.fixture
def wall(tmp_path):
    return export(tmp_path / "wall.step", products=["Brick:1", "wool"])


@pytest.mark.parametrize(("regions", "unit"), [(SIDES, "m"), (AIR, "mm")])
def test_products_name_the_solids_and_the_file_gives_the_unit(wall, regions, unit):
    assert flow(wall, regions, unit=unit) == pytest.approx(FLOW)


@pytest.mark.parametrize("slip", [-0.001, 0.001])
def test_faces_a_micrometre_apart_are_joined(tmp_path, slip):
    path = export(tmp_path / "wall.step", [WALL[0], (200 + slip, 0, 0, 100, 1000, 1000)])
    assert flow(path, groups=NUMBERED) == pytest.approx(FLOW, rel=2e-5)


def test_brep_takes_the_scenario_s_unit_and_numbers(tmp_path):
    path = export(tmp_path / "wall.brep", np.divide(WALL, 10))
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert flow(path, unit="cm", groups=NUMBERED) == pytest.approx(FLOW)


def test_inches_and_no_leak_of_the_unit(wall, tmp_path):
    inch = "( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) )"
    records = """#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);
        #9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
        #9003 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"""
    plain = shutil.copy(wall, tmp_path / "plain.step")
    edit(edit(wall, MILLIMETRE, inch), "DATA;", f"DATA;\n{records}")
    assert read_assembly(wall, 1.0).solids[0].measures.volume == pytest.approx(0.2 * 25.4**3)
    with gmsh_session("", "read") as gmsh:
        assert gmsh.model.occ.getMass(*gmsh.model.occ.importShapes(str(plain))[0]) == pytest.approx(2e8)


def test_bodies_of_one_product_and_names_as_people_save_them(tmp_path):
    path = export(
        tmp_path / "wall.stp", products=["Wand"], bodies=["Ziegel; #7 ''alt''", r"D\X2\00E4\X0\mmung/Öko"]
    )
    first, second = re.findall(r"(#\d+) = MANIFOLD_SOLID_BREP", path.read_text("utf-8"))
    edit(edit(path, rf",{second}\)", ")"), rf",{first}\)", f",{first},{second})")
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    names = [solid.names for solid in read_assembly(path, 1.0).solids]
    assert names == [("Ziegel; #7 'alt'", "Wand"), ("Dämmung/Öko", "Wand")]
    assert flow(path, groups={"Wand": "brick", "dämmung/öko": "wool"}) == pytest.approx(FLOW)


def test_a_part_that_is_placed_twice_keeps_its_name(wall):
    text = wall.read_text()
    start = text.rindex("\n#", 0, text.rindex("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"))
    placing = text[start : text.index(";", text.rindex("NEXT_ASSEMBLY_USAGE_OCCURRENCE")) + 1]
    for number in re.findall(r"#(\d+) =", placing):
        placing = re.sub(rf"#{number}\b", f"#9{number}", placing)
    placing = re.sub(r"(ITEM_DEFINED_TRANSFORMATION\('','',#\d+),#\d+", r"\1,#8000", placing)
    placing += "#8000 = AXIS2_PLACEMENT_3D('',#8001,#13,#14); #8001 = CARTESIAN_POINT('',(-300.,0.,0.));"
    wall.write_text(text[:start] + placing + text[start:])
    found = {round(solid.measures.centre[0], 6): solid.names for solid in read_assembly(wall, 1.0).solids}
    assert found == {0.1: ("Brick:1",), 0.25: ("wool",), -0.05: ("wool",)}


def test_a_solid_may_be_an_environment_and_stays_round(tmp_path):
    def pipe(occ):
        occ.fragment([(3, 1)], [(3, occ.addCylinder(100, 100, 0, 0, 0, 100, 30))])

    path = export(tmp_path / "slab.step", [(0, 0, 0, 200, 200, 100)], more=pipe)
    small, large = sorted(read_assembly(path, 1.0).solids, key=lambda solid: solid.measures.volume)
    groups = {str(small.number): "pipe", str(large.number): "brick"}
    domain = domain_of([around("inside", 100, 300, 50)], geometry={"file": path, "groups": groups})
    assert sizes(domain) == pytest.approx({"inside": 20_000, "pipe": 6000 * math.pi}, rel=0.02)
    assert domain.mesh.geometry.cmaps[0].degree == 2


@pytest.mark.parametrize(
    ("second", "groups", "key", "words"),
    [
        (WALL[1], {"1": "brick"}, "groups", "solid 2, 100 × 1000 × 1000 mm from (200, 0, 0) mm. Under"),
        (WALL[1], {"3": "brick"}, "groups.3", "no such solid"),
        (
            (190, 0, 0, 110, 1000, 1000),
            NUMBERED,
            "file",
            "overlap, within 10 × 1000 × 1000 mm from (190, 0, 0)",
        ),
        ((200.1, 0, 0, 100, 1000, 1000), NUMBERED, "file", "are 0.1 mm apart"),
    ],
)
def test_refusals_give_the_place(tmp_path, second, groups, key, words):
    with pytest.raises(InputError, match=re.escape(words)) as error:
        flow(export(tmp_path / "wall.step", [WALL[0], second]), groups=groups)
    assert error.value.key == f"geometry.{key}"


def test_surfaces_are_no_solids(tmp_path):
    def sheet(occ):
        occ.addRectangle(0, 0, 2000, 100, 100)

    with pytest.raises(ValueError, match="only surfaces"):
        read_assembly(export(tmp_path / "sheet.step", [], more=sheet), 1.0)
    domain = domain_of(
        SIDES, geometry={"file": export(tmp_path / "both.step", more=sheet), "groups": NUMBERED}
    )
    assert "1 surfaces of both.step bound no solid" in domain.notes[0]


@pytest.mark.parametrize(
    ("pattern", "new", "words"),
    [
        (r"#50 = [^;]*;", "", "uses #50"),
        (r"(#50 = \w+)\(", r"\1(((", "damaged"),
        (r"CLOSED_SHELL\('',\(#39,", "CLOSED_SHELL('',(", 'cannot be read, such as "Brick:1"'),
        (MILLIMETRE, "DIRECTION('',(0.,0.,1.))", "no unit of length"),
        ("DATA;", "DATA; #9000 = DOCUMENT_FILE('part.stp');", "other files"),
        ("^ISO", "solid", "not a STEP file"),
    ],
)
def test_damage(wall, pattern, new, words):
    with pytest.raises(ValueError, match=words):
        read_assembly(edit(wall, pattern, new), 1.0)


@pytest.mark.parametrize(
    ("limit", "value"), [("MEGABYTES", 0.01), ("SOLIDS", 1), ("FACES", 9), ("SECONDS", 0.001)]
)
def test_limits(wall, monkeypatch, limit, value):
    monkeypatch.setattr(reading, f"MAX_{limit}", value)
    with pytest.raises(ValueError, match="the limit of"):
        read_assembly(wall, 1.0)


def test_a_packed_file(wall):
    wall.write_bytes(gzip.compress(wall.read_bytes()))
    with pytest.raises(ValueError, match="compressed"):
        read_assembly(wall, 1.0)


@pytest.mark.parametrize("ending", ["step", "brep"])
def test_a_file_that_is_cut_anywhere_is_refused(tmp_path, ending):
    path = export(tmp_path / f"wall.{ending}")
    whole = path.read_bytes().rstrip()

    @settings(max_examples=40, derandomize=True, deadline=None, database=None)
    @given(st.integers(0, len(whole) - 5))
    def cut(length):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="cut short|is not a"):
            read_assembly(path, 1.0)

    cut()


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from(["#1", "#2", "=", "(", ")", ";", "'", "/*", "PRODUCT", "\\X2\\0", "FACETED_BREP"])
    )
)
def test_any_text_is_read_or_refused(words):
    text = f"ISO-10303-21; #1=SHAPE_REPRESENTATION((#2)); #2=(LENGTH_UNIT()); {''.join(words)}; END-ISO-10303-21;"
    try:
        step = StepText(text, "x.step")
    except ValueError as error:
        assert "x.step" in str(error)
    else:
        assert step.without(step.bodies()).startswith("ISO-10303-21")


@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from("abcde"), st.integers(1, 500)), min_size=2, max_size=7))
def test_random_boxes_keep_their_names_and_sizes(tmp_path_factory, layers):
    names, widths = zip(*layers, strict=True)
    boxes = [
        (end - width, 0, 0, width, 100, 100) for end, width in zip(np.cumsum(widths), widths, strict=True)
    ]
    assembly = read_assembly(export(tmp_path_factory.mktemp("boxes") / "x.step", boxes, bodies=names), 1.0)
    assert [solid.names for solid in assembly.solids] == [(name,) for name in names]
    assert [1e5 * solid.measures.volume for solid in assembly.solids] == pytest.approx(widths)
    assert not assembly.overlaps


@needs_shared
def test_the_shared_wall(tmp_path):
    """Its file holds the brick alone."""
    case = SHARED / "faults/step/case.toml"
    done = cli("run", case, "--out", tmp_path / "out")
    assert_refused(done, "solid 1, 200 × 1000 × 1000 mm", 'groups = { "1" = "brick" }')
    assert done.stdout == ""
    regions = [box("wool", [200, 0, 0], [300, 1000, 1000]), *SIDES]
    assert flow(case.with_name("wall.step"), regions, groups={"1": "brick"}) == pytest.approx(6.849, abs=5e-4)


def test_on_two_ranks(wall):
    text = """
        mesh = { size = 2000, min_size = 2000 }
        [geometry]
        file = "wall.step"
        unit = "mm"
        regions = [{ fill = "inside", around = [-50, 500, 500] }, { fill = "outside", around = [350, 500, 500] }]
        [materials]
        brick = { conductivity = 0.8 }
        wool = { conductivity = 0.04 }
        [environments]
        inside = { temperature = 20, surface_resistance = 0.13 }
        outside = { temperature = 0, surface_resistance = 0.04 }
    """
    summary = run_cli(write(wall.parent, text), wall.parent / "out", ranks=2)
    assert summary["environments"]["inside"]["heat_flow"] == pytest.approx(FLOW)
