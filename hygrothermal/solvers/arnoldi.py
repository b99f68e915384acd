"""The largest real eigenvalue of a linear map, by Arnoldi's method."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import Comm, length, total

_FEWEST_STEPS, _MOST_STEPS = 8, 60
_ACCURACY = 0.02  # the residual of an eigenvector, as a share of its eigenvalue
_REAL = 0.05  # the most imaginary part, as such a share


class Mode(NamedTuple):
    value: float
    vector: Floats


def orthogonalise(comm: Comm, vector: Floats, basis: Floats, weights: Floats | float = 1.0) -> Floats:
    """In place. Gives what it had of each row of the basis, and then the length that is left."""
    had = np.zeros(len(basis))
    for _ in range(2):
        overlaps = total(comm, basis @ (weights * vector))
        vector -= overlaps @ basis
        had += overlaps
    return np.append(had, math.sqrt(total(comm, vector @ (weights * vector))))


def mode_above(comm: Comm, apply: Callable[[Floats], Floats], start: Floats, least: float) -> Mode | None:
    """Collective. The one whose real eigenvalue is largest, if that is above `least`."""
    basis, projected = [start / (length(comm, start) or 1.0)], np.zeros((_MOST_STEPS + 1, _MOST_STEPS))
    for count in range(1, _MOST_STEPS + 1):
        image, known = apply(basis[-1]), np.array(basis)
        projected[: count + 1, count - 1] = orthogonalise(comm, image, known)
        left = projected[count, count - 1]
        values, vectors = np.linalg.eig(projected[:count, :count])
        errors, is_exact = left * np.abs(vectors[-1]), left <= 1e-9 * least
        if count >= _FEWEST_STEPS or is_exact:
            is_real = np.abs(values.imag) <= _REAL * values.real
            best = int(np.where(is_real, values.real, -np.inf).argmax())
            value = float(values[best].real) if is_real[best] else 0.0
            if value > least and errors[best] <= _ACCURACY * value:
                return Mode(value, (vectors[:, best] / vectors[0, best]).real @ known)
            if is_exact or (values.real + 2 * errors).max() < least:
                break
        basis.append(image / left)
    return None
