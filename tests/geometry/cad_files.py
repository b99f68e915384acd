"""STEP and BREP files of boxes in mm, written by Gmsh."""

import re

from hygrothermal.geometry.gmsh_model import gmsh_session

WALL = [(0, 0, 0, 200, 1000, 1000), (200, 0, 0, 100, 1000, 1000)]


def export(path, boxes=WALL, products=(), bodies=(), more=lambda occ: None):
    """Each box is its lowest corner and its size. Gmsh makes a product of each."""
    with gmsh_session("", "write") as gmsh:
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        for box in boxes:
            gmsh.model.occ.addBox(*box)
        more(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    text = path.read_text()
    for number, name in enumerate(products, 1):
        text = re.sub(
            rf"'Open CASCADE STEP translator [\d.]+ \d+\.{number}'", lambda _, n=name: f"'{n}'", text
        )
    for name in bodies:
        text = text.replace("MANIFOLD_SOLID_BREP('',", f"MANIFOLD_SOLID_BREP('{name}',", 1)
    path.write_text(text, "utf-8")
    return path


def edit(path, pattern, new):
    text, count = re.subn(pattern, new, path.read_text("utf-8"))
    assert count
    path.write_text(text, "utf-8")
    return path
