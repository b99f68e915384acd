"""The faces round a body of air, and how much they see of each other."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from ...base.arrays import Floats, Ints


class Kind(IntEnum):
    RADIATING = 0
    MIRROR = 1
    """A cut end, beyond which the same construction goes on. It is plane."""
    SCREEN = 2
    """It casts a shadow, and what reaches it counts as lost to the surroundings."""


class Walls(NamedTuple):
    """A row for each face. Lengths are in m."""

    corners: Floats
    """One point in 1D, two in 2D, and three or four in 3D, in order round the face but in either sense."""
    middles: Floats
    """The middle of the edge that starts at each corner, off the chord on a curved mesh. One in 1D and 2D."""
    normals: Floats
    """Unit vectors into the air."""
    sizes: Floats
    """The true length or area; 1 in 1D."""
    kinds: Ints
    labels: Ints
    """Faces with different labels never share a patch."""
    is_closed: bool
    """Whether the faces enclose the air. Otherwise a view may escape to the surroundings."""


class Views(NamedTuple):
    """Radiating faces are gathered into patches, each of one temperature."""

    patches: Ints
    """The patch of each face; -1 for one that does not radiate."""
    sizes: Floats
    """Of each patch: the sum of its faces'."""
    exchange: Floats
    """A_i F_ij: symmetric and not negative. A row sums to the patch's size, less what it sees of the surroundings."""
    defect: float
    """The most by which the view factors missed their sum or their reciprocity, before they were made to fit."""
