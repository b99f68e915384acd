"""The largest real eigenvalue of a linear map, by Arnoldi's method."""

from __future__ import annotations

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


def mode_above(comm: Comm, apply: Callable[[Floats], Floats], start: Floats, least: float) -> Mode | None:
    """Collective. The one whose real eigenvalue is largest, if that is above `least`."""
    basis, projected = [start / (length(comm, start) or 1.0)], np.zeros((_MOST_STEPS + 1, _MOST_STEPS))
    for count in range(1, _MOST_STEPS + 1):
        image, known = apply(basis[-1]), np.array(basis)
        for _ in range(2):
            parts = total(comm, known @ image)
            image = image - parts @ known
            projected[:count, count - 1] += parts
        projected[count, count - 1] = left = length(comm, image)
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
