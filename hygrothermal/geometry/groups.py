"""A mesh as a file or Gmsh holds it: blocks of cells, each in some named or numbered groups."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ..base.arrays import Floats, Ints
from .cells import SHAPES


class Group(NamedTuple):
    number: int | None
    name: str

    def __str__(self) -> str:
        return f'"{self.name}"' if self.name else str(self.number)


class Slit(str):
    """A note of a gap that was left open, which leaves a pass in doubt."""


@dataclass(frozen=True)
class Block:
    kind: str
    """A key of SHAPES. Nodes past the corners make the cell curved."""
    nodes: Ints
    groups: tuple[Group, ...]

    @property
    def dimension(self) -> int:
        return SHAPES[self.kind].dimension


@dataclass(frozen=True)
class GroupedMesh:
    points: Floats
    """Three coordinates for each node, in metres."""
    blocks: list[Block]
    notes: tuple[str, ...] = ()
    """Warnings from reading and painting."""
    is_painted: bool = False
    """Whether its groups are named after the fills already, so that `geometry.groups` is spent."""

    @property
    def dimension(self) -> int:
        return max((block.dimension for block in self.blocks), default=0)

    def of_dimension(self, dimension: int) -> list[Block]:
        return [block for block in self.blocks if block.dimension == dimension]
