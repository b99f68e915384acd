"""How much of a face lies within some distance of points or of straight edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats

_HALVINGS = 5  # of a face that the border of the reach may cross
_BATCH = 1_000_000  # pairs of a point and an edge


class Reach(NamedTuple):
    ends: Floats
    """For each edge, its one or two points."""
    distances: Floats
    """How far each edge reaches."""

    def beyond(self, points: Floats) -> Floats:
        """By how much each point is out of reach; negative within it."""
        start, along = self.ends[:, 0], self.ends[:, -1] - self.ends[:, 0]
        squares = np.maximum((along**2).sum(axis=1), np.finfo(float).tiny)
        found = []
        for batch in np.array_split(points, 1 + len(points) * len(start) // _BATCH):
            offsets = batch[:, None] - start
            shares = np.clip((offsets * along).sum(axis=2) / squares, 0, 1)
            away = np.linalg.norm(offsets - shares[:, :, None] * along, axis=2)
            found.append((away - self.distances).min(axis=1))
        return np.concatenate(found)


def share_within(corners: Floats, reach: Reach) -> Floats:
    """For segments, triangles or quadrilaterals, with their corners in order. Exact where the border is straight."""
    if corners.shape[1] < 4:
        return _share_of_simplices(corners, reach, _HALVINGS)
    halves = [corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]]
    areas = [np.linalg.norm(np.cross(h[:, 1] - h[:, 0], h[:, 2] - h[:, 0]), axis=1) for h in halves]
    return np.asarray(np.average([share_within(half, reach) for half in halves], axis=0, weights=areas))


def _share_of_simplices(corners: Floats, reach: Reach, halvings: int) -> Floats:
    if not halvings:
        values = reach.beyond(corners.reshape(-1, corners.shape[2]))
        return _negative_share(values.reshape(corners.shape[:2]))
    centres = corners.mean(axis=1)
    beyond = reach.beyond(centres)
    shares = (beyond < 0).astype(float)
    is_near = np.abs(beyond) < np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    if is_near.any():
        of_halves = _share_of_simplices(_halved(corners[is_near]), reach, halvings - 1)
        shares[is_near] = of_halves.reshape(2, -1).mean(axis=0)
    return shares


def _halved(corners: Floats) -> Floats:
    """Cut through the middle of the longest side: all the first halves, then all the second."""
    rows = np.arange(len(corners))
    first = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2).argmax(axis=1)
    second = (first + 1) % corners.shape[1]
    halves = np.array([corners, corners])
    halves[0, rows, first] = halves[1, rows, second] = (corners[rows, first] + corners[rows, second]) / 2
    return np.concatenate(halves)


def _negative_share(values: Floats) -> Floats:
    """Of each simplex, for a linear function with these values at its corners."""
    values = np.sort(values, axis=1)
    low, high = values[:, :1], values[:, -1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        round_lowest = (low / (low - values[:, 1:])).prod(axis=1)
        round_highest = (high / (high - values[:, :-1])).prod(axis=1)
    negatives = (values < 0).sum(axis=1)
    return np.select(
        [negatives == 0, negatives == values.shape[1], negatives == 1],
        [0.0, 1.0, round_lowest],
        1 - round_highest,
    )
