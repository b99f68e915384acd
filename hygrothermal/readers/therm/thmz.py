"""A .thmz file: an archive of XML documents, whose polygons find their materials by UUID."""

from __future__ import annotations

from dataclasses import replace
from xml.etree.ElementTree import Element

from .archive import Archive
from .markup import AGAIN, flag, label, number, optional, point, positive, share, temperature, word
from .model import (
    Cavity,
    CmaCase,
    Condition,
    Material,
    Model,
    Part,
    Polygon,
    Radiation,
    Segment,
    unknown_condition,
)
from .results import read_results

_OPTIONS = "properties/calculationoptions"
_PARTS: dict[str, Part] = {
    "glass in": "inner pane",
    "gap": "gap",
    "spacer": "spacer",
    "radiation enclosure": "enclosure",
}


def read_thmz(archive: Archive) -> Model:
    root = archive.require("Model.xml")
    library = _Library(root, archive.require("Materials.xml"))
    conditions = _keyed(archive.find("SteadyStateBC.xml"), "boundarycondition", "Name")
    entries = root.findall("polygons/polygon")
    numbers = {word(entry, "UUID"): word(entry, "ID") for entry in entries}
    gravity = word(root, "Properties/ModelExposure/GravityOrientation").lower() or "down"
    return Model(
        title=word(root, "Properties/General/Title"),
        polygons=[library.polygon(entry) for entry in entries],
        segments=[_segment(entry, conditions, numbers) for entry in root.findall("boundaries/boundary")],
        results=read_results(archive.find("SteadyStateResults.xml")),
        gravity=gravity.replace(" screen", " the screen"),
        is_radiance_mode=flag(root, f"{_OPTIONS}/MiscellaneousProperties/RadianceMode"),
        cases=_cases(root.find("cmadata")),
        unread=_unread(root),
        other_runs=_other_runs(root),
    )


def _keyed(root: Element | None, path: str, key: str) -> dict[str, Element]:
    entries = [] if root is None else root.findall(path)
    return {word(entry, key): entry for entry in entries if word(entry, key)}


class _Library:
    """All that a polygon may take its material from."""

    def __init__(self, root: Element, materials: Element) -> None:
        self._by_uuid, self._by_name = (_keyed(materials, "material", key) for key in ("UUID", "Name"))
        self._cavities = _keyed(root, "cavities/cavity", "UUID")
        self._glazings = _keyed(root, "glazingsystems/glazingsystem", "Index")
        is_cen = "10077" in word(root, f"{_OPTIONS}/FrameCavityProperties/ConvectionModel")
        self._rule = "CEN" if is_cen else "ISO15099"

    def polygon(self, entry: Element) -> Polygon:
        corners = tuple(point(corner, entry) for corner in entry.findall("points/point"))
        if len(corners) < 3:
            raise ValueError(f"{label(entry)} has lost some of its points. {AGAIN}")
        kind, name = word(entry, "Type").lower(), word(entry, "MaterialName")
        record = self._by_uuid.get(word(entry, "MaterialUUID"), self._by_name.get(name))
        part = _PARTS.get(kind, "")
        if kind == "frame cavity":  # later versions give a cavity no material
            cavity = Cavity(self._rule, flag(entry, "Cavity/Ventilated"), word(entry, "Cavity/Gas") or "Air")
            material = Material(name or "Frame cavity", cavity=cavity)
        elif record is not None:
            material = self._material(record, entry)
            part = part if record.find("radiationenclosure") is None else "enclosure"
        elif kind.startswith("glass") or kind.endswith("gap"):
            material = self._glazing(entry, kind)
        else:
            material = Material(name)
        return Polygon(word(entry, "ID"), material, corners, part)

    def _material(self, record: Element, entry: Element) -> Material:
        name = word(record, "Name")
        if standard := word(record, "Cavity/CavityStandard"):
            rule = standard.removesuffix("Ventilated")
            cavity = Cavity(rule, rule != standard, word(record, "Cavity/Gas") or "Air")
            state = self._cavities.get(word(entry, "CavityUUID"))
            if state is not None and not flag(state, "LocalEmissivities", True):
                sides = (share(state, f"Emissivity{side}") for side in (1, 2))
                cavity = replace(cavity, emissivities=tuple(side for side in sides if side is not None))
            return Material(name, cavity=cavity)
        solid = "Solid/" if record.find("solid") is not None else ""
        infrared = f"{solid}Optical/Integrated/Infrared"
        return Material(
            name,
            positive(record, f"{solid}HygroThermal/ThermalConductivityDry"),
            share(record, f"{infrared}/Emissivity-Front"),
            share(record, f"{infrared}/Emissivity-Back"),
            share(record, f"{infrared}/Transmittance") or 0.0,
        )

    def _glazing(self, entry: Element, kind: str) -> Material:
        """A polygon's ID of its glazing is that glazing's Index, and its Index counts the panes or the gaps."""
        system = self._glazings.get(word(entry, "GlazingSystem/ID"))
        index, is_gap = int(optional(entry, "GlazingSystem/Index") or 0), kind.endswith("gap")
        layers = [] if system is None else system.findall("gases/gas" if is_gap else "layers/layer")
        title = "Glazing" if system is None else word(system, "Name")
        name = f"{title} {'gap' if is_gap else 'pane'} {index + 1}"
        if not 0 <= index < len(layers):
            return Material(name)
        emissivity = share(layers[index], f"Surface{2 if kind == 'glass in' else 1}/Emissivity")
        return Material(name, positive(layers[index], "Conductivity"), emissivity)


def _segment(entry: Element, conditions: dict[str, Element], numbers: dict[str, str]) -> Segment:
    start, end, name = entry.find("startpoint"), entry.find("endpoint"), word(entry, "Name")
    if start is None or end is None:
        raise ValueError(f"{label(entry)} has lost an end. {AGAIN}")
    return Segment(
        (point(start, entry), point(end, entry)),
        _condition(conditions[name]) if name in conditions else unknown_condition(name),
        word(entry, "FluxTag"),
        share(entry, "ThermalEmissionProperties/Emissivity"),
        numbers.get(word(entry, "NeighborPolygonUUID"), ""),
        word(entry, "MaterialSide").lower() == "back",
    )


def _condition(record: Element) -> Condition:
    name = word(record, "Name")
    kinds = [kind for kind in ("Simplified", "Comprehensive") if record.find(kind.lower()) is not None]
    if not kinds:
        return unknown_condition(name)
    air = "Simplified" if kinds[0] == "Simplified" else "Comprehensive/Convection"
    film = number(record, f"{air}/FilmCoefficient", low=0) if record.find(air.lower()) is not None else 0.0
    ambient = temperature(record, f"{air}/Temperature") if film else None
    radiation = _radiation(record.find("comprehensive/radiation/*"), ambient or 0.0)
    if ambient is None:
        ambient = radiation.temperature if radiation else 0.0
    return Condition(
        name, ambient, film, optional(record, "Comprehensive/ConstantFlux/Flux") or 0.0, radiation
    )


def _radiation(model: Element | None, air: float) -> Radiation | None:
    if model is None:
        return None
    if model.tag == "automaticenclosure":
        return Radiation("enclosure", temperature(model, "Temperature"), number(model, "Emissivity", 0, 1))
    if model.tag == "blackbodyradiation":
        emissivity, view = (number(model, key, 0, 1) for key in ("Emissivity", "ViewFactor"))
        return Radiation("black body", temperature(model, "Temperature"), emissivity, view)
    if model.tag.startswith("linear"):
        coefficient = number(model, "FilmCoefficient", low=0)
        return Radiation("linear", temperature(model, "Temperature"), coefficient=coefficient)
    return Radiation("manual enclosure" if model.tag == "manualenclosure" else "unknown", air)


def _cases(data: Element | None) -> list[CmaCase]:
    if data is None:
        return []
    films = {
        (word(option, "Glazing"), word(option, "Spacer")): number(option, "hcin", low=0)
        for option in data.findall("doublelayer/option")
    }
    return [
        CmaCase(
            "/".join(key),
            number(case, "GapConductance", low=0),
            number(case, "SpacerConductivity", low=0),
            films[key],
        )
        for case in data.findall("case")[:4]
        if (key := (word(case, "GlazingOption"), word(case, "SpacerOption"))) in films
    ]


def _unread(root: Element) -> list[str]:
    cavities = root.find(f"{_OPTIONS}/framecavityproperties")
    is_cma = root.find("cmadata") is not None
    found = {
        "Links between polygons: each cavity is solved alone.": any(
            positive(entry, "LinkID") for entry in root.findall("polygons/polygon")
        ),
        "Detailed radiation in the frame cavities: each has one conductivity.": (
            cavities is not None and "detailed" in "".join(cavities.itertext()).lower()
        ),
        "The shades that modify some boundary conditions.": any(
            word(entry, "ShadeData/ShadeModifier").lower() not in ("", "none")
            for entry in root.findall("boundaries/boundary")
        ),
        "The CMA cases: the glazing is as it was stored.": is_cma and not _cases(root.find("cmadata")),
    }
    return [sentence for sentence, is_there in found.items() if is_there]


def _other_runs(root: Element) -> list[str]:
    asked = {
        "Condensation Resistance": flag(root, "Preferences/Settings/CondensationResistanceModel"),
        "HygroThermFEM": word(root, f"{_OPTIONS}/SimulationEngine").lower() == "hygrothermfem",
    }
    return [name for name, is_asked in asked.items() if is_asked]
