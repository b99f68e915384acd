"""From the loose lines and arcs of a layer to the areas that they enclose."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry, LineString, Point, Polygon
from shapely.ops import substring

from ...base.arrays import Floats
from .planar import faces_of, lines_of, noded
from .sheet import Sheet

_PASSES = 5  # one mend may free another end


class Mend(NamedTuple):
    width: float
    place: Floats


class Network(NamedTuple):
    faces: list[Polygon]
    mends: list[Mend]
    open_lines: list[Floats]
    """Each starts at an end that meets nothing."""


def free_ends(lines: list[Floats], sheet: Sheet) -> Floats:
    chains = _chains(lines, sheet)
    return np.array([end.line[0] for end in _free(chains)]).reshape(-1, 2)


def join(lines: list[Floats], sheet: Sheet) -> Network:
    """Ends that miss or overshoot by less than the snap are made to meet."""
    chains, mends = _chains(lines, sheet), []
    for _ in range(_PASSES if sheet.snap else 0):
        ends = _free(chains)
        if stubs := [end for end in ends if end.leaves_a_joint and _length(end.line) < sheet.snap]:
            mends += [Mend(_length(stub.line), stub.line[0]) for stub in stubs]
            dropped = {stub.chain for stub in stubs}
            chains = _chains([chain for n, chain in enumerate(chains) if n not in dropped], sheet)
        elif links := _links_of_pairs(ends, sheet.snap) or _links_to_lines(ends, chains, sheet.snap):
            mends += [Mend(float(np.linalg.norm(link[-1] - link[0])), link[0]) for link in links]
            chains = _chains(chains + links, sheet)
        else:
            break
    left = [end.line for end in _free(chains) if _length(end.line) >= sheet.snap]  # not specks
    return Network(faces_of(shapely.MultiLineString(chains)), mends, left)


class _End(NamedTuple):
    chain: int
    line: Floats
    """The chain, from this end."""
    leaves_a_joint: bool


def _chains(lines: list[Floats], sheet: Sheet) -> list[Floats]:
    """The stretches between joints and ends."""
    return lines_of(shapely.line_merge(noded(lines, sheet.weld)))


def _free(chains: list[Floats]) -> list[_End]:
    degrees = Counter(tuple(point) for chain in chains for point in chain[[0, -1]])
    return [
        _End(number, line, degrees[tuple(line[-1])] > 1)
        for number, chain in enumerate(chains)
        for line in (chain, chain[::-1])
        if degrees[tuple(line[0])] == 1
    ]


def _length(line: Floats) -> float:
    return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())


def _links_of_pairs(ends: list[_End], snap: float) -> list[Floats]:
    """The nearest ends are paired first."""
    if len(ends) < 2:
        return []
    points = np.array([end.line[0] for end in ends])
    gaps, others = KDTree(points).query(points, k=4, distance_upper_bound=snap)
    links, paired = [], set[int]()
    for first, rank in sorted(np.argwhere(np.isfinite(gaps)).tolist(), key=lambda at: gaps[*at]):
        second = int(others[first, rank])
        is_speck = ends[first].chain == ends[second].chain and _length(ends[first].line) < 2 * snap
        if first != second and not is_speck and not paired & {first, second}:
            paired |= {first, second}
            links.append(_link(ends[first].line, ends[second].line, snap))
    return links


def _link(first: Floats, second: Floats, snap: float) -> Floats:
    """By way of the corner that the two lines head for, if that is near."""
    headings = np.array([line[0] - line[1] for line in (first, second)])
    headings /= np.linalg.norm(headings, axis=1, keepdims=True)
    if abs(np.linalg.det(headings)) > 0.05:
        reaches = np.linalg.solve((headings * [[1], [-1]]).T, second[0] - first[0])
        if np.abs(reaches).max() < snap:
            return np.array([first[0], first[0] + reaches[0] * headings[0], second[0]])
    return np.array([first[0], second[0]])


def _links_to_lines(ends: list[_End], chains: list[Floats], snap: float) -> list[Floats]:
    """Ends that stop just short of a T-joint."""
    strings = [LineString(chain) for chain in chains]
    tree, links = shapely.STRtree(strings), []
    for end in ends:
        point, own = Point(end.line[0]), LineString(end.line)
        near: list[Geometry] = [strings[n] for n in tree.query(point, "dwithin", snap) if n != end.chain]
        near += [substring(own, 3 * snap, own.length)] if own.length > 3 * snap else []
        nearest = min(near, key=point.distance, default=None)
        if nearest is not None and point.distance(nearest) < snap:
            links.append(shapely.get_coordinates(shapely.shortest_line(point, nearest)))
    return links
