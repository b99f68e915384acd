"""Which material or environment each layer of a drawing stands for."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from typing import NamedTuple

from ...base.errors import InputError, suggest
from ...library.entries import find_name
from ...readers.dxf.curves import Figure
from ...readers.dxf.drawing import Drawing
from ...scenario.model import Scenario
from .sheet import KEY, listed

_MOST_LAYERS = 30


class Naming(NamedTuple):
    fills: dict[str, str]
    figures: dict[str, list[Figure]]
    """Both are by layer, for the layers that are used."""
    notes: list[str]


def name_layers(scenario: Scenario, drawing: Drawing) -> Naming:
    """What the CAD program does not show is left out, unless `geometry.groups` asks for its layer."""
    mapped = _mapped(scenario, drawing)
    named = {layer: mapped.get(layer) or _find(layer, scenario.fills) for layer in drawing.layers}
    fills = {layer: fill for layer, fill in named.items() if fill}
    asked_for = drawing.hidden_layers & mapped.keys()
    figures, hidden, unnamed = defaultdict(list), set(), set()
    for figure in drawing.figures:
        is_shown = not figure.is_hidden or figure.layer in asked_for
        if is_shown and figure.layer in fills:
            figures[figure.layer].append(figure)
        elif is_shown:
            unnamed.add(figure.layer)
        elif figure.layer in fills:
            hidden.add(figure.layer)
    unnamed |= {omission.layer for omission in drawing.omissions if omission.layer not in fills}
    notes = [*_unread(drawing, fills), *_left_out(drawing, sorted(unnamed), sorted(hidden))]
    if not figures:
        raise InputError(KEY, _nothing_drawn(scenario, drawing, notes))
    return Naming({layer: fills[layer] for layer in figures}, dict(figures), notes)


def omissions_on(drawing: Drawing, layers: list[str]) -> list[str]:
    return [
        f'{count} × {omission.kind} on layer "{omission.layer}"'
        for omission, count in drawing.omissions.items()
        if omission.layer in layers
    ]


def _find(name: str, names: list[str]) -> str | None:
    composed = {unicodedata.normalize("NFC", other): other for other in names}
    return composed.get(find_name(unicodedata.normalize("NFC", name), composed) or "")


def _mapped(scenario: Scenario, drawing: Drawing) -> dict[str, str]:
    mapped: dict[str, str] = {}
    layers = drawing.layers
    for name, fill in scenario.geometry.groups.items():
        layer = _find(name, layers)
        if layer is None:
            raise InputError(
                f"geometry.groups.{name}",
                f"{drawing.name} has no outline on such a layer. {suggest(name, layers)}",
            )
        if mapped.setdefault(layer, fill) != fill:
            raise InputError(
                f"geometry.groups.{name}", f'maps the layer "{layer}" a second time. Keep one entry.'
            )
    return mapped


def _quoted(layers: list[str]) -> str:
    more = f" and {len(layers) - _MOST_LAYERS} more" if len(layers) > _MOST_LAYERS else ""
    return ", ".join(f'"{layer}"' for layer in layers[:_MOST_LAYERS]) + more


def _left_out(drawing: Drawing, unnamed: list[str], hidden: list[str]) -> list[str]:
    notes = []
    if unnamed:
        notes.append(
            f"layers of {drawing.name} that name no material or environment are left out: {_quoted(unnamed)}. "
            "Map them in geometry.groups; if they are no part of the detail, freeze them."
        )
    if hidden:
        notes.append(
            f"what is frozen or switched off in {drawing.name} is left out, on the layers {_quoted(hidden)}. "
            "To use it, show it in the CAD program, or name a hidden layer in geometry.groups."
        )
    return notes


def _unread(drawing: Drawing, fills: dict[str, str]) -> list[str]:
    """Blocks that cannot be placed may hold any layer."""
    of_blocks = [o.layer for o in drawing.omissions if o.kind in ("external reference", "clipped block")]
    unread = omissions_on(drawing, [*fills, *of_blocks])
    if not unread:
        return []
    return [
        f"entities of {drawing.name} that cannot be read are left out: {listed(unread)}. "
        "Explode them into lines and arcs in the x-y plane."
    ]


def _nothing_drawn(scenario: Scenario, drawing: Drawing, notes: list[str]) -> str:
    if not drawing.layers:
        return f"{drawing.name} has no lines or hatches in its model space. Draw the detail there."
    causes = " ".join(note[0].upper() + note[1:] for note in notes)
    return f"no layer gives an outline to any of {_quoted(scenario.fills)}. {causes}"
