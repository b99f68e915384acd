"""Environments along lines."""

import math

import dolfinx
import meshio
import numpy as np
import pytest
from drafting import Sketch
from mpi4py import MPI
from support import BRICK, assert_refused, box, build, cli, numbers, run_cli, write

import hygrothermal
from hygrothermal.base.errors import InputError
from hygrothermal.geometry.build import build_domain

AIRS = {
    "cold": {"temperature": 0, "surface_resistance": 0.04},
    "warm": {"temperature": 20, "surface_resistance": 0.13},
}
BOX = box("brick", [0, 0], [200, 1000])
POLYGON = {"fill": "brick", "polygon": [[0, 0], [200, 0], [200, 1000], [0, 1000]]}
COLD = {"fill": "cold", "along": [[0, 0], [0, 1000]]}
WALL = """
[geometry]
unit = "mm"
regions = [{ fill = "brick", SHAPE }]
surfaces = [
  { fill = "cold", along = [[0, 0], [0, 1000]] },
  { fill = "warm", along = [[200, 0], [200, 1000]] },
  { fill = "strip", along = [[200, 123], [200, 456]] },
]
[materials]
brick = { conductivity = 0.7 }
[environments]
cold = { temperature = 0, surface_resistance = 0.04 }
warm = { temperature = 20, surface_resistance = 0.13 }
strip = { temperature = 20, surface_resistance = 0.13 }
"""
SHAPES = ["box = [[0, 0], [200, 1000]]", f"polygon = {POLYGON['polygon']}"]


def warm(*corners):
    return {"fill": "warm", "along": corners}


def meshed(geometry, **tables):
    scenario = build(
        geometry={"unit": "mm"} | geometry, materials={"brick": BRICK}, environments=AIRS, **tables
    )
    return build_domain(scenario, MPI.COMM_SELF)


def faces(domain, name):
    """The ends of each, in mm."""
    nodes = dolfinx.mesh.entities_to_geometry(domain.mesh, 1, domain.surfaces[name])
    return 1000 * domain.mesh.geometry.x[nodes[:, :2], :2]


def length(domain, name):
    return np.linalg.norm(np.diff(faces(domain, name), axis=1), axis=2).sum()


@pytest.mark.parametrize("shape, ranks", [(SHAPES[0], 2), (SHAPES[1], 3)], ids=["box", "polygon"])
def test_a_strip_takes_its_share_of_a_plain_walls_flow(tmp_path, shape, ranks):
    summary = run_cli(write(tmp_path, WALL.replace("SHAPE", shape)), tmp_path / "out", ranks=ranks)
    flux, found = 20 / (0.04 + 0.2 / 0.7 + 0.13), numbers(summary)
    assert found[".environments.strip.heat_flow"] == pytest.approx(0.333 * flux, rel=1e-6)
    assert found[".environments.warm.heat_flow"] == pytest.approx(0.667 * flux, rel=1e-6)
    assert summary["warnings"] == []


@pytest.mark.parametrize("shape", [BOX, POLYGON])
def test_a_line_lies_over_what_is_painted_and_turns_corners(shape):
    regions = [box("cold", [-50, -50], [250, 1050]), shape]
    domain = meshed(
        {"regions": regions, "surfaces": [warm([200, 700], [200, 1000], [200, 1000], [37, 1000])]}
    )
    assert length(domain, "warm") == pytest.approx(463)
    assert length(domain, "cold") == pytest.approx(2400 - 463)
    assert not domain.notes


def test_rounded_ends_on_a_slope_become_nodes():
    wedge = {"fill": "brick", "polygon": [[0, 0], [300, 0], [0, 1000]]}
    domain = meshed({"regions": [wedge], "surfaces": [COLD, warm([200, 333.3], [100, 666.7])]})
    assert length(domain, "warm") == pytest.approx(math.hypot(300, 1000) / 3, abs=0.1)
    assert not domain.notes


def test_a_line_follows_an_arc():
    arc = [[100 * math.cos(angle), 100 * math.sin(angle)] for angle in np.linspace(0.5, 2.5, 30)]
    regions = [
        box("cold", [-200, -200], [200, 200]),
        {"fill": "brick", "circle": {"center": [0, 0], "radius": 100}},
    ]
    domain = meshed({"regions": regions, "surfaces": [warm(*arc)]})
    assert length(domain, "warm") == pytest.approx(200, rel=1e-3)
    assert not domain.notes


def test_ends_become_nodes_in_a_drawing_far_from_the_origin(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.box("brick", 5e6, 3e6, 5e6 + 200, 3e6 + 1000)
    cold = {"fill": "cold", "along": [[5e6, 3e6], [5e6, 3e6 + 1000]]}
    surfaces = [cold, warm([5e6 + 200, 3e6 + 123], [5e6 + 200, 3e6 + 456])]
    domain = meshed({"file": sketch.save(), "surfaces": surfaces})
    assert length(domain, "warm") == pytest.approx(333)
    assert not domain.notes


def test_the_far_side_of_a_foil_is_left_alone():
    domain = meshed(
        {"regions": [box("brick", [0, 0], [0.1, 1000])], "surfaces": [COLD, warm([0.1, 0], [0.1, 500])]}
    )
    assert (length(domain, "cold"), length(domain, "warm")) == pytest.approx((1000, 500))
    assert faces(domain, "warm")[:, :, 0] == pytest.approx(0.1)


@pytest.mark.parametrize("shape", [BOX, POLYGON])
def test_cells_are_as_fine_as_at_a_painted_surface(shape):
    analysis = {"type": "transient", "duration": "1 h"}
    airs = [box("cold", [-50, 0], [0, 1000]), box("warm", [200, 0], [250, 1000])]
    painted = meshed({"regions": [*airs, shape]}, analysis=analysis)
    traced = meshed({"regions": [shape], "surfaces": [COLD, warm([200, 0], [200, 1000])]}, analysis=analysis)
    assert len(traced.cells) == pytest.approx(len(painted.cells), rel=0.03)
    assert len(traced.surfaces["warm"]) == len(painted.surfaces["warm"])


@pytest.mark.parametrize("shape", [BOX, POLYGON])
@pytest.mark.parametrize(
    "corners, words",
    [
        ([[100, 0], [100, 1000]], r"from \(100, 0\) mm to \(100, 1000\) mm"),
        ([[200, 500], [200, 1200]], r"from \(200, 1000\) mm to \(200, 1200\) mm"),
        ([[200, 0], [200, 500], [0, 500]], r"from \(200, 500\) mm to \(0, 500\) mm"),
    ],
)
def test_a_line_off_the_outline_is_refused_with_its_place(shape, corners, words):
    with pytest.raises(InputError, match=rf"surfaces\[1\].along: follows no outer face {words}"):
        meshed({"regions": [shape], "surfaces": [COLD, warm(*corners)]})


def test_the_refusal_reaches_every_rank(tmp_path):
    path = write(tmp_path, WALL.replace("SHAPE", "box = [[0, 0], [200, 900]]"))
    assert_refused(cli("run", path, cwd=tmp_path, ranks=2), "wall.toml", "surfaces[0]", "(0, 900) mm")


def test_an_end_within_a_face_of_a_file_is_reported(tmp_path):
    points = [[0, 0, 0], [200, 0, 0], [200, 1000, 0], [0, 1000, 0]]
    mesh = meshio.Mesh(np.array(points, float), [("quad", [[0, 1, 2, 3]])], cell_data={"group": [[1]]})
    mesh.write(tmp_path / "one.vtu")
    geometry = {"file": tmp_path / "one.vtu", "groups": {"1": "brick"}}
    (note,) = meshed(geometry | {"surfaces": [COLD, warm([200, 0], [200, 800])]}).notes
    assert "(200, 800) mm" in note and "200 mm" in note
    with pytest.raises(InputError, match="less than half of a mesh face"):
        meshed(geometry | {"surfaces": [COLD, warm([200, 0], [200, 300])]})


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"geometry.surfaces[0].fill": "brick"}, "is a material"),
        ({"geometry.surfaces[0].along": [[1, 1], [1, 1]]}, "has no length"),
        ({"geometry.regions[0].box": [[0, 0, 0], [1, 1, 1]]}, "2D only"),
        ({"analysis.method": "sor", "mesh.size": 50}, "SOR cannot represent surfaces along lines"),
    ],
)
def test_what_lines_cannot_do_is_refused_by_name(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        hygrothermal.load(write(tmp_path, WALL.replace("SHAPE", SHAPES[0])), settings)
