"""The unit in a column's title, wherever it stands."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..base.units import PERCENT_NAMES, TEMPERATURE_NAMES, is_unit, mended

_PRESSURES = r"(?i:[hk]pa|mbar|mmhg|inhg|(?:mm|cm|in)_?h2o|pascals?)|(?:M|m|d|da)?Pa"
_RATES = (
    r"(?i:[km]?w[\s_]?(?:/|per)?[\s_]?(?:m\^?-?[2²]|m⁻²|sqm|qm)(?:[\s_/]?K)?"
    r"|(?:mm|in|inch|l[/_]m[2²])(?:/|[\s_]per[\s_]|[\s_](?=h-1)|_|p)?(?:h-1|h|hr|hour)|btu_\w+|mm(?:/|_|[\s_]per[\s_])(?:d|day|min|s)"
    r"|(?:[km]?w|[km]?j|k?wh|btu|kg|g|l|mm|m|km|m[2²]\s?k)/(?:\([^()]*\)|[\w²³^/*·]+))"
)
_SIGNALS = r"mV|mA|(?i:ohms?|volts?|ppm|lux)"
# These are units whatever the column holds.
_SURE = re.compile(
    rf"(?<![^\W\d_])(?:{_RATES}|{_PRESSURES}|{_SIGNALS})(?![^\W_])"
    rf"|(?:{TEMPERATURE_NAMES}|{PERCENT_NAMES})(?![^\W\d_])"
    r"|(?:°|[dD]eg)[CF](?=[A-Z])|(?<=[a-z])(?:[hHkK]Pa|Pa|Wm2)(?![a-z])"
)
# These are units only in a column of their own quantity: "T 50 mm" is a temperature at a depth.
_LIKELY = re.compile(
    r"(?<![^\W_])(?i:pa|bar|mb|psi|torr|atm|mm|inch(?:es)?|kwh?|wh|btu|permille)(?![^\W_])|‰"
)
_SHORT = re.compile(r"[CFKСWVhsd°-]|min|deg|mm|in|-{2,3}")
_BRACKETS = re.compile(r"\[[^\[\]]*\]|(?<!/)\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}")
_SERIAL = re.compile(r"\(\s*(?:LGR|SEN) S/N[^()]*\)|\bS/N\b")
_PLACE = re.compile(
    r"[-+]?\d+([.,]\d+)?\s*(mm|cm|m|in|ft)?|(?i:in|min|max|[ns][ew]?|e|[abd]|(?!m[23])[a-z]{1,2}\s?\d+|[a-z]{3,}\s\d+|in/out)"
)
_SCALE = re.compile(
    r"(?<![\w.,])(0[.,]0*1|1/10+)\s*(°|deg|grad|%|[CFK]\b|mm|h?Pa)|(°[CF]|%|deg ?[CF]|\b[CFK])\s*[*x×/]\s*10+\b"
    r"|(?<![^\W_])([x×]\s?10+[)\]]?$|tenths|zehntel)|\*\s?10+\b",
    re.IGNORECASE,
)
_TEMPERATURE_WORD = r"(?i:te?mp(?:[eé]ratur[ea]?)?|dew[\s_]?(?:pt|point))"
_STATISTIC = r"(?:[\s_.-]+(?i:avg|average|mean|min|max|smp|\d+))*"
_LETTERS = (
    re.compile(rf"{_TEMPERATURE_WORD}\d*[\s_./:-]*(?P<letter>[CFKcfk])(?![^\W\d_])"),
    re.compile(rf"(?:[\s_./:(\[*-]|^)(?P<letter>[CFKcfk]){_STATISTIC}[\s)\]]*$"),
    re.compile(r"^[Tt][a-z]*\d*[\s_](?P<letter>[FK])[\s_]"),
    re.compile(rf"(?:[^A-Z\d]|(?<![A-Z])T\d*)(?P<letter>[CFK]){_STATISTIC}$"),
)


def is_plain_unit(text: str) -> bool:
    """Whether the whole text is one of the units that loggers write."""
    text = mended(text)
    return any(pattern.fullmatch(text) for pattern in (_SURE, _SHORT, _LIKELY))


def is_scaled(title: str) -> bool:
    """Whether the title speaks of tenths or the like, as in "T (0.1 °C)"."""
    return _SCALE.search(mended(title)) is not None


def set_off_unit(title: str) -> str:
    """The unit in brackets or after a comma, as in "T [K]" and "Temp, °F"; empty if there is none."""
    title = _SERIAL.sub("", mended(title)).strip()
    brackets = list(_BRACKETS.finditer(title))[::-1]
    parts = [match[0][1:-1].strip() for match in brackets if match.start() or match.end() < len(title)]
    _, comma, tail = _BRACKETS.sub("", title).rpartition(",")
    if comma:
        parts.append(tail.strip())
    parts = [re.sub(r"^in\s+(?=\S)", "", part) for part in parts]
    for part in parts:
        if is_plain_unit(part) and not _PLACE.fullmatch(part):
            return part
    if free_units(title):
        return next((part for part in parts if _SURE.search(part) and _is_formula(part)), "")
    for part in parts:
        in_square_brackets = title.endswith(f"[{part}]") and not part.isdecimal()
        if in_square_brackets or (not _PLACE.fullmatch(part) and _is_formula(part)):
            return part
    return ""


def free_units(title: str) -> list[str]:
    """The sure units anywhere in the title. "50%" or "at 20 °C" after a name is a label instead."""
    title = _SERIAL.sub("", mended(title))
    labels = re.compile(r"(?:[\s_(]\d+|\b(?:at|bei)\s+\d+\s*)$")
    return [
        match[0].strip()
        for match in _SURE.finditer(title)
        if match[0].endswith("F") or not labels.search(title, 0, match.start())
    ]


def likely_units(title: str) -> Iterator[str]:
    """The words that are units if the column's quantity has them."""
    yield from _LIKELY.findall(title)
    if last := re.search(r"(?:\(|,)\s*([^\W\d][^(),]*)\)?$", title):
        yield last[1].strip()
    if re.search(r"\(in\)|,\s*in$|(?i:rain|precip)\w*[\s_]in$", title):
        yield "inch"


def lone_letter(title: str) -> str:
    """C, F or K, where it may be a unit of temperature or the label of a sensor."""
    title = re.sub(r"(?i)type?[\s_-]*K\b", "", _SERIAL.sub("", title)).strip()
    for text in (title, _BRACKETS.sub("", title).strip()):
        for pattern in _LETTERS:
            if match := pattern.search(text):
                return match["letter"].upper()
    return ""


def letter_is_unit(title: str, header: list[str]) -> bool:
    """It is in "Temp F" and "T in F", but not in "Sensor F", nor beside a "Temp E"."""
    if re.search(r"(\sin\s+|/\s*)[CFK]$", title):
        return True
    match = _LETTERS[0].search(title)
    if match is None or title[match.end() :][:1].isdecimal():
        return False
    before, after = re.escape(title[: match.start("letter")]), re.escape(title[match.end() :])
    return not any(re.fullmatch(f"{before}[ABDEGHabdegh]{after}", other) for other in header)


def names_temperature(title: str) -> bool:
    """Whether the title starts with T alone, or has a word like "temp"."""
    return re.search(rf"{_TEMPERATURE_WORD}|^[Tt](?![a-z])", title) is not None


def without_label(title: str) -> str:
    """The title up to its brackets, or up to a last word after a comma."""
    match = re.fullmatch(r"(.+?)\s*(?:[\[(].*[\])]|,\s*\S+)", title)
    return match[1] if match else title


def without_unit(title: str) -> str:
    """The title with no brackets and no unit: "Temp" for "Temp, °F (LGR S/N: 1)" and for "Temp_F"."""
    name = _SURE.sub("", _BRACKETS.sub("", mended(title))).strip()
    if name == title and names_temperature(name):
        name = re.sub(r"(?:[\s_/]|(?<=[a-z])(?=[CFK]))[CFKcfk]$|(?<=temp)[cfk]$", "", name)
    return re.sub(r"\s+in$", "", name.strip(" _,:/-")) if name != title else title


def _is_formula(text: str) -> bool:
    """Whether the text is made of units, as "BTU/(h ft2)" is and "north wall" is not."""
    text = re.sub(r"(?i)\bdeg(ree)?s?[\s_]*|°", "", text) or "degree"
    words = re.findall(r"[^\W\d_]+", text.translate(str.maketrans("²³", "23")))
    if "/" in text:
        return any(map(is_unit, words))
    return bool(words) and all(map(is_unit, words))
