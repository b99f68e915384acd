"""The kinds of run. Each drives a model with a solver and hands out frames of results."""

from ..base import stack  # noqa: F401
