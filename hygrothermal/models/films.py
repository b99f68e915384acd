"""Surface resistances that differ from face to face."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.arrays import Floats

if TYPE_CHECKING:
    from .problem import Problem


def film_factors(problem: Problem) -> dict[str, Floats]:
    """Collective. Each face's heat transfer coefficient over its environment's, in the order of `Domain.faces`.

    Only environments whose faces differ are listed, and the same ones on every rank.
    """
    return {}
