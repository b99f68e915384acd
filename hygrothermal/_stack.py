"""Loads the compiled stack in the one order that works. Import this ahead of DOLFINx or PETSc."""

from contextlib import suppress

# The PyPI builds of h5py and DOLFINx each bring an HDF5, and h5py's may fail to load second.
import h5py  # noqa: F401

with suppress(ModuleNotFoundError):  # only the PyPI build of DOLFINx has, and needs, this loader
    import dolfinx_solver  # noqa: F401
