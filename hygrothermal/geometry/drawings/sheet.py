"""The frame in which a drawing is worked on: metres, from an origin near it, and two tolerances."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from ...base.arrays import Floats
from ...base.errors import InputError
from ...scenario.shapes import Geometry

KEY = "geometry.file"
_WELD = 1e-6  # m
_WELD_SHARE = 1e-7  # of the size of a large drawing
_FAR = 100  # times its size: beyond that, a drawing is moved to the origin to be meshed
_MOST_LISTED = 4


@dataclass(frozen=True)
class Sheet:
    geometry: Geometry
    name: str
    origin: Floats
    """In the drawing's own coordinates."""
    extent: float
    weld: float
    """Points nearer than this are one."""
    snap: float

    @classmethod
    def around(cls, geometry: Geometry, name: str, points: Floats) -> Sheet:
        """For materials that reach to these points, in the drawing's own coordinates."""
        size = float(np.ptp(points, axis=0).max())
        low, extent = points.min(axis=0), size * geometry.scale
        origin = np.floor(low) if np.abs(low).max() > _FAR * size else np.zeros(2)
        rounding = 20 * float(np.spacing(np.abs(points).max())) * geometry.scale
        weld = max(_WELD, _WELD_SHARE * extent, rounding)
        return cls(geometry, name, origin, extent, weld, geometry.snap_for(extent))

    @property
    def sagitta(self) -> float:
        """How closely chords follow a curve, so that two sets of chords of one curve are welded."""
        return self.weld / 4

    @property
    def hairline(self) -> float:
        """The widest overlap that is a slip of the pen."""
        return max(self.snap - self.weld, 2 * self.weld)

    @property
    def offset(self) -> Floats:
        """The origin, in m."""
        return self.origin * self.geometry.scale

    def place(self, where: Floats | shapely.Geometry) -> str:
        """A point, or one in the largest piece of a shape, in the drawing's own coordinates."""
        if isinstance(where, shapely.Geometry):
            largest = max(shapely.get_parts(where), key=lambda part: (part.area, part.length))
            where = shapely.get_coordinates(largest.representative_point())[0]
        return self.geometry.place(np.round(where + self.offset, 6))

    def error(self, message: str) -> InputError:
        return InputError(KEY, f"{self.name} {message}")


def listed(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    more = f"; and {len(distinct) - _MOST_LISTED} more" if len(distinct) > _MOST_LISTED else ""
    return "; ".join(distinct[:_MOST_LISTED]) + more


def millimetres(length: float) -> str:
    return f"{float(f'{1e3 * length:.2g}'):g} mm"
