"""Reference cases: ground."""

from __future__ import annotations

from .checks import Case

CASES: dict[str, Case] = {}
