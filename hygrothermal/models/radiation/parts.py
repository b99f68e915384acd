"""The enclosures of a problem: its cavities, and its environments with `radiation`."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...fem.faces import Faces
from ...fem.views.walls import Kind
from ...scenario.model import Scenario
from ..cavities.conduction import of_kind
from ..cavities.gas_gaps import wall_emissivities
from ..cavities.survey import NOTHING, Survey
from ..problem import Problem
from .exchange import Enclosure, Exchange, radiating_unless


class Radiation(Protocol):
    """Every method is collective."""

    exchange: Exchange
    bridges_a_void: bool
    """Whether no conduction runs beside it, which could stand in for it in a preconditioner."""

    def adopt(self, scenario: Scenario) -> None: ...

    def gain(self, power: Floats, ambient: Floats) -> tuple[Floats, Floats]:
        """Of each owned node, and this rank's share of each environment's, from the emissive power of both."""


class InCavities:
    def __init__(self, survey: Survey, bodies: list[Ints], bridges_a_void: bool) -> None:
        self._survey, self.bridges_a_void = survey, bridges_a_void
        enclosures = [
            Enclosure(
                rows, radiating_unless(survey.beyond[rows] == NOTHING, Kind.MIRROR), survey.beyond[rows]
            )
            for rows in bodies
        ]
        self.exchange = Exchange(survey.walls, enclosures)

    def adopt(self, scenario: Scenario) -> None:
        self.exchange.adopt(wall_emissivities(scenario, self._survey))

    def gain(self, power: Floats, ambient: Floats) -> tuple[Floats, Floats]:
        return self.exchange.gain(power)[0], np.zeros(len(ambient))


class InEnvironments:
    """All their faces see each other. Any other outer face casts a shadow, and is part of the surroundings."""

    bridges_a_void = True

    def __init__(self, problem: Problem, names: list[str]) -> None:
        domain, scenario = problem.space.domain, problem.scenario
        facets = domain.outer_facets
        local = domain.faces_at(facets)
        environments = np.full(len(facets), NOTHING)
        for name in names:
            environments[np.isin(facets, domain.surfaces[name])] = list(scenario.environments).index(name)
        faces = Faces(problem.space, local)
        self._environments = faces.gather(environments)
        self._materials = faces.gather(domain.cell_material[local[:, 0]])
        kinds = radiating_unless(self._environments == NOTHING, Kind.SCREEN)
        labels = self._environments * len(scenario.materials) + self._materials
        self.exchange = Exchange(faces, [Enclosure(np.arange(len(kinds)), kinds, labels, False)], facing=-1.0)
        self._of_patches = self._environments[self.exchange.first_faces]
        self._is_root = problem.comm.rank == 0
        self._refuse_shared_zones(scenario)

    def adopt(self, scenario: Scenario, without: tuple[str, ...] = ()) -> None:
        """The surfaces of the environments `without` only reflect."""
        emissivities = np.array([material.emissivity for material in scenario.materials.values()])
        emissivities = emissivities[self._materials]
        for index, (name, environment) in enumerate(scenario.environments.items()):
            given = 0.0 if name in without else environment.emissivity
            if isinstance(given, float):
                emissivities[self._environments == index] = given
        self.exchange.adopt(emissivities)

    def gain(self, power: Floats, ambient: Floats) -> tuple[Floats, Floats]:
        at_nodes, at_patches = self.exchange.gain(power, ambient[self._of_patches])
        return at_nodes, np.bincount(self._of_patches, at_patches, len(ambient)) * self._is_root

    def emitters(self, seen: Floats, count: int) -> tuple[Floats, Floats]:
        """From weights on the outer faces' radiosities, to those on their E, and on that of `count` environments."""
        of_faces, of_patches = self.exchange.emitters(seen)
        return of_faces, of_patches @ np.equal.outer(self._of_patches, np.arange(count))

    def _refuse_shared_zones(self, scenario: Scenario) -> None:
        """What another environment's faces radiate to a zone's would be taken from its air."""
        (views,), names = self.exchange.views, list(scenario.environments)
        for name in scenario.zones:
            is_own = self._of_patches == names.index(name)
            seen = views.exchange[is_own].sum(axis=0) * ~is_own
            if seen.sum() > 1e-3 * views.sizes[is_own].sum():
                raise InputError(
                    f"environments.{name}.radiation",
                    f'its faces see those of "{names[self._of_patches[seen.argmax()]]}", which is not built for a zone. '
                    "Make the two one environment, or draw what parts them.",
                )


def in_cavities(scenario: Scenario, survey: Survey | None) -> list[Radiation]:
    """Collective. For the radiosity method. Pieces that touch share their radiation."""
    if survey is None or scenario.analysis.cavities != "radiosity":
        return []
    bodies = survey.joined(of_kind(scenario, survey, "unventilated", "vacuum"))
    is_vacuum = of_kind(scenario, survey, "vacuum")[survey.of_walls]
    by_kind = {void: [rows for rows in bodies if is_vacuum[rows].any() == void] for void in (False, True)}
    return [InCavities(survey, own, void) for void, own in by_kind.items() if own]
