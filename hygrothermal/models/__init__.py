"""Each model's forms, assembled on a mesh into a system that the solvers can advance.

Each has a folder, meets `model.Model`, and is found through `registry`.
"""

from ..base import stack  # noqa: F401
