"""Heat and moisture in building envelopes, on FEniCSx.

The names in `__all__` are the public API. They load on first use, so importing this is instant.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__

if TYPE_CHECKING:
    from ._api import *  # noqa: F403

__all__ = [  # noqa: F405
    "Analysis",
    "Ashrae160",
    "Bridge",
    "Circle",
    "Comfort",
    "Criteria",
    "Cut",
    "DrivingRain",
    "Environment",
    "Extrusion",
    "Flank",
    "Fluid",
    "Frame",
    "GasGap",
    "Geometry",
    "HygrothermalError",
    "Grain",
    "Ground",
    "Infiltration",
    "Initial",
    "InputError",
    "Interrupted",
    "LawTable",
    "Layer",
    "LinearBridge",
    "Material",
    "Mesh",
    "MonthlySignal",
    "Output",
    "RainLeak",
    "Region",
    "Repeat",
    "Result",
    "Scenario",
    "SignalFile",
    "Site",
    "Solver",
    "SolverError",
    "Stack",
    "Thermostat",
    "Trace",
    "UFactor",
    "Ventilation",
    "Wind",
    "Zone",
    "__version__",
    "check",
    "load",
    "open_result",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hygrothermal' has no attribute '{name}'")
    return getattr(import_module("._api", __name__), name)


def __dir__() -> list[str]:
    return __all__
