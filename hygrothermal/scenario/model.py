"""The scenario as a whole."""

from __future__ import annotations

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from .air_layers import air_conductivity
from .analysis import Analysis, Initial, Output, Solver
from .bridge import Bridge
from .comfort import Comfort
from .criteria import Criteria
from .draughts import air_flows
from .environments import Environment
from .fields import Name, Section
from .materials import Material
from .shapes import Geometry, Mesh, Point
from .windows import Frame, UFactor
from .zones import Zone


class Scenario(Section):
    """A building detail, its surroundings, and the question asked of them."""

    title: str = ""
    """A name for the results."""
    geometry: Geometry
    """The shape of the detail."""
    mesh: Mesh = Mesh()
    """How finely it is divided."""
    materials: dict[Name, Material] = Field(min_length=1)
    """What is meshed, by name."""
    environments: dict[Name, Environment] = {}
    """What acts on the surfaces, by name."""
    analysis: Analysis = Analysis()
    """What to compute."""
    initial: Initial = Initial()
    """The state at t = 0."""
    probes: dict[Name, Point] = {}
    """Points to report on, by name: in a material, or in the air of an environment with `radiation` or a `zone`."""
    bridge: Bridge | None = None
    """Asks a steady run for psi or chi."""
    frame: Frame | None = None
    """Asks a steady run for a window frame's Uf, or its glazing's psi."""
    u_factors: dict[Name, UFactor] = {}
    """Asks a steady run for U-factors as THERM's tags give them, by name."""
    comfort: Comfort | None = None
    """Asks for PMV at the probes that lie in a room's air."""
    criteria: Criteria = Criteria()
    """The limits of the verdict."""
    solver: Solver = Solver()
    """The linear solver."""
    output: Output = Output()
    """Pictures and saved fields."""

    _source: Path | None = None

    @model_validator(mode="after")
    def _air_follows_its_thickness(self) -> Self:
        for name, material in self.materials.items():
            if material.follows_thickness:
                conductivity = air_conductivity(
                    name, material, self.geometry, self.materials, self.environments.values()
                )
                self.materials[name] = material.model_copy(update={"conductivity": conductivity})
        return self

    @property
    def source(self) -> Path | None:
        """The file that it was loaded from, if any."""
        return self._source

    @property
    def order(self) -> int:
        """The degree of the elements. It does not depend on the model, so that two models share a mesh."""
        analysis = self.analysis
        has_fronts = analysis.traits.carries_humidity or (
            self.carries_moisture and analysis.type == "transient"
        )
        return self.mesh.order or (1 if has_fronts or analysis.method == "sor" or air_flows(self) else 2)

    @property
    def carries_moisture(self) -> bool:
        return any(
            m.has_moisture_properties and not (m.air_layer or m.cavity) for m in self.materials.values()
        )

    @property
    def has_fluid(self) -> bool:
        return any(material.fluid for material in self.materials.values())

    @property
    def has_enclosures(self) -> bool:
        """Whether it has a cavity, or a fluid or an environment that radiates. These read the emissivities."""
        return any(m.cavity or (m.fluid and m.fluid.radiates) for m in self.materials.values()) or any(
            e.radiation for e in self.environments.values()
        )

    @property
    def zones(self) -> dict[str, Zone]:
        """By their environments' names."""
        return {name: environment.zone for name, environment in self.environments.items() if environment.zone}

    @property
    def rooms_with_air(self) -> list[str]:
        """The environments in which a probe may lie."""
        return [name for name, e in self.environments.items() if e.radiation or e.zone]

    @property
    def fills(self) -> list[str]:
        """The materials, then the environments. A name's place in this list is its tag on the mesh."""
        return [*self.materials, *self.environments]
