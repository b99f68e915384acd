"""Warnings where a section is not what ISO 10077-2 defines Uf and psi on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.parallel import from_root
from ..geometry.skin import SkinFaces

if TYPE_CHECKING:
    from .windows import FramedInfill

_LEAST_INFILL = 0.19  # m: what the standard wants to show of a panel or a glazing
_PANEL_CONDUCTIVITY = 0.035  # W/(m K)
_MISFIT = 1.5e-3  # m
_GASKETS = 5e-3  # m: how far they may reach over the infill, beyond the frame's width
_RESISTANCES = {"inside": (0.12, 0.21), "outside": (0.035, 0.045)}  # m2 K/W
_LEAST_U_F = 0.45  # W/(m2 K)
_STILL_AIR = 0.03  # W/(m K)
_AIRY = re.compile(r"(?<![a-z])air(?![a-z])|cav|chamber|luft|hohl|kammer", re.IGNORECASE)
_WIDEST_MOUTH = 9.9e-3  # m
_GROOVE = 3.2  # its walls over its mouth: it is deeper than wide


def frame_doubts(frame: FramedInfill) -> list[str]:
    """Collective."""
    skin = frame.problem.space.domain.skin.whole

    def of_shape() -> list[str]:
        assert skin
        return [*_sizes(frame, skin.faces), *_grooves(frame, skin.faces)]

    return [*from_root(frame.problem.comm, of_shape), *_materials(frame), *_resistances(frame)]


def _touching(frame: FramedInfill, faces: SkinFaces, names: list[str]) -> Flags:
    environments = list(frame.problem.scenario.environments)
    return np.isin(faces.environments, [environments.index(name) for name in names])


def _sizes(frame: FramedInfill, faces: SkinFaces) -> Iterator[str]:
    """Together they span the section, or Uf takes in heat that is not the frame's."""
    key, length = frame.key, frame.infill["length"]
    sides = [_touching(frame, faces, names) for names in (frame.inside, frame.outside)]
    axes = [np.array([-y, x]) for x, y in frame.normals]
    spans = [
        np.ptp(faces.corners[side] @ axis) for axis, side in product(axes, (*sides, sides[0] | sides[1]))
    ]
    extent = min(spans, key=lambda span: abs(span - frame.width - length))
    showing = _showing(frame, faces, sides)
    if abs(frame.width + length - extent) > _MISFIT:
        yield (
            f"frame.width and {key}.length come to {1e3 * (frame.width + length):.4g} mm, but the section is "
            f"{1e3 * extent:.4g} mm long. The length is what shows beside the frame, in geometry.unit."
        )
    elif length < _LEAST_INFILL - _MISFIT:
        yield (
            f"{key}.length: ISO 10077-2 wants at least 190 mm beside the frame, so that its far end is "
            "undisturbed. Draw it longer."
        )
    elif showing and length > showing + _GASKETS * max(round(length / _LEAST_INFILL), 1):
        yield (
            f"{key}.length is {1e3 * length:.4g} mm, but only {1e3 * showing:.4g} mm of it show on both sides. "
            "frame.width is the whole projected width, of frame and sash."
        )


def _showing(frame: FramedInfill, faces: SkinFaces, sides: list[Flags]) -> float | None:
    """The length over which the infill's outer layers lie open, on the side where that is less."""
    layers, fills = frame.infill["layers"], frame.problem.scenario.fills
    if not layers:
        return None
    is_infill = np.isin(faces.materials, [fills.index(layers[end]["material"]) for end in (0, -1)])
    return min(float(faces.sizes[is_infill & side].sum()) for side in sides)


def _grooves(frame: FramedInfill, faces: SkinFaces) -> Iterator[str]:
    """What a disc as wide as the widest mouth cannot reach, and an environment fills all the same."""
    import shapely

    origin = faces.corners.min(axis=(0, 1))
    edges = shapely.linestrings(faces.corners - origin)
    solid = shapely.build_area(shapely.MultiLineString(list(edges)))
    closed = solid.buffer(_WIDEST_MOUTH / 2).buffer(-_WIDEST_MOUTH / 2)
    whole = shapely.union_all([shapely.Polygon(part.exterior) for part in shapely.get_parts(closed)])
    airy = _touching(frame, faces, frame.inside + frame.outside)
    middles: Floats = faces.corners[airy].mean(axis=1) - origin
    for pocket in shapely.get_parts(whole.difference(solid.buffer(1e-5))):
        walls = faces.sizes[airy][shapely.dwithin(pocket, shapely.points(middles), 1e-4)].sum()
        mouth = pocket.boundary.intersection(whole.boundary).length
        if walls > max(_GROOVE * mouth, _WIDEST_MOUTH):
            place = shapely.get_coordinates(pocket.representative_point())[0] + origin
            yield (
                f"frame: an environment fills the groove near {frame.problem.place(place.round(4))}, which is open over "
                'less than 10 mm. By ISO 10077-2 that is a "slightly ventilated" cavity; up to 2 mm, an "unventilated" '
                "one. Paint it so."
            )


def _materials(frame: FramedInfill) -> Iterator[str]:
    materials, table = frame.problem.scenario.materials, frame.frame
    is_panel = [
        materials[layer["material"]].conductivity == _PANEL_CONDUCTIVITY for layer in frame.infill["layers"]
    ]
    if table.panel and not all(is_panel):
        yield (
            "frame.panel: ISO 10077-2's panel is one material of 0.035 W/(m K), and Uf depends on that. "
            "For a glazing, use frame.glazing with u_f."
        )
    if table.glazing and is_panel and all(is_panel):
        yield "frame.glazing: this is the insulating panel, which has no psi. Put the glazing in its place."
    if table.u_f and table.u_f < _LEAST_U_F:
        yield f"frame.u_f: no frame is as good as {table.u_f:g} W/(m² K). It is the U-value, and not Uf times the width."
    infill = {layer["material"] for layer in frame.infill["layers"]}
    for name, material in materials.items():
        if (
            _AIRY.search(name)
            and name not in infill
            and not material.cavity
            and material.conductivity < _STILL_AIR
        ):
            yield (
                f"materials.{name}: {material.conductivity:g} W/(m K) is the air alone, and most heat crosses a chamber "
                'as radiation. Give cavity = "unventilated" in its place.'
            )


def _resistances(frame: FramedInfill) -> Iterator[str]:
    for side, names in (("inside", frame.inside), ("outside", frame.outside)):
        low, high = _RESISTANCES[side]
        for name in names:
            coefficient = frame.problem.climate.signal(name, "heat_transfer_coefficient").at(0.0)
            if not 1 / high <= coefficient <= 1 / low:
                wanted = '"iso10077"' if side == "inside" else "0.04"
                yield (
                    f"environments.{name}: Uf and psi are defined with surface_resistance = {wanted} on the {side}, "
                    "and depend on it. Give that."
                )
