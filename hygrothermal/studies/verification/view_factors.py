"""Reference cases: view factors."""

from __future__ import annotations

from .checks import Case

CASES: dict[str, Case] = {}
