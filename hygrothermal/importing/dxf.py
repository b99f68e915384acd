"""A scenario for a DXF file."""

from __future__ import annotations

from pathlib import Path

from .draft import Draft


def draft(path: Path) -> Draft:
    """Raises ValueError or InputError for a file that cannot be read."""
    raise NotImplementedError
