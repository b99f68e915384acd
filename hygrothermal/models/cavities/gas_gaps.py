"""The conductivities of the gas gaps, which need no solve."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.graphs import connected
from ...physics.glazing import Gap, gap_conductivities
from ...scenario.cavities import THICKEST_PANE, USUAL_EMISSIVITY
from ...scenario.model import Scenario
from .outlines import Outline
from .survey import NOTHING, Survey

_REFLECTING = 1e-9
_LEAST_PANES = 2 / 3  # of a gap's walls


def wall_emissivities(scenario: Scenario, survey: Survey) -> Floats:
    """Of the solid behind each wall. A face that is marked adiabatic gives back all that it gets."""
    of_fills = [material.emissivity for material in scenario.materials.values()]
    of_fills += [_REFLECTING if e.adiabatic else USUAL_EMISSIVITY for e in scenario.environments.values()]
    return np.array([*of_fills, USUAL_EMISSIVITY])[survey.beyond]


def side_means(survey: Survey, shape: Outline, by_wall: Floats) -> tuple[float, float]:
    """Over the walls of a cavity's two sides."""
    sizes = survey.walls.shapes.sizes
    first, second = (float(np.average(by_wall[rows], weights=sizes[rows])) for rows in shape.sides)
    return first, second


def gas_conductivities(scenario: Scenario, survey: Survey) -> dict[int, float]:
    """In W/(m K), by piece."""
    outlines, materials = survey.gas_outlines, list(scenario.materials.values())
    emissivities = wall_emissivities(scenario, survey)
    found: dict[int, float] = {}
    for pieces in _glazings(survey, outlines):
        gaps = []
        for piece in pieces:
            filling, shape = materials[survey.materials[piece]].gas_gap, outlines[piece]
            assert filling
            gaps.append(Gap(filling, _between_panes(survey, shape), side_means(survey, shape, emissivities)))
        found |= dict(zip(pieces.tolist(), gap_conductivities(gaps), strict=True))
    return found


def stubby_gaps(scenario: Scenario, survey: Survey) -> Iterator[str]:
    """A warning for each material with a gap whose shape does not show which of its walls are the panes."""
    sizes = survey.walls.shapes.sizes * (survey.beyond != NOTHING)
    stubby = {
        scenario.fills[survey.materials[piece]]: scenario.geometry.place(survey.centres[piece])
        for piece, shape in survey.gas_outlines.items()
        if sizes[np.concatenate(shape.sides)].sum() < _LEAST_PANES * sizes[survey.rows[piece]].sum()
    }
    for name, place in stubby.items():
        yield (
            f"materials.{name}.cavity: the piece near {place} is no long, plane gap, and EN 673 holds only for "
            'those. Draw more of the glazing; or, for a chamber, use "unventilated".'
        )


def _between_panes(survey: Survey, shape: Outline) -> float:
    """By the median wall of each side, which a spacer or a glazing bar does not move."""
    shapes = survey.walls.shapes
    first, second = (
        np.quantile(
            shapes.centres[rows] @ shape.direction, 0.5, weights=shapes.sizes[rows], method="inverted_cdf"
        )
        for rows in shape.sides
    )
    return float(abs(second - first))


def _glazings(survey: Survey, outlines: dict[int, Outline]) -> list[Ints]:
    """Gaps that lie one behind the other, with a pane between them."""
    pieces, centres = np.array(list(outlines), dtype=int), survey.walls.shapes.corners
    pairs = []
    for first, (piece, own) in enumerate(outlines.items()):
        points = centres[survey.rows[piece]].reshape(-1, len(own.direction))
        sideways = np.linalg.svd(own.direction[None, :])[2][1:]
        for second, (other, theirs) in enumerate(outlines.items()):
            offset = survey.centres[other] - survey.centres[piece]
            between = abs(offset @ own.direction) - (own.drawn.depth + theirs.drawn.depth) / 2
            is_abreast = np.all(np.abs(sideways @ offset) < np.ptp(points @ sideways.T, axis=0) / 2)
            if abs(own.direction @ theirs.direction) > 0.99 and is_abreast and between <= THICKEST_PANE:
                pairs.append((first, second))
    labels = connected(np.array(pairs, dtype=int).reshape(-1, 2), len(pieces))
    return [pieces[labels == label] for label in np.unique(labels)]
