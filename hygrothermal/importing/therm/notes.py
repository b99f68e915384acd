"""The draft while it grows: its names, and what it lacks."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from ..draft import Draft

_MOST_LISTED = 4


class Notes:
    def __init__(self) -> None:
        self.tables: dict[str, Any] = {"title": "", "geometry": {"unit": "mm", "snap": 0}, "analysis": {}}
        self.tables |= {"materials": {}, "environments": {}, "u_factors": {}}
        self.draft = Draft(self.tables)
        self.remark(("geometry", "snap"), "The polygons share their corners, so a narrow gap is meant.")
        self._is_partial = False
        self._names: set[str] = set()
        self._numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(2))

    def name(self, wanted: str) -> str:
        """For a material or an environment: one that no other has."""
        name = base = tidy(wanted)
        while name in self._names:
            name = f"{base} ({next(self._numbers[base])})"
        self._names.add(name)
        return name

    def remark(self, path: tuple[str, ...], sentence: str) -> None:
        self.draft.comments[path] = f"{self.draft.comments.get(path, '')} {sentence}".lstrip()

    def lacks(self, sentence: str) -> None:
        """Note something that is left out, and that would change the numbers."""
        self._is_partial = True
        if sentence not in self.draft.left_out:
            self.draft.left_out.append(sentence)

    def finished(self, title: str, case: str) -> Draft:
        """The title goes into every result, so it names the case and owns up to what is lacking."""
        self.tables["title"] = tidy(title) + f", CMA case {case}" * bool(case)
        if self._is_partial:
            self.tables["title"] += " (imported in part)"
            self.remark(("title",), "What is left out changes the numbers: they may differ from THERM's.")
        self.draft.tables = {key: table for key, table in self.tables.items() if table}
        return self.draft


def tidy(name: str) -> str:
    """As a scenario takes it: not empty, and with no control characters."""
    plain = "".join(" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in name)
    return plain.strip() or "unnamed"


def listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _MOST_LISTED} more" if len(distinct) > _MOST_LISTED else ""
    return ", ".join(f'"{name}"' for name in distinct[:_MOST_LISTED]) + more


def place(point: Sequence[float]) -> str:
    return f"({point[0]:.6g}, {point[1]:.6g}) mm"


def figure(value: float) -> float:
    """Without the noise of THERM's single precision."""
    return float(f"{value:.6g}")
