"""The kinds of run. Each drives a model with a solver and hands out frames of results."""

from .. import _stack  # noqa: F401
