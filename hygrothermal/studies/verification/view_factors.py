"""Reference cases: view factors against their closed forms, and the grey exchange that follows from them."""

from __future__ import annotations

import math

import numpy as np
from mpi4py import MPI

from ...fem.views.factors import find_views
from ...fem.views.walls import Kind, Views, Walls
from . import enclosures
from .checks import Case, Check
from .enclosures import grey_flow, joined, label_factors

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_INNER, _OUTER = 0.08, 0.14  # m
_EMISSIVITIES = [(0.9, 0.9), (0.1, 0.9), (0.9, 0.1), (0.1, 0.1)]
_WALL, _MIRROR = Kind.RADIATING, Kind.MIRROR


def facing_rectangles(a: float, b: float, distance: float) -> float:
    """The view factor between two rectangles a × b, one straight above the other."""
    x, y = a / distance, b / distance
    p, q = math.hypot(1, x), math.hypot(1, y)
    terms = x * q * math.atan(x / q) + y * p * math.atan(y / p) - x * math.atan(x) - y * math.atan(y)
    return 2 / (math.pi * x * y) * (math.log(p * q / math.hypot(1, x, y)) + terms)


def adjoining_rectangles(width: float, height: float, edge: float) -> float:
    """The view factor from a floor of that width to a wall of that height, along their common edge."""
    w, h = width / edge, height / edge
    r = math.hypot(w, h)
    angles = w * math.atan(1 / w) + h * math.atan(1 / h) - r * math.atan(1 / r)
    logarithms = math.log((1 + w**2) * (1 + h**2) / (1 + r**2))
    logarithms += sum(s**2 * math.log(s**2 * (1 + r**2) / ((1 + s**2) * r**2)) for s in (w, h))
    return (angles + logarithms / 4) / (math.pi * w)


def _views(walls: Walls) -> Views:
    return find_views([walls], MPI.COMM_WORLD)[0]


def _laws(name: str, views: Views) -> list[Check]:
    """Of a closed enclosure."""
    sums = np.abs(views.exchange.sum(axis=1) / views.sizes - 1).max()
    return [
        Check(f"{name}: sums and reciprocity as found", 0.0, views.defect, 1e-3),
        Check(f"{name}: sums as fitted", 0.0, float(sums), 1e-12),
        Check(
            f"{name}: reciprocity as fitted", 0.0, float(np.abs(views.exchange - views.exchange.T).max()), 0.0
        ),
    ]


def _polygons() -> list[Check]:
    square, triangle = enclosures.polygon(_SQUARE, 64), enclosures.polygon([(0, 0), (4, 0), (4, 3)], 7)
    of_square, of_triangle = find_views([square, triangle], MPI.COMM_WORLD)
    factors = label_factors(square, of_square)
    return [
        Check("square: F to the opposite side", math.sqrt(2) - 1, factors[0, 2], 1e-5),
        Check("square: F to the next side", 1 - math.sqrt(0.5), factors[0, 1], 1e-5),
        Check("re-radiating square, ε 1", 0.68438, grey_flow(square, of_square, {0: 1, 2: 1}, 0), 5e-4, True),
        Check(
            "re-radiating square, ε 0.9",
            0.59383,
            grey_flow(square, of_square, {0: 0.9, 2: 0.9}, 0),
            5e-4,
            True,
        ),
        *_laws("square", of_square),
        Check(
            "triangle: F from side 4 to side 3",
            (4 + 3 - 5) / 8,
            label_factors(triangle, of_triangle)[0, 1],
            1e-5,
        ),
        *_laws("triangle", of_triangle),
    ]


def _concentric(name: str, walls: Walls, inner_size: float, ratio: float) -> list[Check]:
    """`ratio` is that of the inner size to the outer."""
    views = _views(walls)
    checks = [
        Check(f"{name}: F from the outer to itself", 1 - ratio, label_factors(walls, views)[1, 1], 1e-3, True)
    ]
    for inner, outer in _EMISSIVITIES:
        expected = inner_size / (1 / inner + ratio * (1 / outer - 1))
        computed = grey_flow(walls, views, {0: inner, 1: outer}, 0)
        checks.append(Check(f"{name}: Q / σΔT⁴ for ε {inner} and {outer}", expected, computed, 1e-3, True))
    return checks + _laws(name, views)


def _cylinders() -> list[Check]:
    def arcs(count: int, angle: float) -> list[Walls]:
        return [enclosures.arc(_INNER, count, 0, True, angle), enclosures.arc(_OUTER, count, 1, False, angle)]

    ends = [[(_INNER, 0), (_OUTER, 0)], [(0, _OUTER), (0, _INNER)]]
    quarter = joined(*arcs(12, math.pi / 2), *(enclosures.polyline(end, 5, 2, _MIRROR) for end in ends))
    return [
        *_concentric("cylinders", joined(*arcs(48, 2 * math.pi)), 2 * math.pi * _INNER, _INNER / _OUTER),
        *_concentric("a quarter, between mirrors", quarter, math.pi / 2 * _INNER, _INNER / _OUTER),
    ]


def _spheres() -> list[Check]:
    walls = joined(enclosures.sphere(_INNER, 3, 0, True), enclosures.sphere(_OUTER, 3, 1, False))
    return _concentric("spheres", walls, 4 * math.pi * _INNER**2, (_INNER / _OUTER) ** 2)


def _rectangles() -> list[Check]:
    lower = enclosures.rectangle([0, 0, 0], [2, 0, 0], [0, 1, 0], 2, 0)
    upper = enclosures.rectangle([0, 0, 1], [0, 1, 0], [2, 0, 0], 3, 1)
    pair, cube = joined(lower, upper, is_closed=False), enclosures.box([0, 0, 0], [1, 1, 1], 2)
    of_pair, of_cube = _views(pair), _views(cube)
    factors = label_factors(cube, of_cube)
    return [
        Check("facing rectangles: F", 0.285875, label_factors(pair, of_pair)[0, 1], 1e-3, True),
        Check("facing rectangles: sums and reciprocity as found", 0.0, of_pair.defect, 1e-3),
        Check("cube: F to the opposite side", 0.199825, factors[0, 1], 1e-3, True),
        Check("cube: F to the next side", 0.200044, factors[0, 2], 1e-3, True),
        *_laws("cube", of_cube),
    ]


def _room() -> list[Check]:
    lengths, names = (4, 3, 2.5), ("end wall", "side wall", "floor")
    walls = enclosures.box([0, 0, 0], lengths, 8)
    views = _views(walls)
    factors = label_factors(walls, views)
    checks = []
    for i, j in np.ndindex(3, 3):
        if i == j:
            name, expected = "the opposite one", facing_rectangles(lengths[i - 1], lengths[i - 2], lengths[i])
        else:
            name, expected = names[j], adjoining_rectangles(lengths[j], lengths[i], lengths[3 - i - j])
        checks.append(Check(f"F from {names[i]} to {name}", expected, factors[2 * i, 2 * j + 1], 1e-3, True))
    return checks + _laws("room", views)


def _mirrors() -> list[Check]:
    strip = enclosures.polygon([(0, 0), (2, 0), (2, 1), (0, 1)], 5, kinds=[_WALL, _MIRROR] * 2)
    block = enclosures.box([0, 0, 0], [1, 2, 3], 2, kinds=[_WALL] * 2 + [_MIRROR] * 4)
    duct = enclosures.box([0, 0, 0], [1, 1, 0.5], 2, kinds=[_WALL] * 4 + [_MIRROR] * 2)
    of_strip, of_block, of_duct = _views(strip), _views(block), _views(duct)
    return [
        Check("endless layer in 2D: F", 1.0, label_factors(strip, of_strip)[0, 2], 1e-12),
        *_laws("endless layer in 2D", of_strip),
        Check("endless layer in 3D: F", 1.0, label_factors(block, of_block)[0, 1], 1e-12),
        *_laws("endless layer in 3D", of_block),
        Check(
            "endless duct: F to the opposite side",
            math.sqrt(2) - 1,
            label_factors(duct, of_duct)[0, 1],
            1e-3,
            True,
        ),
        *_laws("endless duct", of_duct),
    ]


CASES: dict[str, Case] = {
    "view-factors-polygons": _polygons,
    "view-factors-cylinders": _cylinders,
    "view-factors-spheres": _spheres,
    "view-factors-rectangles": _rectangles,
    "view-factors-room": _room,
    "view-factors-mirrors": _mirrors,
}
