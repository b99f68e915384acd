"""The walls of simple enclosures, made without a mesher."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from ...base.arrays import Floats
from ...fem.views.walls import Kind, Views, Walls


def polyline(
    points: Any, cuts: int | Sequence[float] = 1, label: int = 0, kinds: Any = Kind.RADIATING
) -> Walls:
    """The air is on the left. Each side takes the next label, and is cut evenly or at these shares of its length."""
    points = np.asarray(points, float)
    shares = np.linspace(0, 1, cuts + 1) if isinstance(cuts, int) else np.asarray(cuts)
    nodes = points[:-1, None] * (1 - shares[:, None]) + points[1:, None] * shares[:, None]
    corners = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2).reshape(-1, 2, 2)
    edges = corners[:, 1] - corners[:, 0]
    sizes = np.linalg.norm(edges, axis=1)
    sides = np.repeat(np.arange(len(points) - 1), len(shares) - 1)
    normals = edges[:, ::-1] * [-1, 1] / sizes[:, None]
    kinds = np.broadcast_to(kinds, len(points) - 1)[sides]
    return Walls(corners, corners.mean(axis=1, keepdims=True), normals, sizes, kinds, label + sides, True)


def polygon(points: Any, *arguments: Any, **options: Any) -> Walls:
    """A closed polyline: anticlockwise round the air, and clockwise round an island."""
    return polyline([*points, points[0]], *arguments, **options)


def arc(radius: float, count: int, label: int, is_convex: bool, angle: float = 2 * np.pi) -> Walls:
    """Quadratic faces about the origin, from the x axis on."""
    turns = np.linspace(0, angle, 2 * count + 1)
    rays = np.column_stack([np.cos(turns), np.sin(turns)]).round(15)
    corners = radius * np.stack([rays[:-1:2], rays[2::2]], axis=1)
    normals = rays[1::2] * (1 if is_convex else -1)
    return _one_surface(
        corners, radius * rays[1::2, None], normals, np.full(count, radius * angle / count), label
    )


def sphere(radius: float, cuts: int, label: int, is_convex: bool) -> Walls:
    """Quadratic triangles about the origin, 4 `cuts` to a turn."""
    steps = itertools.product(range(-cuts, cuts + 1), repeat=3)
    points = _unit(np.array([step for step in steps if sum(map(abs, step)) == cuts], float))
    corners = points[ConvexHull(points).simplices]
    a, b, c = corners.transpose(1, 0, 2)
    volumes = np.abs((a * np.cross(b, c)).sum(axis=1))
    solid_angles = 2 * np.arctan2(volumes, 1 + (a * b + b * c + c * a).sum(axis=1))
    middles = _unit(corners + np.roll(corners, -1, axis=1))
    normals = _unit(a + b + c) * (1 if is_convex else -1)
    return _one_surface(radius * corners, radius * middles, normals, radius**2 * solid_angles, label)


def extruded(profile: Walls, heights: Any) -> Walls:
    """Quadrilaterals, with no ends."""
    layers = []
    for low, high in itertools.pairwise(heights):
        corners = _lifted(profile.corners[:, [0, 1, 1, 0]], [low, low, high, high])
        middle = profile.middles[:, 0]
        middles = np.stack([middle, profile.corners[:, 1], middle, profile.corners[:, 0]], axis=1)
        layers.append(
            profile._replace(
                corners=corners,
                middles=_lifted(middles, [low, (low + high) / 2, high, (low + high) / 2]),
                normals=_lifted(profile.normals, 0),
                sizes=profile.sizes * (high - low),
            )
        )
    return joined(*layers)


def rectangle(
    corner: Any, first: Any, second: Any, cuts: int, label: int, kind: Kind = Kind.RADIATING
) -> Walls:
    """Quadrilaterals on the two sides from a corner. The air is towards `first` × `second`."""
    cells = np.array(list(itertools.product(range(cuts), repeat=2)))
    shares = (cells[:, None] + [[0, 0], [1, 0], [1, 1], [0, 1]]) / cuts
    corners = corner + shares @ np.array([first, second], float)
    vectors = np.tile(np.cross(first, second) / cuts**2, (cuts**2, 1))
    middles = (corners + np.roll(corners, -1, axis=1)) / 2
    walls = _one_surface(corners, middles, _unit(vectors), np.linalg.norm(vectors, axis=1), label)
    return walls._replace(kinds=np.full(cuts**2, kind))


def box(low: Any, high: Any, cuts: int, label: int = 0, kinds: Any = Kind.RADIATING) -> Walls:
    """The air is inside. The labels and the kinds run from low x, high x and low y to high z."""
    edges = np.diag(np.subtract(high, low))
    kinds = np.broadcast_to(kinds, 6)
    sides = []
    for axis in range(3):
        first, second, side = edges[(axis + 1) % 3], edges[(axis + 2) % 3], 2 * axis
        sides.append(rectangle(low, first, second, cuts, label + side, kinds[side]))
        sides.append(rectangle(low + edges[axis], second, first, cuts, label + side + 1, kinds[side + 1]))
    return joined(*sides)


def joined(*parts: Walls, is_closed: bool = True) -> Walls:
    arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in Walls._fields[:-1]}
    return Walls(**arrays, is_closed=is_closed)


def patch_labels(walls: Walls, views: Views) -> Any:
    labels = np.empty(len(views.sizes), int)
    labels[views.patches[views.patches >= 0]] = walls.labels[views.patches >= 0]
    return labels


def label_factors(walls: Walls, views: Views) -> Floats:
    """The view factor from each label to each."""
    members = np.equal.outer(np.arange(walls.labels.max() + 1), patch_labels(walls, views)).astype(float)
    return np.asarray(
        members @ views.exchange @ members.T / np.maximum(members @ views.sizes, 1e-300)[:, None]
    )


def grey_flow(walls: Walls, views: Views, emissivities: dict[int, float], hot: int) -> float:
    """What the label `hot` loses, for each W/m² of black emission above the others. Those left out re-radiate."""
    labels = patch_labels(walls, views)
    emissivity = np.array([emissivities.get(label, 0.0) for label in labels])
    matrix = np.diag(views.sizes) - (1 - emissivity)[:, None] * views.exchange
    radiosity = np.linalg.solve(matrix, views.sizes * emissivity * (labels == hot))
    return float((views.sizes * radiosity - views.exchange @ radiosity)[labels == hot].sum())


def _one_surface(corners: Floats, middles: Floats, normals: Floats, sizes: Floats, label: int) -> Walls:
    kinds, labels = np.full(len(sizes), Kind.RADIATING), np.full(len(sizes), label)
    return Walls(corners, middles, normals, sizes, kinds, labels, True)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _lifted(points: Floats, heights: Any) -> Floats:
    return np.concatenate([points, np.broadcast_to(heights, points.shape[:-1])[..., None]], axis=-1)
