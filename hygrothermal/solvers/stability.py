"""Whether small disturbances of a steady state grow."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .arnoldi import orthogonalise
from .continuation import Equations

_MOST_VECTORS = 80
_LOOK_EVERY = 20  # vectors
_SURE = 1e-4  # the relative residual of an eigenvector
_LEAST_RATE = 1e-6  # over the shift


class Disturbance(NamedTuple):
    shape: Floats
    rate: float
    """Of its growth, in 1/s."""


class _Modes(NamedTuple):
    rates: Floats
    errors: Floats
    parts: np.ndarray
    """A column for each: its part of the first vector, in Arnoldi's basis."""


def growing(equations: Equations, shift: float, seed: Floats, weights: Floats) -> Disturbance | None:
    """Collective. The parts of `seed` that grow, if any does, once `equations` are linearised with `shift`.

    Arnoldi's method on (shift * mass - slope)^-1 mass finds the rates nearest to `shift`, which should be about the
    highest that is possible, in 1/s. A fast oscillation may escape it. `weights` are those of its inner product.
    Raises NoConvergence.
    """
    equations.linear.distrust(is_certain=True)
    basis, vector = np.zeros((_MOST_VECTORS + 1, len(seed))), seed
    overlaps = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS + 1))
    for count in range(_MOST_VECTORS + 1):
        vector = equations.linear.solve(equations.mass * vector, 1e-7)
        overlaps[: count + 1, count] = column = orthogonalise(equations.comm, vector, basis[:count], weights)
        is_exhausted = column[-1] <= 1e-8 * np.abs(column).max()
        if count and (is_exhausted or count % _LOOK_EVERY == 0):
            modes = _modes(overlaps[: count + 1, 1 : count + 1], shift)
            if is_exhausted or modes.errors[modes.rates.argmax()] < _SURE:
                break
        vector = basis[count] = vector / column[-1]
    equations.linear.distrust(is_certain=True)
    grows = (modes.rates > _LEAST_RATE * shift) & (modes.errors < np.maximum(_SURE, modes.rates / shift))
    if not grows.any():
        return None
    return Disturbance(
        modes.parts[:, grows].sum(axis=1).real @ basis[:count], float(modes.rates[grows].max())
    )


def _modes(hessenberg: Floats, shift: float) -> _Modes:
    inverses, vectors = np.linalg.eig(hessenberg[:-1])
    errors = hessenberg[-1, -1] * np.abs(vectors[-1] / inverses)
    return _Modes((shift - 1 / inverses).real, errors, vectors * np.linalg.inv(vectors)[:, 0])
