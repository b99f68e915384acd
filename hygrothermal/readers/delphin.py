"""DELPHIN 6 material files (.m6)."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.constants import WATER_DENSITY
from .text import read_text

_NUMBERS = {"RHO": ("density", "kg/m3"), "CE": ("specific_heat", "J/kgK"), "LAMBDA": ("conductivity", "W/mK")}
_WATER_CONDUCTIVITY = 0.56  # W/(m K): DELPHIN adds it in proportion to the volume of water


def read_m6(path: Path) -> dict[str, Any]:
    """The scenario keys of the material. Raises ValueError."""
    text = read_text(path, 20)
    try:
        if not text.lstrip().startswith("D6MARLZ!"):
            raise ValueError("it does not start with D6MARLZ!")
        return _material(text)
    except ValueError as error:
        raise ValueError(
            f"{path.name} cannot be used as a DELPHIN 6 material: {error}. Export it again."
        ) from None


def _material(text: str) -> dict[str, Any]:
    keys: dict[str, Any] = {key: _number(text, name, unit) for name, (key, unit) in _NUMBERS.items()}
    curves = _curves(text)
    keys["conductivity_per_water"] = _WATER_CONDUCTIVITY / WATER_DENSITY
    if "lambda(theta_l)" in curves:
        volume, conductivity = curves["lambda(theta_l)"]
        keys["conductivity_per_water"] = (
            max(float(np.polyfit(volume, conductivity, 1)[0]), 0.0) / WATER_DENSITY
        )
    if "theta_l(pc)" in curves:
        decades, volume = curves["theta_l(pc)"]
        keys["sorption"] = _table("s", 10**decades, WATER_DENSITY * volume)
    elif "theta_l(rh)" in curves:
        keys["sorption"] = _table("phi", curves["theta_l(rh)"][0], WATER_DENSITY * curves["theta_l(rh)"][1])
    if "lgkv(theta_l)" in curves:
        keys["vapour_permeability"] = _against_water(*curves["lgkv(theta_l)"])
    elif "mew(rh)" in curves:
        keys["vapour_resistance_factor"] = _table("phi", *curves["mew(rh)"])
    else:
        keys["vapour_resistance_factor"] = _number(text, "MEW", "-")
    for name, key in (("lgdl(theta_l)", "liquid_diffusivity"), ("lgkl(theta_l)", "liquid_conductivity")):
        if name in curves:
            keys.pop("liquid_diffusivity", None)
            keys[key] = _against_water(*curves[name])
    known = {"lambda(theta_l)", "theta_l(pc)", "pc(theta_l)", "theta_l(rh)", "lgkv(theta_l)", "mew(rh)"}
    for name in curves.keys() - known - {"lgdl(theta_l)", "lgkl(theta_l)"}:
        if not name.startswith(("kg", "lgkg")):  # air flow is not modelled
            raise ValueError(f'its function "{name}" is not one that we read')
    if (
        "lgkl(theta_l)" not in curves
        and "lgdl(theta_l)" not in curves
        and re.search(r"^\s*(KLEFF|DLEFF|AW)\s*=\s*0*[.,]?0*[1-9]", text, re.M)
    ):
        raise ValueError("it takes up liquid water, but has no table lgKl or lgDl")
    return keys


def _number(text: str, name: str, unit: str) -> float:
    match = re.search(rf"^\s*{name}\s*=\s*(\S+)[ \t]*(\S*)", text, re.MULTILINE | re.IGNORECASE)
    if match is None:
        raise ValueError(f"{name} is missing")
    if match[2].strip("-").lower() != unit.strip("-").lower():
        raise ValueError(f'{name} is in "{match[2]}", not {unit}')
    return float(match[1].replace(",", "."))


def _curves(text: str) -> dict[str, Floats]:
    """Each FUNCTION's two rows. Of a pair for wetting and drying, the drying one counts."""
    curves = {}
    found = re.findall(r"^\s*FUNCTION\s*=\s*(\S+)\s*\n(.*)\s*\n(.*)", text, re.MULTILINE | re.IGNORECASE)
    for name, *lines in sorted(found, key=lambda entry: entry[0].endswith("_de")):
        rows = [[float(word.replace(",", ".")) for word in line.split()] for line in lines]
        if len(rows[0]) != len(rows[1]) or not rows[0]:
            raise ValueError(f"the two rows of {name} differ in length")
        curves[re.sub(r"_(de|ad)$", "", name.lower())] = np.array(rows)
    return curves


def _table(against: str, states: Floats, values: Floats) -> dict[str, Any]:
    return {"against": against, "points": np.column_stack([states, values]).tolist()}


def _against_water(volume: Floats, logarithms: Floats) -> dict[str, Any]:
    """Rounding repeats some volumes in these files, so rows with one volume are averaged."""
    distinct, which = np.unique(volume, return_inverse=True)
    return _table("w", WATER_DENSITY * distinct, 10 ** (np.bincount(which, logarithms) / np.bincount(which)))
