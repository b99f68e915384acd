"""Loads the compiled stack in the one order that works. Import this ahead of DOLFINx or PETSc."""

from contextlib import suppress

# The PyPI builds of h5py and DOLFINx each bring an HDF5, and h5py's may fail to load second.
import h5py  # noqa: F401

with suppress(ModuleNotFoundError):  # only the PyPI build of DOLFINx has, and needs, this loader
    import dolfinx_solver  # noqa: F401

# isort: split
import petsc4py

# Left to itself, PETSc answers a closed pipe or a scheduler's SIGTERM with a crash report.
petsc4py.init(["hygrothermal", "-no_signal_handler"])
