"""From walls to their view factors."""

from __future__ import annotations

from ...base.parallel import Comm
from .walls import Views, Walls


def find_views(enclosures: list[Walls], comm: Comm) -> list[Views]:
    """Collective. Every rank gives the same walls, does a share of the work, and gets all the views."""
    raise NotImplementedError
