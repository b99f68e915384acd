"""Linear, nonlinear and time solvers. They know no model and no file."""

from ..base import stack  # noqa: F401
