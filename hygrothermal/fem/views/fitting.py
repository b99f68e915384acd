"""How far view factors miss their sums and their reciprocity, and the small change that makes them fit."""

from __future__ import annotations

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from ...base.arrays import Floats

_ROUNDING = 2e-14
_NEWTON_STEPS = 12
_DIRECT = 400  # patches, up to which a factorisation is quicker than iterating


def defect_of(exchange: Floats, lost: Floats, sizes: Floats) -> float:
    """The most by which a row misses 1, or F_ij misses A_j F_ji / A_i. `lost` is A_i F_i to the surroundings."""
    sums = np.abs((exchange.sum(axis=1) + lost) / sizes - 1)
    reciprocity = np.abs(exchange - exchange.T).max(axis=1) / sizes
    return float(max(sums.max(), reciprocity.max()))


def fitted(exchange: Floats, lost: Floats, sizes: Floats) -> Floats:
    """Symmetric, and scaled by a factor for each patch so that its row and its loss sum to its size.

    Patches that do not see each other stay so.
    """
    # Of the two figures for a pair, that from the smaller patch is the more exact.
    trusted = exchange / sizes[:, None]
    symmetric = (trusted + trusted.T) / np.add.outer(1 / sizes, 1 / sizes)
    factors = _factors(symmetric, lost, sizes)
    symmetric *= np.outer(factors, factors)
    wanted = np.maximum(sizes - factors * lost, 0)
    sums = symmetric.sum(axis=1)
    if (np.abs(sums - wanted) <= 10 * _ROUNDING * sizes).all():
        return symmetric
    # No factors fit two walls of unequal size that see only each other. The larger one keeps the rest.
    cuts = np.minimum(np.divide(wanted, sums, out=np.ones_like(sums), where=sums > 0), 1)
    symmetric *= np.minimum.outer(cuts, cuts)
    rest = wanted - symmetric.sum(axis=1)
    symmetric[np.diag_indices_from(symmetric)] += np.where(rest > 10 * _ROUNDING * sizes, rest, 0)
    return symmetric


def _factors(symmetric: Floats, lost: Floats, sizes: Floats) -> Floats:
    """Newton's method on their logarithms, for as long as it gains."""
    best = factors = np.ones(len(sizes))
    least = np.inf
    for _ in range(_NEWTON_STEPS):
        sums = factors * (symmetric @ factors + lost)
        misses = np.where(sums > 0, sizes - sums, 0)
        miss = np.abs(misses / sizes).max()
        if not miss < least:
            break
        best, least = factors, miss
        if miss < _ROUNDING:
            break
        factors = factors * np.exp(np.clip(_step(symmetric, factors, sums, misses, sizes), -0.5, 0.5))
    return best


def _step(symmetric: Floats, factors: Floats, sums: Floats, misses: Floats, sizes: Floats) -> Floats:
    """The matrix is singular where two walls see only each other, so its diagonal is raised a little."""
    roots = np.sqrt(sizes)
    scale, diagonal = factors / roots, sums / sizes + 1e-9
    if len(sizes) <= _DIRECT:
        dense = np.diag(diagonal) + symmetric * np.outer(scale, scale)
        return np.linalg.solve(dense, misses / roots) / roots
    matrix = LinearOperator(
        symmetric.shape, lambda x: diagonal * x + scale * (symmetric @ (scale * x)), dtype=float
    )
    return np.asarray(cg(matrix, misses / roots, rtol=1e-7, maxiter=300)[0] / roots)
