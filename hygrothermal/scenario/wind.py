"""An environment's `wind`."""

from __future__ import annotations

from typing import Annotated

from .fields import Measure, Section, SignalValue, Varying


class Wind(Section):
    """Adds the coefficient times rho v²/2 to an environment's air pressure."""

    coefficient: Annotated[float, Measure("", low=-5, high=1.5)] | None = None
    """Cp: positive to windward. By default it follows from the weather's wind and the `azimuth`."""
    speed: Annotated[SignalValue, Varying("m/s", low=0, high=100)] | None = None
    """At the building. A number or a signal; by default the weather's."""
