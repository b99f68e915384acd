"""The mesh of the solids in a STEP or BREP file."""

from __future__ import annotations

from pathlib import Path

from ..scenario.model import Scenario
from .groups import GroupedMesh


def mesh_solids(scenario: Scenario, path: Path) -> GroupedMesh:
    raise NotImplementedError
