"""Lines and areas in Shapely, made to meet exactly where they meet to within a tolerance."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry, LineString, Polygon

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.graphs import connected
from .sheet import KEY

MAX_CONTACTS = 20_000
"""Pairs of outlines that touch or hold each other, and crossings of lines."""
_MOST_TRIED = 600_000  # pairs whose bounds overlap
_CHUNK = 4


def welded(lines: Sequence[Floats], weld: float) -> list[Floats]:
    """Near points become one, and a line takes in each point that is near it. A line may shrink to a point."""
    if not len(lines):
        return []
    points = np.concatenate(lines)
    cells = np.round(points / (weld / 4)) @ np.array([1, 1j])
    _, first, number = np.unique(cells, return_index=True, return_inverse=True)
    near = first[KDTree(points[first]).query_pairs(weld, output_type="ndarray")]
    nodes = connected(near, len(points))[first[number]]
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    is_new = (np.diff(nodes, prepend=-1) != 0) | (np.diff(owners, prepend=-1) != 0)
    nodes, owners = nodes[is_new], owners[is_new]
    after, shares, taken = _points_on_sides(points, nodes, np.flatnonzero(np.diff(owners) == 0), weld)
    order = np.lexsort((np.append(np.zeros(len(nodes)), shares), np.append(np.arange(len(nodes)), after)))
    nodes, owners = np.append(nodes, taken)[order], np.append(owners, owners[after])[order]
    return np.split(points[nodes], 1 + np.flatnonzero(np.diff(owners)))


def _points_on_sides(points: Floats, nodes: Ints, starts: Ints, weld: float) -> tuple[Ints, Floats, Ints]:
    """For each point on a side: where in `nodes` the side starts, how far along it the point is, and which."""
    used, sides = np.unique(nodes), np.column_stack([nodes[starts], nodes[starts + 1]])
    tree = shapely.STRtree(shapely.points(points[used]))
    side, found = tree.query(shapely.linestrings(points[sides]), "dwithin", weld)
    found, (tails, heads) = used[found], sides[side].T
    along = points[heads] - points[tails]
    shares = ((points[found] - points[tails]) * along).sum(axis=1) / (along**2).sum(axis=1)
    between = (found != tails) & (found != heads) & (shares > 0) & (shares < 1)
    return starts[side[between]], shares[between], found[between]


def noded(lines: Sequence[Floats], weld: float) -> Geometry:
    """The lines cut at their crossings, each stretch once. Crossings may fall together, so it is done twice."""
    for _ in range(2):
        strings = [LineString(line) for line in welded(lines, weld) if len(line) > 1]
        network = shapely.unary_union(shapely.MultiLineString(strings))
        lines = lines_of(shapely.line_merge(network))
    return network


def contacts(shapes: Sequence[Geometry], how: str = "intersects") -> list[tuple[int, int]]:
    """The pairs that meet, each once. Raises InputError before their number gets out of hand."""
    tree, pairs, tried = shapely.STRtree(shapes), [], 0
    for start in range(0, len(shapes), _CHUNK):
        chunk = shapes[start : start + _CHUNK]
        tried += tree.query(chunk).shape[1]
        first, second = tree.query(chunk, how) + np.array([[start], [0]])
        pairs += zip(first[first < second].tolist(), second[first < second].tolist(), strict=True)
        if len(pairs) > MAX_CONTACTS or tried > _MOST_TRIED:
            raise InputError(
                KEY,
                f"the lines and outlines cross, crowd or hold each other over {MAX_CONTACTS:,} times, which is the "
                "limit. Delete exploded hatch patterns and stacked copies.",
            )
    return sorted(pairs)


def lines_of(shape: Geometry) -> list[Floats]:
    return [shapely.get_coordinates(line) for line in shapely.get_parts(shape) if not line.is_empty]


def rings_of(shapes: Iterable[Geometry]) -> list[Floats]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons_of(list(shapes)))]


def polygons_of(shapes: Geometry | list[Geometry]) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def faces_of(network: Geometry) -> list[Polygon]:
    """The areas that noded lines enclose."""
    return polygons_of(shapely.polygonize(shapely.get_parts(network)))


def enclosed(ring: Floats) -> Geometry:
    """What a closed line goes round. It may touch or cross itself."""
    if len(ring) < 4:
        return Polygon()
    polygon = Polygon(ring)
    return polygon if polygon.is_valid else shapely.union_all(polygons_of(shapely.make_valid(polygon)))


def is_thin(shape: Geometry, width: float) -> bool:
    """Whether it is nowhere as wide as that."""
    if shape.area > width * shape.length:
        return False
    return all(part.buffer(-width / 2).is_empty for part in polygons_of(shape))


def thickness(shape: Geometry) -> float:
    """That of a strip with its area and its perimeter."""
    return 2 * shape.area / shape.length if shape.length else 0.0
