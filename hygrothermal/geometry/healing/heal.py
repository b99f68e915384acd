"""A scenario's regions with their hairlines closed, and an account of what was done."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...scenario.model import Scenario
from ...scenario.painting import shapes, written_out
from ..blocks import EMPTY, is_boxes
from .bodies import Body
from .joining import Joining
from .survey import Kind, Sliver, Survey

_PASSES = 4  # closing one gap may lay bare another
_MOST_LISTED = 4
_SLIT = 3e-3  # m
_OCC_BLUR = 5e-8  # m: Gmsh's kernel joins what is nearer


class Healed(NamedTuple):
    scenario: Scenario
    notes: tuple[str, ...] = ()
    slits: tuple[str, ...] = ()
    """Warnings of gaps that are too wide to be closed, and too narrow to be meant."""
    shift: float = 0.0
    """The most by which a side may have moved, in m."""
    thinnest: str = ""
    """The thinnest part that is left, in words, if any is thinner than the snap."""


def heal(scenario: Scenario) -> Healed:
    """A drawing with no hairline keeps its shape. Raises InputError for one that cannot be closed."""
    geometry = scenario.geometry
    if geometry.is_drawing:  # its regions are healed with its layers, when it is meshed
        return Healed(scenario, shift=geometry.snap_for(np.inf))
    if geometry.file:  # its parts may fill gaps between regions, so the mesh is checked instead
        return Healed(scenario)
    regions = shapes(geometry, scenario.materials)
    bodies = [Body.of(geometry, region) for region in regions]
    solids = [body.bounds for body, r in zip(bodies, regions, strict=True) if r.fill in scenario.materials]
    if not solids or not any(body.flat_axes or body.ring is not None for body in bodies):
        return Healed(scenario)
    extent = float(np.ptp(np.concatenate(solids), axis=0).max())
    snap = geometry.snap_for(extent)
    if not snap:
        return Healed(scenario)
    blur = 5e-11 * max(np.abs(body.bounds).max() for body in bodies) if is_boxes(scenario) else _OCC_BLUR
    survey = Survey(scenario, bodies, snap, blur)
    drawn, faults = bodies, survey.faults
    # Gmsh cannot mesh the wedge between two faces of solids that nearly coincide.
    is_delicate = regions[0].dimension == 3 and not is_boxes(scenario)
    for _ in range(_PASSES if faults or is_delicate else 0):
        if not (targets := Joining(survey).targets):
            break
        bodies = [
            body.moved([side for side in survey.sides if side.body == number], targets)
            for number, body in enumerate(bodies)
        ]
        survey = Survey(scenario, bodies, snap, blur)
    _refuse_faults(scenario, survey)
    left = min(survey.slivers, key=lambda sliver: sliver.width, default=None)
    thinnest = _described(scenario, left) if left else ""
    slits = _slits(scenario, Survey(scenario, bodies, min(_SLIT, 0.02 * extent), blur))
    if bodies is drawn:
        return Healed(scenario, slits=slits, thinnest=thinnest)
    moved = [body.as_region(region, geometry.scale) for body, region in zip(bodies, regions, strict=True)]
    seeds = [part for part in written_out(geometry, scenario.materials) if part.around]
    geometry = geometry.model_copy(update={"regions": [*moved, *seeds]})
    return Healed(
        scenario.model_copy(update={"geometry": geometry}), _closed(scenario, faults), slits, snap, thinnest
    )


def _refuse_faults(scenario: Scenario, survey: Survey) -> None:
    dimension = survey.bodies[0].bounds.shape[1]
    gaps = [gap for gap in survey.faults if gap.size >= survey.snap ** (dimension - 1)]
    if gaps:
        gap = max(gaps, key=lambda gap: gap.size)
        regions = shapes(scenario.geometry, scenario.materials)
        first, second = (regions[body].entry for body in sorted(side.body for side in gap.sides))
        raise InputError(
            f"geometry.{second}",
            f"leaves a hairline beside {first}: {_described(scenario, gap)}. Closing it would change a "
            "thin part, or move a corner by more than geometry.snap. Make the two meet; or, if it is meant, "
            "set geometry.snap = 0.",
        )


def _closed(scenario: Scenario, faults: list[Sliver]) -> tuple[str, ...]:
    if not faults:
        return ()
    return (
        f"geometry: closed as hairlines: {_listed(scenario, faults)}. If that was meant, lower geometry.snap.",
    )


def _slits(scenario: Scenario, survey: Survey) -> tuple[str, ...]:
    """An environment may well reach only just past a material's face, but not between two of them."""
    dimension = survey.bodies[0].bounds.shape[1]
    slits = [
        gap
        for gap in survey.of_kind(Kind.GAP)
        if gap.size >= (5 * survey.snap) ** (dimension - 1)
        and (gap.fills[1] == EMPTY or EMPTY not in gap.fills)
    ]
    if not slits:
        return ()
    return (
        f"geometry: left open, as wider than geometry.snap: {_listed(scenario, slits)}. An empty gap passes no heat. "
        "Make the parts meet, or raise geometry.snap; if it is meant, draw it as a region of its own.",
    )


def _listed(scenario: Scenario, slivers: list[Sliver]) -> str:
    texts = list(dict.fromkeys(_described(scenario, sliver) for sliver in _distinct(slivers)))
    more = f"; and {len(texts) - _MOST_LISTED} more" if len(texts) > _MOST_LISTED else ""
    return "; ".join(texts[:_MOST_LISTED]) + more


def _distinct(slivers: list[Sliver]) -> list[Sliver]:
    """Each is seen from both of its sides. Gaps come first, and the largest first."""
    found: dict[frozenset[object], Sliver] = {}
    for sliver in sorted(slivers, key=lambda sliver: (sliver.kind != Kind.GAP, -sliver.size)):
        found.setdefault(frozenset(sliver.sides), sliver)
    return list(found.values())


def _described(scenario: Scenario, sliver: Sliver) -> str:
    before, own, beyond = ("" if fill == EMPTY else f'"{scenario.fills[fill]}"' for fill in sliver.fills)
    width = f"{1e3 * sliver.width:.2g} mm"
    what = f"{width} of {own}" if own else f"a gap of {width}"
    between = f"between {before} and {beyond}" if before and beyond else f"on {before or beyond or 'nothing'}"
    return f"{what} {between} near {scenario.geometry.place(sliver.place)}"
