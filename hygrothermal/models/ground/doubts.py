"""Warnings for flanking elements that do not fit what the survey of a ground floor found."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.errors import InputError
from ...geometry.rays import Crossing
from ...scenario.bridge import Bridge
from .survey import Site, Survey

_FROM_CUT = (0.001, 0.125, 0.25)  # of the floor's length; a partition's footing may lie at the cut itself
_ALIKE = 0.02  # of the floor's resistance
_SURFACES = 0.2  # m2 K/W, so that a bare floor's resistance is not nothing
_KERB = 0.5  # m: what is lower is part of the junction, and no wall
_PLUMB = 0.5  # m: a face of the room that is farther from the wall belongs to something else
_SLACK = 0.025  # m


def doubts_about_floor(survey: Survey, site: Site) -> Iterator[str]:
    """Collective. The line at `through` stands for the whole floor, so it must be like those far from the wall."""
    ground = survey.flank.ground
    if not (survey.flank.through and ground and ground.floor_resistance is None):
        return
    lines = [
        survey.column(site.inner_cut + share * (site.wall.inner - site.inner_cut)) for share in _FROM_CUT
    ]
    own, *found = (_floor_resistance(survey, site, line) for line in (site.floor, *lines))
    others = [value for value in found if value is not None]
    if (
        own is not None
        and others
        and all(abs(own - value) > _ALIKE * (value + _SURFACES) for value in others)
    ):
        yield (
            f"{survey.key}.through: the floor has {own:.3g} m² K/W there, but {others[0]:.3g} towards the inner cut. "
            "That line stands for the whole floor, so psi is off. Move the point clear of edge insulation and "
            "footings, or leave it out."
        )


def _floor_resistance(survey: Survey, site: Site, line: Crossing | None) -> float | None:
    """None if the line is no plain floor of a room."""
    if line is None or line.sides[0] not in survey.elements.inside:
        return None
    try:
        conductivities = survey.elements.conductivities(line)
    except InputError:  # it meets a cavity
        return None
    layers = zip(replace(site, floor=line).floor_layers, conductivities, strict=False)
    return float(sum(thickness / conductivity for (_, thickness), conductivity in layers))


def doubts_about_wall(survey: Survey, site: Site, bridge: Bridge) -> Iterator[str]:
    """Collective. The other flanking elements should count the wall, over its height by the convention."""
    floor = float(site.floor.start[1])
    room = survey.surface_points(survey.elements.inside)
    raised = room[room[:, 1] > floor + _KERB]
    if not (site.wall.is_drawn and len(raised)):
        return
    top, unit, scale = float(raised[:, 1].max()), survey.geometry.unit, survey.geometry.scale
    by_convention = top - (site.level_at_wall if bridge.convention == "external" else floor)
    walls = {f"bridge.flanking[{n}]": flank for n, flank in enumerate(bridge.flanking) if not flank.ground}
    if not walls:
        place = survey.geometry.place(np.array([site.wall.inner, top]))
        yield (
            f"bridge.flanking: the wall that reaches up to {place} is not listed, so psi includes all the heat "
            "that passes through it. Add it, with through and length."
        )
        return
    is_upright = all(abs(line.direction[0]) > 0.99 for line in survey.elements.crossings)
    if not is_upright or np.abs(raised[:, 0] - site.wall.inner).max() > _PLUMB:
        return  # with a roof or an upper floor, the wall's share is not known
    given = sum(survey.geometry.metres(flank.length or 0.0) for flank in walls.values())
    feet = _external_feet(site) if bridge.convention == "external" else [floor]
    is_named = any(text.startswith(f"{key}.length") for text in survey.problem.warnings for key in walls)
    if not is_named and not min(feet) - _SLACK <= top - given <= max(feet) + _SLACK:
        subject = (
            f"{next(iter(walls))}.length: it is" if len(walls) == 1 else "bridge.flanking: the walls come to"
        )
        yield (
            f"{subject} {given / scale:.5g} {unit}, but by {bridge.convention} dimensions the wall is drawn "
            f"{round(by_convention, 4) / scale:.5g} {unit} high, from "
            f"{'the ground outside' if bridge.convention == 'external' else 'the top of the floor'}, so psi is off. "
            "Correct the length or bridge.convention."
        )


def _external_feet(site: Site) -> list[float]:
    """The heights at which an external dimension may begin: the ground, or by some rules a layer of the floor."""
    depths = np.cumsum([thickness for _, thickness in site.floor_layers])
    return [site.level_at_wall, *(site.floor.start[1] - depths[depths > _SLACK])]
