"""The figures of a layered wall, with no mesh and no DOLFINx."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..analytic.layers import Slab, Wall
from ..base.constants import HOUR, STEFAN_BOLTZMANN, ZERO_CELSIUS
from ..base.errors import InputError, suggest
from ..climate.environments import Climate, read_climate
from ..climate.roles import INDOORS, OUTDOORS
from ..scenario.draughts import air_flows
from ..scenario.membranes import FOIL
from ..scenario.model import Scenario
from ..scenario.shapes import Layer
from .glazed_layers import layer_conductivities
from .plausibility import doubts, varying_inputs

_HALF_AMPLITUDE = {"exact": math.sqrt(2) * math.log(2), "textbook": 1.0, "paper": math.log(2)}
_PERIODIC = (
    "thermal_inertia", "sharp_fluctuation_layer", "inside_admittance", "outside_admittance",
    "periodic_transmittance", "decrement_factor", "lag_h", "inside_heat_capacity", "outside_heat_capacity", "damping",
)  # fmt: skip


@dataclass(frozen=True)
class LayeredWall:
    """A scenario's wall, turned so that the inside comes first."""

    wall: Wall
    period: float
    inside: str
    outside: str
    names: list[str]
    warnings: list[str]
    remarks: list[str]
    """What was left out, and why."""
    missing: list[str]
    """The keys that the periodic response needs, and the scenario lacks."""

    def figures(self) -> dict[str, Any]:
        """Those of the periodic response are None where a key is missing."""
        wall = self.wall
        layers = [
            {"material": name, "thickness": slab.thickness, "resistance": slab.resistance}
            | ({} if self.missing else _swing_in(slab, self.period))
            for name, slab in zip(self.names, wall.slabs, strict=True)
        ]
        return {
            "inside": self.inside,
            "outside": self.outside,
            "period_h": self.period / HOUR,
            "u_value": wall.u_value,
            "resistance": 1 / wall.u_value,
            "inside_resistance": wall.inside_resistance,
            "outside_resistance": wall.outside_resistance,
            "layers": layers,
            **(dict.fromkeys(_PERIODIC) if self.missing else self._periodic_figures()),
            "remarks": self.remarks,
            "warnings": self.warnings,
        }

    def _periodic_figures(self) -> dict[str, Any]:
        wall, period = self.wall, self.period
        response = wall.response(period)
        capacities = response.heat_capacities

        def polar(value: complex) -> dict[str, float]:
            return {"modulus": abs(value), "time_shift_h": response.time_shift(value) / HOUR}

        dampings = {"exact": wall.damping(period), "sp50": wall.sp50_damping(period)}
        return {
            "thermal_inertia": sum(_swing_in(slab, period)["thermal_inertia"] for slab in wall.slabs),
            "sharp_fluctuation_layer": {
                name: {"thermal_inertia": inertia, "depth": wall.depth_of_inertia(inertia, period)}
                for name, inertia in _HALF_AMPLITUDE.items()
            },
            "inside_admittance": polar(response.inside_admittance),
            "outside_admittance": polar(response.outside_admittance),
            "periodic_transmittance": {
                "modulus": abs(response.transmittance),
                "time_shift_h": -response.lag / HOUR,
            },
            "decrement_factor": abs(response.transmittance) / wall.u_value,
            "lag_h": response.lag / HOUR,
            "inside_heat_capacity": capacities[0],
            "outside_heat_capacity": capacities[1],
            "damping": {name: value if math.isfinite(value) else None for name, value in dampings.items()},
        }


def is_layered_wall(scenario: Scenario) -> bool:
    """Whether it is layers of materials with an environment at each end, and none between."""
    is_air = [layer.fill in scenario.environments for layer in scenario.geometry.layers or []]
    return is_air == [True, *[False] * max(len(is_air) - 2, 1), True]


def layered_wall(scenario: Scenario, inside: str | None = None) -> LayeredWall:
    """Raises InputError unless the scenario is materials in layers between two environments."""
    layers, environments = scenario.geometry.layers or [], scenario.environments
    if not is_layered_wall(scenario):
        raise InputError(
            "geometry.layers",
            "this needs layers of materials with an environment at each end, and none between. "
            'For any other geometry, run it with analysis.type = "steady" or "periodic".',
        )
    analysis = scenario.analysis.model_copy(update={"type": "periodic"})
    scenario = scenario.model_copy(update={"analysis": analysis})
    climate = read_climate(scenario)
    if not inside_comes_first(layers[0].fill, layers[-1].fill, inside, climate):
        layers = layers[::-1]
    sides, solids = [layers[0].fill, layers[-1].fill], layers[1:-1]
    count = _count_before_cavity(scenario, [layer.fill for layer in solids], sides[1])
    names, left_out = [layer.fill for layer in solids[:count]], [layer.fill for layer in solids[count:]]
    slabs = _slabs(scenario, solids[:count])
    warnings = doubts(scenario, climate, np.array([sum(slab.thickness for slab in slabs)]))
    warnings += [
        f"{key} varies in time, and U takes its value at t = 0."
        for key in varying_inputs(scenario, climate)
        if key.endswith(("surface_resistance", "heat_transfer_coefficient", "emissivity"))
    ]
    if air_flows(scenario):
        warnings.append(
            "these figures are for still air, and leave out air_permeability. hygrothermal run follows the air."
        )
    if any(environments[side].emissivity for side in (sides[:1] if left_out else sides)):
        warnings.append("radiation is linearised about the mean surface temperatures, and is part of U.")
    wall, remarks = _with_surfaces(Wall(slabs, 0.0, 0.0), scenario, climate, sides), []
    if left_out:
        wall = replace(wall, outside_resistance=wall.inside_resistance)
        remarks.append(
            f'"{left_out[0]}" counts as well ventilated, whatever its air changes. As in ISO 6946, it is left out with '
            f"all that lies outside it ({', '.join(left_out[1:]) or 'nothing'}), and the outside takes the inside's "
            f"surface resistance, {wall.inside_resistance:.3g} m² K/W. hygrothermal run uses the air changes instead."
        )
    missing = [
        f"materials.{name}.{key}"
        for name in dict.fromkeys(names)
        for key in ("density", "specific_heat")
        if getattr(scenario.materials[name], key) is None
    ]
    if missing:
        remarks.append(f"The periodic response is left out: it needs {', '.join(missing)}.")
    return LayeredWall(wall, analysis.period, sides[0], sides[1], names, warnings, remarks, missing)


def _count_before_cavity(scenario: Scenario, names: list[str], outside: str) -> int:
    """How many of these layers, listed from the inside, come before the first that is ventilated."""
    for index, name in enumerate(names):
        ventilation, key = scenario.materials[name].ventilation, f"materials.{name}.ventilation"
        if ventilation is None or ventilation.air_changes == 0:
            continue
        if ventilation.environment != outside:
            raise InputError(
                f"{key}.environment",
                f'is not the outside, "{outside}", and ISO 6946 has a rule only for outdoor air. '
                "Use hygrothermal run, which takes any air; or correct this name, or --inside.",
            )
        if index == 0:
            raise InputError(
                key,
                "is in the innermost layer, so ISO 6946's rule would leave no wall. Use hygrothermal run.",
            )
        return index
    return len(names)


def _slabs(scenario: Scenario, layers: list[Layer]) -> tuple[Slab, ...]:
    named = [(layer.fill, _thickness(scenario, layer)) for layer in layers]
    conductivities = layer_conductivities(scenario, named, [1.0], "or use hygrothermal run.")
    return tuple(
        Slab(thickness, conductivity, scenario.materials[name].heat_capacity)
        for (name, thickness), conductivity in zip(named, conductivities, strict=True)
    )


def _thickness(scenario: Scenario, layer: Layer) -> float:
    given = layer.thickness or scenario.materials[layer.fill].thickness
    return scenario.geometry.metres(given) if given else FOIL


def _swing_in(slab: Slab, period: float) -> dict[str, Any]:
    body = slab.half_space(period)
    return {
        "heat_absorption": body.heat_absorption,
        "thermal_inertia": body.thermal_inertia(slab.thickness),
        "penetration_depth": body.penetration_depth,
        "half_amplitude_depth": body.damping_depth(),
        "paper_half_amplitude_depth": body.paper_damping_depth(),
    }


def inside_comes_first(first: str, last: str, inside: str | None, climate: Climate) -> bool:
    """By the option, else by the names, else the side with the stiller air."""
    if inside:
        if inside not in (first, last):
            raise InputError(
                "--inside", f'"{inside}" is not at a face of the wall. {suggest(inside, [first, last])}'
            )
        return inside == first

    def indoorness(name: str) -> tuple[int, float]:
        by_name = bool(INDOORS.search(name)) - bool(OUTDOORS.search(name))
        return by_name, -(climate.signal(name, "heat_transfer_coefficient").at(0.0) or math.inf)

    return indoorness(first) > indoorness(last)


def _with_surfaces(bare: Wall, scenario: Scenario, climate: Climate, sides: list[str]) -> Wall:
    """Newton's method on the two surface temperatures gives the slope of each side's radiation."""
    keys = ("temperature", "heat_transfer_coefficient", "emissivity", "heat_flux")
    air, convective, emissivity, flux = (
        np.array([climate.signal(s, key).at(0.0) for s in sides]) for key in keys
    )
    held = np.array([scenario.environments[side].is_held for side in sides])
    if radiating := [side for side in sides if scenario.environments[side].radiation]:
        raise InputError(
            f"environments.{radiating[0]}.radiation",
            "needs a mesh. Give an emissivity, or use hygrothermal run.",
        )
    insulated = np.array(sides)[~held & (convective + emissivity == 0)]
    if insulated.size:
        raise InputError(
            f"environments.{insulated[0]}",
            "exchanges no heat, so the wall has no U. Give it a temperature and a surface_resistance.",
        )
    surface, through = air.copy(), bare.u_value * np.array([[1, -1], [-1, 1]])
    for _ in range(50):
        kelvin = surface + ZERO_CELSIUS
        slope = convective + 4 * emissivity * STEFAN_BOLTZMANN * kelvin**3
        gain = convective * (air - surface) + emissivity * STEFAN_BOLTZMANN * (
            (air + ZERO_CELSIUS) ** 4 - kelvin**4
        )
        matrix = np.where(held[:, None], np.eye(2), through + np.diag(slope))
        surface += np.linalg.solve(matrix, np.where(held, 0.0, gain + flux - through @ surface))
    inner, outer = (0.0 if fixed else float(1 / value) for fixed, value in zip(held, slope, strict=True))
    return replace(bare, inside_resistance=inner, outside_resistance=outer)
