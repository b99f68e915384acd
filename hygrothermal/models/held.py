"""Surfaces that are held at their environment's value."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints


class HeldSurfaces:
    """A node on several held surfaces takes their mean, and they share its reaction evenly."""

    def __init__(self, nodes: list[Ints], is_held: list[bool]) -> None:
        chosen = [own if held else own[:0] for own, held in zip(nodes, is_held, strict=True)]
        self.nodes, self._rows = np.unique(
            np.concatenate([np.empty(0, np.intp), *chosen]), return_inverse=True
        )
        self._environments = np.repeat(np.arange(len(chosen)), [len(own) for own in chosen])
        self._shares = 1 / np.bincount(self._rows)[self._rows]
        self._count = len(chosen)

    def values(self, by_environment: Floats) -> Floats:
        return np.bincount(self._rows, self._shares * by_environment[self._environments], len(self.nodes))

    def flows(self, reaction: Floats) -> Floats:
        """This rank's share of what each environment gives."""
        return np.bincount(self._environments, self._shares * reaction[self._rows], self._count)
