"""The inner loops of the view factors, in C. `views.h` describes them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ....base.arrays import Floats, Ints
from ....base.errors import HygrothermalError
from ....base.parallel import Comm
from ...extensions import Source, load_extension

_FILES = (
    "views.h",
    "tree.c",
    "outlines.c",
    "targets.c",
    "landing.c",
    "beams.c",
    "space.c",
    "plane.c",
    "joining.c",
)
MIRRORED = -1


class Scene(NamedTuple):
    """Flat convex pieces, as in `views.h`."""

    first: Ints
    corners: Floats
    normals: Floats
    owners: Ints
    patch_count: int
    is_open: bool = False
    planes: Floats = np.empty((0, 4))


class Loops:
    """Collective to make, but not to use."""

    def __init__(self, comm: Comm) -> None:
        module = load_extension("views", _source(), comm)
        self._ffi, self._lib = module.ffi, module.lib

    def gaps(self, scene: Scene, starts: Floats, directions: Floats) -> Floats:
        """How far each ray goes."""
        gaps = np.empty(len(starts))
        pointer, _arrays = self._scene(scene)
        _check(self._lib.measure_gaps(pointer, len(gaps), *map(self._doubles, (starts, directions, gaps))))
        return gaps

    def look(self, scene: Scene, points: Floats, directions: Floats) -> Iterator[Floats]:
        """For each point, the share of each piece that is not hidden from it."""
        pointer, _arrays = self._scene(scene)
        tree, rays = self._ffi.gc(self._lib.grow_tree(pointer), self._lib.free), self._doubles(directions)
        for point in points:
            shares, start = np.empty(len(scene.owners)), self._doubles(point)
            _check(self._lib.look_round(pointer, tree, start, len(directions), rays, self._doubles(shares)))
            yield shares

    def sweep(self, scene: Scene, direction_count: int) -> Floats:
        """The rows of all patches of a 2D scene."""
        exchange = np.zeros((scene.patch_count + 2, scene.patch_count + 2))
        pointer, _arrays = self._scene(scene)
        _check(self._lib.sweep_plane(pointer, direction_count, self._doubles(exchange)))
        return exchange[:-2]

    def cast(self, scene: Scene, patches: range, directions: Floats, weights: Floats) -> Floats:
        """The rows of some patches of a 3D scene."""
        rows = np.zeros((len(patches), scene.patch_count + 2))
        pointer, _arrays = self._scene(scene)
        tree = self._ffi.gc(self._lib.grow_tree(pointer), self._lib.free)
        rule = len(weights), self._doubles(directions), self._doubles(weights)
        for patch, row in zip(patches, rows, strict=True):
            _check(self._lib.cast_patch(pointer, tree, patch, *rule, self._doubles(row)))
        return rows

    def join(self, triangles: Floats, normals: Floats, groups: Ints) -> tuple[Ints, Floats, Ints]:
        """Convex polygons: where the corners of each start, those corners, and a triangle of each."""
        count = len(triangles)
        first, sources = np.empty(count + 1, np.intc), np.empty(count, np.intc)
        corners = np.empty((3 * count, 3))
        given = self._doubles(triangles), self._doubles(normals), self._ints(groups)
        made = self._lib.join_triangles(
            count, *given, self._ints(first), self._doubles(corners), self._ints(sources)
        )
        _check(made < 0)
        return first[: made + 1], corners[: first[made]], sources[:made]

    def _scene(self, scene: Scene) -> tuple[Any, dict[str, Any]]:
        """C's structure, and the arrays that must live as long as it does."""
        arrays = {name: self._doubles(getattr(scene, name)) for name in ("corners", "normals", "planes")}
        arrays |= {"first": self._ints(scene.first), "owners": self._ints(scene.owners)}
        counts = {
            "count": len(scene.owners),
            "patch_count": scene.patch_count,
            "is_open": scene.is_open,
            "plane_count": len(scene.planes),
        }
        return self._ffi.new("Scene *", arrays | counts), arrays

    def _doubles(self, array: Floats) -> Any:
        return self._ffi.from_buffer("double[]", np.ascontiguousarray(array, float))

    def _ints(self, array: Ints) -> Any:
        return self._ffi.from_buffer("int[]", np.ascontiguousarray(array, np.intc))


def _check(has_failed: int) -> None:
    if has_failed:
        raise HygrothermalError("there is not enough memory for the view factors. Use a coarser mesh.")


@cache
def _source() -> Source:
    texts = [(Path(__file__).parent / name).read_text("utf-8") for name in _FILES]
    return Source(texts[0], "\n".join(texts))
