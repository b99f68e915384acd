"""Scripts and meshes whose parts overlap or are not joined, with curved sides, or with several groups on a face."""

import math

import meshio
import numpy as np
import pytest
from support import build, write
from test_geometry import GROUPS, PLATE, SIDES, TWO, conductance, export, plate

import hygrothermal
from hygrothermal import InputError

PARTS = """SetFactory("OpenCASCADE");
{shapes}
Physical {cells}("a") = {{1}}; Physical {cells}("b") = {{2}};
Physical {faces}("left") = {faces} In BoundingBox{{-0.01, -1, -1, 0.01, 2, 2}};
Physical {faces}("right") = {faces} In BoundingBox{{2.99, -1, -1, 3.01, 2, 2}};
"""
RING = """SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.2};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
"""
FLAT_RING = (
    RING
    + """Physical Surface("a") = {3};
Physical Curve("right") = Curve In BoundingBox{-0.3, -0.3, -1, 0.3, 0.3, 1};
Physical Curve("left") = Abs(Boundary{ Surface{3}; });
Physical Curve("left") -= Curve In BoundingBox{-0.3, -0.3, -1, 0.3, 0.3, 1};
"""
)
SOLID_RING = (
    RING
    + """out[] = Extrude {0, 0, 1} { Surface{3}; };
Physical Volume("a") = {out[1]}; Physical Surface("left") = {out[2]}; Physical Surface("right") = {out[3]};
"""
)


def two_parts(start, dimension):
    """The first spans x from 0 to 1, and the second from `start` to 3."""
    if dimension == 2:
        shapes = f"Rectangle(1) = {{0, 0, 0, 1, 1}}; Rectangle(2) = {{{start}, 0.2, 0, {3 - start}, 0.5}};"
        return PARTS.format(shapes=shapes, cells="Surface", faces="Curve")
    shapes = f"Box(1) = {{0, 0, 0, 1, 1, 1}}; Box(2) = {{{start}, 0.2, 0.2, {3 - start}, 0.5, 0.5}};"
    return PARTS.format(shapes=shapes, cells="Volume", faces="Surface")


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (0.5, r'overlap.*"a" and "b" near \('),
        (0.9999, r'"[ab]" and "[ab]" (overlap|touch without being joined) near \((1|0.9999), '),
        (1, r'"[ab]" and "[ab]" touch without being joined near \(1, '),
        (1.0002, r"are 0.2 mm apart near \(1(.0002)?, "),
    ],
)
def test_parts_that_are_not_cut_into_each_other_are_refused(tmp_path, start, cause, dimension):
    with pytest.raises(InputError, match=cause):
        plate(export(tmp_path, two_parts(start, dimension), dimension=dimension, MeshSizeMax=0.3))


def test_a_script_is_checked_too_and_a_snap_of_0_only_warns(tmp_path):
    script = write(tmp_path, two_parts(1, 2), "apart.geo")
    with pytest.raises(InputError, match="BooleanFragments"):
        plate(script)
    assert "touch without being joined" in plate(script, snap=0)["warnings"][0]


def test_a_part_within_another_is_refused(tmp_path):
    shapes = "Rectangle(1) = {0, 0, 0, 3, 1}; Disk(2) = {1, 0.5, 0, 0.01};"
    with pytest.raises(InputError, match="overlap"):
        plate(write(tmp_path, PARTS.format(shapes=shapes, cells="Surface", faces="Curve"), "pipe.geo"))


@pytest.mark.parametrize(
    "options",
    [{}, {"RecombineAll": 1}, {"RecombineAll": 1, "SecondOrderIncomplete": 1}, {"ElementOrder": 3}],
    ids=["triangles", "quadrilaterals", "eight nodes", "cubic"],
)
def test_refining_keeps_curved_sides(tmp_path, options):
    path = export(tmp_path, FLAT_RING, **({"ElementOrder": 2, "MeshSizeFromCurvature": 16} | options))
    summary = plate(path, {"refine": 2})
    assert conductance(summary) == pytest.approx(2 * math.pi / math.log(5), rel=3e-4)
    assert summary["environments"]["right"]["area"] == pytest.approx(0.4 * math.pi, rel=3e-4)
    assert not summary["warnings"]


def test_refining_keeps_curved_solids(tmp_path):
    path = export(
        tmp_path, SOLID_RING, dimension=3, ElementOrder=2, MeshSizeFromCurvature=10, MeshSizeMax=0.5
    )
    assert plate(path, {"refine": 1})["environments"]["right"]["area"] == pytest.approx(
        0.4 * math.pi, rel=2e-3
    )


def test_converging_on_a_curved_mesh_finds_the_annulus(tmp_path):
    path = export(tmp_path, FLAT_RING, ElementOrder=2, MeshSizeFromCurvature=16)
    scenario = build(geometry={"file": path}, materials=TWO, environments=SIDES, output={"pictures": False})
    summary = hygrothermal.run(scenario, tmp_path / "out", converge=0.01).summary
    assert conductance(summary) == pytest.approx(2 * math.pi / math.log(5), rel=3e-4)


def test_every_group_of_a_family_is_read(tmp_path):
    mesh = meshio.read(export(tmp_path, PLATE + GROUPS))
    kinds = sorted(mesh.cells_dict)
    families = [-np.asarray(mesh.cell_data_dict["gmsh:physical"][kind]) for kind in kinds]
    med = meshio.Mesh(
        mesh.points, [(kind, mesh.cells_dict[kind]) for kind in kinds], cell_data={"cell_tags": families}
    )
    med.cell_tags = {
        -1: ["all", "a"],
        -2: ["all", "b"],
        -11: ["border", "left"],
        -12: ["border", "right", "east"],
    }
    med.write(tmp_path / "plate.med")
    assert conductance(plate(tmp_path / "plate.med")) == pytest.approx(1 / 1.5)
