"""The [u_factors] table: THERM's tags, with its own results beside them."""

from __future__ import annotations

import math
from collections import defaultdict

from ...readers.therm.model import Result
from .notes import Notes, figure, listed, tidy
from .outlines import Edge, Section
from .surfaces import Stretch, tag_of

_Y, _X, _TOTAL = "projected y", "projected x", "total length"
_FLAT = 0.05  # of a tag's length: with less height than this, it lies level


def add_u_factors(
    results: list[Result], case: str, section: Section, stretches: list[Stretch], notes: Notes
) -> None:
    tagged = defaultdict(list)
    for ring in section.rings:
        for edge in ring:
            tagged[tag_of(edge)].append(edge)
    temperatures = {table.get("temperature") for table in notes.tables["environments"].values()} - {None}
    idle = []
    for tag in sorted(tagged.keys() - {""}):
        environments = list(dict.fromkeys(stretch.environment for stretch in stretches if stretch.tag == tag))
        if environments and (len(temperatures) > 1 or notes.draft.to_do):
            _add_tag(tag, environments, tagged[tag], [r for r in results if r.tag == tag], case, notes)
        else:
            idle.append(tag)
    if notes.tables["u_factors"].keys() & {"Frame", "Edge"}:
        notes.tables["criteria"] = {"inside_resistance": 0.13}
        notes.remark(("criteria", "inside_resistance"), "For fRsi on a window. A wall takes 0.25.")
    if idle:
        notes.draft.left_out.append(
            f"The U-factor of {listed(idle)}: its surfaces are adiabatic, or the model has only one temperature."
        )


def _add_tag(
    tag: str, environments: list[str], edges: list[Edge], results: list[Result], case: str, notes: Notes
) -> None:
    name = tidy(tag)
    while name in notes.tables["u_factors"]:
        name += "'"
    lengths = {_X: _projected(edges, 0), _Y: _projected(edges, 1)}
    total = sum(math.dist(*edge.ends) for edge in edges)
    basis = _Y if lengths[_Y] > _FLAT * total else _X
    own = next((result.projections for result in results if result.case == case), {})
    length = own[basis].length if basis in own and own[basis].length else lengths[basis]
    notes.tables["u_factors"][name] = {"environments": environments, "length": figure(length)}
    notes.remark(("u_factors", name, "length"), f"Projected on {basis[-1]}.")
    sentences = [f"THERM: {own[basis].u_factor:.5g} W/(m2 K)."] if basis in own else []
    sentences += [
        f"In the case {result.case}: {result.projections[basis].u_factor:.5g}."
        for result in results
        if result.case != case and basis in result.projections
    ]
    sentences += [
        f"On {own[other].length:.6g} mm, {words}: {own[other].u_factor:.5g}."
        for other, words in ((_X, "projected on x"), (_TOTAL, "the whole length"))
        if other in own
        and _FLAT * total < own[other].length
        and not math.isclose(own[other].length, length, rel_tol=1e-4)
    ]
    notes.remark(("u_factors", name), " ".join(sentences) or "The file holds no result of THERM's for it.")


def _projected(edges: list[Edge], axis: int) -> float:
    """The length of their shadow on an axis: where they fold back, it counts once."""
    length, reached = 0.0, -math.inf
    for low, high in sorted(sorted(end[axis] for end in edge.ends) for edge in edges):
        length += max(high - max(low, reached), 0.0)
        reached = max(reached, high)
    return length
