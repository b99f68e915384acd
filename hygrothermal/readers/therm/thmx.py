"""A .thmx file: one XML document, which names its materials and conditions."""

from __future__ import annotations

from collections.abc import Callable
from xml.etree.ElementTree import Element

from .markup import AGAIN, flag, label, number, optional, point, positive, share, temperature, word
from .model import (
    Cavity,
    CmaCase,
    Condition,
    Material,
    Model,
    Part,
    Point,
    Polygon,
    Radiation,
    Segment,
    unknown_condition,
)
from .results import read_results

# The format has no published codes. These are from THERM's own files and from Honeybee's writer, except
# the enclosure's material type and the cavity models 0, 2 and 3, which are recalled.
_FRAME_CAVITY, _ENCLOSURE = "1", "3"
_PARTS: dict[str, Part] = {"5": "gap", "7": "spacer", "9": "inner pane"}
_CAVITIES = {
    "0": Cavity("NFRC"),
    "1": Cavity("CEN"),
    "2": Cavity("CEN", is_ventilated=True),
    "3": Cavity("NFRCWithUserDimensions"),
    "4": Cavity("ISO15099"),
    "5": Cavity("ISO15099", is_ventilated=True),
}
_MILLIMETRES = {"": 1.0, "mm": 1.0, "in": 25.4, "inch": 25.4, "inches": 25.4}


def read_thmx(root: Element) -> Model:
    if root.tag != "therm-xml":
        raise ValueError(
            f"this is no THERM model: it starts with <{root.tag[:40]}>. In THERM, save it as .thmx."
        )
    if word(root, "Units").upper() not in ("", "SI"):
        raise ValueError("the model's units are not SI. Switch THERM to SI units, and save it again.")
    materials = _by_name(root.findall("materials/material"))
    conditions = _by_name(root.findall("boundaryconditions/boundarycondition"))
    section = word(root, "CrossSectionType").lower()
    return Model(
        title=word(root, "Title"),
        polygons=[_polygon(entry, materials) for entry in root.findall("polygons/polygon")],
        segments=[_segment(entry, conditions) for entry in root.findall("boundaries/bcpolygon")],
        results=read_results(root.find("results")),
        gravity="into the screen" if "jamb" in section or "vertical" in section else "down",
        cases=_cases(root),
        other_runs=_other_runs(root),
    )


def _by_name(entries: list[Element]) -> Callable[[str], Element | None]:
    """Letter case tells names apart. One that stands for two different things is refused where it is used."""
    found: dict[str, Element] = {}
    ambiguous = set()
    for entry in entries:
        name = entry.get("name", "")
        if _values(found.setdefault(name, entry)) != _values(entry):
            ambiguous.add(name)

    def look_up(name: str) -> Element | None:
        if name in ambiguous:
            raise ValueError(
                f"{label(found[name])} is defined twice, with different values. Rename one in THERM."
            )
        return found.get(name)

    return look_up


def _values(entry: Element) -> dict[str, str]:
    return {key: value for key, value in entry.attrib.items() if key not in ("index", "rgbcolor")}


def _points(entry: Element) -> tuple[Point, ...]:
    unit = word(entry, "units").lower()
    if unit not in _MILLIMETRES:
        raise ValueError(f'{label(entry)} is in the unknown unit "{unit[:20]}". Save the model in SI units.')
    return tuple(point(corner, entry, _MILLIMETRES[unit]) for corner in entry.findall("point"))


def _polygon(entry: Element, materials: Callable[[str], Element | None]) -> Polygon:
    corners, name = _points(entry), entry.get("material", "")
    if len(corners) < 3 or optional(entry, "NSides") not in (None, len(corners)):
        raise ValueError(f"{label(entry)} has lost some of its points. {AGAIN}")
    record = materials(name)
    if record is None:
        return Polygon(word(entry, "ID"), Material(name), corners)
    part = "enclosure" if word(record, "Type") == _ENCLOSURE else _PARTS.get(word(entry, "Type"), "")
    return Polygon(word(entry, "ID"), _material(record), corners, part)


def _material(record: Element) -> Material:
    name, code, cavity = word(record, "Name"), word(record, "CavityModel"), None
    if word(record, "Type") == _FRAME_CAVITY:
        cavity = _CAVITIES.get(code) or Cavity(f"CavityModel {code or '?'}", "slightly" in name.lower())
    front = share(record, "EmissivityFront" if word(record, "EmissivityFront") else "Emissivity")
    return Material(
        name,
        positive(record, "Conductivity"),
        front,
        share(record, "EmissivityBack"),
        share(record, "Tir") or 0.0,
        cavity,
        optional(record, "Conductivity") == -1,
    )


def _segment(entry: Element, conditions: Callable[[str], Element | None]) -> Segment:
    ends, name = _points(entry), entry.get("bc", "")
    if len(ends) != 2:
        raise ValueError(f"{label(entry)} has {len(ends)} points in place of two. {AGAIN}")
    record = conditions(name)
    return Segment(
        (ends[0], ends[1]),
        unknown_condition(name) if record is None else _condition(record),
        word(entry, "UFactorTag"),
        share(entry, "Emissivity"),
        word(entry, "PolygonID"),
        word(entry, "MaterialSide").lower() == "back",
    )


def _condition(record: Element) -> Condition:
    """Fields that the flags switch off may hold rubbish."""
    is_held = flag(record, "ConstantTemperatureFlag")
    film = number(record, "H", low=0) if flag(record, "ConvectionFlag", True) and not is_held else 0.0
    radiation = _radiation(record) if flag(record, "RadiationFlag", True) and not is_held else None
    return Condition(
        word(record, "Name"),
        temperature(record, "Temperature")
        if film or is_held
        else radiation.temperature
        if radiation
        else 0.0,
        film,
        (optional(record, "HeatFlux") or 0.0) if flag(record, "FluxFlag", True) and not is_held else 0.0,
        radiation,
        is_held,
    )


def _radiation(record: Element) -> Radiation | None:
    code = word(record, "RadiationModel")
    if code in ("", "0"):
        return Radiation("unknown", temperature(record, "Tr")) if flag(record, "RadiationFlag") else None
    if code == "1":
        emissivity, view = (number(record, key, 0, 1) for key in ("Ei", "Viewfactor"))
        return Radiation("black body", temperature(record, "Tr"), emissivity, view)
    if code == "3":
        return Radiation("enclosure", temperature(record, "Tr"), number(record, "Ei", 0, 1))
    return Radiation("unknown", temperature(record, "Tr"))


def _cases(root: Element) -> list[CmaCase]:
    control = root.find("meshcontrol")
    if control is not None and not flag(control, "CMAflag", True):
        return []
    options = root.findall("cmaglazingsystemsettings/bestworstoptions")[:2]
    return [
        CmaCase(
            "/".join(word(option, "Case").capitalize() for option in (glazing, spacer)),
            number(glazing, "GlazingGapConductance", low=0),
            number(spacer, "SpacerConductance", low=0),
            number(glazing, "InsideEffectiveFilmCoefficient", low=0),
        )
        for glazing in options
        for spacer in options
    ]


def _other_runs(root: Element) -> list[str]:
    kinds = {word(case, "ModelType") for case in root.findall("results/case")}
    return sorted(kind for kind in kinds if kind.lower() not in ("", "u-factor"))
