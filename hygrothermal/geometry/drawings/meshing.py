"""The mesh of a DXF drawing."""

from __future__ import annotations

from pathlib import Path

from ...scenario.model import Scenario
from ..groups import GroupedMesh


def mesh_drawing(scenario: Scenario, path: Path) -> GroupedMesh:
    raise NotImplementedError
