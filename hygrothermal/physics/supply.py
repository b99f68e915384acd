"""Water and air that are brought into a material from outside. Each is spread evenly through it.

    ventilation        water  n (c_e - c)          heat  n rho_a c_a (T_e - T), and what the vapour carries
    rain_leak          water  the share of the rain, over the material's volume
    infiltration       water  q max(c_i - c_sat(T), 0)          q = k dP A / V,   dP = rho_e g (h / 2) (T_i - T_e) / T_i
    moisture_source    water  as given

c is the density of vapour. The infiltration is the model of Fraunhofer IBP, as recalled. It brings no heat.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from ufl.core.expr import Expr

from ..base.constants import (
    AIR_HEAT_CAPACITY,
    GRAVITY,
    HOUR,
    LATENT_HEAT,
    WATER_SPECIFIC_HEAT,
    ZERO_CELSIUS,
)
from ..base.psychrometry import vapour_density
from . import porous
from .balances import Amounts, Balances
from .en15026 import Pores, Properties, liquid_gain

_OUTDOOR_DENSITY = 1.3  # kg/m3
_PERMEANCE_BY_Q50 = {0.0: 0.0, 1.0: 0.0015, 3.0: 0.004, 5.0: 0.007, 50.0: 0.07}  # m3/(m2 h Pa)


class Supply(NamedTuple):
    """What a material is given at one time."""

    air_changes: Any
    """1/s."""
    air_temperature: Any
    """Of the ventilating air, in degrees Celsius."""
    air_vapour: Any
    """In it, in kg/m3."""
    rain: Any
    """kg/(m3 s)."""
    leaking_air: Any
    """m3/(m3 s)."""
    leaking_vapour: Any
    """In it, in kg/m3."""
    water: Any
    """kg/(m3 s)."""


def leak_permeance(q50: float) -> float:
    """k of the leaks that wet a construction, in m3/(m2 s Pa), from the envelope's leakage in m3/(m2 h)."""
    return float(np.interp(q50, list(_PERMEANCE_BY_Q50), list(_PERMEANCE_BY_Q50.values()))) / HOUR


def stack_pressure(indoors: float, outdoors: float, height: float) -> float:
    """What pushes a room's air out at its top, in Pa. It is 0 when the room is the colder."""
    return _OUTDOOR_DENSITY * GRAVITY * height / 2 * max(indoors - outdoors, 0.0) / (indoors + ZERO_CELSIUS)


def ventilation(pores: Pores, supply: Supply) -> Amounts:
    vapour = supply.air_changes * (
        supply.air_vapour - vapour_density(pores.vapour_pressure, pores.temperature)
    )
    capacity = AIR_HEAT_CAPACITY + WATER_SPECIFIC_HEAT * supply.air_vapour
    heat = supply.air_changes * capacity * (supply.air_temperature - pores.temperature)
    sensible, water = liquid_gain(pores, vapour)
    return heat + sensible + LATENT_HEAT * vapour, water


def infiltration(pores: Pores, supply: Supply) -> Amounts:
    saturated = vapour_density(pores.vapour_pressure / pores.humidity, pores.temperature)
    return liquid_gain(pores, supply.leaking_air * porous.above(supply.leaking_vapour, saturated))


def added_to(closed: Balances) -> Balances:
    def state(
        unknowns: Sequence[Expr], tabulated: Sequence[Any], warming: Any, material: Properties
    ) -> Pores:
        """Vapour is all that a cavity holds, so there it is counted at the cavity's own temperature."""
        pores: Pores = closed.state(unknowns, tabulated, warming, material)
        more = vapour_density(pores.vapour_pressure, pores.temperature) - porous.PORE_VAPOUR * pores.humidity
        return pores._replace(water_content=pores.water_content + material.is_ventilated * more)

    def storage(pores: Pores, material: Properties) -> Amounts:
        """That vapour has not condensed, so it keeps its latent heat."""
        energy, water = closed.storage(pores, material)
        vapour = material.is_ventilated * vapour_density(pores.vapour_pressure, pores.temperature)
        return energy + LATENT_HEAT * vapour, water

    def sources(pores: Pores, material: Properties, supply: Supply) -> dict[str, Amounts]:
        return closed.sources(pores, material, supply) | {
            "ventilation": ventilation(pores, supply),
            "rain_leak": liquid_gain(pores, supply.rain),
            "infiltration": infiltration(pores, supply),
            "moisture_source": liquid_gain(pores, supply.water),
        }

    return replace(closed, supply=Supply, state=state, storage=storage, sources=sources)
