"""Air that flows through materials: its paths, and its part in the heat and EN 15026 models.

Its modules are imported late, so that runs in still air do not pay for them.
"""

from __future__ import annotations

from ...scenario.draughts import air_flows
from ..problem import Problem


def check_openings(problem: Problem) -> None:
    """Collective. Warn of pressures that can drive no air."""
    if air_flows(problem.scenario):
        from .doubts import idle_openings

        problem.warnings.extend(idle_openings(problem))
