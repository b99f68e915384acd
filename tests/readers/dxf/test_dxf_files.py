"""Reading DXF files: blocks, encodings, limits and damage."""

import math

import ezdxf
import numpy as np
import pytest
import shapely
from drafting import Sketch, corners, tables
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import SHARED, build, needs_shared

from hygrothermal.base.errors import InputError
from hygrothermal.geometry.drawings.parts import gather_parts
from hygrothermal.readers.dxf.drawing import read_drawing

DRAWINGS = SHARED / "inputs" / "drawings"
WAYS = ("polyline", "heavy polyline", "flipped polyline", "loose", "hatch", "hatch of edges")


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)


def areas_of(path, *fills, **geometry):
    """In mm, from the sheet's origin, which is given too."""
    found = gather_parts(build(**tables(path, *fills, **geometry)), read_drawing(path))
    return [
        shapely.transform(part.area, lambda points: 1e3 * points) for part in found.parts
    ], found.sheet.origin


def draw(block, way, rows):
    """Rows of x, y and bulge, on layer 0."""
    if way == "heavy polyline":
        block.add_polyline2d(rows, "xyb", close=True)
    elif way == "flipped polyline":
        block.add_lwpolyline(rows * [-1, 1, -1], "xyb", close=True, dxfattribs={"extrusion": (0, 0, -1)})
    elif way.startswith("hatch"):
        paths = block.add_hatch().paths
        paths.add_polyline_path(rows.tolist())
        if way == "hatch of edges":
            paths.polyline_to_edge_paths(just_with_bulge=False)
    else:
        polyline = block.add_lwpolyline(rows, "xyb", close=True)
        if way == "loose":
            polyline.explode()


def exact_area(rows):
    """The polygon's, and that of the segment of a circle on each side."""
    points = rows[:, 0] + 1j * rows[:, 1]
    following = np.roll(points, -1)
    area = (points.conj() * following).imag.sum() / 2
    for chord, angle in zip(np.abs(following - points), 4 * np.arctan(rows[:, 2]), strict=True):
        area += (chord / 2 / math.sin(angle / 2)) ** 2 * (angle - math.sin(angle)) / 2 if angle else 0
    return area


factors = st.sampled_from([1.0, -1.0, 0.5, -2.0, 3.0])
placings = st.tuples(
    factors, factors, st.floats(0, 360), st.floats(-99, 99), st.floats(-99, 99), st.booleans()
)
stars = st.lists(
    st.tuples(st.floats(20, 30), st.sampled_from([0, 0, 0.1, -0.1, 0.3])), min_size=4, max_size=8
)


@settings(max_examples=40)
@given(
    stars,
    st.sampled_from(WAYS),
    st.lists(placings, min_size=1, max_size=3),
    st.sampled_from([0, 4.5e9]),
    st.booleans(),
)
def test_any_way_of_drawing_under_any_transform_gives_the_area(
    tmp_path_factory, star, way, nest, far, is_binary
):
    sketch = Sketch(tmp_path_factory.mktemp("star"))
    angles = np.arange(len(star)) * math.tau / len(star)
    radii, bulges = np.transpose(star)
    rows = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), bulges])
    block = sketch.document.blocks.new("0", base_point=(3, -2))
    draw(block, way, rows)
    area, corner = exact_area(rows), ezdxf.math.Vec3(*rows[0, :2])
    for depth, (wide, high, turn, x, y, is_flipped) in enumerate(nest, 1):
        is_last = depth == len(nest)
        outer = sketch.space if is_last else sketch.document.blocks.new(str(depth))
        keys = {
            "xscale": wide,
            "yscale": high,
            "rotation": turn,
            "extrusion": (0, 0, -1 if is_flipped else 1),
        }
        insert = outer.add_blockref(
            block.name, (x + far * is_last, y), keys | {"layer": "steel" if is_last else "0"}
        )
        block, area, corner = outer, area * abs(wide * high), insert.matrix44().transform(corner)
    (found,), origin = areas_of(sketch.save(fmt="bin" if is_binary else "asc"), "steel")
    assert found.area == approx(area, rel=2e-4)
    assert found.exterior.distance(shapely.Point(np.array(corner.vec2) - origin)) < 1e-3


def test_an_array_turns_with_its_block_and_only_layer_0_inherits(sketch):
    block = sketch.document.blocks.new("stud")
    sketch.box("0", 0, 0, 2, 1, on=block)
    sketch.box("wood", 0, 2, 1, 3, on=block)
    sketch.space.add_blockref("STUD", (0, 0), {"layer": "steel", "rotation": 90, "xscale": 2}).grid(
        (2, 3), (10, 20)
    )
    pieces, _ = areas_of(sketch.save(), "steel")
    centres = sorted((round(piece.centroid.x, 6), round(piece.centroid.y, 6)) for piece in pieces)
    assert centres == [(x, y) for x in (-10.5, -0.5) for y in (2, 22, 42)]
    assert len(areas_of(sketch.path, "wood")[0]) == 6


def test_a_frozen_layer_hides_its_blocks_and_one_that_is_off_only_its_own(sketch):
    sketch.box("wood", 0, 0, 1, 1, on=sketch.document.blocks.new("part"))
    sketch.document.layers.add("frozen").freeze()
    sketch.document.layers.add("off").off()
    for layer in ("frozen", "off"):
        sketch.space.add_blockref("part", (0, 0), {"layer": layer})
    assert [figure.is_hidden for figure in read_drawing(sketch.save()).figures] == [True, False]


@pytest.mark.parametrize(
    ("version", "encoding", "layer"),
    [
        ("R12", "cp1252", "Dämmung"),
        ("R2000", "cp1251", "Сталь"),
        ("R2000", "cp1252", "Wełna"),
        ("R2018", "utf8", "钢"),
    ],
)
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_layers_keep_their_names_in_any_code_page(tmp_path, version, encoding, layer, form):
    sketch = Sketch(tmp_path, 0 if version == "R12" else 4, version)
    sketch.document.encoding = encoding
    sketch.space.add_circle((0, 0), 5, {"layer": layer})
    drawing = read_drawing(sketch.save(fmt=form))
    assert drawing.layers == [layer]
    assert drawing.unit == (None if version == "R12" else "mm")


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r"), ("utf-8", " \n")]
)
def test_a_file_that_an_editor_saved_again_is_read(sketch, encoding, end):
    sketch.box("Dämmung", 0, 0, 5, 5)
    sketch.path.write_bytes(sketch.save().read_text("utf-8").replace("\n", end).encode(encoding))
    drawing = read_drawing(sketch.path)
    assert (drawing.layers, drawing.unit) == (["Dämmung"], "mm")


def nest_blocks(sketch, depth, copies):
    block = sketch.document.blocks.new("b0")
    sketch.box("0", 0, 0, 1, 1, on=block)
    for level in range(1, depth + 1):
        outer = sketch.space if level == depth else sketch.document.blocks.new(f"b{level}")
        for _ in range(copies):
            outer.add_blockref(f"b{level - 1}", (0, 0))
    return block


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda sketch: nest_blocks(sketch, 3, 1).add_blockref("b2", (0, 0)), "holds itself"),
        (lambda sketch: nest_blocks(sketch, 30, 10), "200,000 curves"),
        (lambda sketch: nest_blocks(sketch, 1200, 1), "32 deep"),
        (
            lambda sketch: (nest_blocks(sketch, 1, 1), sketch.space[0].grid((30000, 30000), (2, 2))),
            "200,000 curves",
        ),
        (lambda sketch: sketch.space.add_blockref("lost", (0, 0)), "does not define"),
        (lambda sketch: sketch.lines("steel", ((0, 0), (math.nan, 1))), 'layer "steel" that are not numbers'),
        (lambda sketch: sketch.box("steel", 0, 0, math.nan, 1), 'damaged LWPOLYLINE on layer "steel"'),
        (lambda sketch: sketch.space.add_circle((0, 0), 1e300), "beyond 1e\\+12"),
    ],
)
def test_a_drawing_past_a_limit_is_refused(sketch, spoil, words):
    spoil(sketch)
    with pytest.raises(ValueError, match=f"detail.dxf .*{words}"):
        read_drawing(sketch.save())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"AC1032\0\0\0\0", "DWG"),
        (b"", "empty"),
        (b"%PDF-1.7\n", "no DXF"),
        (b"0\nSECTION\n2\nENTITIES\n", "cut short"),
    ],
)
def test_another_kind_of_file_is_refused(sketch, data, words):
    sketch.path.write_bytes(data)
    with pytest.raises(ValueError, match=words):
        read_drawing(sketch.path)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    sketch = Sketch(tmp_path_factory.mktemp("sample"))
    block = sketch.document.blocks.new("part")
    for number, way in enumerate(WAYS):
        draw(block, way, np.column_stack([corners(9 * number, 0, 9 * number + 5, 5), [0, 0.3, 0, 0]]))
    block.add_ellipse((0, 20), (5, 0), 0.5)
    block.add_open_spline([(20, 20), (40, 20), (30, 40), (20, 20)])
    sketch.space.add_blockref("part", (0, 0), {"layer": "steel"})
    return sketch.path, [sketch.save(fmt=form).read_bytes() for form in ("asc", "bin")]


@settings(max_examples=30)
@given(st.integers(0, 1), st.floats(0, 0.999))
def test_a_file_that_is_cut_short_is_refused(samples, form, share):
    path, data = samples[0], samples[1][form]
    path.write_bytes(data[: int(share * len(data))])
    with pytest.raises(ValueError, match="detail.dxf"):
        read_drawing(path)


@settings(max_examples=60)
@given(
    st.integers(0, 1),
    st.randoms(use_true_random=False),
    st.sampled_from([b"", b"\n", b"e99", b"-", b"nan", b"\xff", b"7"]),
)
def test_a_corrupted_file_gives_sound_areas_or_one_line(samples, form, random, noise):
    path, data = samples[0], samples[1][form]
    place = random.randrange(data.index(b"BLOCKS"), data.index(b"OBJECTS"))
    path.write_bytes(data[:place] + noise + data[place + 1 :])
    try:
        pieces, _ = areas_of(path, "steel")
    except (InputError, ValueError) as error:
        assert "\n" not in str(error) and ("detail.dxf" in str(error) or "geometry.file" in str(error))
    else:
        assert all(piece.is_valid and 0 < piece.area < math.inf for piece in pieces)


@needs_shared
def test_real_hatches_have_their_areas():
    pieces, _ = areas_of(DRAWINGS / "hatches_1.dxf", "steel", groups={"0": "steel"})
    areas = [piece.area / 25.4**2 for piece in pieces]
    for area in (31.23, 106.11, 69.10):
        assert any(found == approx(area, rel=1e-3) for found in areas)


@needs_shared
def test_real_mirrored_blocks_lie_where_ezdxf_puts_them():
    from ezdxf.disassemble import recursive_decompose

    path = DRAWINGS / "insert_bricscad_level_1.dxf"
    lines = [
        entity
        for entity in recursive_decompose(ezdxf.readfile(path).modelspace())
        if entity.dxftype() == "LINE"
    ]
    found = [figure.curves[0].ends for figure in read_drawing(path).figures if len(figure.curves) == 1]
    assert len(found) == 6 * 9 * 6
    assert np.array(found) == approx(
        np.array([[line.dxf.start.xyz[:2], line.dxf.end.xyz[:2]] for line in lines])
    )
