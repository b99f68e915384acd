"""An environment's `wind`."""

from __future__ import annotations

from typing import Annotated

from .fields import KeyProblem, Measure, Section, SignalValue, Varying

_WALL_TILTS = (60.0, 120.0)


class Wind(Section):
    """Adds the coefficient times rho v²/2 to an environment's air pressure."""

    coefficient: Annotated[float, Measure("", low=-5, high=1.5)] | None = None
    """Cp: positive to windward. By default it follows from the weather's wind and the `azimuth`."""
    speed: Annotated[SignalValue, Varying("m/s", low=0, high=100)] | None = None
    """At the building. A number or a signal; by default the weather's."""

    def require(self, has_weather: bool, azimuth: float | None, tilt: float) -> None:
        """Raise KeyProblem, with a key of its environment, unless that gives what it leaves out."""
        for key, example in (("speed", "4"), ("coefficient", "0.6 to windward, or -0.4 in the lee")):
            if getattr(self, key) is None and not has_weather:
                raise KeyProblem(
                    f"wind.{key}", f"is missing, and there is no weather file. Add it, such as {example}."
                )
        if self.coefficient is not None:
            return
        if not _WALL_TILTS[0] <= tilt <= _WALL_TILTS[1]:
            raise KeyProblem(
                "wind.coefficient",
                "is missing, and it follows from the weather for walls alone. Add it: a flat roof has about -0.5.",
            )
        if azimuth is None:
            raise KeyProblem("azimuth", "is missing, and wind needs it. Add it: 0 is north, 90 is east.")
