"""The exponential of a large sparse system, applied by shift-and-invert Arnoldi.

It solves M d' = -J d + g0 + g1 s + g2 s^2 from d = 0, where s = t / duration. Three more unknowns
(1, s, s^2) make the system homogeneous, z' = -A z. The Krylov space of (I + SHIFT A)^-1 then holds
exp(-A) z to many digits in a few dozen vectors, whatever the mesh, and needs one real factorisation.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import Comm, largest, total
from ..fem.matrices import Matrix
from .system import NoConvergence

SHIFT = 0.1
_MOST_VECTORS = 60
_CLOCK = np.linalg.inv(np.eye(3) - SHIFT * np.diag([1.0, 2.0], -1))


class Response(NamedTuple):
    middle: Floats
    end: Floats
    mean: Floats
    final_slope: Floats
    """d d / d s at the end."""


def propagate(
    comm: Comm,
    mass: Matrix,
    solve: Callable[[Floats], Floats],
    forcing: Floats,
    duration: float,
    tolerance: float,
) -> Response:
    """`solve` inverts M / (SHIFT duration) + J. `forcing` has the rows g0, g1, g2. `tolerance` is absolute."""
    size = forcing.shape[1]
    basis, weighted = np.zeros((2, _MOST_VECTORS + 1, size + 3))  # and M times each, for inner products
    hessenberg = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    # The clock is scaled like the response, so that neither is lost in the other's rounding.
    first = solve(_CLOCK[:, 0] @ forcing)
    trials = [first, solve(forcing[2])]
    scale = float(np.sqrt(total(comm, sum(trial @ (mass @ trial) for trial in trials)))) / SHIFT
    if scale == 0:
        return Response(*np.zeros((4, size)))
    basis[0, size] = 1
    weighted[0, size] = 1 / comm.size  # every rank holds the clock
    previous = np.full((2, size), np.inf)
    for count in range(1, _MOST_VECTORS + 1):
        clock = _CLOCK @ basis[count - 1, size:]
        right = weighted[count - 1, :size] / (SHIFT * duration) + clock @ forcing / scale
        vector = np.concatenate([solve(right) if count > 1 else first / scale, clock])
        for _ in range(2):
            overlaps = total(comm, weighted[:count] @ vector)
            vector -= overlaps @ basis[:count]
            hessenberg[:count, count - 1] += overlaps
        weighted[count] = np.concatenate([mass @ vector[:size], vector[size:] / comm.size])
        length = hessenberg[count, count - 1] = np.sqrt(
            max(total(comm, vector @ weighted[count]).item(), 0.0)
        )
        exhausted = length < 1e-13
        if exhausted or (count >= 4 and count % 2 == 0):
            with np.errstate(all="ignore"):  # a small space may have a spurious growing mode
                found = scale * _small_solution(hessenberg[:count, :count]) @ basis[:count, :size]
                change = np.nan_to_num(np.abs(found[1:3] - previous), nan=np.inf).max(initial=0.0)
            if exhausted or largest(comm, change) <= tolerance:
                return Response(*found)
            previous = found[1:3]
        basis[count] = vector / length
        weighted[count] /= length
    raise NoConvergence(f"the exponential did not converge in {_MOST_VECTORS} Krylov vectors", previous[0])


def _small_solution(hessenberg: Floats) -> Floats:
    """The parts of a Response, in the Krylov basis."""
    from scipy.linalg import expm

    count = len(hessenberg)
    generator = np.zeros((count + 1, count + 1))  # its last column integrates the solution
    generator[:count, :count] = (np.eye(count) - np.linalg.inv(hessenberg)) / SHIFT
    generator[0, count] = 1
    half = expm(generator / 2)
    whole = half @ half
    return np.array([half[:, 0], whole[:, 0], whole[:, count], generator @ whole[:, 0]])[:, :count]
