"""Regions, layers and files, turned into a tagged and distributed mesh."""

from .. import _stack  # noqa: F401
