"""The model space of a DXF file, with its blocks put in their places."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .curves import UNMOVED, Figure, Placement, Spline
from .document import SAVE_AGAIN, cause_of, open_document, quietly
from .entities import ANNOTATIONS, Unread, figure_of, own_plane
from .header import stated_unit

MAX_DEPTH = 32
MAX_CURVES = 200_000
MAX_COORDINATE = 1e12
_INHERITS = "0"
_UNPRINTED = "defpoints"


class Omission(NamedTuple):
    layer: str
    kind: str


@dataclass
class Drawing:
    """Coordinates are the file's own. A layer has one spelling throughout."""

    name: str
    unit: str | None
    figures: list[Figure] = field(default_factory=list)
    omissions: Counter[Omission] = field(default_factory=Counter)
    """How many entities of each kind could not be read. Text and dimensions are not among them."""
    hidden_layers: set[str] = field(default_factory=set)

    @property
    def layers(self) -> list[str]:
        """Those with more than text and dimensions on them."""
        names = [figure.layer for figure in self.figures] + [omission.layer for omission in self.omissions]
        return list(dict.fromkeys(names))


class _Insert(NamedTuple):
    layer: str
    block: _Block
    placements: list[Placement]


class _Block(NamedTuple):
    items: list[Figure | Omission | _Insert]
    size: int
    """Its curves and blocks, once all are in place."""
    depth: int


def read_drawing(path: Path) -> Drawing:
    with quietly():
        reader = _Reader(open_document(path), Drawing(path.name, stated_unit(path)))
        reader.place(reader.model_space(), UNMOVED, _INHERITS, False)
        for figure in reader.drawing.figures:
            if not all(np.abs(curve.hull).max() <= MAX_COORDINATE for curve in figure.curves):
                raise ValueError(
                    f'{path.name} has coordinates on layer "{figure.layer}" that are not numbers, or are beyond '
                    f"{MAX_COORDINATE:g}. Delete those entities."
                )
    return reader.drawing


class _Refusal(ValueError):
    """A message that is ready for the user."""


class _Reader:
    """Each block is read and measured once, so that a limit is met before any block is copied."""

    def __init__(self, document: Any, drawing: Drawing) -> None:
        self.document, self.drawing = document, drawing
        self.blocks: dict[str, _Block] = {}
        self.spellings: dict[str, str] = {}
        self.frozen: set[str] = set()

    def model_space(self) -> _Block:
        try:
            for layer in self.document.layers:
                name = self.spelled(layer.dxf.name)
                if layer.is_frozen():
                    self.frozen.add(name)
                if layer.is_frozen() or layer.is_off():
                    self.drawing.hidden_layers.add(name)
            return self.read(self.document.modelspace(), ())
        except _Refusal as error:
            raise ValueError(f"{self.drawing.name} {error}") from None
        except Exception as error:  # ezdxf raises all kinds on a damaged entity
            raise ValueError(f"{self.drawing.name} is damaged: {cause_of(error)}. {SAVE_AGAIN}") from None

    def spelled(self, layer: str) -> str:
        """CAD programs take no heed of a layer's letter case."""
        from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

        name = unicodedata.normalize("NFC", decode_mif_to_unicode(decode_dxf_unicode(layer)))
        name = "".join(letter if letter.isprintable() else " " for letter in name).strip() or _INHERITS
        return self.spellings.setdefault(name.casefold(), name)

    def read(self, entities: Any, within: tuple[str, ...]) -> _Block:
        items, size, depth = [], 0, 0
        for entity in entities:
            if (item := self.item(entity, within)) is None:
                continue
            items.append(item)
            size += _size(item)
            depth = max(depth, item.block.depth + 1 if isinstance(item, _Insert) else 0)
            _require_within_limits(size, depth)
        return _Block(items, size, depth)

    def item(self, entity: Any, within: tuple[str, ...]) -> Figure | Omission | _Insert | None:
        kind = entity.dxftype()
        if kind in ANNOTATIONS:
            return None
        if not entity.dxf.is_supported("layer"):  # of a kind that ezdxf does not know
            common = entity.graphic_properties() if hasattr(entity, "graphic_properties") else {}
            return Omission(self.spelled(common.get("layer", _INHERITS)), cause_of(Exception(kind)))
        layer = self.spelled(entity.dxf.layer)
        if entity.dxf.invisible or layer.casefold() == _UNPRINTED:
            return None
        try:
            if kind == "INSERT":
                return self.insert(entity, layer, within)
            figure = replace(figure_of(entity), layer=layer)
        except Unread as unread:
            return Omission(layer, str(unread))
        except _Refusal:
            raise
        except Exception as error:
            raise _Refusal(
                f'has a damaged {kind} on layer "{layer}": {cause_of(error)}. Draw it again.'
            ) from None
        return figure if figure.curves else None

    def insert(self, entity: Any, layer: str, within: tuple[str, ...]) -> _Insert | None:
        name, layout = entity.dxf.name.casefold(), entity.block()
        shown = cause_of(Exception(entity.dxf.name))
        if name in within:
            raise _Refusal(f'has a block "{shown}" that holds itself. Delete that block.')
        if layout is None:
            raise _Refusal(f'places a block "{shown}" that it does not define. {SAVE_AGAIN}')
        if layout.block.is_xref or layout.block.is_xref_overlay:
            raise Unread("external reference")
        if entity.has_extension_dict and "ACAD_FILTER" in entity.get_extension_dict():
            raise Unread("clipped block")
        _require_within_limits(0, len(within) + 1)
        if name not in self.blocks:
            self.blocks[name] = self.read(layout, (*within, name))
        block = self.blocks[name]
        if not block.items:
            return None
        _require_within_limits(math.prod(_grid(entity)) * (block.size + 1), 0)
        return _Insert(layer, block, _placements(entity, layout.block.dxf.base_point))

    def place(self, block: _Block, placement: Placement, outer_layer: str, is_frozen: bool) -> None:
        """What is on layer 0 in a block takes the layer that the block is placed on."""
        drawing = self.drawing
        for item in block.items:
            layer = outer_layer if item.layer == _INHERITS else item.layer
            is_hidden = is_frozen or layer in drawing.hidden_layers
            if isinstance(item, _Insert):
                for own in item.placements:
                    self.place(item.block, own.then(placement), layer, is_frozen or layer in self.frozen)
            elif isinstance(item, Figure):
                drawing.figures.append(replace(item.placed(placement), layer=layer, is_hidden=is_hidden))
            elif not is_hidden:
                drawing.omissions[Omission(layer, item.kind)] += 1


def _grid(insert: Any) -> tuple[int, int]:
    """The columns and rows of an arrayed block."""
    dxf = insert.dxf
    return (
        max(dxf.column_count, 1) if dxf.column_spacing else 1,
        max(dxf.row_count, 1) if dxf.row_spacing else 1,
    )


def _placements(insert: Any, base: Any) -> list[Placement]:
    """The steps of an array turn with the block, but are not scaled."""
    dxf, plane, (columns, rows) = insert.dxf, own_plane(insert), _grid(insert)
    cosine, sine = math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation))
    turned = Placement(np.array([[cosine, sine], [-sine, cosine]]), np.array([dxf.insert.x, dxf.insert.y]))
    scale, outer = np.diag([dxf.xscale, dxf.yscale]), turned.then(plane)
    steps = [(c * dxf.column_spacing, r * dxf.row_spacing) for r in range(rows) for c in range(columns)]
    return [Placement(scale, step - np.array([base.x, base.y]) @ scale).then(outer) for step in steps]


def _size(item: Figure | Omission | _Insert) -> int:
    if isinstance(item, _Insert):
        return len(item.placements) * (item.block.size + 1)
    if isinstance(item, Figure):
        return sum(len(curve.controls) if isinstance(curve, Spline) else 1 for curve in item.curves)
    return 1


def _require_within_limits(size: int, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise _Refusal(f"has blocks nested over the limit of {MAX_DEPTH} deep. Explode some of them.")
    if size > MAX_CURVES:
        raise _Refusal(
            f"has over the limit of {MAX_CURVES:,} curves and blocks, once each block is in place. "
            "Save the detail alone, in a file of its own."
        )
