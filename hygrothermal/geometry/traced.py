"""Environments that `geometry.surfaces` lays along lines on the outer faces."""

from __future__ import annotations

from ..scenario.model import Scenario
from .domain import Domain


def with_traced_surfaces(scenario: Scenario, domain: Domain) -> Domain:
    """Collective."""
    return domain
