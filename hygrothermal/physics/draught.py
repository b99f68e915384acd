"""The terms that flowing air adds to the EN 15026 model. `darcy` has the flow v itself.

    water    g_a = v p_v / (R_v T)
    energy   (rho c)_air v T + L g_a

The air's heat capacity stands for its vapour's too. But the model counts c_w T for all water, so water that the
air leaves at a place, or takes from it, does so at that place's temperature. That adds c_w T g_a to the flux
of energy, and c_w g_a . grad T to its gain.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from ufl.core.expr import Expr

from ..base.constants import (
    AIR_HEAT_CAPACITY,
    LATENT_HEAT,
    VAPOUR_CONSTANT,
    WATER_SPECIFIC_HEAT,
    ZERO_CELSIUS,
)
from ..base.psychrometry import vapour_density
from . import darcy, wet_surface
from .balances import Balances, Carried, Exchange
from .en15026 import Pores, Ways


class Stream(NamedTuple):
    air: Any
    """Along a link in m3/s, and in through a surface in m3/(m2 s)."""


def carried(first: Pores, second: Pores, ways: Ways, stream: Stream) -> Carried:
    """Energy in W, and water in kg/s."""
    to_vapour = ways.vapour * (first.vapour_permeability + second.vapour_permeability) / 2
    to_heat = ways.conductivity * (first.conductivity + second.conductivity) / 2
    per_pascal = stream.air / (VAPOUR_CONSTANT * _kelvin(first, second, stream, to_vapour))
    vapour = darcy.carried(
        first.vapour_pressure, second.vapour_pressure, per_pascal, to_vapour, darcy.OF_FORMS
    )
    per_kelvin = AIR_HEAT_CAPACITY * stream.air
    sensible = darcy.carried(first.temperature, second.temperature, per_kelvin, to_heat, darcy.OF_FORMS)
    of_water = WATER_SPECIFIC_HEAT * vapour / 2
    return Carried(
        flow=(sensible + LATENT_HEAT * vapour + of_water * (first.temperature + second.temperature), vapour),
        gain=(of_water * (second.temperature - first.temperature), 0.0),
    )


def _kelvin(first: Pores, second: Pores, stream: Stream, to_vapour: Expr) -> Expr:
    """Where the carried vapour pressure holds: midway in a slow stream, and upwind in a fast one."""
    rate = vapour_density(stream.air, 20.0)
    lean = rate / (rate**2 + (6 * to_vapour) ** 2 + darcy.TINY) ** 0.5
    return ZERO_CELSIUS + ((1 + lean) * first.temperature + (1 - lean) * second.temperature) / 2


def admitted(pores: Pores, air: wet_surface.Air, stream: Stream) -> Exchange:
    """The gains of energy in W/m2, and of water in kg/(m2 s)."""
    outside = vapour_density(wet_surface.ambient_pressure(air), air.temperature)
    inside = vapour_density(pores.vapour_pressure, pores.temperature)
    vapour = darcy.brought(stream.air, outside, inside)
    sensible = AIR_HEAT_CAPACITY * darcy.brought(stream.air, air.temperature, pores.temperature)
    heat_flow = sensible + LATENT_HEAT * vapour
    reported = {
        "air_flow": stream.air,
        "air_inflow": darcy.entering(stream.air),
        "air_heat_flow": heat_flow,
        "air_moisture_flow": vapour,
    }
    return Exchange((heat_flow + WATER_SPECIFIC_HEAT * pores.temperature * vapour, vapour), reported)


def added_to(still: Balances) -> Balances:
    return replace(still, stream=Stream, carried=carried, admitted=admitted)
