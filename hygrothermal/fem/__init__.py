"""Finite-element plumbing on DOLFINx: spaces, assembly, probes. It knows no physics."""

from .. import _stack  # noqa: F401
