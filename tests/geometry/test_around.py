"""Environments that fill the free space round a point."""

import math

import numpy as np
import pytest
from drafting import Sketch
from hypothesis import given, settings
from hypothesis import strategies as st
from painted import around, domain_of, sizes, tables
from scipy.ndimage import label
from support import SCENARIOS, assert_refused, box, cli, run_cli, solve, write

import hygrothermal
from hygrothermal import InputError

WALL = [box("brick", [0, 0], [200, 1000]), box("wool", [200, 0], [300, 1000])]
SIDES = [around("inside", -50, 500), around("outside", 350, 500)]
FRAME = [box("brick", [0, 0], [110, 66]), box("brick", [26, 66], [110, 83]), box("wool", [95, 18], [300, 46])]
CORNER = [
    box("wool", [0, 0], [1300, 100]),
    box("wool", [0, 0], [100, 1300]),
    box("brick", [100, 100], [1300, 300]),
    box("brick", [100, 100], [300, 1300]),
]


def as_polygons(regions):
    def polygon(region):
        (x0, y0), (x1, y1) = region["box"]
        return {"fill": region["fill"], "polygon": [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]}

    return [polygon(region) if "box" in region else region for region in regions]


both_meshes = pytest.mark.parametrize("drawn", [list, as_polygons])


def assert_surfaces(regions, **expected):
    domain = domain_of(regions)
    assert sizes(domain) == pytest.approx(expected)
    assert not domain.notes


@both_meshes
@pytest.mark.parametrize(("inside", "outside"), [((200, 100), (200, -20)), ((200, 60), (200, 5))])
def test_a_frame_gets_its_steps_and_keeps_its_cut_ends(drawn, inside, outside):
    regions = [*drawn(FRAME), around("inside", *inside), around("outside", *outside)]
    assert_surfaces(regions, inside=26 + 17 + 84 + 37 + 190, outside=110 + 18 + 190)


@both_meshes
@pytest.mark.parametrize("outside", [(-50, -50), (-50, 700), (700, -50)])
def test_the_outside_goes_round_a_corner(drawn, outside):
    regions = [*drawn(CORNER), around("inside", 700, 700), around("outside", *outside)]
    assert_surfaces(regions, inside=2000, outside=2600)


def test_a_plane_of_symmetry_stays_adiabatic_or_is_asked_about():
    points = [around("inside", 700, 700), around("outside", -50, 700)]
    half_a_junction = [CORNER[1], box("brick", [100, 0], [1300, 100]), box("brick", [100, 0], [300, 1300])]
    assert_surfaces([*half_a_junction, *points], inside=2200, outside=1300)
    of_one_material = [region | {"fill": "brick"} for region in CORNER]
    (note,) = domain_of([*of_one_material, *points]).notes
    assert "regions[5].around" in note and "(650, 0) mm" in note and "symmetry" in note
    assert_surfaces([*of_one_material, *points, around("cut", 700, -50)], inside=2000, outside=1300, cut=1300)


def test_a_floor_and_the_ground_keep_their_cut_ends():
    junction = [*WALL, box("brick", [-1000, 400], [0, 600]), SIDES[1]]
    rooms = [around("inside", -500, 200), around("inside", -500, 800)]
    assert_surfaces(junction + rooms, inside=2800, outside=1000)
    ground = [*WALL, box("brick", [-4000, -2000], [20000, 0])]
    assert_surfaces([*ground, *SIDES], inside=5000, outside=20700)


@both_meshes
def test_holes_and_islands(drawn):
    ring = [box("brick", [0, 0], [200, 400]), box("brick", [0, 500], [200, 1000]), WALL[1]]
    ring.append(box("brick", [0, 400], [50, 500]))
    islands = [box("brick", [-300, 400], [-200, 600]), box("brick", [-150, 480], [-110, 520])]
    points = [around("inside", -400, 500), SIDES[1], around("pipe", 100, 450)]
    assert_surfaces([*drawn(ring + islands), *points], inside=1000 + 600 + 160, outside=1000, pipe=500)


def test_a_curved_face_is_no_cut_end():
    pipe = [
        {"fill": fill, "circle": {"center": [0, 0], "radius": r}} for fill, r in (("wool", 80), ("pipe", 30))
    ]
    found = sizes(domain_of([*pipe, around("outside", 100, 0)]))
    assert found["outside"] == pytest.approx(2 * math.pi * 80, rel=2e-3)


@pytest.mark.parametrize("outside", [(500, 900), (1400, 2000), (-400, 1200)])
def test_the_slanted_cut_ends_of_a_roof_stay_adiabatic(outside):
    roof = {"fill": "wool", "polygon": [[0, 0], [1600, 1200], [1420, 1440], [-180, 240]]}
    regions = [roof, around("inside", 1000, 300), around("outside", *outside)]
    if outside == (1400, 2000):  # beyond the upper cut
        assert "regions[2].around" in domain_of(regions).notes[0]
    else:
        assert_surfaces(regions, inside=2000, outside=2000)


@pytest.mark.parametrize("outside", [(0, 2000), (-1200, 1000)])
def test_a_ridge(outside):
    stack = {
        "line": [[-1600, 0], [0, 1200], [1600, 0]],
        "side": "above",
        "layers": [{"fill": "wool", "thickness": 200}],
    }
    regions = [{"stack": stack}, around("inside", 0, 500), around("outside", *outside)]
    assert_surfaces(regions, inside=4000, outside=4000 + 2 * 200 * 0.75)


@both_meshes
def test_it_stops_at_painted_environments(drawn):
    slab = [box("cut", [900, 0], [1100, 800]), box("brick", [0, -500], [2000, 0])]
    points = [around("inside", 500, 300), around("outside", 1500, 300)]
    assert_surfaces([*drawn(slab), *points], inside=900, outside=900, cut=200)
    radiator = [box("pipe", [-10, 100], [0, 200]), *WALL]
    assert_surfaces([*drawn(radiator), *SIDES], inside=900, outside=1000, pipe=100)


def test_parts_that_meet_in_a_point_keep_the_spaces_apart():
    steps = [box("brick", [0, 0], [500, 500]), box("brick", [500, 500], [1000, 1000])]
    assert_surfaces(
        [*steps, around("inside", 250, 750), around("outside", 750, 250)], inside=1000, outside=1000
    )


@pytest.mark.parametrize("is_grid", [True, False])
def test_a_balcony_in_3d(is_grid):
    parts = [box("brick", [0, 0, 0], [300, 1000, 1000]), box("brick", [300, 300, 400], [1300, 700, 600])]
    if not is_grid:
        parts[0] = as_polygons([box("brick", [0, 0], [300, 1000])])[0] | {"extrude": {"range": [0, 1000]}}
    points = [around("inside", -50, 500, 500), around("outside", 1400, 500, 900)]
    assert_surfaces([*parts, *points], inside=1e6, outside=1e6 + 1200 * 1000)


def test_the_default_mesh_is_that_of_painted_boxes():
    air = [box("inside", [0, 30], [300, 100]), box("outside", [0, -20], [300, 30])]
    points = [around("inside", 200, 100), around("outside", 200, -20)]
    painted, filled = (domain_of(own, mesh={}) for own in (air + FRAME, FRAME + points))
    assert np.array_equal(painted.mesh.geometry.x, filled.mesh.geometry.x)
    flows = [
        solve(**tables(as_polygons(own))).summary["environments"] for own in (air + FRAME, FRAME + points)
    ]
    assert flows[1]["inside"]["heat_flow"] == pytest.approx(flows[0]["inside"]["heat_flow"], rel=2e-4)


@pytest.mark.parametrize("far", [0, 5e9])
def test_a_drawing_takes_points_and_stacks(tmp_path, far):
    sketch = Sketch(tmp_path)
    sketch.box("brick", far, far, far + 200, far + 1000)
    sketch.space.add_circle((far - 200, far + 300), 50, dxfattribs={"layer": "brick"})
    line = [[far + 200, far], [far + 200, far + 1000]]
    lining = {"stack": {"line": line, "side": "right", "layers": [{"fill": "wool", "thickness": 100}]}}
    points = [around("inside", far - 400, far + 300), around("outside", far + 400, far + 500)]
    domain = domain_of([lining, *points], geometry={"file": sketch.save()})
    assert sizes(domain) == pytest.approx({"inside": 1000 + 100 * math.pi, "outside": 1000}, rel=2e-3)
    assert not domain.notes


def test_a_script_needs_no_groups_on_its_faces(tmp_path):
    script = (
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 300, 1000}; Physical Surface("brick") = {1};\n'
    )
    domain = domain_of(SIDES, geometry={"file": write(tmp_path, script, "wall.geo")})
    assert sizes(domain) == pytest.approx({"inside": 1000, "outside": 1000})


@pytest.mark.parametrize(
    ("points", "key", "words"),
    [
        (
            [SIDES[0], around("outside", -50, 900)],
            "regions[3].around",
            r"same space.*regions\[2\].*\(0, 500\) mm",
        ),
        ([around("inside", 100, 500)], "regions[2].around", r"\(100, 500\) mm lies in a material"),
        ([around("inside", 0, 500)], "regions[2].around", "on its face"),
        ([around("brick", -50, 500)], "regions[2].fill", "only an environment"),
        ([around("inside", -50, 500, 0)], "regions[2]", "is 3D"),
        ([box("pipe", [-90, 0], [0, 600]), SIDES[0]], "regions[3].around", r'in "pipe", which regions\[2\]'),
        ([box("pipe", [-20, 0], [0, 1000]), SIDES[0]], "regions[3].around", "no free face"),
    ],
)
def test_refusals(points, key, words):
    with pytest.raises(InputError, match=words) as error:
        domain_of(WALL + points)
    assert error.value.key == f"geometry.{key}"


def test_sor_refuses_it_by_name():
    changes = {"geometry.regions[0]": around("outside", -300, -300), "analysis.method": "sor"}
    with pytest.raises(InputError, match=r"regions\[0\].around: SOR cannot"):
        hygrothermal.load(SCENARIOS / "square.toml", changes)


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.integers(1, 7), st.integers(0, 7)), max_size=25))
def test_it_agrees_with_a_flood_of_pixels(cells):
    """A wall at x = 0, a post at the far corner, and any blocks between; each is 1 m, so that no step is shallow."""
    solid = np.zeros((11, 8), dtype=bool)
    solid[0] = solid[8, 0] = True
    for x, y in cells:
        solid[x, y] = True
    spaces = label(~solid)[0]
    air = spaces == spaces[10, 4]
    faces = sum(
        (a[1:] & b[:-1]).sum() + (a[:, 1:] & b[:, :-1]).sum() for a, b in ((air, solid), (solid, air))
    )
    regions = [box("brick", (1000 * at).tolist(), (1000 * at + 1000).tolist()) for at in np.argwhere(solid)]
    found = sizes(domain_of([*regions, around("inside", 10500, 4500), around("outside", -500, 4500)]))
    assert found == pytest.approx({"inside": 1000 * faces, "outside": 8000})


def test_ranks_agree_and_the_saved_scenario_keeps_the_points(tmp_path):
    text = """
        [geometry]
        unit = "mm"
        regions = [
          { fill = "brick", box = [[0, 0], [200, 1000]] },
          { fill = "inside", around = [-50, 500] },
          { fill = "outside", around = [100, 500] },
        ]
        [materials]
        brick = { conductivity = 0.8 }
        [environments]
        inside = { temperature = 20, surface_resistance = 0.13 }
        outside = { temperature = 0, surface_resistance = 0.04 }
    """
    path = write(tmp_path, text)
    assert_refused(cli("check", path, cwd=tmp_path), "geometry.regions[2].around", "in a material")
    summary = run_cli(path, tmp_path / "out", "geometry.regions[2].around[0]=250", ranks=2)
    assert summary["environments"]["inside"]["heat_flow"] == pytest.approx(20 / 0.42)
    assert summary["scenario"]["geometry"]["regions"][2] == {"fill": "outside", "around": [250, 500]}
    assert summary["warnings"] == []
