"""Ways to a steady state where Newton's method needs a good start, and a test of that state's stability."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..base.arrays import Floats
from ..base.parallel import Comm, total
from .pivoting import PivotingSolver
from .system import NoConvergence

_MOST_ITERATIONS = 14
_FAR = 0.15  # a change after which the matrix is another
_WILD = 3.0
_NOISE = 1e-6  # a correction below it that no longer shrinks is rounding
_MOST_STEPS = 120
_STRIDE = 0.2  # the change that a step in time aims at
_SETTLED = 30.0  # the step over the first, at which Newton's method takes over
_MOST_VECTORS = 60
_SURE = 1e-4  # the relative residual of an eigenvector


class Equations(Protocol):
    """mass * d values / dt = residual(values). Every method is collective."""

    comm: Comm
    linear: PivotingSolver
    mass: Floats

    def residual(self, values: Floats) -> Floats: ...

    def linearise(self, values: Floats, shift: float) -> None:
        """Give `linear` shift * mass - d residual / d values. `residual` was last called for these."""

    def moved(self, values: Floats, change: Floats) -> Floats:
        """values + change, cut short where that would leave the range of the model."""

    def size(self, change: Floats, values: Floats) -> float:
        """Over all ranks; 1 is as large as the solution."""


class Disturbance(NamedTuple):
    shape: Floats
    rate: float
    """Of its growth, in 1/s."""


class Search:
    """Collective. Its methods raise NoConvergence."""

    def __init__(self, equations: Equations) -> None:
        self.equations, self.linear, self.iterations = equations, equations.linear, 0

    def newton(self, values: Floats, accuracy: float) -> Floats:
        """It gives up as soon as the corrections grow."""
        sizes = [math.inf, math.inf]
        for _ in range(_MOST_ITERATIONS):
            values, size = self._step(values, 0.0, float(np.clip(sizes[-1] / 10, 1e-4, 1e-2)))
            left = size * min(size / sizes[-1], 1.0) if sizes[-1] < _FAR else size
            if left <= accuracy or sizes[-1] / 2 < size < _NOISE:
                return values
            if not size < min(max(sizes[-2:]), _WILD) and (len(sizes) > 2 or not math.isfinite(size)):
                break
            sizes.append(size)
        self.linear.distrust(is_certain=True)
        raise NoConvergence("Newton's method did not converge")

    def march(self, values: Floats, step: float, accuracy: float) -> Floats:
        """Follow the equations in time from a first `step` in s, in ever longer ones as they settle."""
        first = step
        for _ in range(_MOST_STEPS):
            self.linear.distrust()
            moved, size = self._step(values, 1 / step, 1e-3)
            if size < 3 * _STRIDE:
                values = moved
            if step >= _SETTLED * first and size < _STRIDE / 10:
                return self.newton(values, accuracy)
            step = min(step * float(np.clip(_STRIDE / max(size, 1e-9), 0.25, 2.0)), _SETTLED * first)
        raise NoConvergence(f"it did not settle in {_MOST_STEPS} steps in time")

    def growing(self, values: Floats, fastest: float, seed: Floats, weights: Floats) -> Disturbance | None:
        """The sum of the small disturbances of a steady state that grow, if any does.

        Arnoldi's method on (fastest * mass - slope)^-1 mass finds the rates that are nearest to `fastest`, in 1/s.
        It starts from `seed`, which also decides the sign. `weights` are those of its inner product.
        """
        comm, mass = self.equations.comm, self.equations.mass
        self.equations.residual(values)
        self.equations.linearise(values, fastest)
        self.linear.distrust(is_certain=True)
        basis, hessenberg = (
            np.zeros((_MOST_VECTORS + 1, len(values))),
            np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS + 1)),
        )
        vector = seed
        for count in range(_MOST_VECTORS + 1):
            vector = self.linear.solve(mass * vector, 1e-7)
            for _ in range(2):
                overlaps = total(comm, basis[:count] @ (weights * vector))
                vector -= overlaps @ basis[:count]
                hessenberg[:count, count] += overlaps
            hessenberg[count, count] = length = math.sqrt(total(comm, vector @ (weights * vector)))
            if count and length <= 1e-8 * np.abs(hessenberg[:count, 1 : count + 1]).max():
                break
            vector = basis[count] = vector / length
        return _growing(hessenberg[: count + 1, 1 : count + 1], basis[:count], fastest)

    def _step(self, values: Floats, shift: float, tolerance: float) -> tuple[Floats, float]:
        equations = self.equations
        residual = equations.residual(values)
        equations.linearise(values, shift)
        change = self.linear.solve(residual, tolerance)
        moved = equations.moved(values, change)
        self.iterations += 1
        if (size := equations.size(change, moved)) > _FAR:
            self.linear.distrust()
        import os

        if "DBG" in os.environ:
            print(
                f"  share {equations.share:.3g} shift {shift:.3g} size {size:.2e} its {self.linear.iterations} fac {self.linear.factorisations}"
            )
        return moved, size


def _growing(hessenberg: Floats, basis: Floats, shift: float) -> Disturbance | None:
    inverses, vectors = np.linalg.eig(hessenberg[:-1])
    errors = hessenberg[-1, -1] * np.abs(vectors[-1])
    rates = (shift - 1 / inverses).real
    grows = (rates > 1e-6 * shift) & (errors < np.maximum(_SURE, rates / shift / 10) * np.abs(inverses))
    import os

    if "DBG" in os.environ:
        o = np.argsort(-rates)[:4]
        print("  eig", shift, (shift - 1 / inverses)[o], (errors / abs(inverses))[o])
    if not grows.any():
        return None
    shares = np.linalg.solve(vectors, np.eye(len(vectors))[0])
    return Disturbance((vectors[:, grows] @ shares[grows]).real @ basis, float(rates[grows].max()))
