"""The versions of everything that has a hand in a result."""

from __future__ import annotations

import platform
from importlib import metadata

from .._version import __version__


def versions() -> dict[str, str]:
    """By the lower-case name of each package."""
    from . import stack  # noqa: F401

    # isort: split
    import dolfinx
    from mpi4py import MPI
    from petsc4py import PETSc

    found = {
        "hygrothermal": __version__,
        "dolfinx": dolfinx.__version__,
        "petsc": ".".join(map(str, PETSc.Sys.getVersion())),
        "mpi": " ".join(
            MPI.Get_library_version()
            .strip("\0")
            .splitlines()[0]
            .split(",")[0]
            .replace("Version:", "")
            .split()
        ),
        "python": platform.python_version(),
    }
    for package in ("numpy", "gmsh"):
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "unknown"
    return found
