"""The tables that say what to compute: [analysis], [initial], [solver] and [output]."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ..base.arrays import Floats
from ..base.constants import DAY, HOUR, YEAR
from .fields import TEMPERATURE, AnyCase, Count, Duration, KeyProblem, Length, Measure, Section, positive
from .model_traits import TRAITS, ModelTraits

MAX_OUTPUT_STEPS = 2_000_000
MAX_FIXED_STEPS = 50_000_000


class Analysis(Section):
    """The model, and how it is followed in time."""

    type: Annotated[Literal["steady", "transient", "periodic"], AnyCase] = "steady"
    """The kind of run."""
    model: Annotated[Literal["heat", "condensation", "en15026"], AnyCase] = "heat"
    """The physics."""
    method: Annotated[Literal["implicit", "exponential", "sor"], AnyCase] = "implicit"
    """The time integrator; or "sor" for a steady 2D run by relaxation on the five-point grid."""
    duration: Duration | None = None
    """The length of a transient run."""
    output_interval: Duration | None = None
    """The time between results. By default a round time that gives at most 100 of them, or a day."""
    time_step: Duration | None = None
    """Fixes the step, in place of error control. Steps still land on output times and breaks in the data."""
    tolerance: Annotated[float, Measure("", low=1e-10, high=0.1)] = 2e-4
    """The error allowed in one time step, relative to the range of the field."""
    iteration: Annotated[Literal["newton", "picard"], AnyCase] = "newton"
    """How the en15026 model solves each stage of a step."""
    cavities: Annotated[Literal["radiosity", "equivalent", "iso15099"], AnyCase] = "radiosity"
    """How heat crosses the air in a frame: by ISO 10077-2:2017, by its 2012 edition, or by THERM's rule."""
    buoyancy: bool = True
    """Whether warm air rises in materials with an `air_permeability`. Set it to false in a plan."""
    stack_height: Annotated[float, Measure("m", low=-1000, high=1000)] = 0.0
    """How far the middle of the detail lies above the level at which each `air_pressure` holds."""
    ice: bool = False
    """en15026: pore water freezes, with its latent heat, its vapour pressure and its hindrance to liquid flow."""
    until_settled: bool = False
    """en15026: stop after the first year that repeats the one before. `duration` is then the cap."""
    weather_start: Annotated[float, Measure("s", low=0)] = 0.0
    """The time in the weather files at which the run starts: "273 d" is 1 October, if they begin on 1 January."""
    period: Duration = DAY
    """The period of the environments' swings."""
    relaxation: Annotated[float, Measure("", low=0, high=1.99999, above=True)] | None = None
    """SOR's factor. By default the best one is estimated."""
    max_iterations: Annotated[Count, Field(ge=1, le=10**8)] | None = None
    """The most Newton or Picard iterations in one solve, before it is retried over a shorter time; or SOR sweeps."""
    conserve_vapour: bool = False
    """Condensation model: take what condenses out of the vapour, which the paper's form does not."""
    air_speed: Annotated[float, Measure("m/s", low=0)] = 0.0
    """Condensation model: v in the transfer coefficient 25 + 19 v kg/(m2 h)."""
    contact_area: Annotated[float, Measure("m^2/m^3", low=0)] = 1.0
    """Condensation model: the area between water and air, per volume of material."""
    vapour_capacity: Annotated[float, positive("kg/(m^3*Pa)")] = 1e-6
    """Condensation model: the vapour held per volume and pressure."""

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.type not in self.traits.types:
            raise KeyProblem(
                "type",
                f'the {self.model} model has no {self.type} run. Set it to "transient", or the model to "heat".',
            )
        for key in ("ice", "until_settled"):
            if getattr(self, key) and not self.traits.takes_rain:
                raise KeyProblem(
                    key, f'is not built for the {self.model} model. Set analysis.model = "en15026".'
                )
        if self.until_settled and self.end < 2 * YEAR:
            raise KeyProblem(
                "duration" if self.type == "transient" else "type",
                'until_settled needs a transient run whose duration, the cap, is two years or more. Write "20 years".',
            )
        if self.traits.implicit_only and self.method != "implicit":
            raise KeyProblem("method", f"the {self.model} model needs the implicit stepper. Remove this key.")
        if self.type != "transient":
            return self
        if self.duration is None:
            raise KeyProblem("duration", 'is missing, and a transient run needs it. Add duration = "24 h".')
        for key, step, limit in (
            ("output_interval", self.interval, MAX_OUTPUT_STEPS),
            ("time_step", self.time_step, MAX_FIXED_STEPS),
        ):
            if step and self.duration / step > limit:
                raise KeyProblem(
                    key,
                    f"{step:g} s gives {self.duration / step:.3g} steps, over the limit of {limit:,}. "
                    'Lengthen it; a bare number is in seconds, so write "1 h" for an hour.',
                )
        return self

    @property
    def traits(self) -> ModelTraits:
        """What the chosen model is and needs."""
        return TRAITS[self.model]

    @property
    def is_steady_heat(self) -> bool:
        """Whether it is the kind of run that gives psi and fRsi."""
        return self.type == "steady" and not self.traits.carries_humidity

    @property
    def end(self) -> float:
        """The final time in s; 0 unless the run is transient."""
        return (self.duration or 0.0) if self.type == "transient" else 0.0

    @property
    def interval(self) -> float:
        """The time between results, in s."""
        if self.output_interval:
            return self.output_interval
        round_times = (1.0, 10.0, 60.0, 600.0, HOUR, 6 * HOUR)
        return next((step for step in round_times if self.end <= 100 * step), DAY)

    def output_times(self, year: float = YEAR) -> Floats:
        """Every multiple of the interval from 0, and each time at which the run may end. All are in s."""
        count = int(np.ceil(self.end / self.interval * (1 - 1e-10)))
        times, ends = np.arange(count) * self.interval, self.possible_ends(year)
        is_at_an_end = ends[np.searchsorted(ends, times * (1 - 1e-11))] <= times * (1 + 1e-11)
        return np.union1d(times[~is_at_an_end], ends)

    def possible_ends(self, year: float) -> Floats:
        """The final time; and in a run until it has settled, the end of each `year` before that. In s."""
        return np.append(np.arange(year, self.end * self.until_settled, year), self.end)


def _steady_or_temperature(value: Any) -> Any:
    if isinstance(value, str) and value.strip().lower() == "steady":
        return "steady"
    try:
        return TEMPERATURE.parse(value)
    except ValueError as error:
        raise ValueError(f'{error} It may also be "steady".') from None


class Initial(Section):
    """The state at the start of a transient run."""

    temperature: Annotated[float | str, BeforeValidator(_steady_or_temperature)] = "steady"
    """A temperature, or "steady" for the steady field at t = 0."""
    relative_humidity: Annotated[float, Measure("", low=0, high=1)] | None = None
    """The humidity in the materials. By default 0.8 for en15026, and the steady field for condensation."""


class Solver(Section):
    """The linear solver."""

    linear: Annotated[Literal["auto", "direct", "iterative", "multigrid"], AnyCase] = "auto"
    """By default it is chosen by the size and dimension of the problem."""
    petsc_options: dict[str, str | int | float | bool] = {}
    """PETSc options without their dash, laid over that choice."""


class Cut(Section):
    """A plane section of a 3D field. Give one of the three coordinates."""

    x: Length | None = None
    """The plane x = this."""
    y: Length | None = None
    """The plane y = this."""
    z: Length | None = None
    """The plane z = this."""

    @model_validator(mode="after")
    def _one_plane(self) -> Self:
        self.require_one("x", "y", "z")
        return self

    @property
    def plane(self) -> tuple[int, float | str]:
        """The index of the normal axis, and the place on it."""
        (axis,) = self.given("x", "y", "z")
        return "xyz".index(axis), getattr(self, axis)


class Output(Section):
    """What is written besides the numbers."""

    pictures: bool = True
    """Draw PNG pictures."""
    report: bool | None = None
    """Write report.html. By default, whenever pictures are drawn."""
    sections: list[Cut] = []
    """Planes of a 3D field to draw, such as { z = 0.7 }."""
    checkpoint_interval: Duration | None = None
    """The time on the clock between checkpoints. By default 5 s, or more where writing one is slow."""
    field_interval: Duration | None = None
    """The time between saved fields. By default every output time, thinned to at most 1,000."""
