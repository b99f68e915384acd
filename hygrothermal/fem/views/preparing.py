"""From the walls of a 2D or 3D enclosure to its patches, and the scene through which beams are cast."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...base.arrays import Flags, Floats, Ints
from .native import MIRRORED, Loops, Scene
from .panes import make_panes
from .patches import Allowance, bounded_widths, gather
from .pieces import Pieces, flatten
from .scenes import in_space, join_segments, join_triangles, plain_scene
from .walls import Kind, Walls


class Prepared(NamedTuple):
    patches: Ints
    sizes: Floats
    flat_sizes: Floats
    """Of the patches' pieces, in the units of the scene."""
    is_convex: Flags
    """Whether a patch bulges into the air, in 3D."""
    width: float
    """The mean width of the air, in the same."""
    scene: Scene
    shares: csr_array | None
    """In 3D the scene's patches are panes: see `Panes`."""


def prepare(walls: Walls, allowance: Allowance, loops: Loops) -> Prepared:
    radiates = walls.kinds == Kind.RADIATING
    order = np.argsort(~radiates, kind="stable")
    scaled = _scaled(_faces(walls, order))
    pieces, count = flatten(scaled), int(radiates.sum())
    radiating = _faces(scaled, np.arange(count))
    widths = bounded_widths(_gaps(scaled, pieces, loops)[:count], radiating.sizes)
    patches, division = gather(radiating, widths, allowance)

    own, others = pieces.only(pieces.faces < count), pieces.only(pieces.faces >= count)
    owners, shares = patches[own.faces], None
    flat_sizes = np.bincount(owners, own.sizes, patches.max() + 1)
    is_convex = np.zeros(len(flat_sizes), bool)
    if walls.normals.shape[1] == 3:
        is_convex = _bulges(own, owners, flat_sizes)
        own, owners, shares = make_panes(own, patches, division, radiating.normals, allowance.most)
    screen = len(flat_sizes) if shares is None else shares.shape[1]
    owners = np.concatenate([owners, np.where(scaled.kinds[others.faces] == Kind.SCREEN, screen, MIRRORED)])
    if shares is None:
        scene = join_segments(own.plus(others), owners, screen)
    else:
        scene = join_triangles(own.plus(others), owners, screen, walls.is_closed, loops)
    scene = scene._replace(is_open=not walls.is_closed)

    of_faces = np.full(len(radiates), -1)
    of_faces[radiates] = patches
    width = float(np.average(widths, weights=radiating.sizes))
    sizes = np.bincount(patches, walls.sizes[radiates])
    return Prepared(of_faces, sizes, flat_sizes, is_convex, width, scene, shares)


def _bulges(pieces: Pieces, patches: Ints, sizes: Floats) -> Flags:
    """Whether the normals of each patch spread apart."""
    centres = pieces.corners.mean(axis=1)
    moments = np.column_stack([np.bincount(patches, pieces.sizes * x, len(sizes)) for x in centres.T])
    offsets = centres - moments[patches] / sizes[patches, None]
    spreads = np.bincount(patches, pieces.sizes * (offsets * pieces.normals).sum(axis=1), len(sizes))
    return spreads > 1e-6 * sizes**1.5


def _faces(walls: Walls, faces: Ints) -> Walls:
    return walls._replace(
        **{name: getattr(walls, name)[faces] for name in Walls._fields if name != "is_closed"}
    )


def _scaled(walls: Walls) -> Walls:
    """About the origin, 1 across, and turned so that its mirrors, and in 3D its chief walls, lie along the axes."""
    dimension = walls.normals.shape[1]
    low, high = walls.corners.min(axis=(0, 1)), walls.corners.max(axis=(0, 1))
    centre, size = (low + high) / 2, float(np.linalg.norm(high - low))
    corners, middles, normals = (
        (walls.corners - centre) / size,
        (walls.middles - centre) / size,
        walls.normals,
    )
    if dimension == 3 or (walls.kinds == Kind.MIRROR).any():
        axes = _chief_axes(walls)
        corners, middles, normals = corners @ axes, middles @ axes, normals @ axes
    sizes = walls.sizes / size ** (dimension - 1)
    return walls._replace(corners=corners, middles=middles, normals=normals, sizes=sizes)


def _chief_axes(walls: Walls) -> Floats:
    """As columns: the normal that most of the area has, and the same among those across it. Mirrors go first."""
    keys = np.floor(np.abs(walls.normals @ [1, np.e, np.pi][: walls.normals.shape[1]]) * 1e6 + 0.37)
    _, firsts, ways = np.unique(keys, return_index=True, return_inverse=True)
    areas = np.bincount(ways, walls.sizes * np.where(walls.kinds == Kind.MIRROR, 1e6, 1)) / walls.sizes.sum()
    normals = walls.normals[firsts[np.argsort(-areas.round(9), kind="stable")]]
    first = normals[0] / np.linalg.norm(normals[0])
    if len(first) == 2:
        return np.column_stack([first, first[::-1] * [-1, 1]])
    normals = np.concatenate([normals, np.eye(3)])
    slants = np.abs(normals @ first)
    second = np.cross(first, normals[(slants < slants.min() + 1e-6).argmax()])
    second /= np.linalg.norm(second)
    return np.column_stack([np.cross(second, first), second, first])


def _gaps(walls: Walls, pieces: Pieces, loops: Loops) -> Floats:
    """How far each face looks straight ahead."""
    owners = np.where(walls.kinds[pieces.faces] == Kind.MIRROR, MIRRORED, 0)
    scene = plain_scene(pieces.corners, pieces.normals, owners, 1)
    gaps = np.full(len(walls.sizes), np.inf)
    np.minimum.at(gaps, pieces.faces, loops.gaps(scene, in_space(pieces.corners.mean(axis=1)), scene.normals))
    return gaps
