"""Painted shapes, Gmsh scripts and mesh files."""

import math

import meshio
import numpy as np
import pytest
from support import SCENARIOS, SHARED, box, needs_shared, solve, solve_file, write

from hygrothermal import InputError, load
from hygrothermal.geometry.gmsh_model import gmsh_session

SIDES = {"left": {"temperature": 0}, "right": {"temperature": 1}}
TWO = {"a": {"conductivity": 1}, "b": {"conductivity": 4}}
PLATE = """
DefineConstant[ width = 1 ];
Point(1) = {0, 0, 0}; Point(2) = {width, 0, 0}; Point(3) = {width + 2, 0, 0};
Point(4) = {0, 1, 0}; Point(5) = {width, 1, 0}; Point(6) = {width + 2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
"""
GROUPS = """
Physical Surface("a", 1) = {1}; Physical Surface("b", 2) = {2};
Physical Curve("left", 11) = {5}; Physical Curve("right", 12) = {7};
"""
SOLID = """
{recombine} out[] = Extrude {{0, 0, 1}} {{ Surface{{1, 2}}; {layers} }};
Physical Volume("a") = {{1}}; Physical Volume("b") = {{2}};
Physical Surface("left") = Surface In BoundingBox{{-0.1, -1, -1, 0.1, 2, 2}};
Physical Surface("right") = Surface In BoundingBox{{2.9, -1, -1, 3.1, 2, 2}};
"""


def plate(path, mesh=None, **geometry):
    """Two slabs in series, of resistances 1 and 1/2."""
    return solve(
        geometry={"file": path, **geometry}, mesh=mesh or {}, materials=TWO, environments=SIDES
    ).summary


def conductance(summary):
    return summary["environments"]["right"]["heat_flow"]


def export(folder, script, name="plate.msh", dimension=2, **options):
    with gmsh_session("", "") as gmsh:
        gmsh.merge(str(write(folder, script, "source.geo")))
        for key, value in options.items():
            gmsh.option.setNumber(f"Mesh.{key}", value)
        gmsh.model.mesh.generate(dimension)
        gmsh.write(str(folder / name))
    return folder / name


@pytest.mark.parametrize("order", [1, 2])
def test_circles_stay_round(order):
    circles = [
        {"fill": fill, "circle": {"center": [0, 0], "radius": r}} for fill, r in (("a", 1), ("right", 0.01))
    ]
    summary = solve(
        geometry={"regions": [box("left", [-2, -2], [2, 2]), *circles]},
        mesh={"order": order},
        materials=TWO,
        environments=SIDES,
        probes={"rim": [math.cos(1), math.sin(1)]},
    ).summary
    assert conductance(summary) == pytest.approx(2 * math.pi / math.log(100), rel=[0, 5e-3, 2e-4][order])
    assert summary["environments"]["right"]["area"] == pytest.approx(0.02 * math.pi, rel=1e-4)
    assert summary["probes"]["rim"]["temperature"] == pytest.approx(0, abs=1e-4)


def test_cylinders_and_balls():
    def shell(**shape):
        regions = [
            {"fill": fill, **shape, "circle": shape["circle"] | {"radius": r}}
            for fill, r in (("left", 2), ("a", 1), ("right", 0.5))
        ]
        return conductance(solve(geometry={"regions": regions}, materials=TWO, environments=SIDES).summary)

    pipe = shell(circle={"center": [0, 0]}, extrude={"axis": "x", "range": [0, 0.5]})
    assert pipe == pytest.approx(math.pi / math.log(2), rel=2e-3)
    assert shell(circle={"center": [0, 0, 0]}) == pytest.approx(4 * math.pi, rel=2e-3)


def test_the_roof_drawn_with_polygons_passes_iso_10211():
    regions = []
    for region in load(SCENARIOS / "iso10211-case2.toml").geometry.regions:
        (x0, y0), (x1, y1) = region.box
        regions.append({"fill": region.fill, "polygon": [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]})
    summary = solve_file(SCENARIOS / "iso10211-case2.toml", {"geometry.regions": regions}).summary
    assert summary["environments"]["inside"]["heat_flow"] == pytest.approx(9.492, abs=0.01)
    assert summary["probes"]["D"]["temperature"] == pytest.approx(6.269, abs=0.02)


def test_a_script_takes_parameters_and_a_unit(tmp_path):
    script = write(tmp_path, PLATE + GROUPS, "plate.geo")
    assert conductance(plate(script)) == pytest.approx(1 / 1.5)
    summary = plate(script, parameters={"width": "30 mm"}, unit="cm")
    assert conductance(summary) == pytest.approx(1 / 3.5)
    assert summary["environments"]["left"]["area"] == pytest.approx(0.01)
    with pytest.raises(InputError, match='parameters.widht.*Did you mean "width"'):
        plate(script, parameters={"widht": 3})
    with pytest.raises(InputError, match="overwrites"):
        plate(write(tmp_path, "width = 1;" + PLATE + GROUPS, "fixed.geo"), parameters={"width": 3})


@pytest.mark.parametrize(
    "options",
    [
        {"MshFileVersion": 2.2},
        {"MshFileVersion": 4.1, "Binary": 1},
        {"RecombineAll": 1},
        {"ElementOrder": 2},
        {"RecombineAll": 1, "ElementOrder": 2},
        {"RecombineAll": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1},
    ],
)
def test_gmsh_meshes(tmp_path, options):
    path = export(tmp_path, PLATE + GROUPS, **options)
    coarse, fine = plate(path), plate(path, {"refine": 1})
    assert (conductance(coarse), conductance(fine)) == pytest.approx((1 / 1.5, 1 / 1.5))
    assert 3 < fine["unknowns"] / coarse["unknowns"] < 4


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize(
    ("recombine", "layers"),
    [
        ("", ""),
        ("Recombine Surface{1, 2};", "Layers{2}; Recombine;"),
        ("Recombine Surface{1};", "Layers{2}; Recombine;"),
    ],
    ids=["tetrahedra", "hexahedra", "hexahedra and prisms"],
)
def test_solid_meshes(tmp_path, recombine, layers, degree):
    path = export(
        tmp_path, PLATE + SOLID.format(recombine=recombine, layers=layers), dimension=3, ElementOrder=degree
    )
    assert conductance(plate(path)) == pytest.approx(1 / 1.5)


def test_other_formats_through_meshio(tmp_path):
    mesh = meshio.read(export(tmp_path, PLATE + GROUPS))
    tagged = meshio.Mesh(mesh.points, mesh.cells, cell_data={"tag": mesh.cell_data["gmsh:physical"]})
    for name in ("plate.vtu", "plate.mesh"):
        tagged.write(tmp_path / name)
        groups = {"1": "a", "2": "b", "11": "left", "12": "right"}
        assert conductance(plate(tmp_path / name, groups=groups)) == pytest.approx(1 / 1.5)


def test_cells_of_an_environment_are_not_meshed(tmp_path):
    script = write(tmp_path, PLATE + GROUPS.replace('Physical Curve("right", 12) = {7};', ""), "plate.geo")
    assert conductance(plate(script, groups={"b": "right"})) == pytest.approx(1)


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        (GROUPS.replace('Physical Surface("b", 2) = {2};', ""), "untagged cells"),
        (GROUPS.replace("2) = {2}", "2) = {1, 2}"), "cells tagged twice"),
        (GROUPS.replace("{7}", "{5, 7}"), "faces tagged twice"),
        (GROUPS.replace("{7}", "{6}"), "inside the materials"),
        (GROUPS.replace('"b"', '"bb"'), 'Did you mean "b"'),
        (GROUPS.replace('"left"', '"west"'), "environments.left: touches no material"),
        ("", "Physical Surface"),
        ("Line(", "syntax error"),
    ],
)
def test_faulty_groups_are_named(tmp_path, groups, cause):
    with pytest.raises(InputError, match=cause):
        plate(write(tmp_path, PLATE + groups, "plate.geo"))


def test_format_2_2_repeats_a_twice_tagged_cell(tmp_path):
    with pytest.raises(InputError, match="tagged twice"):
        plate(export(tmp_path, PLATE + GROUPS.replace("2) = {2}", "2) = {1, 2}"), MshFileVersion=2.2))


@pytest.mark.parametrize("name", ["junk.msh", "junk.vtu", "junk.xyz"])
def test_a_file_that_is_no_mesh_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="geometry.file"):
        plate(write(tmp_path, "Point(1) = {0, 0, 0};", name))


def users_mesh(name, groups):
    environments = {side: SIDES[side] for side in SIDES if side in groups.values()} or SIDES
    geometry = {"file": SHARED / "inputs/meshes" / name, "groups": groups}
    return solve(
        geometry=geometry, materials={"a": {"conductivity": 1, "heat_source": 1}}, environments=environments
    ).summary


@needs_shared
@pytest.mark.parametrize(
    ("name", "groups"),
    [
        ("box.msh", {"all": "a", "front": "left", "back": "right"}),
        ("tagged_gmsh4.msh", {"all": "a", "tagged": "left"}),
        ("mixedtriquad.msh", {"domain": "a", "boundary": "left"}),
    ],
)
def test_users_meshes_run(name, groups):
    summary = users_mesh(name, groups)
    assert summary["balance"]["heat"] < 1e-9
    assert np.sum([surface["heat_flow"] for surface in summary["environments"].values()]) < 0


@needs_shared
@pytest.mark.parametrize(
    ("name", "groups", "cause"),
    [
        ("tagged_gmsh4.msh", {"all": "a", "tagged": "left", "test": "right"}, '"tagged" and "test"'),
        ("quadratic_quad.msh", {}, "Physical Surface"),
        ("quadhex_serendipity1.msh", {"domain": "a"}, "no boundary group"),
    ],
)
def test_users_meshes_are_refused_with_the_cause(name, groups, cause):
    with pytest.raises(InputError, match=cause):
        users_mesh(name, groups)


@pytest.mark.parametrize("axis", [0, 1])
def test_an_environment_in_a_wide_gap_reaches_the_material_above_it(axis):
    spans = {"a": (0, 1), "left": (2.9, 3), "b": (3, 4), "right": (4, 5)}
    regions = [
        box(name, np.roll([low, 0], axis).tolist(), np.roll([high, 1], axis).tolist())
        for name, (low, high) in spans.items()
    ]
    regions.append(box("right", np.roll([-1, 0], axis).tolist(), np.roll([0, 1], axis).tolist()))
    summary = solve(geometry={"regions": regions}, materials=TWO, environments=SIDES).summary
    assert conductance(summary) == pytest.approx(4)
