"""Drawing DXF files with ezdxf, and measuring the meshes that they give. Lengths are in mm."""

from typing import NamedTuple

import ezdxf
import numpy as np
from support import build

from hygrothermal.geometry.files import mesh_file
from hygrothermal.geometry.tagging import tag

CONDUCTIVITIES = {"steel": 50.0, "wool": 0.04, "wood": 0.13, "foil": 160.0}
AIRS = {
    "outside": {"temperature": 0, "surface_resistance": 0.04},
    "inside": {"temperature": 20, "surface_resistance": 0.13},
}


class Sketch:
    def __init__(self, folder, units=4, version="R2010"):
        self.path = folder / "detail.dxf"
        self.document = ezdxf.new(version, units=units)
        self.space = self.document.modelspace()

    def outline(self, layer, points, on=None, close=True):
        """A point may have a bulge as its third number."""
        space = self.space if on is None else on
        return space.add_lwpolyline(points, "xyb", close=close, dxfattribs={"layer": layer})

    def box(self, layer, left, bottom, right, top, on=None):
        return self.outline(layer, corners(left, bottom, right, top), on)

    def lines(self, layer, *pairs):
        for start, end in pairs:
            self.space.add_line(start, end, dxfattribs={"layer": layer})

    def hatch(self, layer, *rings, style=0):
        hatch = self.space.add_hatch(dxfattribs={"layer": layer, "hatch_style": style})
        hatch.dxf.hatch_style = style
        for ring in rings:
            hatch.paths.add_polyline_path(ring)
        return hatch

    def save(self, **options):
        self.document.saveas(self.path, **options)
        return self.path

    def measure(self, *fills, **geometry):
        return measure(self.save(), *fills, **geometry)


class Measured(NamedTuple):
    areas: dict
    """Of each material's cells, in the scenario's unit."""
    surfaces: dict
    """The length of each environment's chords."""
    notes: tuple
    mesh: object


def corners(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def tables(path, *fills, **geometry):
    return {
        "geometry": {"file": path, **geometry},
        "materials": {
            name: {"conductivity": CONDUCTIVITIES.get(name, 1.0)} for name in fills if name not in AIRS
        },
        "environments": {name: AIRS[name] for name in fills if name in AIRS},
    }


def measure(path, *fills, **geometry):
    scenario = build(**tables(path, *fills, **geometry))
    mesh, scale = tag(scenario, mesh_file(scenario, path)), scenario.geometry.scale
    areas = cell_areas(mesh) / scale**2
    lengths = np.linalg.norm(np.diff(mesh.points[mesh.faces], axis=1)[:, 0], axis=1) / scale
    return Measured(
        {name: areas[mesh.cell_fill == scenario.fills.index(name)].sum() for name in scenario.materials},
        {name: lengths[mesh.face_fill == scenario.fills.index(name)].sum() for name in scenario.environments},
        mesh.notes,
        mesh,
    )


def cell_areas(mesh):
    """By Archimedes, a side that is a parabola adds four thirds of the triangle in it."""
    nodes = mesh.points[mesh.cells] @ np.array([1, 1j])

    def triangle(a, b, c):
        return ((nodes[:, b] - nodes[:, a]).conj() * (nodes[:, c] - nodes[:, a])).imag / 2

    bulges = sum(triangle(n, n + 3, (n + 1) % 3) for n in range(3)) if nodes.shape[1] == 6 else 0
    return np.abs(triangle(0, 1, 2) + 4 / 3 * bulges)
