"""Small THERM models, written in both formats."""

import io
import tomllib
import zipfile
from xml.sax.saxutils import escape, quoteattr

from mpi4py import MPI

import hygrothermal
from hygrothermal.analyses.simulate import simulate
from hygrothermal.importing import therm
from hygrothermal.importing.writing import scenario_text

MATERIALS = {"Wood": {"Conductivity": 0.1}, "Foam": {"Conductivity": 0.04}}
CONDITIONS = {"Exterior": {"H": 25, "Temperature": 0}, "Interior": {"H": 8, "Temperature": 20}}
PANEL_U = 1 / (1 / 25 + 0.02 / 0.1 + 0.04 / 0.04 + 1 / 8)


def rectangle(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


POLYGONS = [("Wood", rectangle(0, 0, 20, 100)), ("Foam", rectangle(20, 0, 60, 100))]
SEGMENTS = [
    ("Exterior", "", (0, 100), (0, 0)),
    ("Adiabatic", "", (0, 0), (60, 0)),
    ("Interior", "Frame", (60, 0), (60, 30)),
    ("Interior", "", (60, 30), (60, 100)),
    ("Adiabatic", "", (60, 100), (0, 100)),
]


def _attributes(values):
    return " ".join(f"{key}={quoteattr(str(value))}" for key, value in values.items())


def _points(points):
    return "".join(f'<Point x="{x:.6f}" y="{y:.6f}"/>' for x, y in points)


def thmx(polygons=POLYGONS, segments=SEGMENTS, materials=None, conditions=None, extra=""):
    """A polygon may end with its type."""
    solid = {"Type": 0, "Tir": 0, "EmissivityFront": 0.9}
    parts = ['<?xml version="1.0"?>\n<THERM-XML xmlns="http://windows.lbl.gov">', extra, "<Materials>"]
    for name, keys in (MATERIALS | (materials or {})).items():
        parts.append(f"<Material {_attributes({'Name': name} | solid | keys)}/>")
    parts.append("</Materials><BoundaryConditions>")
    for name, keys in (CONDITIONS | (conditions or {})).items():
        parts.append(f"<BoundaryCondition {_attributes({'Name': name, 'Hr': -431602080} | keys)}/>")
    parts.append("</BoundaryConditions><Polygons>")
    for number, (name, corners, *kind) in enumerate(polygons, 1):
        keys = {"ID": number, "Material": name, "NSides": len(corners), "Type": kind[0] if kind else 1}
        parts.append(f'<Polygon {_attributes(keys)} units="mm">{_points(corners)}</Polygon>')
    parts.append("</Polygons><Boundaries>")
    for name, tag, *ends in segments:
        keys = {
            "BC": name,
            "UFactorTag": tag,
            "Emissivity": -1,
            "PolygonID": len(polygons) * (name == "Interior"),
        }
        parts.append(f"<BCPolygon {_attributes(keys)}>{_points(ends)}</BCPolygon>")
    return "\n".join([*parts, "</Boundaries></THERM-XML>"])


def xml(**children):
    """A list repeats its element, and a table nests."""
    return "".join(
        f"<{tag}>{xml(**value) if isinstance(value, dict) else escape(str(value))}</{tag}>"
        for tag, values in children.items()
        for value in (values if isinstance(values, list) else [values])
    )


def members(second=None, interior=None, **model):
    """Of the same panel as a .thmz. `second` replaces keys of its second polygon."""
    polygons = [
        {"ID": n, "MaterialUUID": n, "Points": {"Point": [{"x": x, "y": y} for x, y in corners]}}
        for n, (_, corners) in enumerate(POLYGONS, 1)
    ]
    polygons[1] |= second or {}
    boundaries = [
        {
            "Name": name,
            "FluxTag": tag,
            "StartPoint": {"x": a[0], "y": a[1]},
            "EndPoint": {"x": b[0], "y": b[1]},
        }
        for name, tag, a, b in SEGMENTS
    ]
    materials = [
        {"UUID": n, "Name": name, "Solid": {"HygroThermal": {"ThermalConductivityDry": keys["Conductivity"]}}}
        for n, (name, keys) in enumerate(MATERIALS.items(), 1)
    ]
    conditions = [
        {"Name": name, "Simplified": {"Temperature": keys["Temperature"], "FilmCoefficient": keys["H"]}}
        for name, keys in CONDITIONS.items()
    ]
    if interior:
        conditions[1] = {"Name": "Interior", "Comprehensive": interior}
    return {
        "Model.xml": xml(
            ThermModel={"Polygons": {"Polygon": polygons}, "Boundaries": {"Boundary": boundaries}} | model
        ),
        "Materials.xml": xml(Materials={"Material": materials}),
        "SteadyStateBC.xml": xml(BoundaryConditions={"BoundaryCondition": conditions}),
    }


def thmz(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return stream.getvalue()


def drafted(folder, content):
    path = folder / "panel.thmx"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return therm.draft(path)


def written(folder, draft):
    path = folder / "panel.toml"
    path.write_text(scenario_text(draft, path, folder), "utf-8")
    return path


def tables(folder, content):
    return tomllib.loads(written(folder, drafted(folder, content)).read_text("utf-8"))


def solved(folder, draft, settings=None):
    return simulate(hygrothermal.load(written(folder, draft), settings), MPI.COMM_SELF)
