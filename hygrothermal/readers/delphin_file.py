"""The layout of a DELPHIN 6 material file: its flags, parameters and tabulated functions."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from ..base.units import convert

# Each parameter's usual unit as DELPHIN writes it, and as we do.
_UNITS = {
    "RHO": ("kg/m3", "kg/m^3"),
    "CE": ("J/kgK", "J/(kg*K)"),
    "LAMBDA": ("W/mK", "W/(m*K)"),
    "MEW": ("", ""),
    "SD": ("m", "m"),
    "KLEFF": ("s", "s"),
    "DLEFF": ("m2/s", "m^2/s"),
    "AW": ("kg/m2s05", "kg/(m^2*s^0.5)"),
    "THETA_EFF": ("m3/m3", ""),
    "THETA_CAP": ("m3/m3", ""),
    "THETA_POR": ("m3/m3", ""),
    "THETA_80": ("m3/m3", ""),
}
_OLDER_NAMES = {
    "OEFF": "THETA_EFF",
    "OCAP": "THETA_CAP",
    "OPOR": "THETA_POR",
    "O80": "THETA_80",
    "KLSAT": "KLEFF",
}
_UNREAD_SECTION = re.compile(r"AIR_TRANSPORT.*|MECHANICAL.*|MEASURED_DATA|.*_[VW]")


@dataclass
class MaterialFile:
    """Every method raises ValueError."""

    parameters: dict[str, str] = field(default_factory=dict)
    functions: dict[str, Floats] = field(default_factory=dict)
    """The two rows of each, by its name in lower case. Of a pair for wetting and drying, the drying one."""
    has_directions: bool = False
    """Whether it has other values across the grain. Those are not read."""

    @classmethod
    def parse(cls, text: str) -> MaterialFile:
        if not text.lstrip().startswith("D6MARLZ!"):
            raise ValueError("it does not start with D6MARLZ!")
        file, section, drying = cls(), "", set()
        stripped = (line.strip() for line in text.split("\n"))
        lines = [(number, line) for number, line in enumerate(stripped, 1) if line and line[0] != "#"]
        for index, (number, line) in enumerate(lines):
            key, _, value = (part.strip() for part in line.partition("="))
            key = key.upper()
            if key.startswith("["):
                section = key.strip("[] ")
            elif _UNREAD_SECTION.fullmatch(section) or key.endswith(("_V", "_W")):
                file.has_directions |= section.endswith(("_V", "_W")) or key.endswith(("_V", "_W"))
            elif key == "FUNCTION":
                name = _plain_name(value)
                if name not in drying:
                    file.functions[name] = _rows(
                        value, number, [row for _, row in lines[index + 1 : index + 3]]
                    )
                if value.lower().endswith("_de"):
                    drying.add(name)
            elif value:
                file.parameters.setdefault(_OLDER_NAMES.get(key, key), value)
        return file

    @property
    def flags(self) -> set[str]:
        """Such as WATER_TIGHT."""
        return set(re.findall(r"\w+", self.parameters.get("FLAGS", "").upper().replace("VAPOUR", "VAPOR")))

    def number(self, name: str) -> float:
        """A parameter in SI units; 0 if the file does not give it."""
        if name not in self.parameters:
            return 0.0
        text, *rest = self.parameters[name].partition("#")[0].split() or [""]
        try:
            value = float(text.replace(",", ".").replace("\u2212", "-"))
        except ValueError:
            value = np.nan
        if not np.isfinite(value):
            raise ValueError(f'{name} is "{text[:20]}", which is not a number')
        theirs, ours = _UNITS[name]
        given = rest[0].strip("-") if rest else ""
        if given.lower() == theirs.lower():
            return value
        if name == "AW" and given == "kg/m2h05":
            return value / 60
        try:
            if given:
                return convert(value, given.removeprefix("Vol"), ours)
        except ValueError:
            pass
        raise ValueError(f'{name} is in "{given}", not {theirs or "-"}')


def _plain_name(name: str) -> str:
    """Older files write Ol for Theta_l, and My(Phi) for mew(RH)."""
    name = re.sub(r"_(de|ad)$", "", name.lower())
    return re.sub(r"\bol\b", "theta_l", name).replace("(phi)", "(rh)").replace("my(", "mew(")


def _rows(name: str, line: int, texts: list[str]) -> Floats:
    try:
        rows = [
            [float(word) for word in text.replace(",", ".").replace("\u2212", "-").split()] for text in texts
        ]
    except ValueError:
        rows = []
    if len(rows) != 2 or not np.isfinite(rows[0] + rows[1]).all():
        raise ValueError(f"{name} in line {line} is not followed by two rows of numbers")
    if len(rows[0]) != len(rows[1]):
        raise ValueError(f"the two rows of {name} in line {line} differ in length")
    return np.array(rows)
