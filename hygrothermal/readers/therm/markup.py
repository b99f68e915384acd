"""XML within stated limits, with entities never expanded, and its numbers checked."""

from __future__ import annotations

import io
import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from ..text import MEGABYTE, decode_text

MAX_MEGABYTES = 20
MAX_ELEMENTS = 300_000
MAX_DEPTH = 32
MAX_MILLIMETRES = 1e7
AGAIN = "Save it again from THERM."
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,60}encoding\s*=\s*["']((?:iso|windows|cp)[\w-]+)""", re.IGNORECASE
)


def parse(data: bytes, name: str) -> Element:
    """The root, with no namespaces, and with the names of elements and attributes in lower case."""
    if not data:
        raise ValueError(f"{name} is empty. {AGAIN}")
    if len(data) > MAX_MEGABYTES * MEGABYTE:
        raise ValueError(
            f"{name} has over {MAX_MEGABYTES} MB of XML, which is the limit. Simplify the model."
        )
    if data.count(b"<") > 2 * MAX_ELEMENTS:  # far quicker than parsing that many
        raise _too_many(name)
    try:
        return _tree(_text(data, name), name)
    except DefusedXmlException:
        raise ValueError(
            f"{name} declares a document type or entities, which are never read. {AGAIN}"
        ) from None
    except ParseError as error:
        raise ValueError(f"{name} is damaged, or is not XML: {error}. {AGAIN}") from None


def _text(data: bytes, name: str) -> str:
    """THERM 7 declares no encoding, and writes in that of Windows."""
    declared = _DECLARED.match(data)
    try:
        return decode_text(data, Path(name), declared[1].decode() if declared else None).lstrip()
    except ValueError:
        raise ValueError(
            f"{name} is neither XML text nor an archive. In THERM, save it as .thmx or .thmz."
        ) from None


def _tree(text: str, name: str) -> Element:
    depth = count = 0
    for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
        if event == "end":
            depth -= 1
            element.tag = element.tag.rpartition("}")[2].lower()
            element.attrib = {key.lower(): value for key, value in element.attrib.items()}
            continue
        depth, count = depth + 1, count + 1
        if depth > MAX_DEPTH:
            raise ValueError(f"{name} is nested over {MAX_DEPTH} levels deep, which is the limit. {AGAIN}")
        if count > MAX_ELEMENTS:
            raise _too_many(name)
    return element


def _too_many(name: str) -> ValueError:
    return ValueError(f"{name} has over {MAX_ELEMENTS:,} elements, which is the limit. Simplify the model.")


def word(element: Element, key: str) -> str:
    """An attribute, or else the text at that path; empty if there is neither."""
    return (element.get(key.lower()) or element.findtext(key.lower()) or "").strip()


def flag(element: Element, key: str, default: bool = False) -> bool:
    return text.lower() in ("1", "true") if (text := word(element, key)) else default


def optional(element: Element, key: str) -> float | None:
    """None for a number that is left out, or given as NA."""
    text = word(element, key)
    if text.upper() in ("", "NA"):
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30 or "_" in text:
        cure = "Write a decimal point, and no comma." if "," in text else AGAIN
        raise ValueError(f'{label(element)} has {key} = "{text[:30]}", which is not a number. {cure}')
    return value


def number(element: Element, key: str, low: float = -math.inf, high: float = math.inf) -> float:
    value = optional(element, key)
    if value is None:
        raise ValueError(f"{label(element)} has no {key}. {AGAIN}")
    if not low <= value <= high:
        raise ValueError(
            f"{label(element)} has {key} = {value:g}, which is out of range. Correct it in THERM."
        )
    return value


def temperature(element: Element, key: str) -> float:
    return number(element, key, -273.15, 1e4)


def positive(element: Element, key: str) -> float | None:
    """None also for THERM's -1, which stands for unknown."""
    value = optional(element, key)
    return value if value is not None and value > 0 else None


def share(element: Element, key: str) -> float | None:
    """From 0 to 1; None for anything else, such as THERM's -1."""
    value = optional(element, key)
    return value if value is not None and 0 <= value <= 1 else None


def point(element: Element, owner: Element, scale: float = 1.0) -> tuple[float, float]:
    try:
        x, y = (scale * number(element, key, -MAX_MILLIMETRES, MAX_MILLIMETRES) for key in "xy")
    except ValueError as error:
        raise ValueError(f"in {label(owner)}, {error}") from None
    return x, y


def label(element: Element) -> str:
    name = word(element, "ID") or word(element, "Name")
    return f'the {element.tag} "{name[:60]}"' if name else f"a {element.tag}"
