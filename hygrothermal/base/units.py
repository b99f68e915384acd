"""Quantities: a bare number in the key's own unit, or a string such as "9 h"."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

from .arrays import Floats
from .constants import DAY, HOUR, YEAR, ZERO_CELSIUS

CELSIUS = "degC"
FRACTION = ""
RAIN = "kg/(m^2*s)"

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"\s*((?>{_NUMBER}))\s*((?:[^\W\d]|[%°]|(?<=\s)1/)[\w\s%°·⋅√*/^().-]*?)?\s*")
_LONGEST = 80

# The everyday units, so that most scenarios are read without loading pint. A year is 365 days,
# like a weather file's, where pint's has 365.25.
_TIMES = {"s": 1.0, "min": 60.0, "h": HOUR, "d": DAY, "day": DAY, "days": DAY}
_TIMES |= dict.fromkeys(("a", "y", "yr", "year", "years"), YEAR)
_FACTORS: dict[str, dict[str, float]] = {
    "s": _TIMES,
    "m": {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048},
    FRACTION: {"%": 1e-2},
    "Pa": {"hPa": 100.0, "kPa": 1000.0, "mbar": 100.0},
    RAIN: {"mm/h": 1 / HOUR, "mm/d": 1 / DAY, "L/(m^2*h)": 1 / HOUR},
}

# Patterns for the ways in which loggers and people spell units. С is also a Cyrillic letter.
_DEGREES = r"(?:°|(?i:deg(?:rees?)?|grad(?:os|i)?|град)\.?)[\s_]?"
_SCALES = {
    CELSIUS: rf"(?:{_DEGREES})?(?i:cel[sc]ius|centigrade)|{_DEGREES}[CcСс]|(?<![^\W_])oC",
    "degF": rf"(?:{_DEGREES})?(?i:fah?renheit|fahr)|{_DEGREES}[Ff]|(?<![^\W_])oF",
    "K": rf"(?:{_DEGREES})?(?i:kelvins?)|{_DEGREES}[Kk]",
}
TEMPERATURE_NAMES = "|".join([*_SCALES.values(), r"°\s?R[ae]?|(?i:deg[\s_]?R|rankine|r[eé]aumur)"])
PERCENT_NAMES = r"(?i:%\s?(?:r\.?\s?[hf]\.?|hr|h)?|pct|per\s?cent(?:age)?|prozent|(?<![^\W_])perc)"
_SPELLINGS = {
    CELSIUS: rf"{_SCALES[CELSIUS]}|[CcС]",
    "degF": rf"{_SCALES['degF']}|F",
    "K": _SCALES["K"],
    "%": rf"{PERCENT_NAMES}|(?i:r[hf]\s?%)|0\s?(?:-|\.+)\s?100",
    "Pa": r"(?i:pa|pascals?)",
    "hPa": r"(?i:hpa|mbar)|mb",
    "kPa": r"(?i:kpa)",
    "mmHg": r"(?i:mmhg)",
    "inHg": r"(?i:inhg)",
    "W/m^2": r"(?i:w[\s_]?(?:/|per)?[\s_]?(?:m\^?-?[2²]|m⁻²|sqm|qm))",
    "mm/h": r"(?i:(?:mm|l[/_]\(?m\^?[2²])(?:[\s_/*·p]|[\s_]per[\s_])?(?:h|hr|hour|h-1)\)?)",
    "mm/d": r"(?i:(?:mm|l[/_]\(?m\^?[2²])(?:[\s_/*·]|[\s_]per[\s_])?(?:d|day)\)?)",
    "kW/m^2": r"(?i:kw[\s_/]?m\^?-?[2²])",
    FRACTION: r"(?i:fraction|0\s?(?:-|\.+)\s?1)",
    "degree": r"°|(?i:deg|degrees)",
}
_RAIN_RATE = re.compile(r"(mm|in|inch|[lL]/m2)[/_]?(\d+\.?\d*)?\s?(s|min|h|hr|d)")


def mended(text: str) -> str:
    """The text with a true degree sign for its look-alikes, and for what a wrong code page made of it."""
    text = re.sub(r"[ÂВ¬](?=[°º²³∞])", "", text)
    for wrong, right in (("℃", "°C"), ("℉", "°F"), ("â„ƒ", "°C"), ("â„‰", "°F"), ("ï¿½", "\ufffd")):
        text = text.replace(wrong, right)
    return re.sub(r"[º˚⁰ᵒ∘]|(?:Ў[гЖ]|¡[ãÆ]|[?\ufffd¡Ўø∞*]+)(?=[CF](?![^\W_]))", "°", text)


def standard_spelling(unit: str) -> str:
    """ "degF" for "Deg F", "%" for "%rh", and so on. Any other unit stays as it is."""
    text = mended(unit).strip()
    return next((name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, text)), unit)


def split_quantity(text: str) -> tuple[float, str] | None:
    """The number and the unit of a string like "50 %", or None if it is not one."""
    match = _QUANTITY.fullmatch(text.replace("\u2212", "-")) if len(text) <= _LONGEST else None
    return (float(match[1]), match[2] or "") if match else None


def quantity(value: Any, unit: str) -> float:
    """`value` as a finite number in `unit`. "K" stands for a temperature difference."""
    if isinstance(value, str):
        parts = split_quantity(value)
        if parts is None:
            cure = "Write a decimal point, not a comma." if re.search(r"\d,\d", value) else _example(unit)
            raise ValueError(f'"{value[:_LONGEST]}" is not a number with a unit. {cure}')
        value = convert(*parts, unit)
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise ValueError(f"expected a number, not {_describe(value)}. {_example(unit)}")
    try:
        number = float(value)
    except (OverflowError, TypeError):
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {number}.")
    return number


def convert(number: float, given: str, unit: str) -> float:
    """Convert `number` from the unit `given` to `unit`."""
    if given in ("", unit):
        return number
    if given not in _FACTORS.get(unit, {}):
        given = standard_spelling(given)
    if given == unit:
        return number
    if given in _FACTORS.get(unit, {}):
        return number * _FACTORS[unit][given]
    if unit == RAIN and (rate := _RAIN_RATE.fullmatch(given)) and float(rate[2] or 1):
        millimetres = 25.4 if rate[1].startswith("in") else 1.0
        return number * millimetres / (float(rate[2] or 1) * _TIMES.get(rate[3], HOUR))
    if unit in (CELSIUS, "K"):
        return _temperature(number, given, absolute=unit == CELSIUS)
    try:
        return float(_registry().Quantity(number, _pint_spelling(given)).to(unit).magnitude)
    except Exception:  # pint's parser raises many types
        raise ValueError(
            f'the unit "{given}" is unknown or does not convert to {unit or "a fraction"}. {_example(unit)}'
        ) from None


def _temperature(number: float, given: str, absolute: bool) -> float:
    if given == CELSIUS:
        return number
    if given == "K":
        return number - ZERO_CELSIUS * absolute
    if given == "degF":
        return (number - 32 * absolute) / 1.8
    raise ValueError(f'"{given}" is not a unit of temperature. Use degC, K or degF.')


def _pint_spelling(unit: str) -> str:
    """Rewrite the trade's spellings: m2 for m^2, and W/m2K for W/(m^2 K)."""
    unit = unit.translate(str.maketrans("²³·⋅", "23**")).replace("**", "^")
    unit = re.sub(r"°\s?C|degC", "K", unit)
    unit = re.sub(r"(?<=\w)√", "*√", unit)
    unit = re.sub(r"√(\w+)", r"\1^0.5", unit)
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)(?=[A-Za-z])", r"\1 ", unit)
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", unit)
    unit = re.sub(r"\b(m|kg)K\b", r"\1 K", unit)
    if re.search(r"\^(?!-?\d(\.5)?(?![\d^.]))|\^\S+\s+\^", unit):
        raise ValueError("only small powers are units")
    if unit.count("/") == 1 and "(" not in unit:
        unit = unit.replace("/", "/(") + ")"
    return unit


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("year = 365 * day = a = yr")
    return registry


def _example(unit: str) -> str:
    return f'Write a number, or a string such as "1 {unit or "%"}".'


def _describe(value: Any) -> str:
    return (
        "a table" if isinstance(value, dict) else "a list" if isinstance(value, list) else str(value).lower()
    )


def in_unit(values: Floats, given: str, unit: str) -> Floats:
    """Convert a column. A dash is the usual mark for no unit."""
    given = given.strip("-")
    zero = convert(0.0, given, unit)
    return zero + values * (convert(1.0, given, unit) - zero)


def converts(given: str, unit: str) -> bool:
    """Whether a column in the unit `given` can be had in `unit`."""
    try:
        convert(1.0, given.strip("-"), unit)
    except ValueError:
        return False
    return True


def same_unit(first: str, second: str, unit: str | None = None) -> bool:
    """Whether two spellings mean one unit; with `unit`, also if they convert to it alike."""
    if standard_spelling(first) == standard_spelling(second):
        return True
    if unit is None or not (converts(first, unit) and converts(second, unit)):
        return False
    return math.isclose(convert(1.0, first.strip("-"), unit), convert(1.0, second.strip("-"), unit))


def is_unit(word: str) -> bool:
    """Whether the word is a unit of any quantity."""
    try:
        return word in _registry()
    except Exception:  # pint's parser raises many types
        return False
