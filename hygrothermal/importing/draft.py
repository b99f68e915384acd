"""A scenario that an importer has worked out, before it is written."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Draft:
    tables: dict[str, Any]
    """The scenario as plain data. A Path is written relative to the scenario's file."""
    comments: dict[tuple[str, ...], str] = field(default_factory=dict)
    """A remark for a table or a key, by its path, such as ("materials", "brick")."""
    left_out: list[str] = field(default_factory=list)
    """A sentence for each thing that could not be carried over."""
    to_do: list[str] = field(default_factory=list)
    """A sentence for each thing that the user must add before it runs."""
