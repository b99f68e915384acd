"""Reading rows that another number of ranks wrote, with no rank reading them all."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base.parallel import Comm, largest


class Redistribution:
    """Collective. Rows are matched by their keys, at a rank that the key itself names."""

    def __init__(self, saved_keys: Any, wanted: np.ndarray, comm: Comm) -> None:
        """`saved_keys` is an HDF5 dataset, and `wanted` the keys of this rank's rows."""
        self._comm, count = comm, len(saved_keys)
        self._share = slice(count * comm.rank // comm.size, count * (comm.rank + 1) // comm.size)
        keys = saved_keys[self._share]
        self._offered, self._asked = (self._by_rank(own) for own in (keys, wanted))
        held = np.concatenate(comm.alltoall([keys[rows] for rows in self._offered]))
        questions = comm.alltoall([wanted[rows] for rows in self._asked])
        order = np.argsort(held)
        places = [np.searchsorted(held, asked, sorter=order) for asked in questions]
        self._answers = [np.append(order, -1)[place] for place in places]
        padded = np.append(held, np.uint64(0))
        missing = any(
            np.any(padded[rows] != asked) for rows, asked in zip(self._answers, questions, strict=True)
        )
        self.matches = comm.allreduce(len(wanted)) == count and not largest(comm, missing)

    def read(self, dataset: Any) -> np.ndarray:
        """This rank's rows of a dataset that is ordered like the saved keys."""
        values = dataset[self._share]
        held = np.concatenate(self._comm.alltoall([values[rows] for rows in self._offered]))
        received = np.concatenate(self._comm.alltoall([held[rows] for rows in self._answers]))
        found = np.empty_like(received)
        found[np.concatenate(self._asked)] = received
        return found

    def _by_rank(self, keys: np.ndarray) -> list[np.ndarray]:
        ranks = ((keys >> np.uint64(32)) % np.uint64(self._comm.size)).astype(np.intp)
        return np.split(
            np.argsort(ranks, kind="stable"), np.cumsum(np.bincount(ranks, minlength=self._comm.size))[:-1]
        )
