"""The scenario as a whole."""

from __future__ import annotations

from pathlib import Path

from pydantic import Field

from .analysis import Analysis, Initial, Output, Solver
from .bridge import Bridge
from .criteria import Criteria
from .environments import Environment
from .fields import Name, Section
from .materials import Material
from .shapes import Geometry, Mesh, Point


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
    """Points to report on, by name."""
    bridge: Bridge | None = None
    """Asks a steady run for psi or chi."""
    criteria: Criteria = Criteria()
    """The limits of the verdict."""
    solver: Solver = Solver()
    """The linear solver."""
    output: Output = Output()
    """Pictures and saved fields."""

    _source: Path | None = None

    @property
    def source(self) -> Path | None:
        """The file that it was loaded from, if any."""
        return self._source

    @property
    def order(self) -> int:
        """The degree of the elements. It does not depend on the model, so that two models share a mesh."""
        return self.mesh.order or (
            1
            if (self.carries_moisture and self.analysis.type == "transient") or self.analysis.method == "sor"
            else 2
        )

    @property
    def carries_moisture(self) -> bool:
        return any(material.has_moisture_properties for material in self.materials.values())

    @property
    def fills(self) -> list[str]:
        """The materials, then the environments. A name's place in this list is its tag on the mesh."""
        return [*self.materials, *self.environments]
