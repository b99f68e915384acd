"""Names for the arrays that pass between the parts."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]
type Ints = NDArray[np.integer[Any]]
type Flags = NDArray[np.bool_]


class Field(NamedTuple):
    """This rank's values of a field: one row for each owned node, or each cell, of the saved grid."""

    values: np.ndarray
    on_cells: bool = False


class Memory(NamedTuple):
    """What a checkpoint keeps."""

    nodal: dict[str, np.ndarray]
    """Arrays with a row for each owned node."""
    numbers: dict[str, Any]
    """What is the same on every rank, fit for JSON."""
