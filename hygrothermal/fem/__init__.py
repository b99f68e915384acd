"""Finite-element plumbing on DOLFINx: spaces, assembly, probes. It knows no physics."""

from ..base import stack  # noqa: F401
