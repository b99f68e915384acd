"""Linear, nonlinear and time solvers. They know no model and no file."""

from .. import _stack  # noqa: F401
