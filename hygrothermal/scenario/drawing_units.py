"""A drawing that states its unit gives it to a [geometry] table that does not."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from pydantic import ValidationInfo

from ..readers.dxf.header import UNITS, stated_unit
from .fields import KeyProblem, resolve_path


def with_drawings_unit(data: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    file = data.get("file")
    if "unit" in data or not isinstance(file, str | Path) or not str(file).lower().endswith(".dxf"):
        return data
    path = resolve_path(file, info)
    unit = stated_unit(path)
    if unit is None:
        return data
    if unit not in UNITS:
        raise KeyProblem(
            "unit",
            f"is missing, and {path.name} says that it is in {unit}, which is not built. "
            f"Scale the drawing to one of {', '.join(UNITS)}, and give that here.",
        )
    return data | {"unit": unit}
