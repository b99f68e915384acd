"""Regions, layers and files, turned into a tagged and distributed mesh."""

from ..base import stack  # noqa: F401
