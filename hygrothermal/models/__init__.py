"""Each model's forms, assembled on a mesh into a system that the solvers can advance."""

from ..base import stack  # noqa: F401
