"""THERM's own U-factors, which both formats store alike."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from .markup import word
from .model import Projection, Result


def read_results(root: Element | None) -> list[Result]:
    results = []
    for case in [] if root is None else root.findall("case"):
        if word(case, "ModelType").lower() not in ("", "u-factor"):
            continue
        options = [word(case, key).capitalize() for key in ("GlazingCase", "SpacerCase")]
        name = "/".join(options) if set(options) <= {"Low", "High"} else ""
        results += [Result(word(tag, "Tag"), name, _projections(tag)) for tag in case.findall("u-factors")]
    return results


def _projections(tag: Element) -> dict[str, Projection]:
    found = {}
    for projection in tag.findall("projection"):
        length, u_factor = _value(projection.find("length")), _value(projection.find("u-factor"))
        if length is not None and u_factor is not None:
            found[word(projection, "Length-type").lower()] = Projection(length, u_factor)
    return found


def _value(element: Element | None) -> float | None:
    """A projection of no length holds NA or rubbish, which is no reason to refuse the model."""
    if element is None or element.get("units", "mm") not in ("mm", "W/m2-K"):
        return None
    try:
        value = float(element.get("value") or element.text or "")
    except ValueError:
        return None
    return value if 0 <= value < 1e30 else None
