"""A scenario for a DXF file. A drawing has names and shapes, and says nothing of properties or climates."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..geometry.drawings.naming import omissions_on
from ..library import catalogue
from ..library.entries import find_name
from ..readers.dxf.drawing import Drawing, read_drawing
from ..readers.dxf.header import UNITS
from .draft import Draft

_SPELLINGS = {"aluminum": "aluminium", "alu": "aluminium", "wood": "timber", "plasterboard": "gypsum_board"}
_AIR = {"air", "environment", "env", "climate", "side"}
_INSIDE = {"inside", "interior", "indoor", "indoors", "internal", "room", "innen"}
_OUTSIDE = {"outside", "exterior", "outdoor", "outdoors", "external", "aussen"}
_CAVITY = {"cavity", "cavities", "hohlraum"}
_OF_CAVITIES = {"air", "frame", "unventilated", "closed", "slightly", "ventilated"}
_GASES = {"argon", "krypton", "xenon"}
_NOTES = {
    "dim", "dims", "dimension", "dimensions", "text", "notes", "anno", "annotation", "annotations", "title",
    "border", "axis", "axes", "grid", "centerline", "centreline", "centerlines", "centrelines", "viewport",
}  # fmt: skip
_LARGEST_IN_METRES = 30.0


def draft(path: Path) -> Draft:
    """Raises ValueError or InputError for a file that cannot be read."""
    drawing = read_drawing(path)
    result = Draft({"title": path.stem, "geometry": {"file": path}, "materials": {}, "environments": {}})
    shown = list(dict.fromkeys(figure.layer for figure in drawing.figures if not figure.is_hidden))
    for layer in shown:
        _add_layer(result, layer)
    if not result.tables["materials"]:
        unread = "".join(
            f" It has {text}, which cannot be read." for text in omissions_on(drawing, drawing.layers)[:1]
        )
        raise ValueError(
            f"{path.name} shows no outline of a material.{unread} Draw each on a layer of its name."
        )
    _add_unit(result, drawing)
    hidden = dict.fromkeys(figure.layer for figure in drawing.figures if figure.is_hidden)
    result.left_out += [f'What is frozen or switched off on layer "{layer}".' for layer in hidden]
    result.left_out += [f"{text}, which cannot be read." for text in omissions_on(drawing, drawing.layers)]
    if len(result.tables["environments"]) < 2:
        result.to_do.append(
            "Add the environments, and say where they are: as outlines on layers of their names, or in "
            'geometry.regions, as in { fill = "inside", around = [x, y] }.'
        )
    if not any("cavity" in material for material in result.tables["materials"].values()):
        result.comments["geometry", "file"] = (
            'If profiles have empty chambers, add chambers = "..." with a cavity.'
        )
    if not result.tables["environments"]:
        del result.tables["environments"]
    return result


def _add_layer(result: Draft, layer: str) -> None:
    words = set(re.findall(r"[^\W\d_]+", layer.casefold()))
    if words & _NOTES and words <= _NOTES | {"a", "block", "lines"}:
        result.left_out.append(f'The layer "{layer}", whose name says that it is no part of the detail.')
    elif environment := _environment(words - _AIR):
        result.tables["environments"][layer] = environment
        if "temperature" in environment:
            result.comments["environments", layer] = "Usual design values: the drawing has none."
            result.to_do.append(
                f'Check the temperature and the surface resistance of the environment "{layer}".'
            )
    else:
        result.tables["materials"][layer] = material = _material(layer, words)
        if not material:
            result.comments["materials", layer] = 'Add conductivity = ..., or library = "...".'
            result.to_do.append(
                f'Give the material "{layer}" a conductivity or a library entry; or delete it, to leave its layer out.'
            )


def _environment(words: set[str]) -> dict[str, Any]:
    """An "exterior render" is a material."""
    if words and words <= _INSIDE:
        return {"temperature": 20, "surface_resistance": 0.13}
    if words and words <= _OUTSIDE:
        return {"temperature": 0, "surface_resistance": 0.04}
    return {"adiabatic": True} if words == {"adiabatic"} else {}


def _material(layer: str, words: set[str]) -> dict[str, Any]:
    """Only a name that leaves no doubt gets properties: "cavity insulation" is no cavity."""
    if entry := find_name(_SPELLINGS.get(layer.casefold(), layer), catalogue()):
        return {"library": entry}
    if words & _CAVITY and words <= _CAVITY | _OF_CAVITIES:
        if {"slightly", "ventilated"} <= words:
            return {"cavity": "slightly ventilated"}
        return {} if "ventilated" in words else {"cavity": "unventilated"}
    return {"cavity": {"gas": layer.casefold()}} if layer.casefold() in _GASES else {}


def _add_unit(result: Draft, drawing: Drawing) -> None:
    used = [figure for figure in drawing.figures if figure.layer in result.tables["materials"]]
    size = np.ptp(np.concatenate([curve.hull for figure in used for curve in figure.curves]), axis=0).max()
    geometry = result.tables["geometry"]
    if drawing.unit in UNITS:
        geometry["unit"] = drawing.unit
        result.comments["geometry", "unit"] = (
            f"As the file states. The detail is {size:.4g} {drawing.unit} across."
        )
        if size > {"m": _LARGEST_IN_METRES, "ft": 100, "in": 1200}.get(drawing.unit, np.inf):
            result.to_do.append(f"Check geometry.unit: the detail would be {size:.4g} {drawing.unit} across.")
    elif drawing.unit:
        result.to_do.append(f"The drawing is in {drawing.unit}. Scale it to mm, and add geometry.unit.")
    else:
        geometry["unit"] = unit = "mm" if size > _LARGEST_IN_METRES / 3 else "m"
        result.comments["geometry", "unit"] = "A guess: the file states none."
        result.to_do.append(
            f"Check geometry.unit. The file states none; the detail is taken as {size:.4g} {unit} across."
        )
