"""Where cavities meet environments."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import InputError
from ...base.graphs import connected
from ...scenario.environments import Environment
from ...scenario.model import Scenario
from .conduction import of_kind
from .survey import NOTHING, Survey

# The widest opening, in m, by ISO 10077-2.
_WIDEST = {"unventilated": 2e-3, "slightly ventilated": 10e-3}
_ROUNDING = 1.02


class Vent(NamedTuple):
    """A body of slightly ventilated air."""

    environment: str
    walls: Ints
    """Those behind which something is meshed."""


def vents(scenario: Scenario, survey: Survey) -> list[Vent]:
    """For the radiosity method, which gives their walls to the adjoining environment. Raises InputError."""
    found, solids = [], len(scenario.materials)
    for rows in survey.joined(of_kind(scenario, survey, "slightly ventilated")):
        beyond, piece = survey.beyond[rows], survey.of_walls[rows[0]]
        names = [scenario.fills[fill] for fill in np.unique(beyond[beyond >= solids])]
        names = [name for name in names if scenario.environments[name].has_temperature]
        if not names or len({_air_of(scenario.environments[name]) for name in names}) > 1:
            raise InputError(
                f"materials.{scenario.fills[survey.materials[piece]]}.cavity",
                f"the slightly ventilated cavity near {scenario.geometry.place(survey.centres[piece])} opens to "
                f"{' and '.join(names) or 'no environment with a temperature'}, and must open to just one. "
                'Let it reach the air that it opens to, or make it "unventilated".',
            )
        found.append(Vent(names[0], rows[(beyond != NOTHING) & (beyond < solids)]))
    return found


def _air_of(environment: Environment) -> str:
    return repr(
        (
            environment.temperature,
            environment.weather,
            environment.indoor_climate,
            environment.zone and id(environment),
        )
    )


def wide_openings(scenario: Scenario, survey: Survey) -> Iterator[str]:
    """A warning for each material with a piece that is more open than its kind allows."""
    airs = [scenario.fills.index(name) for name, e in scenario.environments.items() if not e.adiabatic]
    is_opening = np.isin(survey.beyond, airs)
    for index, (name, material) in enumerate(scenario.materials.items()):
        rows = np.flatnonzero(is_opening & (survey.materials[survey.of_walls] == index))
        if not len(rows):
            continue
        width, place = max(_openings(survey, rows), key=lambda opening: round(opening[0], 9))
        kind = material.cavity if isinstance(material.cavity, str) else "gas"
        if width > _ROUNDING * _WIDEST.get(kind, 0.0):
            over = f" over {1e3 * width:.3g} mm" if np.isfinite(width) else ""
            cure = (
                'Up to 2 mm a cavity is "unventilated", and up to 10 mm "slightly ventilated". '
                "Fill a more open one with the environment."
                if kind in _WIDEST
                else "Close it with a solid, or leave its end as a cut end."
            )
            near = scenario.geometry.place(place)
            yield f"materials.{name}.cavity: it is open to an environment{over}, near {near}. {cure}"


def _openings(survey: Survey, rows: Ints) -> Iterator[tuple[float, Floats]]:
    """The width and the place of each. In 3D, a slit's width is its lesser extent."""
    shapes = survey.walls.shapes.take(rows)
    dimension = shapes.normals.shape[1]
    distinct, vertices = np.unique(shapes.vertices, return_inverse=True)
    vertices = vertices.reshape(shapes.vertices.shape)
    labels = connected(vertices, len(distinct))[vertices[:, 0]]
    for label in np.unique(labels):
        points = shapes.corners[labels == label].reshape(-1, dimension)
        centre = np.average(shapes.centres[labels == label], axis=0, weights=shapes.sizes[labels == label])
        if dimension == 1:
            yield np.inf, centre
            continue
        extents = np.ptp((points - centre) @ np.linalg.svd(points - centre, full_matrices=False)[2].T, axis=0)
        yield float(np.sort(extents)[1]), centre
