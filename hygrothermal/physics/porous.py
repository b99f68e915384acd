"""A porous material's laws, tabulated against the one moisture unknown.

That unknown is the wetness u = -asinh(s / 100 Pa). Like the suction s it is continuous between
materials. It is -17 when bone dry and 0 at saturation, and spreads the decades of suction evenly.
Above 0, condensate that cannot get away goes on filling the pores.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.constants import AIR_PERMEABILITY, KELVIN_PRESSURE, WATER_DENSITY
from ..base.errors import InputError
from ..scenario.laws import LawTable, LawValue, depends_on_temperature, evaluate
from ..scenario.materials import Material
from .en15026 import suction

STEP = 0.005
WETNESS = np.arange(-3500, 2901) * STEP
TEMPERATURES = np.arange(-60.0, 101.0, 5.0)
COARSE = 20  # the effect of temperature is tabulated at every 20th wetness
_SCALE = 100.0  # Pa
_OVERFILL = 5e-4  # kg/m3 per Pa above saturation, until the material is all water
_PORE_AIR = 0.017  # kg/m3: the vapour in saturated air, which is the least that a pore can hold
_TRACE = 1e-5  # kg/m3 per unit of wetness, so that a flat isotherm still has an inverse


def wetness_at(humidity: Any) -> Any:
    return np.clip(-np.arcsinh(suction(humidity) / _SCALE), WETNESS[0], 0.0)


SUCTION = -_SCALE * np.sinh(WETNESS)
HUMIDITY = np.exp(-SUCTION / KELVIN_PRESSURE)  # over 1 in full pores, which moves the condensation on


@dataclass(frozen=True)
class PorousLaws:
    """Each array has a value for every WETNESS."""

    water_content: Floats
    vapour_permeability: Floats
    liquid_potential: Floats
    conductivity: Floats
    warming: Floats | None
    """Factors on the vapour and the liquid transport by coarse wetness and temperature, if any."""

    @property
    def saturation(self) -> float:
        return float(self.water_content[WETNESS == 0][0])


def tabulate(name: str, material: Material, thickness: float | None = None) -> PorousLaws:
    """`thickness` is that of a membrane. Raises InputError where a law is not defined or not physical."""
    state: dict[str, Any] = {"s": np.maximum(SUCTION, 0), "phi": np.minimum(HUMIDITY, 1), "T": 20.0}
    state["w"] = _sorption(name, material, state)
    room = max(WATER_DENSITY - state["w"][-1], 50.0)
    stored = np.maximum(state["w"], _PORE_AIR * HUMIDITY) + room * np.tanh(
        _OVERFILL * np.maximum(-SUCTION, 0) / room
    )
    vapour, liquid = _transport(name, material, state, thickness)
    drive = stored if material.liquid_diffusivity is not None else -SUCTION
    potential = np.concatenate([[0], np.cumsum((liquid[1:] + liquid[:-1]) / 2 * np.diff(drive))])
    warming = None
    if any(depends_on_temperature(getattr(material, key)) for key in (*_VAPOUR_KEYS, *_LIQUID_KEYS)):
        coarse = {key: state[key][::COARSE, None] for key in ("s", "phi", "w")} | {"T": TEMPERATURES}
        pairs = zip(_transport(name, material, coarse, thickness), (vapour, liquid), strict=True)
        warming = np.stack(
            [
                np.divide(warm, at := usual[::COARSE, None], out=np.ones_like(warm), where=at > 0)
                for warm, usual in pairs
            ],
            axis=2,
        )
    conductivity = material.conductivity + material.conductivity_per_water * stored
    return PorousLaws(stored + _TRACE * (WETNESS - WETNESS[0]), vapour, potential, conductivity, warming)


_VAPOUR_KEYS = ("vapour_permeability", "vapour_resistance_factor")
_LIQUID_KEYS = ("liquid_conductivity", "liquid_diffusivity")


def _sorption(name: str, material: Material, state: dict[str, Any]) -> Floats:
    water = _checked(name, "sorption", _completed(material.sorption or 0.0), state)
    rising = np.maximum.accumulate(water)
    for index in np.flatnonzero(rising - water > 1e-9 * rising[-1]):
        raise InputError(
            f"materials.{name}.sorption",
            f"falls as the humidity rises, at phi = {min(HUMIDITY[index], 1):.4g}. It may be flat, but must never fall.",
        )
    if rising[-1] > 1100:
        raise InputError(
            f"materials.{name}.sorption",
            f"reaches {rising[-1]:.4g} kg/m³, more than water itself. Correct it.",
        )
    return rising


def _completed(law: LawValue) -> LawValue:
    """A measured isotherm starts from dry, and keeps its last slope up to saturation."""
    if not isinstance(law, LawTable) or law.against != "phi":
        return law
    rows = law.points if law.points[0][0] <= law.points[-1][0] else law.points[::-1]
    rows = [(0.0, 0.0)] * (rows[0][0] > 0) + rows
    if len(rows) > 1 and rows[-2][0] < rows[-1][0] < 1:
        (before, lower), (last, upper) = rows[-2:]
        rows.append((1.0, upper + (upper - lower) * (1 - last) / (last - before)))
    return LawTable.model_construct(against="phi", points=rows)


def _transport(
    name: str, material: Material, state: dict[str, Any], thickness: float | None
) -> tuple[Floats, Floats]:
    """The vapour permeability, and the liquid conductivity or diffusivity."""
    if material.vapour_permeability is not None:
        vapour = _checked(name, "vapour_permeability", material.vapour_permeability, state)
    else:
        law = (
            material.sd / thickness if material.sd and thickness else material.vapour_resistance_factor or 0.0
        )
        vapour = AIR_PERMEABILITY / _checked(name, "vapour_resistance_factor", law, state)
    (key,) = material.given(*_LIQUID_KEYS) or ["liquid_conductivity"]
    return vapour, _checked(name, key, getattr(material, key) or 0.0, state)


def _checked(name: str, key: str, law: LawValue, state: dict[str, Any]) -> Floats:
    values = evaluate(law, state, geometric=key in _LIQUID_KEYS)
    # Full pores may shut out the vapour, and rounding may take 1 - w / w_sat just below 0 there.
    saturated = np.broadcast_to(state["s"] < 1, values.shape)
    if key == "vapour_resistance_factor":
        values = np.where(saturated & (np.abs(values) > 1e9), np.inf, values)
        wrong = ~(values > 0)
    else:
        values = np.where(
            saturated & (np.abs(values) < 1e-9 * np.abs(np.nan_to_num(values)).max()), np.abs(values), values
        )
        wrong = ~np.isfinite(values) | (values < 0)
    if wrong.any():
        worst = np.flatnonzero(wrong)[-1]
        where = ", ".join(
            f"{k} = {np.broadcast_to(v, values.shape).flat[worst]:.4g}" for k, v in state.items()
        )
        raise InputError(
            f"materials.{name}.{key}",
            f"is {values.flat[worst]:g} at {where}. It must be finite and not negative from dry to saturated; "
            "bound the formula with min or max.",
        )
    return values
