"""THERM's .thmx and .thmz files, as one kind of plain data."""

from __future__ import annotations

from pathlib import Path

from ..text import read_bytes
from . import archive, markup
from .model import Model
from .thmx import read_thmx
from .thmz import read_thmz

MAX_POLYGONS = 5000
MAX_POINTS = 50_000


def read_therm(path: Path) -> Model:
    """The content decides on the format. Raises ValueError."""
    data = read_bytes(path, archive.MAX_MEGABYTES)
    is_archive = data.startswith(b"PK")
    model = read_thmz(archive.Archive(data)) if is_archive else read_thmx(markup.parse(data, "the file"))
    if not model.polygons:
        raise ValueError("the model has no polygons. Draw it in THERM, and save it again.")
    points = sum(len(polygon.corners) for polygon in model.polygons) + len(model.segments)
    if len(model.polygons) > MAX_POLYGONS or points > MAX_POINTS:
        raise ValueError(
            f"the model has {len(model.polygons):,} polygons and {points:,} points, over the limit of "
            f"{MAX_POLYGONS:,} and {MAX_POINTS:,}. Simplify it."
        )
    return model
